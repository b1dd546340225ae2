"""The keys of the findings document that go with page one and its further pages."""

from typing import Any

from workstation.study.exports.records import Record, figure, placed, rate_record, seconds
from workstation.study.findings import Findings
from workstation.study.findings.conduction import bundle_branch_beats
from workstation.study.findings.ectopy import grade_of
from workstation.study.findings.pacing import CHAMBERS
from workstation.study.findings.sleep import Phase, is_about_sleep
from workstation.study.findings.urgent import untold
from workstation.study.review import Review
from workstation.study.sendings import Attempt


def order_keys(review: Review) -> dict[str, Any]:
    order, reviewer = review.order, review.reviewer
    details = {name: None if value == "" else value for name, value in vars(order).items()}
    scheduled = review.scheduled and vars(review.scheduled)
    return {
        "order": details | {"pacemaker": order.pacemaker.value, "scheduled": scheduled},
        "reviewer": reviewer and {"name": reviewer.name, "at": reviewer.signed_at.isoformat()},
        "notifications": [vars(one) | {"at": one.at.isoformat()} for one in review.notifications],
        "sendings": list(map(attempt_record, review.sendings.latest.values())),
    }


def attempt_record(attempt: Attempt) -> Record:
    return {
        "destination": attempt.destination,
        "address": attempt.address,
        "version": attempt.version,
        "at": attempt.at.isoformat(),
        "result": attempt.result.value,
        "detail": attempt.detail or None,
    }


def clinical_keys(findings: Findings) -> dict[str, Any]:
    clock, key = findings.review.clock, findings.key_findings
    waiting, turbulence = untold(findings.urgent, findings.review), findings.turbulence
    return {
        "key_findings": [vars(row) for row in (*key.rhythm(), *key.arrhythmia())],
        "rhythm": _rhythm(findings),
        "ectopy": _ectopy(findings),
        "symptoms": [
            {
                "time_s": seconds(clock, one.mark.position),
                "text": one.mark.text,
                "rhythm": one.rhythm,
            }
            for one in findings.symptoms
            if not is_about_sleep(one.mark)
        ],
        "urgent": [
            {"criterion": one.criterion, "text": one.text, "count": one.count}
            | placed(clock, one.span)
            | {"told": one not in waiting}
            for one in findings.urgent
        ],
        "sleep": _sleep(findings),
        "turbulence": {
            "v_beats": turbulence.v_beats,
            "onset_percent": figure(turbulence.onset_percent, 2),
            "slope_ms_per_rr": figure(turbulence.slope_ms_per_rr, 2),
        },
        "deceleration": {
            "anchors": findings.deceleration.anchors,
            "capacity_ms": figure(findings.deceleration.capacity_ms, 2),
        },
        "pacing": _pacing(findings),
    }


def _rhythm(findings: Findings) -> dict[str, Any]:
    clock, sinus, longest = findings.review.clock, findings.sinus, findings.longest_rr
    usual = vars(findings.usual_intervals)
    return {
        "text": findings.underlying_rhythm,
        "percent": {kind.value: figure(part, 3) for kind, part in findings.rhythm_shares.items()},
        "sinus": {
            "duration_s": figure(sinus.duration_s, 3),
            "presumed": sinus.presumed,
            **rate_record("lowest", sinus.lowest, clock),
            "mean_bpm": figure(sinus.mean_bpm),
            **rate_record("highest", sinus.highest, clock),
        },
        **{f"{name}_ms": figure(interval.median_ms, 0) for name, interval in usual.items()},
        "longest_rr": longest
        and placed(clock, longest.span) | {"mechanism": findings.mechanism_of(longest).value},
        "bundle_branch_beats": {
            one.name.lower(): count for one, count in bundle_branch_beats(findings).items()
        },
    }


def _ectopy(findings: Findings) -> dict[str, Any]:
    total = findings.total
    counts = {"v": total.ventricular.beats, "s": total.supraventricular.beats}
    grades = {
        f"{c}_grade": grade_of(100 * n / total.beats) if n else None for c, n in counts.items()
    }
    return grades | {"v_shapes": [template.name for template in findings.ventricular_shapes]}


def _sleep(findings: Findings) -> dict[str, Any] | None:
    if (sleep := findings.sleep) is None:
        return None

    def period(phase: Phase, index: float | None) -> Record:
        return {
            **placed(findings.review.clock, phase.periods[0].span),
            "asleep": phase.asleep,
            "source": phase.source.value if phase.source else None,
            **_phase(phase),
            "circadian_index": figure(index, 3),
        }

    return {
        "periods": list(map(period, sleep.phases, sleep.indices)),
        "awake": sleep.awake and _phase(sleep.awake),
        "asleep": _phase(sleep.asleep),
        "circadian_index": figure(sleep.circadian_index, 3),
    }


def _phase(phase: Phase) -> Record:
    names = ("analysed_s", "lowest_bpm", "mean_bpm", "highest_bpm", "sdnn_ms", "rmssd_ms")
    return {**{name: figure(getattr(phase, name), 2) for name in names}, **phase.counts}


def _pacing(findings: Findings) -> Record | None:
    if (pacing := findings.pacing) is None:
        return None
    return {
        **{f"{name}_beats": len(pacing.by_chamber[chamber]) for chamber, name in CHAMBERS.items()},
        "spikes": pacing.spikes,
        "beats_with_spike": pacing.beats_with_spike,
        "failure_candidates": None if pacing.failures is None else len(pacing.failures),
    }

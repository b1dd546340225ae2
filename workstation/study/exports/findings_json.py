"""All of a study's findings as one JSON document. docs/exports.md describes every key."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from workstation import __version__
from workstation.atomic import written_whole
from workstation.recording import Clock
from workstation.recording.description import describe
from workstation.study.exports.clinical_json import clinical_keys, order_keys
from workstation.study.exports.records import (
    Record,
    event_record,
    figure,
    period_record,
    placed,
    seconds,
)
from workstation.study.findings import Findings, RateEpisode, Run, Verdict
from workstation.study.settings import SETTINGS
from workstation.study.study import Study

FORMAT_VERSION = 1

_TREND_STEP_S = 60
_RECORDING_KEYS = (
    "format", "sampling_rate_hz", "channels", "uncalibrated_channels", "duration_s", "start",
    "time_zone", "utc_offset_s", "clock_changes", "gaps", "simulated",
)  # fmt: skip
_HRV_INDICES = (
    "mean_ms", "sdnn_ms", "sdann_ms", "asdnn_ms", "pnn50_percent", "rmssd_ms", "tinn_ms",
    "vlf_ms2", "lf_ms2", "hf_ms2",
)  # fmt: skip
_HRV_SEGMENT_COLUMNS = ("start_s", "mean_ms", "sdnn_ms", "rmssd_ms", "vlf_ms2", "lf_ms2", "hf_ms2")


def write_findings(study: Study, path: Path) -> None:
    text = json.dumps(findings_document(study), indent=1, ensure_ascii=False, allow_nan=False)
    with written_whole(path) as draft:
        draft.write_bytes(f"{text}\n".encode(errors="replace"))


def findings_document(study: Study) -> dict[str, Any]:
    findings, review = study.findings, study.review
    described = describe(study.recording, study.analysis.gaps)
    events = {
        key: [
            event_record(event, review)
            for event in findings.events
            if (event.verdict is Verdict.REJECTED) == rejected
        ]
        for key, rejected in (("events", False), ("rejected_events", True))
    }
    return {
        "format_version": FORMAT_VERSION,
        "program_version": __version__,
        "engine_version": study.analysis.engine_version,
        "recording": {"name": study.recording.name} | {k: described[k] for k in _RECORDING_KEYS},
        **_review(study),
        "warnings": [{"kind": n.kind.value, "text": n.text} for n in findings.warnings],
        "total": period_record(findings.total, findings),
        "days": [period_record(day, findings) for day in findings.days],
        "hours": [period_record(hour, findings) for hour in findings.hours],
        **events,
        **_rhythms(findings),
        "templates": [
            {"name": t.name, "label": t.label.letter, "beats": t.count, "reviewed": t.reviewed}
            for t in findings.templates
        ],
        "hrv": _hrv(findings),
        "leads": _leads(findings),
        "skew": _skew(findings),
        "pacemaker_spikes": len(study.analysis.measurements.spikes),
        "trends": _trends(findings),
        **order_keys(review),
        **clinical_keys(findings),
    }


def _review(study: Study) -> dict[str, Any]:
    review = study.review
    patient, signature = review.patient, review.signature
    return {
        "patient": {
            "name": patient.name or None,
            "id": patient.id or None,
            "birth_date": patient.birth_date.isoformat() if patient.birth_date else None,
            "sex": patient.sex or None,
        },
        "status": study.status.name.lower(),
        "signature": signature
        and {
            "name": signature.name,
            "at": signature.signed_at.isoformat(),
            "digest": signature.digest or None,
        },
        "conclusion": review.conclusion or None,
        "summary": study.findings.draft_summary,
        "settings": {
            setting.key: (setting.text if setting.choices else setting.value)(review.settings)
            for setting in SETTINGS
        },
        "marks": [
            {"time_s": seconds(review.clock, mark.position), "text": mark.text}
            for mark in review.marks
        ],
        "measurements": [
            {
                "kind": kept.kind.value,
                "time_s": seconds(review.clock, kept.span.start),
                "duration_ms": figure(1000 * review.clock.seconds(kept.span.length), 0),
                "lead": review.lead_names[kept.lead],
            }
            for kept in review.measurements
        ],
    }


def _rhythms(findings: Findings) -> dict[str, list[Record]]:
    clock, names = findings.review.clock, findings.review.lead_names
    return {
        "ventricular_runs": _runs(findings.ventricular_runs, clock),
        "supraventricular_runs": _runs(findings.supraventricular_runs, clock),
        "pauses": [
            placed(clock, p.span)
            | {"open_ended": p.open_ended, "mechanism": findings.mechanism_of(p).value}
            for p in findings.pauses
        ],
        "bradycardias": _rate_episodes(findings.bradycardias, clock),
        "tachycardias": _rate_episodes(findings.tachycardias, clock),
        "af": _rate_episodes(findings.af, clock),
        "flutter": _rate_episodes(findings.flutter, clock),
        "vf": [placed(clock, span) for span in findings.vf],
        "st_episodes": [
            placed(clock, episode.span)
            | {
                "lead": names[episode.lead],
                "extremum_s": seconds(clock, episode.extremum_position),
                "deviation_uv": figure(episode.extremum_uv, 0),
                "level_uv": figure(episode.level_uv, 0),
                "slope_uv_s": figure(episode.slope_uv_s, 0),
                "axis_shift": bool(episode.axis_shift),
            }
            for episode in findings.st_episodes
        ],
    }


def _runs(runs: Iterable[Run], clock: Clock) -> list[Record]:
    return [
        placed(clock, run.span)
        | {
            "duration_s": figure(run.duration_s, 3),
            "beats": int(run.beats),
            "rate_bpm": figure(run.rate_bpm),
            "tachycardia": bool(run.tachycardia),
        }
        for run in runs
    ]


def _rate_episodes(episodes: Iterable[RateEpisode], clock: Clock) -> list[Record]:
    return [
        placed(clock, episode.span)
        | {
            "duration_s": figure(episode.duration_s, 3),
            "lowest_bpm": figure(episode.lowest_bpm),
            "mean_bpm": figure(episode.mean_bpm),
            "highest_bpm": figure(episode.highest_bpm),
        }
        for episode in episodes
    ]


def _hrv(findings: Findings) -> dict[str, Any]:
    hrv = findings.hrv
    return {
        "nn_count": hrv.nn_count,
        "nn50": hrv.nn50,
        **{name: figure(getattr(hrv, name), 2) for name in _HRV_INDICES},
        "segments": _columns(hrv.segments, _HRV_SEGMENT_COLUMNS, 2),
    }


def _leads(findings: Findings) -> list[Record]:
    review = findings.review
    pulses_mv = {found.lead: found.height_mv for found in findings.calibration}
    return [
        {
            "name": name,
            "analysed_s": figure(findings.analysed_s_by_lead[lead], 3),
            "calibration_pulse_mv": figure(pulses_mv.get(lead), 3),
            "gain_correction": review.corrections[lead].gain,
            "delay_correction_ms": review.corrections[lead].delay_ms,
            "st_baseline_uv": figure(findings.st.baseline_uv[lead], 0),
        }
        for lead, name in enumerate(review.lead_names)
    ]


def _skew(findings: Findings) -> dict[str, Any]:
    skew, names = findings.skew, findings.review.lead_names
    return {
        "status": skew.status.value,
        "skew_ms": figure(skew.skew_ms),
        "warning": skew.warning,
        "pairs": [
            {"first": names[p.first], "second": names[p.second], "skew_ms": figure(p.skew_ms)}
            for p in skew.pairs
        ],
    }


def _trends(findings: Findings) -> dict[str, Any]:
    clock, st, intervals = findings.review.clock, findings.st, findings.intervals
    rates = findings.rate_trend(_TREND_STEP_S)
    return {
        "heart_rate": {
            "time_s": [seconds(clock, position) for position in rates.position],
            **_columns(rates, ("lowest_bpm", "mean_bpm", "highest_bpm"), 1),
        },
        "intervals": {
            "time_s": [seconds(clock, position) for position in intervals.position],
            **_columns(intervals, ("rr_ms", "pr_ms", "qrs_ms", "qt_ms", "qtc_ms"), 0),
        },
        "st": {
            "time_s": [seconds(clock, position) for position in st.position],
            **{
                name: [[figure(value, 0) for value in lead] for lead in getattr(st, name).tolist()]
                for name in ("level_uv", "deviation_uv", "slope_uv_s")
            },
        },
    }


def _columns(series: object, names: Iterable[str], digits: int) -> dict[str, list[float | None]]:
    return {name: [figure(v, digits) for v in getattr(series, name).tolist()] for name in names}

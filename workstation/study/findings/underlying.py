"""The underlying rhythm, the rates of sinus rhythm alone, and the usual PR, QRS and QTc."""

from dataclasses import dataclass

import numpy as np

from workstation.analysis.episodes import spans_of
from workstation.arrays import Floats, Mask
from workstation.language import Text
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.heart_rate import Rate
from workstation.study.findings.periods import Period
from workstation.study.findings.phrases import bracketed, listed
from workstation.study.findings.rhythms import RHYTHM_TITLES, RhythmKind
from workstation.study.ranges import RHYTHMS
from workstation.study.review import MeasurementKind
from workstation.study.wording import in_sentence, share

# Sinus rhythm is what remains when no other is found, so its name needs P waves as evidence.
_LEAST_SHARE_WITH_PR = 0.25
_LEAST_SINUS_S = 60  # less is mostly what the edges of other rhythms leave over
_LEAST_PERCENT_NAMED, _ALMOST_ALL_PERCENT = 1, 95
_FEWEST_MINUTES = 3  # a median of fewer could not outvote one bad minute


@dataclass(frozen=True, eq=False)
class SinusRhythm:
    """The time outside every other rhythm, every run and every paced beat."""

    beats: Mask
    """Which beats of the series end an interval of sinus rhythm."""
    duration_s: float
    lowest: Rate | None
    mean_bpm: float | None
    highest: Rate | None
    presumed: bool
    """No P wave could be measured in most of it."""

    @property
    def title(self) -> str:
        return Text("Presumed sinus rhythm") if self.presumed else RHYTHM_TITLES[RhythmKind.SINUS]


@dataclass(frozen=True, eq=False)
class UsualInterval:
    median_ms: float | None
    """The median of the minutes in which the engine measured it."""
    minutes_ms: Floats
    by_calipers_ms: tuple[float, ...] = ()


@dataclass(frozen=True)
class UsualIntervals:
    pr: UsualInterval
    qrs: UsualInterval
    qtc: UsualInterval


def usual_intervals(findings: BasicFindings) -> UsualIntervals:
    def usual(minutes_ms: Floats, kind: MeasurementKind | None = None) -> UsualInterval:
        known_ms = minutes_ms[np.isfinite(minutes_ms)]
        median_ms = float(np.median(known_ms)) if len(known_ms) >= _FEWEST_MINUTES else None
        return UsualInterval(median_ms, known_ms, by_calipers_ms(findings, kind))

    minutes = findings.intervals
    return UsualIntervals(
        usual(minutes.pr_ms, MeasurementKind.PR),
        usual(minutes.qrs_ms, MeasurementKind.QRS),
        usual(minutes.qtc_ms),
    )


def by_calipers_ms(findings: BasicFindings, kind: MeasurementKind | None) -> tuple[float, ...]:
    clock, kept = findings.review.clock, findings.review.measurements
    return tuple(1000 * clock.seconds(one.span.length) for one in kept if one.kind is kind)


def sinus_rhythm(findings: BasicFindings, pr: UsualInterval, paced: Mask) -> SinusRhythm:
    review, rate = findings.review, findings.heart_rate
    runs = (*findings.ventricular_runs, *findings.supraventricular_runs)
    others = (*spans_of(review.episodes, *RHYTHMS), *(run.span for run in runs))
    within = rate.series.broken_by(others).linked & ~(paced | np.roll(paced, 1))
    duration_s = float(rate.series.rr_ms[within].sum()) / 1000
    measured = pr.by_calipers_ms or 60 * len(pr.minutes_ms) > _LEAST_SHARE_WITH_PR * duration_s
    enough = duration_s >= min(_LEAST_SINUS_S, review.clock.seconds(review.extent.stop) / 2)
    rates = rate.of_part(within) if enough else (None, None, None)
    return SinusRhythm(within, duration_s, *rates, presumed=not measured)


def rhythm_shares(
    findings: BasicFindings, total: Period, sinus: SinusRhythm, paced: Mask
) -> dict[RhythmKind, float]:
    """Each rhythm's per cent of the analysed time, the largest first.

    Pacing and runs can lie within AF, so the shares may add up to more than 100.
    """
    series = findings.series
    seconds = {
        RhythmKind.SINUS: sinus.duration_s,
        RhythmKind.AF: total.af_s,
        RhythmKind.FLUTTER: total.flutter_s,
        RhythmKind.PACED: float(np.nansum(series.rr_ms[paced])) / 1000,
        RhythmKind.SVT: total.supraventricular.tachycardia_s,
        RhythmKind.VT: total.ventricular.tachycardia_s,
        RhythmKind.IDIOVENTRICULAR: sum(
            run.duration_s for run in findings.ventricular_runs if not run.tachycardia
        ),
        RhythmKind.SLOW_ATRIAL_RUNS: sum(
            run.duration_s for run in findings.supraventricular_runs if not run.tachycardia
        ),
        RhythmKind.VF: total.vf_s,
    }
    for kind, episodes in findings.other_rhythms.items():
        seconds[RhythmKind(kind.value)] = sum(episode.duration_s for episode in episodes)
    ranked = sorted(seconds.items(), key=lambda item: -item[1])
    return {kind: 100 * time_s / total.analysed_s for kind, time_s in ranked if time_s}


def rhythm_titles(sinus: SinusRhythm) -> dict[RhythmKind, str]:
    slow_runs = Text("Slow supraventricular runs")
    return RHYTHM_TITLES | {RhythmKind.SINUS: sinus.title, RhythmKind.SLOW_ATRIAL_RUNS: slow_runs}


def rhythm_text(shares: dict[RhythmKind, float], sinus: SinusRhythm) -> str:
    """Such as "Sinus rhythm (96.1 % of the time), atrial fibrillation (3.3 %)"."""
    if not shares:
        return Text("Rhythm not analysed")
    titles = rhythm_titles(sinus)
    first, *others = shares
    others = [kind for kind in others if shares[kind] >= _LEAST_PERCENT_NAMED]
    if not others and shares[first] >= _ALMOST_ALL_PERCENT:
        return titles[first]
    named = (bracketed(in_sentence(titles[kind]), share(shares[kind])) for kind in others)
    main = Text("{title} ({share} of the time)", title=titles[first], share=share(shares[first]))
    return listed(main, *named)

"""Singles, pairs, runs, bigeminy and trigeminy. This is the one definition of a run."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Integers, Mask, Positions
from workstation.language import Text
from workstation.recording import Span
from workstation.study.findings.series import BeatSeries, streaks
from workstation.study.settings import Settings
from workstation.study.wording import lasting

RUN_BEATS = 3
RARE_UNDER_PERCENT, FREQUENT_OVER_PERCENT = 1, 5

_IS_CONDUCTED = np.isin(list(Label), (Label.NORMAL, Label.SUPRAVENTRICULAR, Label.PACED))


@dataclass(frozen=True)
class Run:
    """Three or more successive beats of one class, at any rate."""

    span: Span
    label: Label
    beats: int
    """The count of its own label; a fusion beat within a ventricular run is not counted."""
    duration_s: float
    """From its first beat to its last."""
    rate_bpm: float
    tachycardia: bool
    """Whether it is fast enough to be VT or SVT."""

    @property
    def text(self) -> str:
        """Its beats, rate and duration in words."""
        return Text(
            "{n:,} beat at {bpm:.0f} bpm, {duration}",
            "{n:,} beats at {bpm:.0f} bpm, {duration}",
            n=self.beats,
            bpm=self.rate_bpm,
            duration=lasting(self.duration_s),
        )


@dataclass(frozen=True)
class Pattern:
    """A pair, or an episode of bigeminy or trigeminy."""

    span: Span
    beats: int
    """The count of its ectopic beats."""


@dataclass(frozen=True, eq=False)
class EctopicBeats:
    """The beats of one label, grouped. Each is in exactly one single, pair or run."""

    singles: Positions
    pairs: tuple[Pattern, ...]
    runs: tuple[Run, ...]
    bigeminy: tuple[Pattern, ...]
    trigeminy: tuple[Pattern, ...]
    positions: Positions


def ectopic_beats(series: BeatSeries, label: Label, settings: Settings) -> EctopicBeats:
    rows = np.flatnonzero(series.label == label.value)
    opening = np.flatnonzero(~_continues(series, rows, label, settings))
    count = np.diff(opening, append=len(rows))
    first, last = rows[opening], rows[opening + count - 1]
    limit_bpm = settings.vt_bpm if label is Label.VENTRICULAR else settings.svt_bpm
    long = count >= RUN_BEATS
    return EctopicBeats(
        series.position[first[count == 1]],
        _patterns(series, (label, "pairs"), first[count == 2], last[count == 2], count[count == 2]),
        _runs(series, label, first[long], last[long], count[long], limit_bpm),
        _every(2, series, label, first[count == 1], settings),
        _every(3, series, label, first[count == 1], settings),
        series.position[rows],
    )


def grade_of(percent: float) -> str:
    """Rare, occasional or frequent, by the share as printed: 1.0 % is never called rare."""
    if round(percent, 1) < RARE_UNDER_PERCENT:
        return Text("rare", context="grade of ectopy")
    if round(percent, 1) > FREQUENT_OVER_PERCENT:
        return Text("frequent", context="grade of ectopy")
    return Text("occasional", context="grade of ectopy")


def longest_run(runs: Iterable[Run]) -> Run:
    return max(runs, key=lambda run: (run.beats, run.rate_bpm))


def r_on_t(series: BeatSeries, settings: Settings) -> Positions:
    """V beats that fall within the QT that Bazett's formula expects of the beat before."""
    rows = np.flatnonzero(series.label == Label.VENTRICULAR.value)
    qt_ms = settings.r_on_t_ms * np.sqrt(series.running_rr_ms[rows] / 1000)
    early = (series.rr_ms[rows] < qt_ms) & _IS_CONDUCTED[series.label[rows - 1]]
    return series.position[rows[early]]


def _continues(series: BeatSeries, rows: Integers, label: Label, settings: Settings) -> Mask:
    """Whether each beat follows on from the last of its label, with no break or pause between."""
    step = np.diff(rows, prepend=-RUN_BEATS)
    follows = step == 1
    if label is Label.VENTRICULAR:
        # A fusion beat is a hallmark of VT, and must not cut one into two couplets.
        fused = series.label[rows - 1] == Label.FUSION
        follows |= (step == 2) & fused & (series.rr_ms[rows - 1] < settings.pause_ms)
    return np.asarray(follows & (series.rr_ms[rows] < settings.pause_ms))


def _runs(
    series: BeatSeries,
    label: Label,
    first: Integers,
    last: Integers,
    count: Integers,
    limit_bpm: float,
) -> tuple[Run, ...]:
    starts, ends = series.position[first], series.position[last]
    seconds = (ends - starts) / series.sampling_rate_hz
    bpm = 60 * series.sampling_rate_hz * (last - first) / (ends - starts)

    def run(start: int, end: int, beats: int, duration_s: float, rate: float) -> Run:
        # The rate is printed whole, and a run printed at the limit must not be called slower.
        return Run(Span(start, end + 1), label, beats, duration_s, rate, round(rate) >= limit_bpm)

    return series.recall.by_row((label, "runs"), run, starts, ends, count, seconds, bpm)


def _every(
    period: int, series: BeatSeries, label: Label, singles: Integers, settings: Settings
) -> tuple[Pattern, ...]:
    """Episodes in which every second, or every third, beat is a single ectopic one."""
    later = singles[1:]
    repeats = (np.diff(singles) == period) & series.linked[later]
    for back in range(1, period):
        repeats &= series.linked[later - back] & _IS_CONDUCTED[series.label[later - back]]
    opening, closing = streaks(repeats)
    count = closing - opening + 2
    enough = count >= settings.pattern_beats
    return _patterns(
        series, (label, period), singles[opening[enough]], later[closing[enough]], count[enough]
    )


def _patterns(
    series: BeatSeries, name: Hashable, first: Integers, last: Integers, count: Integers
) -> tuple[Pattern, ...]:
    return series.recall.by_row(
        name, _pattern, series.position[first], series.position[last], count
    )


def _pattern(start: int, end: int, beats: int) -> Pattern:
    return Pattern(Span(start, end + 1), beats)

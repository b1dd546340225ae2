"""Finds pauses: stretches of readable time without a beat."""

from bisect import insort
from dataclasses import dataclass

import numpy as np

from workstation.analysis import Episode, Label
from workstation.analysis.episodes import spans_of
from workstation.arrays import Integers
from workstation.recording import Span
from workstation.recording.spans import inside, without
from workstation.study.findings.series import BeatSeries
from workstation.study.ranges import ATRIAL, BREAKS
from workstation.study.settings import Settings

ECTOPIC = (Label.SUPRAVENTRICULAR, Label.VENTRICULAR, Label.FUSION)


@dataclass(frozen=True)
class Pause:
    """A long stretch of readable time without a beat."""

    span: Span
    """From beat to beat."""
    duration_s: float
    open_ended: bool = False
    """Whether an end is the edge of the readable time, so that the pause may have been longer."""


def find_pauses(
    series: BeatSeries, episodes: tuple[Episode, ...], extent: Span, settings: Settings
) -> tuple[Pause, ...]:
    def pause(start: int, stop: int, open_ended: bool = False) -> Pause:
        return Pause(Span(start, stop), (stop - start) / series.sampling_rate_hz, open_ended)

    rows = _ending_a_pause(series, episodes, settings)
    found = list(series.recall.by_row("pauses", pause, *series.position[[rows - 1, rows]]))
    shortest = settings.pause_ms * series.sampling_rate_hz / 1000
    for span in _at_edges(series, without([extent], spans_of(episodes, *BREAKS))):
        if span.length >= shortest:
            insort(found, pause(span.start, span.stop, True), key=lambda each: each.span)
    return tuple(found)


def _ending_a_pause(
    series: BeatSeries, episodes: tuple[Episode, ...], settings: Settings
) -> Integers:
    long = series.rr_ms >= settings.pause_ms
    if settings.pause_percent:
        percent = settings.pause_percent
        rows = series.of_timing(
            "late", lambda: np.flatnonzero(100 * series.rr_ms >= percent * series.running_rr_ms)
        )
        expected = np.isin(series.label[rows - 1], ECTOPIC)
        for end in (rows - 1, rows):
            expected |= inside(series.position[end], spans_of(episodes, *ATRIAL))
        long[rows[~expected]] = True
    return np.flatnonzero(long)


def _at_edges(series: BeatSeries, readable: tuple[Span, ...]) -> list[Span]:
    """The beatless time at each end of the readable spans, as when asystole runs into noise."""
    beatless = []
    for span in readable:
        if len(beats := series.position[series.rows_in(span)]):
            beatless += [Span(span.start, int(beats[0])), Span(int(beats[-1]), span.stop)]
        else:
            beatless.append(span)
    return beatless

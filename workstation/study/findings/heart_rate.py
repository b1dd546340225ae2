"""The one heart-rate method, and the episodes of slow and fast rate."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workstation.analysis import Beats, Episode, Label
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recording import Span
from workstation.study.findings.series import BeatSeries, streaks
from workstation.study.settings import Settings

METHOD = (
    "Every heart rate is the number of RR intervals divided by their total duration, counting "
    "beats of all classes and only intervals that are wholly readable. The rate at a beat takes "
    "the fewest whole intervals that cover a window centred on the interval before it "
    f"({Settings().rate_window_s:g} s by default); the lowest and highest rate are its extremes. "
    "A mean rate, and the rate of a strip, run or episode, take all the intervals within it."
)

_FEWEST_INTERVALS = 3  # of an episode: one long pause is no bradycardia


@dataclass(frozen=True)
class Rate:
    bpm: float
    position: int
    span: Span
    """The beats that it was taken from."""


@dataclass(frozen=True)
class RateEpisode:
    span: Span
    duration_s: float
    mean_bpm: float | None
    lowest_bpm: float | None
    highest_bpm: float | None


@dataclass(frozen=True, eq=False)
class RateTrend:
    position: Positions
    """The start of each bin."""
    lowest_bpm: Floats
    mean_bpm: Floats
    highest_bpm: Floats


class HeartRate:
    def __init__(self, series: BeatSeries, window_s: float) -> None:
        self._series = series
        self._window_ms = 1000 * window_s
        self._first, self._last, whole = _windows(series, window_s * series.sampling_rate_hz)
        samples = np.where(
            whole, series.position[self._last] - series.position[self._first], np.nan
        )
        self.bpm: Floats = 60 * series.sampling_rate_hz * (self._last - self._first) / samples
        """At each beat; NaN where the stretch is shorter than the window."""

    def of_period(self, span: Span) -> tuple[Rate | None, float | None, Rate | None]:
        """The lowest, mean and highest rate. An interval belongs to the period that it ends in."""
        rows = self._series.rows_in(span)
        bpm, rr_ms = self.bpm[rows], self._series.rr_ms[rows]
        if np.nansum(rr_ms) < self._window_ms:
            return None, None, None
        if np.isnan(bpm).all():
            return None, mean_bpm(rr_ms), None
        lowest, highest = (rows.start + int(pick(bpm)) for pick in (np.nanargmin, np.nanargmax))
        return self._at(lowest), mean_bpm(rr_ms), self._at(highest)

    def of_episode(self, span: Span, duration_s: float) -> RateEpisode:
        """Its extremes come from windows wholly within it, so none borrows from another rhythm."""
        rows = self._series.rows_in(span)
        mean = mean_bpm(self._series.rr_ms[rows][1:])
        within = (self._first[rows] >= rows.start) & (self._last[rows] < rows.stop)
        bpm = self.bpm[rows][within & ~np.isnan(self.bpm[rows])]
        if mean is None:
            return RateEpisode(span, duration_s, None, None, None)
        return RateEpisode(
            span, duration_s, mean, float(bpm.min(initial=mean)), float(bpm.max(initial=mean))
        )

    def trend(self, edges: Positions) -> RateTrend:
        series = self._series
        bounds = np.searchsorted(series.position, edges)
        filled = np.flatnonzero(np.diff(bounds))
        lowest, mean, highest = np.full((3, len(edges) - 1), np.nan)
        if len(filled):
            firsts = bounds[filled]
            lowest[filled] = np.fmin.reduceat(self.bpm, firsts)
            highest[filled] = np.fmax.reduceat(self.bpm, firsts)
            total_ms = np.add.reduceat(np.nan_to_num(series.rr_ms), firsts)
            count = np.add.reduceat(series.linked, firsts, dtype=np.int64)
            mean[filled] = 60_000 * count / np.where(count, total_ms, np.nan)
        return RateTrend(edges[:-1], lowest, mean, highest)

    def slower_than(self, bpm: float, shortest_s: float) -> tuple[RateEpisode, ...]:
        found = self._episodes(self._series.rr_ms > 60_000 / bpm, self.bpm < bpm, shortest_s)
        return tuple(episode for episode in found if (episode.mean_bpm or bpm) < bpm)

    def faster_than(self, bpm: float, shortest_s: float) -> tuple[RateEpisode, ...]:
        found = self._episodes(self._series.rr_ms < 60_000 / bpm, self.bpm > bpm, shortest_s)
        return tuple(episode for episode in found if (episode.mean_bpm or bpm) > bpm)

    def _episodes(self, interval: Mask, averaged: Mask, shortest_s: float) -> list[RateEpisode]:
        """Episodes start and end on an interval beyond the limit; the average bridges the rest."""
        series = self._series
        beyond = np.flatnonzero(interval)
        starts, ends = streaks(interval | averaged)
        opening, closing = np.searchsorted(beyond, starts), np.searchsorted(beyond, ends, "right")
        enough = closing - opening >= _FEWEST_INTERVALS
        first, last = beyond[opening[enough]] - 1, beyond[closing[enough] - 1]
        seconds = (series.position[last] - series.position[first]) / series.sampling_rate_hz
        return [
            self.of_episode(series.span(first[row], last[row]), float(seconds[row]))
            for row in np.flatnonzero(seconds >= shortest_s)
        ]

    def _at(self, row: int) -> Rate:
        span = self._series.span(self._first[row], self._last[row])
        return Rate(float(self.bpm[row]), int(self._series.position[row]), span)


def mean_bpm(rr_ms: Floats) -> float | None:
    known = rr_ms[~np.isnan(rr_ms)]
    return float(60_000 / known.mean()) if len(known) else None


def rate_at_beats(
    beats: Beats, sampling_rate_hz: float, episodes: Iterable[Episode] = ()
) -> Floats:
    """The rate at each of any beats, such as a reference's, with the default window."""
    series = BeatSeries.of(beats, sampling_rate_hz, episodes)
    return by_row(HeartRate(series, Settings().rate_window_s).bpm, beats)


def by_row(values: Floats, beats: Beats) -> Floats:
    """Spread a series' values over the rows of its beats, with NaN for the artefacts."""
    spread = np.full(len(beats), np.nan)
    spread[beats.label != Label.ARTEFACT] = values
    return spread


def _windows(series: BeatSeries, length: float) -> tuple[Integers, Integers, Mask]:
    """Each beat's window as first and last row, slid inwards at the ends of a stretch."""
    position = series.position.astype(np.float64)
    earliest, latest = (position[rows] for rows in series.stretch)
    middle = position - np.diff(position, prepend=0) / 2
    start = np.maximum(np.minimum(middle - length / 2, latest - length), earliest)
    first = np.searchsorted(position, start, "right") - 1
    last = np.minimum(np.searchsorted(position, start + length), series.stretch[1])
    return first, last, series.linked & (latest - earliest >= length)

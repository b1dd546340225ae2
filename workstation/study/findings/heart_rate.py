"""The one heart-rate method, and the episodes of slow and fast rate."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

import numpy as np

from workstation.analysis import Beats, Episode, Label
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.language import Text
from workstation.recall import Recall
from workstation.recording import Span
from workstation.study.findings.series import BeatSeries, streaks
from workstation.study.settings import Settings
from workstation.study.wording import lasting

METHOD = Text(
    "Every heart rate is the number of RR intervals divided by their total duration, counting "
    "beats of all classes and only intervals that are wholly readable. The rate at a beat takes "
    "the fewest whole intervals that cover a window centred on the interval before it "
    "({seconds:g} s by default); the lowest and highest rate are its extremes. "
    "A mean rate, and the rate of a strip, run or episode, take all the intervals within it.",
    seconds=Settings().rate_window_s,
)

_FEWEST_INTERVALS = 3  # of an episode: one long pause is no bradycardia
_NO_WINDOWS = np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0)


@dataclass(frozen=True)
class Rate:
    """The heart rate at one beat."""

    bpm: float
    position: int
    span: Span
    """The beats that it was taken from."""


Extremes = tuple[Rate | None, float | None, Rate | None]
"""The lowest, mean and highest rate."""


@dataclass(frozen=True)
class RateEpisode:
    """A stretch of time with its rates. They are None if it holds no whole RR interval."""

    span: Span
    duration_s: float
    mean_bpm: float | None
    lowest_bpm: float | None
    highest_bpm: float | None


@dataclass(frozen=True, eq=False)
class RateTrend:
    """The lowest, mean and highest rate in each bin of time; NaN where there is none."""

    position: Positions
    """The start of each bin."""
    lowest_bpm: Floats
    mean_bpm: Floats
    highest_bpm: Floats


class HeartRate:
    def __init__(self, series: BeatSeries, window_s: float) -> None:
        self.series = series
        self.recall = Recall()
        """Keeps results that depend on these rates, so that they are dropped with them."""
        self._window_ms = 1000 * window_s
        position, length = series.position, math.ceil(window_s * series.sampling_rate_hz)
        work = partial(_windows, series.sampling_rate_hz, window_s)
        hours: list[tuple[Integers, Integers, Floats]] = [_NO_WINDOWS]
        for hour, first, stop in series.hours():
            # No window reaches beyond the beats that lie this far from the hour's intervals.
            near = position[max(first - 1, 0)] - length, position[stop - 1] + length
            start, end = position.searchsorted(near).tolist()
            rows = slice(max(start - 1, 0), end + 1)
            columns = position[rows], series.linked[rows], first - rows.start, stop - rows.start
            hours.append(series.recall.of(("rate", hour), work, *columns))
        self._back, self._ahead, bpm = map(np.concatenate, zip(*hours, strict=True))
        self.bpm: Floats = bpm
        """The rate at each beat; NaN where the stretch is shorter than the window."""

    def of_periods(self, edges: Positions) -> list[Extremes]:
        def rates(_edges: Positions) -> list[Extremes]:
            return [self.of_period(Span(*ends)) for ends in pairwise(edges.tolist())]

        return self.recall.of(("periods", len(edges)), rates, edges)

    def of_period(self, span: Span) -> Extremes:
        """The rates of a period. An interval belongs to the period that it ends in."""
        rows = self.series.rows_in(span)
        bpm, known_ms = self.bpm[rows], self.series.rr_ms[rows][self.series.linked[rows]]
        if known_ms.sum() < self._window_ms:
            return None, None, None
        mean, least, most = mean_bpm(known_ms), np.fmin.reduce(bpm), np.fmax.reduce(bpm)
        if np.isnan(least):
            return None, mean, None
        lowest, highest = (rows.start + int((bpm == each).argmax()) for each in (least, most))
        return self._at(lowest), mean, self._at(highest)

    def of_part(self, intervals: Mask) -> Extremes:
        """The rates of these intervals alone. The extremes come from windows that hold no other."""
        known_ms = self.series.rr_ms[intervals]
        if known_ms.sum() < self._window_ms:
            return None, None, None
        others, row = (
            np.cumsum(~intervals, dtype=np.int32),
            np.arange(len(intervals), dtype=np.int32),
        )
        bpm = np.where(others[row + self._ahead] == others[row - self._back], self.bpm, np.nan)
        if np.isnan(bpm).all():
            return None, mean_bpm(known_ms), None
        return (
            self._at(int(np.nanargmin(bpm))),
            mean_bpm(known_ms),
            self._at(int(np.nanargmax(bpm))),
        )

    def of_episode(self, span: Span, duration_s: float) -> RateEpisode:
        """The rates of an episode. Only windows wholly within it give its extremes."""
        rows = self.series.rows_in(span)
        if (mean := mean_bpm(self.series.rr_ms[rows][1:])) is None:
            return RateEpisode(span, duration_s, None, None, None)
        row = np.arange(rows.stop - rows.start)
        within = self.bpm[rows][(self._back[rows] <= row) & (self._ahead[rows] <= row[::-1])]
        lowest, highest = (float(pick.reduce(within, initial=mean)) for pick in (np.fmin, np.fmax))
        return RateEpisode(span, duration_s, mean, lowest, highest)

    def of_episodes(self, episodes: Iterable[RateEpisode]) -> tuple[float, float, float] | None:
        """The lowest, mean and highest rate of them all together."""
        if not (rated := [episode for episode in episodes if episode.mean_bpm]):
            return None
        series = self.series
        rr_ms = np.concatenate([series.rr_ms[series.rows_in(one.span)][1:] for one in rated])
        lowest, highest = (
            min(e.lowest_bpm or 0 for e in rated),
            max(e.highest_bpm or 0 for e in rated),
        )
        return lowest, mean_bpm(rr_ms) or 0, highest

    def trend(self, edges: Positions) -> RateTrend:
        series = self.series
        bounds = np.searchsorted(series.position, edges)
        filled = np.flatnonzero(np.diff(bounds))
        lowest, mean, highest = np.full((3, len(edges) - 1), np.nan)
        if len(filled):
            firsts = bounds[filled]
            lowest[filled] = np.fmin.reduceat(self.bpm, firsts)
            highest[filled] = np.fmax.reduceat(self.bpm, firsts)
            total_ms = np.add.reduceat(np.fmax(series.rr_ms, 0), firsts)
            count = np.add.reduceat(series.linked, firsts, dtype=np.int64)
            mean[filled] = 60_000 * count / np.where(count, total_ms, np.nan)
        return RateTrend(edges[:-1], lowest, mean, highest)

    def slower_than(self, bpm: float, shortest_s: float) -> tuple[RateEpisode, ...]:
        # Two limits are in use, and each must keep its own episodes from edit to edit.
        found = self._episodes(
            ("below", bpm), self.series.rr_ms > 60_000 / bpm, self.bpm < bpm, shortest_s
        )
        return tuple(episode for episode in found if (episode.mean_bpm or bpm) < bpm)

    def faster_than(self, bpm: float, shortest_s: float) -> tuple[RateEpisode, ...]:
        found = self._episodes(
            "above", self.series.rr_ms < 60_000 / bpm, self.bpm > bpm, shortest_s
        )
        return tuple(episode for episode in found if (episode.mean_bpm or bpm) > bpm)

    def _episodes(
        self, name: Hashable, interval: Mask, averaged: Mask, shortest_s: float
    ) -> tuple[RateEpisode, ...]:
        """Episodes that start and end on an interval beyond the limit.

        Other intervals do not end one as long as the averaged rate stays beyond the limit.
        """
        series = self.series
        beyond = np.flatnonzero(interval)
        starts, ends = streaks(interval | averaged)
        long = ends - starts >= _FEWEST_INTERVALS - 1
        starts, ends = starts[long], ends[long]
        opening, closing = np.searchsorted(beyond, starts), np.searchsorted(beyond, ends, "right")
        enough = closing - opening >= _FEWEST_INTERVALS
        first, last = beyond[opening[enough]] - 1, beyond[closing[enough] - 1]
        seconds = (series.position[last] - series.position[first]) / series.sampling_rate_hz
        lasting = seconds >= shortest_s
        return self._of_unbroken(name, first[lasting], last[lasting], seconds[lasting])

    def _of_unbroken(
        self, name: Hashable, first: Integers, last: Integers, seconds: Floats
    ) -> tuple[RateEpisode, ...]:
        """As `of_episode`, for many stretches at once."""
        series, count = self.series, last - first
        sums_ms = [
            series.rr_ms[a + 1 : b + 1].sum()
            for a, b in zip(first.tolist(), last.tolist(), strict=True)
        ]
        mean = 60_000 / (np.array(sums_ms) / count)
        starts = np.cumsum(count) - count
        owner = np.repeat(np.arange(len(count)), count)
        rows = np.arange(len(owner)) + (first + 1 - starts)[owner]
        within = (rows - self._back[rows] >= first[owner]) & (
            rows + self._ahead[rows] <= last[owner]
        )
        bpm = np.where(within, self.bpm[rows], np.nan)
        extremes = (pick(pick.reduceat(bpm, starts), mean) for pick in (np.fmin, np.fmax))
        columns = series.position[first], series.position[last] + 1, seconds, mean, *extremes
        return series.recall.by_row(name, _rate_episode, *columns)

    def _at(self, row: int) -> Rate:
        span = self.series.span(row - int(self._back[row]), row + int(self._ahead[row]))
        return Rate(float(self.bpm[row]), int(self.series.position[row]), span)


def _rate_episode(start: int, stop: int, *figures: float) -> RateEpisode:
    return RateEpisode(Span(start, stop), *figures)


def mean_bpm(rr_ms: Floats) -> float | None:
    known = rr_ms[~np.isnan(rr_ms)]
    return float(60_000 / (known.sum() / len(known))) if len(known) else None


def rate_at_beats(
    beats: Beats, sampling_rate_hz: float, episodes: Iterable[Episode] = ()
) -> Floats:
    """The rate at each of any beats, such as a reference's, with the default window."""
    series = BeatSeries.of(beats, sampling_rate_hz, episodes)
    return by_row(HeartRate(series, Settings().rate_window_s).bpm, beats)


def by_row(values: Floats, beats: Beats) -> Floats:
    """Spread a series' values over the rows of its beats, with NaN for the artefacts."""
    if len(values) == len(beats):
        return values.copy()
    spread = np.full(len(beats), np.nan)
    spread[~beats.having(Label.ARTEFACT)] = values
    return spread


def _windows(
    rate_hz: float, window_s: float, beats: Positions, linked: Mask, start: int, stop: int
) -> tuple[Integers, Integers, Floats]:
    """For each of these rows: how many beats back and ahead its window ends, and its rate.

    A window is slid inwards at the ends of a stretch.
    """
    position, length, row = beats.astype(np.float64), window_s * rate_hz, np.arange(start, stop)
    firsts = np.append(0, 1 + np.flatnonzero(~linked[1:]))
    stretch = firsts.searchsorted(row, "right") - 1
    last_row = np.append(firsts[1:], len(beats))[stretch] - 1
    earliest, latest = position[firsts[stretch]], position[last_row]
    middle = (position - np.diff(position, prepend=0) / 2)[start:stop]
    opening = np.maximum(np.minimum(middle - length / 2, latest - length), earliest)
    first = position.searchsorted(opening, "right") - 1
    last = np.minimum(position.searchsorted(opening + length), last_row)
    whole = linked[start:stop] & (latest - earliest >= length)
    bpm = 60 * rate_hz * (last - first) / np.where(whole, beats[last] - beats[first], np.nan)
    return (row - first).astype(np.int32), (last - row).astype(np.int32), bpm


def episode_text(episode: RateEpisode) -> str:
    """Its duration and mean rate, and its lowest and highest rate if they differ."""
    duration, bpm = lasting(episode.duration_s), episode.mean_bpm
    if bpm is None:
        return duration
    lowest, highest = round(episode.lowest_bpm or 0), round(episode.highest_bpm or 0)
    if lowest == highest:
        return Text("{duration} at {bpm:.0f} bpm", duration=duration, bpm=bpm)
    return Text(
        "{duration} at {bpm:.0f} bpm ({lowest:d} to {highest:d})",
        duration=duration,
        bpm=bpm,
        lowest=lowest,
        highest=highest,
    )

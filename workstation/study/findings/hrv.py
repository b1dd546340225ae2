"""Heart-rate variability, with the indices of IEC 60601-2-47, 201.12.1.101.2.3.3.2."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from workstation.analysis import Beats, Episode, Label
from workstation.analysis.episodes import spans_of
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.language import Text
from workstation.study.findings.series import HOUR_S, BeatSeries
from workstation.study.findings.spectrum import SEGMENT_S, SPLINE_REACH, band_powers
from workstation.study.ranges import RHYTHMS
from workstation.study.settings import Settings
from workstation.study.wording import unit_text

METHOD = Text(
    "HRV uses NN intervals: those between two N beats that are true neighbours, outside AF, "
    "flutter, AV block and junctional rhythm. "
    "Successive differences are taken only between NN intervals that share a beat. "
    "Intervals outside the set limits, or far from the median of the five around them, are left "
    "out, unless exclusions are off. Five-minute segments count if NN intervals fill half of "
    "them. Powers are the mean over the segments that are unbroken and four-fifths filled, from "
    "a cubic spline sampled at 2 Hz, less its straight line, under a Hann window."
)
DEFINITIONS = (
    (Text("Mean", context="NN interval"), unit_text("ms"), Text("The mean NN interval.")),
    ("SDNN", unit_text("ms"), Text("The standard deviation of all NN intervals.")),
    ("SDANN", unit_text("ms"), Text("The standard deviation of the five-minute means.")),
    ("ASDNN", unit_text("ms"), Text("The mean of the five-minute standard deviations.")),
    ("NN50", "", Text("The number of successive differences over 50 ms, of either sign.")),
    ("pNN50", "%", Text("NN50 as a share of all successive differences.")),
    ("RMSSD", unit_text("ms"), Text("The root mean square of the successive differences.")),
    (
        "TINN",
        unit_text("ms"),
        Text(
            "The base of the least-squares triangle whose apex is the histogram's tallest bin, "
            "in bins of 1/128 s."
        ),
    ),
    ("VLF", unit_text("ms²"), Text("The power from 0.0033 to 0.04 Hz.")),
    ("LF", unit_text("ms²"), Text("The power from 0.04 to 0.15 Hz.")),
    ("HF", unit_text("ms²"), Text("The power from 0.15 to 0.4 Hz.")),
)

LEAST_NN_SHARE = 0.5
"""How much of a segment or a period NN intervals must fill for its indices to represent it."""

_FEWEST_INTERVALS = 30  # an index of fewer would be mostly chance
_SEGMENTS = HOUR_S // SEGMENT_S
_TINN_BIN_MS = 1000 / 128
_NN50_MS = 50 + 1e-6  # a difference of exactly 50 ms must not count through rounding
_FILLED_FOR_SPECTRUM = 0.8  # missing intervals are bridged by a line, which distorts the spectrum


@dataclass(frozen=True, eq=False)
class HrvSegments:
    """One value for every five minutes; NaN where too little of them is NN."""

    start_s: Floats
    mean_ms: Floats
    sdnn_ms: Floats
    rmssd_ms: Floats
    vlf_ms2: Floats
    lf_ms2: Floats
    hf_ms2: Floats


@dataclass(frozen=True, eq=False)
class Hrv:
    """The indices of a whole recording; None for one that could not be measured."""

    nn_count: int
    segments: HrvSegments
    mean_ms: float | None = None
    sdnn_ms: float | None = None
    sdann_ms: float | None = None
    asdnn_ms: float | None = None
    nn50: int | None = None
    pnn50_percent: float | None = None
    rmssd_ms: float | None = None
    tinn_ms: float | None = None
    vlf_ms2: float | None = None
    lf_ms2: float | None = None
    hf_ms2: float | None = None


@dataclass(frozen=True, eq=False)
class _Hour:
    segments: Floats
    """(6, segments): the columns of `HrvSegments`, without the first."""
    sums: Floats
    """The NN intervals' count, sum and squared deviations; the steps' count, NN50 and squares."""
    histogram: Integers


def hrv_of_beats(
    beats: Beats, sampling_rate_hz: float, episodes: Iterable[Episode] = (), exclusions: bool = True
) -> Hrv:
    episodes = tuple(episodes)
    series = BeatSeries.of(beats, sampling_rate_hz, episodes)
    return variability(series, nn_intervals(series, episodes, Settings() if exclusions else None))


def hrv_of_beat_times(time_s: Floats, exclusions: bool = False) -> Hrv:
    """The HRV of the standard's digital patterns, in which every beat is N."""
    ticks_per_s = 1e9
    ticks = np.rint(np.asarray(time_s) * ticks_per_s)
    return hrv_of_beats(Beats.at(ticks), ticks_per_s, exclusions=exclusions)


def nn_intervals(
    series: BeatSeries, episodes: Iterable[Episode], limits: Settings | None
) -> Floats:
    """The series' intervals in ms, with NaN for each that is not NN."""
    normal = series.label == Label.NORMAL.value
    sinus = series.broken_by(spans_of(episodes, *RHYTHMS)).linked & normal & np.roll(normal, 1)
    if limits:
        sinus &= (series.rr_ms >= limits.nn_shortest_ms) & (series.rr_ms <= limits.nn_longest_ms)
        if limits.nn_change_percent and sinus.any():
            sinus[sinus] = _steady(series, sinus, limits.nn_change_percent)
    return np.where(sinus, series.rr_ms, np.nan)


def _steady(series: BeatSeries, sinus: Mask, percent: float) -> Mask:
    """Which of these intervals lie near the median of the five around them."""
    padded_ms, done, hours = np.pad(series.rr_ms[sinus], 2, "reflect"), 0, []
    for hour, first, stop in series.hours():
        start, done = done, done + int(np.count_nonzero(sinus[first:stop]))
        around_ms = padded_ms[start : done + 4]
        hours.append(series.recall.of(("steady", hour), _near_median, around_ms, percent))
    return np.concatenate(hours)


def _near_median(padded_ms: Floats, percent: float) -> Mask:
    a, b, own, c, d = (padded_ms[shift : len(padded_ms) - 4 + shift] for shift in range(5))
    # Of the four neighbours, the two in the middle.
    one = np.maximum(np.minimum(a, b), np.minimum(c, d))
    other = np.minimum(np.maximum(a, b), np.maximum(c, d))
    median_ms = np.clip(own, np.minimum(one, other), np.maximum(one, other))
    return np.asarray(100 * np.abs(own / median_ms - 1) <= percent)


def variability(series: BeatSeries, nn_ms: Floats) -> Hrv:
    hours = dict(_hours(series, nn_ms))
    count = int(series.position[-2] / series.sampling_rate_hz / SEGMENT_S) + 1 if hours else 0
    columns = np.full((6, count // _SEGMENTS + 1, _SEGMENTS), np.nan)
    for number, hour in hours.items():
        columns[:, number] = hour.segments
    start_s = np.arange(count) * float(SEGMENT_S)
    segments = HrvSegments(start_s, *columns.reshape(6, -1)[:, :count])
    sums = np.array([hour.sums for hour in hours.values()]).reshape(-1, 6)
    intervals, total_ms, spread_ms2, steps, nn50, steps_ms2 = sums.sum(axis=0).tolist()
    if intervals < _FEWEST_INTERVALS:
        return Hrv(int(intervals), segments)
    mean_ms, (sizes, totals_ms) = total_ms / intervals, sums[sums[:, 0] > 0, :2].T
    spread_ms2 += sizes @ (totals_ms / sizes - mean_ms) ** 2
    histogram = np.zeros(max(len(hour.histogram) for hour in hours.values()), dtype=np.intp)
    for hour in hours.values():
        histogram[: len(hour.histogram)] += hour.histogram
    means, has_steps = _known(segments.mean_ms), steps >= _FEWEST_INTERVALS - 1
    return Hrv(
        int(intervals),
        segments,
        mean_ms=mean_ms,
        sdnn_ms=math.sqrt(spread_ms2 / intervals),
        sdann_ms=float(means.std()) if len(means) > 1 else None,
        asdnn_ms=_mean(segments.sdnn_ms),
        nn50=int(nn50) if has_steps else None,
        pnn50_percent=100 * nn50 / steps if has_steps else None,
        rmssd_ms=math.sqrt(steps_ms2 / steps) if has_steps else None,
        tinn_ms=_tinn_ms(histogram),
        vlf_ms2=_mean(segments.vlf_ms2),
        lf_ms2=_mean(segments.lf_ms2),
        hf_ms2=_mean(segments.hf_ms2),
    )


def spread_ms(nn_ms: Floats) -> tuple[float | None, float | None]:
    """SDNN and RMSSD alone, of a part of the recording."""
    intervals, steps = _known(nn_ms), _known(np.diff(nn_ms))
    return (
        float(intervals.std()) if len(intervals) >= _FEWEST_INTERVALS else None,
        math.sqrt((steps**2).mean()) if len(steps) >= _FEWEST_INTERVALS - 1 else None,
    )


def _hours(series: BeatSeries, nn_ms: Floats) -> Iterator[tuple[int, _Hour]]:
    """Each hour's sums. An interval is dated by its first beat, as in the standard's patterns."""
    known = np.flatnonzero(~np.isnan(nn_ms))
    work = partial(_hour, series.sampling_rate_hz)
    for hour, first, stop in series.hours():
        if first + 1 == len(series):
            return
        start, end = max(first - 1, 0), stop + 1
        before, own, following, after = known.searchsorted(
            (first - SPLINE_REACH, first + 1, stop + 1, stop + SPLINE_REACH + 1)
        ).tolist()
        if own < following:  # the spline reads on, as far as an NN interval beyond its reach
            start = max(min(int(known[max(before - 1, 0)]) - 1, first - SPLINE_REACH - 1), 0)
            end = max(int(known[min(after, len(known) - 1)]), stop + SPLINE_REACH) + 1
        columns = series.position[start:end], series.linked[start:end], nn_ms[start:end]
        yield hour, series.recall.of(("hrv", hour), work, hour, *columns)


def _hour(rate_hz: float, hour: int, position: Positions, linked: Mask, nn_ms: Floats) -> _Hour:
    time_s = position / rate_hz
    of_beat = (time_s / SEGMENT_S).astype(np.intp) - hour * _SEGMENTS
    own = slice(*of_beat[:-1].searchsorted((0, _SEGMENTS)))
    segment, own_ms, steps_ms = of_beat[own], nn_ms[1:][own], np.diff(nn_ms)[own]
    known = ~np.isnan(own_ms)
    filled = np.bincount(segment[known], own_ms[known], _SEGMENTS) / (1000 * SEGMENT_S)
    mean_ms = _means(own_ms, segment)
    variance = _means((own_ms - mean_ms[segment]) ** 2, segment)
    columns = np.full((6, _SEGMENTS), np.nan)
    columns[:3] = mean_ms, np.sqrt(variance), np.sqrt(_means(steps_ms**2, segment))
    columns[:, filled < LEAST_NN_SHARE] = np.nan

    whole = filled >= _FILLED_FOR_SPECTRUM
    for row in np.flatnonzero(~linked[1:]):
        whole[max(of_beat[row], 0) : max(of_beat[row + 1] + 1, 0)] = False
    start_s = hour * HOUR_S + np.flatnonzero(whole) * float(SEGMENT_S)
    columns[3:, whole] = band_powers(time_s[:-1], nn_ms[1:], start_s)

    intervals, steps = own_ms[known], _known(steps_ms)
    spread_ms2 = intervals.var() * len(intervals) if len(intervals) else 0
    nn50 = np.count_nonzero(np.abs(steps) > _NN50_MS)
    sums = len(intervals), intervals.sum(), spread_ms2, len(steps), nn50, (steps**2).sum()
    histogram = np.bincount((intervals / _TINN_BIN_MS).astype(np.intp))
    return _Hour(columns, np.array(sums), histogram)


def _means(values: Floats, segment: Integers) -> Floats:
    known = ~np.isnan(values)
    sizes = np.bincount(segment[known], minlength=_SEGMENTS)
    return np.bincount(segment[known], values[known], _SEGMENTS) / np.where(sizes, sizes, np.nan)


def _tinn_ms(histogram: Integers) -> float:
    peak = int(histogram.argmax())
    return _TINN_BIN_MS * (_foot(histogram[peak::-1]) + _foot(histogram[peak:]))


def _foot(side: Integers) -> int:
    """The bins from the peak, `side[0]`, to where the best-fitting line from it reaches zero.

    The foot may lie beyond the last interval: over a flat side, by three quarters of its width.
    """
    heights = np.pad(side / side[0], (0, len(side)))
    bins = np.arange(len(heights), dtype=np.float64)
    feet = bins + 1
    # The squared error of each foot, less the part that is the same for all.
    line_squares = (feet + 1) * (2 * feet + 1) / (6 * feet)
    products = np.cumsum(heights) - np.cumsum(bins * heights) / feet
    return int(feet[(line_squares - 2 * products).argmin()])


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def _mean(values: Floats) -> float | None:
    return float(known.mean()) if len(known := _known(values)) else None

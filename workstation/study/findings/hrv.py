"""Heart-rate variability, with the indices of IEC 60601-2-47, 201.12.1.101.2.3.3.2."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workstation.analysis import Beats, Episode, Label
from workstation.analysis.episodes import spans_of
from workstation.arrays import Floats, Integers
from workstation.study.findings.series import BeatSeries
from workstation.study.findings.spectrum import SEGMENT_S, band_powers
from workstation.study.ranges import ATRIAL
from workstation.study.settings import Settings

METHOD = (
    "HRV uses NN intervals: those between two N beats that are true neighbours, outside AF and "
    "flutter. Successive differences are taken only between NN intervals that share a beat. "
    "Intervals outside the set limits, or far from the median of the five around them, are left "
    "out, unless exclusions are off. Five-minute segments count if NN intervals fill half of "
    "them. Powers are the mean over the segments that are unbroken and four-fifths filled, from "
    "a cubic spline sampled at 2 Hz, less its straight line, under a Hann window."
)
DEFINITIONS = (
    ("Mean", "ms", "The mean NN interval."),
    ("SDNN", "ms", "The standard deviation of all NN intervals."),
    ("SDANN", "ms", "The standard deviation of the five-minute means."),
    ("ASDNN", "ms", "The mean of the five-minute standard deviations."),
    ("NN50", "", "The number of successive differences over 50 ms, of either sign."),
    ("pNN50", "%", "NN50 as a share of all successive differences."),
    ("RMSSD", "ms", "The root mean square of the successive differences."),
    ("TINN", "ms", "The base of the least-squares triangle on the histogram, in bins of 1/128 s."),
    ("VLF", "ms²", "The power from 0.0033 to 0.04 Hz."),
    ("LF", "ms²", "The power from 0.04 to 0.15 Hz."),
    ("HF", "ms²", "The power from 0.15 to 0.4 Hz."),
)

_FEWEST_INTERVALS = 30
_TINN_BIN_MS = 1000 / 128
_NN50_MS = 50 + 1e-6  # a difference of exactly 50 ms must not count through rounding
_FILLED_FOR_TIME_DOMAIN = 0.5
_FILLED_FOR_SPECTRUM = 0.8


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


def hrv_of_beats(
    beats: Beats, sampling_rate_hz: float, episodes: Iterable[Episode] = (), exclusions: bool = True
) -> Hrv:
    episodes = tuple(episodes)
    series = BeatSeries.of(beats, sampling_rate_hz, episodes)
    return variability(series, nn_intervals(series, episodes, Settings() if exclusions else None))


def hrv_of_beat_times(time_s: Floats, exclusions: bool = False) -> Hrv:
    """For the standard's digital patterns, in which every beat is N."""
    ticks_per_s = 1e9
    ticks = np.rint(np.asarray(time_s) * ticks_per_s)
    return hrv_of_beats(Beats.at(ticks), ticks_per_s, exclusions=exclusions)


def nn_intervals(
    series: BeatSeries, episodes: Iterable[Episode], limits: Settings | None
) -> Floats:
    """The series' intervals in ms, with NaN for each that is not NN."""
    normal = series.label == Label.NORMAL
    sinus = series.broken_by(spans_of(episodes, *ATRIAL)).linked & normal & np.roll(normal, 1)
    nn_ms = np.where(sinus, series.rr_ms, np.nan)
    if limits:
        nn_ms[(nn_ms < limits.nn_shortest_ms) | (nn_ms > limits.nn_longest_ms)] = np.nan
        rows = np.flatnonzero(~np.isnan(nn_ms))
        if limits.nn_change_percent and len(rows):
            around = np.lib.stride_tricks.sliding_window_view(np.pad(nn_ms[rows], 2, "reflect"), 5)
            change = np.abs(nn_ms[rows] / np.sort(around)[:, 2] - 1)
            nn_ms[rows[100 * change > limits.nn_change_percent]] = np.nan
    return nn_ms


def variability(series: BeatSeries, nn_ms: Floats) -> Hrv:
    segments = _segments(series, nn_ms)
    intervals, steps = _known(nn_ms), _known(np.diff(nn_ms))
    if len(intervals) < _FEWEST_INTERVALS:
        return Hrv(len(intervals), segments)
    means = _known(segments.mean_ms)
    nn50 = int((np.abs(steps) > _NN50_MS).sum())
    has_steps = len(steps) >= _FEWEST_INTERVALS - 1
    return Hrv(
        len(intervals),
        segments,
        mean_ms=float(intervals.mean()),
        sdnn_ms=float(intervals.std()),
        sdann_ms=float(means.std()) if len(means) > 1 else None,
        asdnn_ms=_mean(segments.sdnn_ms),
        nn50=nn50 if has_steps else None,
        pnn50_percent=100 * nn50 / len(steps) if has_steps else None,
        rmssd_ms=float(np.sqrt(np.mean(steps**2))) if has_steps else None,
        tinn_ms=_tinn_ms(intervals),
        vlf_ms2=_mean(segments.vlf_ms2),
        lf_ms2=_mean(segments.lf_ms2),
        hf_ms2=_mean(segments.hf_ms2),
    )


def _segments(series: BeatSeries, nn_ms: Floats) -> HrvSegments:
    # An interval is dated by the beat that opens it, as the standard's patterns define it.
    time_s = series.position / series.sampling_rate_hz
    opening_s, nn_ms = time_s[:-1], nn_ms[1:]
    segment = (opening_s / SEGMENT_S).astype(np.intp)
    count = int(segment.max(initial=-1)) + 1
    known = ~np.isnan(nn_ms)
    filled = np.bincount(segment[known], nn_ms[known], count) / (1000 * SEGMENT_S)
    mean_ms = _means(nn_ms, segment, count)
    variance = _means((nn_ms - mean_ms[segment]) ** 2, segment, count)
    mean_square_step = _means(np.diff(nn_ms, prepend=np.nan) ** 2, segment, count)
    time_domain = np.array([mean_ms, np.sqrt(variance), np.sqrt(mean_square_step)])
    time_domain[:, filled < _FILLED_FOR_TIME_DOMAIN] = np.nan

    whole = filled >= _FILLED_FOR_SPECTRUM
    for row in np.flatnonzero(~series.linked[1:]):
        whole[segment[row] : int(time_s[row + 1] / SEGMENT_S) + 1] = False
    start_s = np.arange(count) * float(SEGMENT_S)
    powers = np.full((3, count), np.nan)
    powers[:, whole] = band_powers(opening_s, nn_ms, start_s[whole])
    return HrvSegments(start_s, *time_domain, *powers)


def _means(values: Floats, segment: Integers, count: int) -> Floats:
    known = ~np.isnan(values)
    sizes = np.bincount(segment[known], minlength=count)
    return np.bincount(segment[known], values[known], count) / np.where(sizes, sizes, np.nan)


def _tinn_ms(intervals: Floats) -> float:
    histogram = np.bincount((intervals / _TINN_BIN_MS).astype(np.intp))
    peak = int(histogram.argmax())
    return _TINN_BIN_MS * (_foot(histogram[peak::-1]) + _foot(histogram[peak:]))


def _foot(side: Integers) -> int:
    """The bins from the peak, `side[0]`, to where the best-fitting line from it reaches zero."""
    heights = np.append(np.trim_zeros(side, "b"), 0)
    feet = np.arange(1, len(heights))
    lines = heights[0] * np.maximum(1 - np.arange(len(heights)) / feet[:, None], 0)
    return int(feet[((lines - heights) ** 2).sum(axis=1).argmin()])


def _known(values: Floats) -> Floats:
    return values[~np.isnan(values)]


def _mean(values: Floats) -> float | None:
    return float(known.mean()) if len(known := _known(values)) else None

"""What a group of beats looks like, and how its members differ. No Qt: this runs in threads."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.progress import Progress, unreported
from workstation.study.beat_windows import BeatWindows, evenly, extent_mv

BEFORE_S, AFTER_S = 0.32, 0.52  # room for the P wave and the T wave
DENSITY_ROWS = 360
SAMPLED = 60  # beats that give the typical shape; more would be steadier, and slower to read

_QRS_S = (-0.1, 0.14)  # wide enough for a ventricular complex
_NEXT_BEAT_FROM_S = 0.38  # later samples may be the next QRS, which must not set the scale
_SKETCHED = 24  # fewer than SAMPLED, as every card needs its own
_DENSITY_COLUMNS = 300
_MARGIN = 0.22  # of the height, above and below, to show the beats that stray
_SPLIT_ROUNDS = 10


@dataclass(frozen=True, eq=False)
class Sketch:
    """A card's picture, from a sample of the members. Each curve is (leads, samples)."""

    low_mv: Floats
    median_mv: Floats
    high_mv: Floats
    spread_percent: float
    """The RMS distance of a member's QRS from the median QRS, against the median's own RMS."""


@dataclass(frozen=True, eq=False)
class Survey:
    """All the beats of a group, laid over one another."""

    positions: Positions
    """The beats surveyed."""
    density: NDArray[np.int32]
    """(leads, rows from the top, columns): how many traces pass through each cell."""
    extent_mv: Floats
    """(leads, 2): the levels of the bottom and the top row."""
    unlikeness: Floats
    """For each beat, the RMS distance of its QRS from the median QRS."""


@dataclass(frozen=True)
class Box:
    """A rectangle that the operator has drawn on one lead of the overlaid beats."""

    lead: int
    start_s: float
    stop_s: float
    low_mv: float
    high_mv: float


def sketch(windows: BeatWindows, positions: Positions) -> Sketch:
    sample_mv = windows.read(evenly(positions, _SKETCHED))
    low, median, high = np.percentile(np.nan_to_num(sample_mv), [10, 50, 90], axis=0)
    median[np.isnan(sample_mv).all(axis=0)] = np.nan
    shapes = _qrs(windows, sample_mv)
    typical = np.median(shapes, axis=0)
    size = max(float(np.sqrt(np.mean(typical**2))), 1e-6)
    return Sketch(low, median, high, 100 * float(np.sqrt(np.mean((shapes - typical) ** 2))) / size)


def survey(windows: BeatWindows, positions: Positions, progress: Progress = unreported) -> Survey:
    """Overlay all the beats. They are read a stretch at a time, to keep memory bounded."""
    sample_mv = windows.read(evenly(positions, SAMPLED))
    typical = np.median(_qrs(windows, sample_mv), axis=0)
    own_waves = windows.offsets < _NEXT_BEAT_FROM_S * windows.signal.sampling_rate_hz
    extent = extent_mv(sample_mv[:, :, own_waves])
    extent = extent + np.maximum(np.diff(extent) * _MARGIN, 0.25) * [-1, 1]
    steps = np.zeros((len(extent), DENSITY_ROWS + 1, _DENSITY_COLUMNS), np.int32)
    unlikeness = np.empty(len(positions), np.float32)
    read_already = [(slice(0, len(positions)), sample_mv)] if len(positions) <= SAMPLED else None
    for rows, batch_mv in read_already or windows.batches(positions):
        unlikeness[rows] = np.sqrt(np.mean((_qrs(windows, batch_mv) - typical) ** 2, axis=1))
        for lead, (low, high) in enumerate(extent.tolist()):
            _add_traces(steps[lead], (high - batch_mv[:, lead]) * (DENSITY_ROWS / (high - low)))
        progress(rows.stop / len(positions))
    return Survey(positions, np.cumsum(steps, axis=1, dtype=np.int32)[:, :-1], extent, unlikeness)


def passing_through(
    windows: BeatWindows, positions: Positions, box: Box, progress: Progress = unreported
) -> Mask:
    """Which beats pass through the box. A steep edge counts even between two samples."""
    edges = np.multiply([box.start_s, box.stop_s], windows.signal.sampling_rate_hz)
    first, last = np.clip(edges - windows.offsets[0], 0, len(windows.offsets) - 1)
    at = np.r_[first, np.arange(np.ceil(first), last), last]
    passing = np.zeros(len(positions), dtype=np.bool_)
    for rows, batch_mv in windows.batches(positions):
        within_mv = _between_samples(batch_mv[:, box.lead], at)
        lowest, highest = np.fmin.reduce(within_mv, axis=1), np.fmax.reduce(within_mv, axis=1)
        passing[rows] = (lowest <= box.high_mv) & (highest >= box.low_mv)
        progress(rows.stop / len(positions))
    return passing


def smaller_half(
    windows: BeatWindows, positions: Positions, progress: Progress = unreported
) -> Mask:
    """Split the beats in two by QRS shape (two-means), and mark the smaller group."""
    shapes = _qrs(windows, windows.read(evenly(positions, 16 * SAMPLED)))
    centred = shapes - shapes.mean(axis=0)
    side = centred @ np.linalg.svd(centred, full_matrices=False)[2][0] > 0
    chosen = np.zeros(len(positions), dtype=np.bool_)
    if side.all() or not side.any():
        return chosen
    for _ in range(_SPLIT_ROUNDS):
        one, other = shapes[side].mean(axis=0), shapes[~side].mean(axis=0)
        side = (shapes - (one + other) / 2) @ (one - other) > 0
    for rows, batch_mv in windows.batches(positions):
        chosen[rows] = (_qrs(windows, batch_mv) - (one + other) / 2) @ (one - other) > 0
        progress(rows.stop / len(positions))
    return chosen if 2 * chosen.sum() <= len(chosen) else ~chosen


def _qrs(windows: BeatWindows, beats_mv: Floats) -> Floats:
    """One row per beat: the QRS of all leads end to end, each about its own mean."""
    rate_hz = windows.signal.sampling_rate_hz
    first, last = np.searchsorted(windows.offsets, np.multiply(_QRS_S, rate_hz))
    qrs_mv = np.nan_to_num(beats_mv[:, :, first:last])
    return np.asarray(qrs_mv - qrs_mv.mean(axis=2, keepdims=True)).reshape(len(qrs_mv), -1)


def _between_samples(traces: Floats, at: Floats) -> Floats:
    left: Integers = np.minimum(at.astype(np.intp), traces.shape[1] - 2)
    share = (at - left).astype(np.float32)
    return np.asarray(traces[:, left] * (1 - share) + traces[:, left + 1] * share)


def _add_traces(steps: NDArray[np.int32], heights: Floats) -> None:
    """In each column, count one up where a trace enters and one down below where it leaves."""
    columns, samples = steps.shape[1], heights.shape[1]
    at = np.linspace(0, samples - 1, columns + 1)
    edges = _between_samples(heights, at)
    top, bottom = np.minimum(edges[:, :-1], edges[:, 1:]), np.maximum(edges[:, :-1], edges[:, 1:])
    if samples > 1.5 * columns:  # a peak could hide between two edges
        starts = np.ceil(at[:-1]).astype(np.intp)
        top = np.minimum(top, np.minimum.reduceat(heights, starts, axis=1))
        bottom = np.maximum(bottom, np.maximum.reduceat(heights, starts, axis=1))
    known = np.isfinite(top)
    column = np.broadcast_to(np.arange(columns), top.shape)[known]
    for rows, below, sign in ((top, 0, 1), (bottom, 1, -1)):
        cells = (
            np.clip(rows[known], 0, DENSITY_ROWS - 1).astype(np.intp) + below
        ) * columns + column
        steps += sign * np.bincount(cells, minlength=steps.size).reshape(steps.shape)

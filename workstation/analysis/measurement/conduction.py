"""Sorts the averaged beats into patterns of conduction, as each has an ST level of its own.

Bundle branch block and pre-excitation change the QRS from one beat to the next. Ischaemia changes
it by degrees, and a change of posture mostly rescales each lead. A false new pattern would take a
true ST shift for its baseline, so in doubt the pattern stays as it was. The thresholds were chosen
with the training records in view, among them MIT-BIH 207 and 230.
"""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from workstation.analysis.measurement.averages import ST_TIME_MS, StAverages
from workstation.arrays import Floats, Integers, Mask
from workstation.recording.spans import spans_where

WIDE_MS = 110  # between a normal QRS (to 100 ms) and bundle branch block (from 120 ms)
NEW_WIDTH_MS = 24  # posture alone moves the limits that are found by up to 20 ms

# Shares of the QRS's slopes, by energy, that one shape leaves unexplained in another.
_ALTERED = 0.04  # as by a delta wave; the limits of a noisy QRS jitter while its shape stays
_REDRAWN = 0.4  # as by block of the other bundle, which may be just as wide
_LEAD_REDRAWN = 0.25  # posture can redraw a lead that lies across the axis, but spares others
# A change is sudden if half of it is there within two epochs, against what it has reached after
# `_SETTLED_EPOCHS` (two minutes).
_SUDDEN_SHARE = 0.5
_SETTLED_EPOCHS = 8
_MAX_ERROR_MV = 0.05  # in a noisier average, noise would pass for a change of shape
_SHAPES_RECALLED = 16  # this and the next bound the time and the memory
_EPOCHS_AT_ONCE = 1024

_STEP_MS = int(ST_TIME_MS[1] - ST_TIME_MS[0])
_QRS = slice(*np.searchsorted(ST_TIME_MS, [-104, 104]))
# The beats of two templates are not aligned on the same point of their QRS.
_SHIFTS_MS = np.arange(-48, 49, 2)


def conduction_patterns(averages: StAverages, normal: Mask) -> NDArray[np.int32]:
    """The number of each epoch's pattern. The averages' QRS limits must not yet be smoothed.

    Averages that are not of `normal` beats count only if the operator relabels them. They are
    sorted separately, so that a run of ectopic beats cannot link two patterns into one.
    """
    pattern = np.zeros(len(normal), dtype=np.int32)
    clear = (averages.error_mv < _MAX_ERROR_MV).any(axis=1)
    for group in (normal, ~normal):
        if len(rows := np.flatnonzero(clear & group)):
            shape, unused = _shapes(averages, rows), pattern.max() + 1
            for number in np.unique(shape):
                own = rows[shape == number]
                pattern[own] = unused + 2 * number + _of_other_width(averages, own)
            pattern[group] = pattern[rows[_last_known(rows, len(pattern))]][group]
    return pattern


def _shapes(averages: StAverages, rows: Integers) -> Integers:
    """Number each epoch's QRS shape.

    A shape keeps its number however far it drifts. After an abrupt change, the QRS takes the number
    of an earlier shape that it matches, or else a new one.
    """
    leaps = []
    for first in range(0, len(rows), _EPOCHS_AT_ONCE):
        slopes = _slopes(averages, rows[first : first + _EPOCHS_AT_ONCE + 1])
        leaps.append(first + 1 + np.flatnonzero(_redrawn(slopes[:-1], slopes[1:])))
    shape = np.zeros(len(rows), dtype=np.intp)
    latest: dict[int, int] = {}  # each shape's last epoch; the most recent shape is last
    for stretch in np.split(np.arange(len(rows)), np.concatenate(leaps)):
        number, recalled = len(latest), list(latest)[-_SHAPES_RECALLED:]
        if recalled:
            slopes = _slopes(averages, rows[[stretch[0], *(latest[each] for each in recalled)]])
            old, new = np.broadcast_arrays(slopes[1:], slopes[:1])
            apart = np.where(_redrawn(old, new), np.inf, _unexplained(old, new))
            if np.isfinite(apart).any():
                number = recalled[apart.argmin()]
        shape[stretch] = number
        latest.pop(number, None)
        latest[number] = stretch[-1]
    return shape


def _redrawn(first: Floats, second: Floats) -> Mask:
    """Whether the QRS has a wholly new shape, overall and in more than three leads of four.

    A lead that is noisy in either average counts as unchanged.
    """
    redrawn = _unexplained(first, second) > _REDRAWN
    first, second = first[redrawn], second[redrawn]
    alone = (slopes.reshape(-1, 1, slopes.shape[2]) for slopes in (first, second))
    changed = (_unexplained(*alone) > _LEAD_REDRAWN).reshape(first.shape[:2])
    seen = first.any(axis=2) | second.any(axis=2)
    redrawn[redrawn] = 4 * changed.sum(axis=1) > 3 * seen.sum(axis=1)
    return redrawn


def _of_other_width(averages: StAverages, rows: Integers) -> Mask:
    """The stretches in which a QRS that is usually narrow is suddenly wide, or the reverse."""
    other = np.zeros(len(rows), dtype=bool)
    width_ms = averages.j_point_ms[rows] - averages.qrs_onset_ms[rows]
    if not len(known := np.flatnonzero(np.isfinite(width_ms))):
        return other
    usual_ms = _commonest(width_ms[known])
    width_ms = width_ms[known[_last_known(known, len(rows))]]
    sign = 1 if usual_ms < WIDE_MS else -1
    for run in spans_where(sign * (width_ms - usual_ms) > NEW_WIDTH_MS / 2):
        own_ms = np.median(width_ms[run.start : run.stop])
        if sign * (own_ms - usual_ms) >= NEW_WIDTH_MS and sign * (own_ms - WIDE_MS) >= 0:
            inner = rows[run.start : run.stop]
            edges = ((rows[: run.start][::-1], inner), (rows[run.stop :], inner[::-1]))
            other[run.start : run.stop] = any(_is_sudden(averages, *edge) for edge in edges)
    return other


def _is_sudden(averages: StAverages, outer: Integers, inner: Integers) -> bool:
    """Whether the shape changes at once between the epochs `outer` and `inner`.

    Both are listed away from their common edge. An average beside it may hold beats of both kinds.
    """
    before = _slopes(averages, outer[:2])
    at_once, settled = (
        _unexplained(before, _slopes(averages, inner[:count][-1:])).max(initial=0)
        for count in (2, _SETTLED_EPOCHS)
    )
    return bool(at_once >= max(_ALTERED, _SUDDEN_SHARE * settled))


def _commonest(width_ms: Floats) -> float:
    """The commonest width. A median could lie between two patterns that are equally common."""
    values, counts = np.unique(width_ms, return_counts=True)
    near = np.abs(values[:, None] - values) <= NEW_WIDTH_MS / 3
    return float(np.median(width_ms[np.isin(width_ms, values[near[(near @ counts).argmax()]])]))


def _last_known(known: Integers, count: int) -> Integers:
    """For each of `count` rows, the index of the last `known` row up to it; 0 if there is none."""
    return np.maximum(np.searchsorted(known, np.arange(count), side="right") - 1, 0)


def _slopes(averages: StAverages, rows: Integers) -> Floats:
    """The slopes of the QRS, as (rows, leads, time); zero in a noisy lead."""
    slopes = np.diff(averages.waveform_mv[rows, :, _QRS].astype(np.float32))
    return np.where(averages.error_mv[rows, :, None] < _MAX_ERROR_MV, np.nan_to_num(slopes), 0)


def _unexplained(first: Floats, second: Floats) -> Floats:
    """The share of one shape that the other leaves unexplained, at the best shift and scale."""
    size = 2 * first.shape[2]
    spectrum = np.fft.rfft(first, size) * np.fft.rfft(second, size).conj()
    product = (spectrum.reshape(-1, spectrum.shape[2]) @ _turns(size)).real
    product = product.reshape(*spectrum.shape[:2], len(_SHIFTS_MS))
    # A lead counts by its size in both, so one that is missing or has become small does not.
    weight = np.sqrt((first**2).sum(axis=2) * (second**2).sum(axis=2))
    explained = (product**2 / np.maximum(weight, 1e-12)[:, :, None]).sum(axis=1).max(axis=1)
    total = weight.sum(axis=1)
    return np.asarray((total - explained) / np.maximum(total, 1e-12))


@cache
def _turns(size: int) -> NDArray[np.complex64]:
    """The matrix that takes a cross-spectrum to the correlation at each shift."""
    turns = np.exp(2j * np.pi * np.outer(np.fft.rfftfreq(size, _STEP_MS), _SHIFTS_MS)) / size
    turns[1:-1] *= 2
    return np.asarray(turns, dtype=np.complex64)

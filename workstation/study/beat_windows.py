"""Cuts the displayed ECG into one window per beat, for every view that overlays beats."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workstation.arrays import Floats, Positions
from workstation.recording import Signal
from workstation.study.display import DisplayFilter, filtered

_PQ_SEGMENT_S = (-0.11, -0.06)  # from the middle of the QRS
_WORTH_BRIDGING_S = 30  # the filter reads this much around any window, however short
# Larger reads and batches cost fewer calls, but more memory and a slower answer to Cancel.
_MOST_VALUES_PER_READ = 1 << 18
_SMALLEST_BATCH = 24


@dataclass(frozen=True)
class BeatWindows:
    """Reads a window of the filtered ECG around each beat. It is safe to hand to a thread.

    A window is the strip's own samples less one constant, which puts the PQ segment at zero.
    """

    signal: Signal
    display_filter: DisplayFilter
    before_s: float
    after_s: float

    @property
    def offsets(self) -> Positions:
        """How far each sample of a window lies from the beat."""
        rate_hz = self.signal.sampling_rate_hz
        return np.arange(-round(self.before_s * rate_hz), round(self.after_s * rate_hz) + 1)

    def read(self, positions: Positions) -> Floats:
        """Millivolts as (beats, leads, samples), for positions in any order."""
        order = np.argsort(positions, kind="stable")
        windows = np.empty((len(order), len(self.signal.leads), len(self.offsets)), np.float32)
        for rows, batch in self.batches(positions[order]):
            windows[order[rows]] = batch
        return windows

    def batches(self, positions: Positions) -> Iterator[tuple[slice, Floats]]:
        """The windows of ascending positions, a few dozen to a few hundred at a time."""
        first, gathered = 0, []
        for rows in self._neighbours(positions):
            gathered.append(self._read_together(positions[rows]))
            if rows.stop - first >= _SMALLEST_BATCH or rows.stop == len(positions):
                yield slice(first, rows.stop), np.concatenate(gathered)
                first, gathered = rows.stop, []

    def _read_together(self, near: Positions) -> Floats:
        offsets, rate_hz = self.offsets, self.signal.sampling_rate_hz
        start, stop = int(near[0] + offsets[0]), int(near[-1] + offsets[-1]) + 1
        ecg_mv = filtered(self.signal, start, stop, self.display_filter)
        sliding = np.lib.stride_tricks.sliding_window_view(ecg_mv, len(offsets), axis=1)
        windows = sliding.transpose(1, 0, 2)[near - near[0]]
        first_pq, last_pq = np.searchsorted(offsets, np.multiply(_PQ_SEGMENT_S, rate_hz))
        level_mv = windows[:, :, first_pq:last_pq].mean(axis=2, keepdims=True)
        return np.asarray(windows - np.where(np.isnan(level_mv), 0, level_mv))

    def _neighbours(self, positions: Positions) -> Iterator[slice]:
        longest = _MOST_VALUES_PER_READ // len(self.signal.leads)
        apart = np.diff(positions) > _WORTH_BRIDGING_S * self.signal.sampling_rate_hz
        first = 0
        for end in [*(np.flatnonzero(apart) + 1).tolist(), len(positions)]:
            while first < end:
                last = min(end, int(np.searchsorted(positions, positions[first] + longest)))
                yield slice(first, last)
                first = last


def evenly(positions: Positions, count: int) -> Positions:
    """At most `count` of the positions, spread over all of them."""
    if len(positions) <= count:
        return positions
    return positions[np.linspace(0, len(positions) - 1, count).round().astype(np.intp)]


def extent_mv(windows: Floats) -> Floats:
    """The (lowest, highest) level of each lead, as (leads, 2), ignoring a few wild beats."""
    if not len(windows):
        return np.tile([-0.5, 1.0], (windows.shape[1], 1))
    known = np.nan_to_num(windows)
    lowest = np.percentile(known.min(axis=2), 5, axis=0)
    highest = np.percentile(known.max(axis=2), 95, axis=0)
    return np.column_stack([np.minimum(lowest, -0.1), np.maximum(highest, 0.1)])

"""Averages the normal beats of each short stretch of time, lead by lead."""

from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from workstation.analysis.beats import NO_SHAPE, Beats, Label
from workstation.analysis.windows import times, total, windows_around
from workstation.arrays import Floats, Integers, Mask
from workstation.recording.spans import Span, inside

STEP_MS = 4  # the resolution of every wave limit
TIME_MS = np.arange(-440, 840 + STEP_MS, STEP_MS)
"""The time axis of an averaged beat; zero is the beat's position."""
MIN_BEATS = 5  # fewer leave too much noise, and 15 s hold five beats down to 20 bpm

# Where each beat's baseline is read. Any part of the cycle would do, but the PR segment is quiet.
_LEVEL_MS = (-90, -70)
# Between beats further apart, a straight line is no guide to the wander.
_MAX_BASELINE_SPAN_MS = 2500
# A beat's noise is its difference from the mean over this stretch, which covers the ST segment.
_COMPARED_MS = (-140, 300)
_COMPARED_STEP_MS = 16
_NOISE_FLOOR_MV = 0.01  # keeps the weights even in a signal with hardly any noise
_OUTLIER_FACTOR = 3  # a beat with this many times the usual noise is left out
_MIN_QRS_MV = 0.08  # a lead with a smaller QRS is taken to be flat, and gets no average


@dataclass(frozen=True, eq=False)
class Averages:
    """The averaged beat of each group of beats."""

    waveform_mv: Floats
    """(groups, leads, TIME_MS); NaN in a lead that has too few clean beats, or no QRS."""
    error_mv: Floats
    """(groups, leads): the standard error of the waveform's level."""


class BeatStack:
    """The beats of one chunk, cut out once so that they can be averaged in several groupings."""

    def __init__(
        self,
        samples_mv: Floats,
        rate_hz: float,
        beats: Beats,
        unreadable_by_lead: list[list[Span]],
    ) -> None:
        """Positions and spans count from the first of the samples."""
        factor = max(1, int(rate_hz * STEP_MS / 1000))
        self._step_ms = 1000 * factor / rate_hz
        before = int(-TIME_MS[0] / self._step_ms) + 2
        after = int(TIME_MS[-1] / self._step_ms) + 2
        self._time_ms = np.arange(-before, after + 1) * self._step_ms
        centres = beats.position // factor
        windows = windows_around(_thinned(samples_mv, factor), centres, before, after)
        self._windows = np.ascontiguousarray(windows)
        self._level = self._windows[:, :, self._columns(*_LEVEL_MS)].mean(axis=2)

        self._usable = np.isfinite(total(self._windows))
        self._windows[~self._usable] = self._level[~self._usable] = 0
        probes = beats.position[:, None] + (TIME_MS[::20] * rate_hz / 1000).astype(int)
        for lead, spans in enumerate(unreadable_by_lead):
            self._usable[:, lead] &= ~inside(probes, spans).any(axis=1)
        self._beat_time_ms = beats.position * 1000 / rate_hz

    def average(self, rows: Integers, group: Integers) -> Averages:
        """Average the beats `rows` by group. `group` rises from 0 and skips no number."""
        members = (group == np.arange(group[-1] + 1)[:, None]).astype(np.float32)
        slopes = self._baseline_slopes(rows)
        weight, error_mv = self._weights(rows, group, members, slopes)
        count, leads = len(members), weight.shape[1]
        sums = np.empty((count, leads, len(self._time_ms)), dtype=np.float32)
        edges = np.searchsorted(group, np.arange(count + 1)).tolist()
        for own, (first, stop) in zip(sums, pairwise(edges), strict=True):
            np.einsum("bl,blt->lt", weight[first:stop], self._windows[rows[first:stop]], out=own)
        drift = (members @ (weight[:, :, None] * slopes).reshape(len(rows), -1)).reshape(-1, 2)
        level = (members @ (weight * self._level[rows])).reshape(-1, 1)
        waveform = sums.reshape(count * leads, -1) - level - drift @ self._ramps()
        waveform = waveform @ _resampler(self._step_ms, *self._time_ms[[0, -1]])
        waveform = waveform.reshape(count, leads, -1)
        has_qrs = np.ptp(waveform[:, :, np.abs(TIME_MS) <= 200], axis=2) > _MIN_QRS_MV
        waveform[~(has_qrs & np.isfinite(error_mv))] = np.nan
        return Averages(waveform, error_mv)

    def _columns(self, first_ms: float, last_ms: float, step_ms: float = 0) -> slice:
        first, last = np.searchsorted(self._time_ms, [first_ms, last_ms]).tolist()
        return slice(first, last, max(1, round(step_ms / self._step_ms)))

    def _ramps(self) -> Floats:
        """(2, time): the milliseconds before, and after, the point where the level is taken."""
        since = self._time_ms - np.mean(_LEVEL_MS)
        return np.stack([np.minimum(since, 0), np.maximum(since, 0)]).astype(np.float32)

    def _baseline_slopes(self, rows: Integers) -> Floats:
        """(beats, leads, 2): mV/ms from the last beat's level to this one's, and on to the next.

        No high-pass filter is used, as any would bend the ST segment.
        """
        apart = np.diff(self._beat_time_ms[rows])[:, None]
        slope = np.diff(self._level[rows], axis=0) / np.maximum(apart, 1)
        linked = (apart < _MAX_BASELINE_SPAN_MS) & self._usable[rows[1:]] & self._usable[rows[:-1]]
        padded = np.pad(np.where(linked, slope, 0), ((1, 1), (0, 0)))
        return np.stack([padded[:-1], padded[1:]], axis=2).astype(np.float32)

    def _weights(
        self, rows: Integers, group: Integers, members: Floats, slopes: Floats
    ) -> tuple[Floats, Floats]:
        """Each beat's weight, which falls with its noise, and each average's standard error."""
        columns = self._columns(*_COMPARED_MS, _COMPARED_STEP_MS)
        compared = self._windows[:, :, columns][rows] - self._level[rows, :, None]
        compared -= (slopes.reshape(-1, 2) @ self._ramps()[:, columns]).reshape(compared.shape)
        usable = self._usable[rows]
        weight = usable.astype(np.float32)
        for _ in range(3):
            share = weight / (members @ weight + 1e-9)[group]
            mean = members @ (share[:, :, None] * compared).reshape(len(rows), -1)
            residual = compared - mean[group].reshape(compared.shape)
            variance = np.einsum("blt,blt->bl", residual, residual) / compared.shape[2]
            # Among beats of ordinary noise the weights stay nearly equal.
            typical = (members @ usable.astype(np.float32)) / (
                members @ (usable / (variance + 1e-6)) + 1e-9
            )
            typical = typical[group] + _NOISE_FLOOR_MV**2
            weight = usable / (variance + typical)
        weight *= variance < _OUTLIER_FACTOR**2 * typical
        share = weight / (members @ weight + 1e-9)[group]
        error_mv = np.sqrt(members @ (share**2 * variance))
        return share, np.where(members @ (weight > 0) >= MIN_BEATS, error_mv, np.inf)


def commonest_shape(beats: Beats, eligible: Mask, period: Integers) -> Mask:
    """Which beats to average: in each period, the eligible normal beats of the commonest template.

    Where those are too few, the commonest shape of another label is averaged instead. That average
    is used only if the operator relabels it as normal, as with a bundle branch block that was taken
    for ventricular beats.
    """
    chosen = np.zeros(len(beats), dtype=bool)
    rows = np.flatnonzero(eligible & (beats.template != NO_SHAPE))
    normal = beats.label[rows] == Label.NORMAL
    kind = (period[rows].astype(np.int64) << 33) + 2 * beats.template[rows] + normal
    kinds, kind_of_row, count = np.unique(kind, return_inverse=True, return_counts=True)
    merit = np.where(count >= MIN_BEATS, count + (kinds & 1) * len(beats), 0)
    order = np.lexsort((-merit, kinds >> 33))
    best = order[np.diff(kinds[order] >> 33, prepend=-1) > 0]
    chosen[rows] = np.isin(kind_of_row, best[merit[best] > 0])
    return chosen


def _thinned(samples_mv: Floats, factor: int) -> Floats:
    if factor == 1:
        return samples_mv
    count = samples_mv.shape[1] // factor
    return times(
        samples_mv[:, : count * factor].reshape(len(samples_mv), count, factor),
        np.full((factor, 1), 1 / factor, np.float32),
    )[..., 0]


@cache
def _resampler(step_ms: float, first_ms: float, last_ms: float) -> Floats:
    """The matrix that takes a window to TIME_MS, by cubic convolution."""
    source_ms = np.linspace(first_ms, last_ms, round((last_ms - first_ms) / step_ms) + 1)
    apart = np.abs(source_ms[:, None] - TIME_MS) / max(step_ms, STEP_MS)
    near = (1.5 * apart - 2.5) * apart**2 + 1
    far = ((-0.5 * apart + 2.5) * apart - 4) * apart + 2
    kernel = np.where(apart < 1, near, np.where(apart < 2, far, 0))
    return np.asarray(kernel / kernel.sum(axis=0), dtype=np.float32)

"""Finds supraventricular tachycardia that outlasts the classifier's view of some thirty beats.

It is regular, and it starts and stops within a beat or two. Sinus tachycardia warms up and cools
down. All intervals here are logarithms of seconds.
"""

from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation.arrays import Floats, Mask, Positions
from workstation.recording.spans import Span

_NEIGHBOURS = 5  # the median of five intervals ignores one ectopic beat with its pause
_MIN_BEATS = 8  # a shorter run is within the classifier's own view
_SLOWEST = np.log(60 / 100)  # a tachycardia is 100 bpm or more
# A run starts where the interval falls by 22 % at once, and ends where it rises by 17 %. Intervals
# up to 12 % longer than its cycle belong to it. Smaller steps would find more runs, and take more
# sinus arrhythmia for one.
_ONSET, _OFFSET, _SAME_CYCLE = np.log(0.78), np.log(1.17), np.log(1.12)
# A run that slows to within 10 % of the resting interval without a step is sinus tachycardia.
_BACK_AT_REST = np.log(0.9)
# With only one end in view, the evidence must be stronger: a fall of 32 %, to over 125 bpm.
_PLAIN_ONSET, _PLAINLY_FAST = np.log(0.68), np.log(60 / 125)
_MAX_IRREGULARITY = 0.06  # the median change from one interval to the next; AF changes more
_MOSTLY = 0.5  # the share of an episode's beats that makes it a run, and not AF or flutter
# An interval that halves, to within 5 %, may be the end of 2:1 block.
_HALVED, _HALVING_TOLERANCE = np.log(0.5), 0.05


def in_sustained_run(position: Positions, rate_hz: float, breaks: Iterable[Span]) -> Mask:
    """Which beats lie in a sustained run. No run reaches across one of the `breaks`."""
    cuts = np.unique(np.searchsorted(position, [span.start for span in breaks]))
    return np.concatenate([_unbroken(part) for part in np.split(position / rate_hz, cuts)])


def is_mostly_run(span: Span, position: Positions, in_run: Mask) -> bool:
    """Whether most of the span's beats lie in a sustained run.

    A fast run hides its P waves, and so can pass for flutter or fibrillation.
    """
    first, last = np.searchsorted(position, [span.start, span.stop])
    return bool(np.count_nonzero(in_run[first:last]) > _MOSTLY * (last - first))


def _unbroken(time_s: Floats) -> Mask:
    if len(time_s) <= 2 * _NEIGHBOURS + _MIN_BEATS:
        return np.zeros(len(time_s), dtype=bool)
    rr = np.log(np.diff(time_s))
    fast = _from_onsets(rr) | _from_onsets(rr[::-1])[::-1]
    return np.concatenate([fast[:1], fast])


def _from_onsets(rr: Floats) -> Mask:
    """Which intervals belong to a run that starts abruptly. Given in reverse, it finds the ends."""
    windows = sliding_window_view(np.pad(rr, _NEIGHBOURS, mode="reflect"), _NEIGHBOURS)
    medians = np.sort(windows, axis=1)[:, _NEIGHBOURS // 2]
    before, after = medians[: len(rr)], medians[_NEIGHBOURS:-1]
    # A mean is not misled by bigeminy, nor a median by a pause; the shorter is the resting rate.
    resting = np.minimum(before, np.log(np.exp(windows[: len(rr)]).mean(axis=1)))
    is_onset = (after - resting < _ONSET) & (after < _SLOWEST) & (rr - after < _SAME_CYCLE)
    is_onset &= np.roll(rr, 1) - after > _SAME_CYCLE
    is_onset[:_NEIGHBOURS] = False
    offsets = np.flatnonzero((np.minimum(after, rr) - before > _OFFSET) & ~is_onset)
    fast, stop = np.zeros(len(rr), dtype=bool), 0
    for start in np.flatnonzero(is_onset).tolist():
        if start < stop:
            continue
        following = offsets[np.searchsorted(offsets, start + _NEIGHBOURS) :][:1]
        end = int(following[0]) if len(following) else len(rr)
        cycle = before[start + _NEIGHBOURS : end]
        if end - start < _MIN_BEATS or cycle.max() - resting[start] > _BACK_AT_REST:
            continue
        if _is_tachycardia(rr[start:end], float(resting[start]), ends_in_view=end < len(rr)):
            usual = np.concatenate([np.full(_NEIGHBOURS, after[start]), cycle])
            fast[start:end], stop = rr[start:end] - usual < _SAME_CYCLE, end
            # The premature beat that sets a run off often comes later than the run's own cycle.
            fast[start - 1] |= rr[start - 1] - resting[start] < _ONSET
    return fast


def _is_tachycardia(run: Floats, resting: float, ends_in_view: bool) -> bool:
    opening = float(np.median(run[:_MIN_BEATS]))
    is_fast = opening < _PLAINLY_FAST
    # A sinus rhythm that comes out of 2:1 block doubles its rate exactly.
    leaves_block = abs(opening - resting - _HALVED) < _HALVING_TOLERANCE and not is_fast
    is_plain = is_fast and opening - resting < _PLAIN_ONSET
    is_regular = np.median(np.abs(np.diff(run))) < _MAX_IRREGULARITY
    return bool(is_regular and not leaves_block and (ends_in_view or is_plain))

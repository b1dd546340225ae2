"""Measures how early or late each beat is, against several estimates of the prevailing rate."""

from dataclasses import dataclass

import numpy as np
import scipy

from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.windows import arcsinh
from workstation.arrays import Floats, Mask

_ALIKE = 0.02  # intervals within 2 % count as equal, as those of a steady rhythm are
_LONGEST_S = 3.5  # beyond this an interval says nothing more


@dataclass(frozen=True)
class Timing:
    """Each beat's timing. Intervals are logarithms of seconds, so that a difference is a ratio."""

    before: Floats
    prematurity: Floats
    """The interval before, over the local one: negative for an early beat."""
    lateness: Floats
    """From 0 to 1: how surely the beat follows one of the longer intervals nearby."""
    shared: Floats
    """(beats, features) that are also worth averaging over a cluster."""
    own: Floats


def _running(values: Floats, share: float, size: int, origin: int = 0) -> Floats:
    """The running quantile `share` over `size` values."""
    rank = round(share * (size - 1))
    padded = np.pad(values, size, "symmetric")
    return np.asarray(scipy.ndimage.rank_filter(padded, rank, size, origin=origin)[size:-size])


def timing_of(centre: Floats, follows_break: Mask) -> Timing:
    """The timing of beats whose positions are in working samples.

    `follows_break` marks beats whose interval crosses time in which beats may be lost.
    """
    seconds = np.diff(centre, prepend=centre[0]) / WORKING_RATE_HZ
    before = np.log(np.clip(seconds, 0.15, _LONGEST_S))
    known = np.flatnonzero(~follows_break[1:]) + 1
    usual = _running(before[known], 0.75, 9) if len(known) else before[:0]
    for_unknown = np.interp(np.arange(len(centre)), known, usual) if len(known) else 0 * before
    before = np.where(np.isin(np.arange(len(centre)), known), before, for_unknown)
    after = np.append(before[1:], for_unknown[-1])
    earlier = np.insert(before[:-1], 0, for_unknown[0])

    # Pairs of intervals give the underlying rate even in bigeminy.
    local = _running(np.logaddexp(before, after) - np.log(2), 0.5, 13)
    slow, slowest = _running(before, 0.8, 25), _running(before, 0.93, 61)
    wide = _running(before, 0.5, 121)
    past, future = _running(earlier, 0.5, 7, origin=3), _running(after, 0.5, 7, origin=-3)
    change = np.abs(before - earlier)
    unrest = [_running(change, share, size) for share, size in ((0.5, 17), (0.2, 31), (0.6, 121))]
    prematurity = before - local
    references = (slow, slowest, wide, past, future, np.median(before))
    shared = [prematurity, after - local, before - earlier, before - slow]
    own = [
        *(_stretched(before - reference) for reference in references),
        *(np.log(spread + 0.01) / 2 + 1.5 for spread in unrest),
        *(np.arcsinh((before - r) / (unrest[2] + 0.01)) / 2 for r in (past, earlier, after)),
        _stretched(np.logaddexp(before, after) - np.log(2) - past),
        2 * before,
        2 * wide,
        follows_break,
    ]
    return Timing(
        before,
        prematurity,
        np.clip(1 + (before - np.maximum(slow, slowest - 0.15)) / 0.12, 0, 1),
        np.column_stack([_stretched(np.column_stack(shared)), 3 * _share_alike(before) - 1]),
        np.column_stack(own),
    )


def _share_alike(log_intervals: Floats) -> Floats:
    """The share of all intervals that equal each one, which is high for the prevailing rhythm."""
    ordered = np.sort(log_intervals)
    first, last = (np.searchsorted(ordered, log_intervals + side * _ALIKE) for side in (-1, 1))
    return np.asarray((last - first) / len(ordered))


def _stretched(log_ratio: Floats) -> Floats:
    """Magnify small ratios, as most decisions lie within 20 % of the usual interval."""
    return arcsinh(8 * log_ratio) / 1.5

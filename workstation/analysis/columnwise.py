"""Arithmetic on the columns of a whole recording, and the scales that the networks like."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage

from workstation.analysis.workers import in_order
from workstation.arrays import Floats, Integers, Mask

BLOCK_ROWS = 8192


def by_blocks(work: Callable[[slice], Floats], count: int, margin: int, workers: int) -> Floats:
    """(..., count): the results for some rows at a time, so that memory stays flat."""

    def kept(start: int) -> Floats:
        first = max(start - margin, 0)
        result = work(slice(first, start + BLOCK_ROWS + margin))
        return result[..., start - first :][..., :BLOCK_ROWS]

    return np.concatenate(list(in_order(kept, range(0, count, BLOCK_ROWS), workers)), axis=-1)


def running(values: Floats, share: float, size: int, origin: int = 0) -> Floats:
    """The quantile among each value's neighbours."""
    rank = round(share * (size - 1))
    padded = np.pad(values, size, mode="symmetric")
    return np.asarray(ndimage.rank_filter(padded, rank, size, origin=origin)[size:-size])


def running_among(values: Floats, chosen: Mask, size: int, default: float) -> Floats:
    """For every row, the median of the nearest chosen ones."""
    rows = np.flatnonzero(chosen)
    if not len(rows):
        return np.full(len(values), default)
    return np.interp(np.arange(len(values)), rows, running(values[rows], 0.5, size))


def group_means(values: Floats, group: Integers, weight: Floats | Mask) -> Floats:
    """(groups, ...): the weighted mean of each group's rows."""
    total = np.bincount(group, weight) + 1e-9
    columns = values.reshape(len(values), -1).T
    means = np.column_stack([np.bincount(group, weight * column) / total for column in columns])
    return means.reshape(-1, *values.shape[1:]).astype(np.float32)


def on_log_scale(ratio: Floats, floor: float = 0.01) -> Floats:
    return np.asarray(np.log(np.maximum(ratio, 0) + floor) / 2 + 1)


def compressed(values: Floats) -> Floats:
    """arcsinh, from the operations for which NumPy has vector instructions on any processor."""
    result = np.sqrt(values * values + 1)
    result += np.abs(values)
    return np.asarray(np.copysign(np.log(result, out=result), values, out=result))


def stretched(log_ratio: Floats) -> Floats:
    """Most decisions lie within 20 % of the usual interval."""
    return np.asarray(np.arcsinh(8 * log_ratio) / 1.5)


def stacked(*parts: Floats | Integers | Mask) -> Floats:
    """(features, rows) from single features and from groups of them, each kept within ±5."""
    return np.asarray(np.vstack(parts, dtype=np.float32).clip(-5, 5))

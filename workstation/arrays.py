"""The NumPy array types that the packages exchange, and the searches that they share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Positions = NDArray[np.int64]
"""Sample numbers, counted from the start of the recording at its own sampling rate."""


def nearest_rows(ordered: Floats | Integers, wanted: Floats | Integers) -> Integers:
    """For each of `wanted`, the nearest row of `ordered`, which has one; of two, the earlier."""
    return np.searchsorted((ordered[1:] + ordered[:-1]) / 2, wanted)


def matching_rows(first: Positions, second: Positions, reach: float) -> tuple[Integers, Integers]:
    """The rows of positions that are each other's nearest, and no further apart than `reach`."""
    if not len(first) or not len(second):
        return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
    partner = nearest_rows(second, first)
    mutual = nearest_rows(first, second)[partner] == np.arange(len(first))
    rows = np.flatnonzero(mutual & (np.abs(second[partner] - first) <= reach))
    return rows, partner[rows]

"""The NumPy array types that the packages exchange, and the search that they share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Positions = NDArray[np.int64]
"""Sample numbers, counted from the start of the recording at its own sampling rate."""


def nearest_rows(ordered: Floats | Integers, wanted: Floats | Integers) -> Integers:
    """For each of `wanted`, the row of the nearest value in `ordered`; of two, the earlier.

    `ordered` must not be empty.
    """
    later = np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)
    earlier = np.maximum(later - 1, 0)
    return np.where(2 * wanted <= ordered[earlier] + ordered[later], earlier, later)

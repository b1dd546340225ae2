"""Names for the NumPy array types that the packages exchange."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Integers = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]
Positions = NDArray[np.int64]
"""Sample numbers, counted from the start of the recording at its own sampling rate."""

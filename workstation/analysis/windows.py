"""Cuts equal stretches of signal around beats, and compares them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation.arrays import Floats, Integers


def windows_around(ecg: Floats, centres: Integers, before: int, after: int) -> Floats:
    """(beats, leads, before + 1 + after). A window that would cross an end is moved inside."""
    stretches = sliding_window_view(ecg, before + 1 + after, axis=1).swapaxes(0, 1)
    return stretches[np.clip(centres - before, 0, len(stretches) - 1)]


def unit(vectors: Floats) -> Floats:
    """Scale to length one along the last axis, so that a dot product is a correlation."""
    lengths = np.sqrt(np.einsum("...i,...i->...", vectors, vectors))
    scaled: Floats = vectors / (lengths[..., None] + np.float32(1e-9))
    return scaled

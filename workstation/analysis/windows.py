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
    lengths = np.sqrt(energy(vectors))
    scaled: Floats = vectors / (lengths[..., None] + np.float32(1e-9))
    return scaled


def cubic_taps(fraction: Floats) -> Floats:
    """(4, ...): the weights of samples -1, 0, 1 and 2 for a point that far past sample 0."""
    f = fraction.astype(np.float32)
    g = 1 - f
    inner = [g * (1 + f - 1.5 * f * f), f * (1 + g - 1.5 * g * g)]
    return np.stack([-0.5 * f * g * g, *inner, -0.5 * g * f * f])


def windows_at(ecg: Floats, centres: Floats, before: int, after: int) -> Floats:
    """As `windows_around`, for centres between samples: half a sample spoils a narrow match."""
    whole = np.floor(centres).astype(np.int64)
    wide = windows_around(ecg, whole, before + 1, after + 2)
    length = before + 1 + after
    taps = cubic_taps(centres - whole)[..., None, None]
    return np.asarray(sum(tap * wide[..., n : n + length] for n, tap in enumerate(taps)))


def energy(vectors: Floats) -> Floats:
    return dot(vectors, vectors)


def dot(first: Floats, second: Floats) -> Floats:
    """Along the last axis."""
    return np.asarray(np.einsum("...i,...i->...", first, second))

"""Cuts equal stretches of signal around beats, and compares them."""

import math

import numpy as np
from numpy.lib.stride_tricks import as_strided

from workstation.arrays import Floats, Integers


def windows_around(ecg: Floats, centres: Integers, before: int, after: int) -> Floats:
    """The signal around each centre, as (beats, leads, before + 1 + after).

    A window that would cross an end of the signal is moved inside it.
    """
    length = before + 1 + after
    last, (lead_step, step) = ecg.shape[1] - length, ecg.strides
    if last < 0:
        raise ValueError("The window is longer than the signal.")
    stretches = as_strided(ecg, (last + 1, len(ecg), length), (step, lead_step, step))
    return np.asarray(stretches[np.minimum(np.maximum(centres - before, 0), last)])


def unit(vectors: Floats) -> Floats:
    """Scale to length one along the last axis, so that a dot product is a correlation."""
    lengths = np.sqrt(energy(vectors))
    scaled: Floats = vectors / (lengths[..., None] + np.float32(1e-9))
    return scaled


def cubic_taps(fraction: Floats) -> Floats:
    """The weights (4, ...) of samples -1, 0, 1 and 2, to interpolate `fraction` past sample 0."""
    f = fraction.astype(np.float32)
    g = 1 - f
    inner = [g * (1 + f - 1.5 * f * f), f * (1 + g - 1.5 * g * g)]
    return np.stack([-0.5 * f * g * g, *inner, -0.5 * g * f * f])


def windows_at(ecg: Floats, centres: Floats | Integers, before: int, after: int) -> Floats:
    """As `windows_around`, but interpolated for centres that lie between samples.

    An error of half a sample would spoil the match of a narrow QRS.
    """
    whole = np.floor(centres).astype(np.int64)
    wide = windows_around(ecg, whole, before + 1, after + 2)
    return wide[..., 1:-2] if centres.dtype.kind == "i" else between_samples(wide, centres % 1.0)


def between_samples(wide: Floats, fraction: Floats) -> Floats:
    """Interpolate each window of (beats, leads, samples), from `fraction` past its second sample.

    The windows come out three samples shorter.
    """
    flat, length = wide.ravel(), math.prod(wide.shape[1:])
    # The windows end to end make one long row, which NumPy runs through twice as fast.
    weighted = np.repeat(cubic_taps(fraction), length, axis=1)[:, :-3]
    for shift, tap in enumerate(weighted):
        tap *= flat[shift : shift + len(tap)]
    result = np.empty(wide.shape, dtype=np.float32)
    weighted.sum(axis=0, out=result.reshape(-1)[:-3])
    return result[..., :-3]


def times(vectors: Floats, matrix: Floats) -> Floats:
    """`vectors @ matrix` as one product, where NumPy would make a small one for each beat."""
    return (vectors.reshape(-1, len(matrix)) @ matrix).reshape(*vectors.shape[:-1], matrix.shape[1])


def total(vectors: Floats) -> Floats:
    """The sum along the last axis. If that is short, NumPy's `sum` takes several times as long."""
    return np.asarray(np.einsum("...i->...", vectors))


def energy(vectors: Floats) -> Floats:
    """The sum of squares along the last axis."""
    return dot(vectors, vectors)


def dot(first: Floats, second: Floats) -> Floats:
    """The dot product along the last axis."""
    return np.asarray(np.einsum("...i,...i->...", first, second))


def arcsinh(values: Floats) -> Floats:
    """The inverse hyperbolic sine in float32, four times as fast as NumPy's own."""
    values = values.astype(np.float32, copy=False)
    result = values * values
    result += 1
    np.sqrt(result, out=result)
    result += np.abs(values)
    np.log(result, out=result)
    # `copysign` has no vector instructions either.
    result.view(np.uint32)[...] |= values.view(np.uint32) & np.uint32(1 << 31)
    return result

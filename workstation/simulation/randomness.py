"""Noise that is a function of time, so that a window is the same whenever it is read."""

from functools import cache

import numpy as np
from scipy import signal as filters

from workstation.arrays import Floats

_KNOTS = 1 << 14
_STEPS_PER_KNOT = 16
_HISS_SAMPLES = 1_000_003


@cache
def _smooth_loop() -> Floats:
    knots = np.random.default_rng(0).standard_normal(_KNOTS)
    loop = filters.resample(knots, _KNOTS * _STEPS_PER_KNOT)
    return np.append(loop, loop[0])


@cache
def _white_loop() -> Floats:
    return np.random.default_rng(1).standard_normal(_HISS_SAMPLES, dtype=np.float32)


def drift(time_s: Floats, bandwidth_hz: float, seed: tuple[int, ...], rows: int = 1) -> Floats:
    """Rows of smooth Gaussian noise of unit variance, with no power above the bandwidth."""
    loop = _smooth_loop()
    offsets = np.random.default_rng(seed).integers(len(loop), size=(rows, 1))
    whole, part = np.divmod(time_s * (2 * bandwidth_hz * _STEPS_PER_KNOT), 1)
    step = (whole.astype(np.int64) + offsets) % (len(loop) - 1)
    return np.asarray(loop[step] * (1 - part) + loop[step + 1] * part)


def hiss(start: int, stop: int, seed: tuple[int, ...], rows: int) -> Floats:
    """Rows of white noise of unit variance for these sample numbers."""
    offsets = np.random.default_rng(seed).integers(_HISS_SAMPLES, size=rows)
    firsts = ((start + offsets) % _HISS_SAMPLES).tolist()
    samples = np.arange(stop - start)
    return np.stack([_white_loop().take(samples + first, mode="wrap") for first in firsts])


def breathing(time_s: Floats, seed: int) -> Floats:
    """The chest's excursion, about -1 to 1: some 15 breaths a minute, of varying pace and depth."""
    pace, depth = drift(time_s, 0.03, (seed, 0), rows=2)
    return np.asarray(np.sin(2 * np.pi * (0.25 * time_s + 0.25 * pace)) * (0.9 + 0.2 * depth))

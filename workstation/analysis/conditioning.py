"""Brings a stretch of any recording to the one rate and band that the engine works in."""

from fractions import Fraction
from functools import cache

import numpy as np
from scipy import signal as filters

from workstation.arrays import Floats

WORKING_RATE_HZ = 125
BASELINE_CUTOFF_HZ = 0.5
# The low-pass is at half gain here and has fallen by 45 dB at 50 Hz, so mains hum cannot pass.
LOW_PASS_HZ = 41.0
_LOW_PASS_TRANSITION_HZ = 16.0


def bridged(samples_mv: Floats) -> Floats:
    """Replace missing samples by a straight line, so that a gap does not ring through filters."""
    missing = ~np.isfinite(samples_mv)
    if not missing.any():
        return samples_mv
    filled = samples_mv.copy()
    for row, absent in zip(filled, missing, strict=True):
        known = np.flatnonzero(~absent)
        row[absent] = np.interp(np.flatnonzero(absent), known, row[known]) if known.size else 0.0
    return filled


def rate_ratio(sampling_rate_hz: float) -> Fraction:
    """Working samples per recorded sample. An odd rate is met to well within 0.1 %."""
    recorded_per_working = Fraction(sampling_rate_hz / WORKING_RATE_HZ).limit_denominator(125)
    return 1 / recorded_per_working


@cache
def _low_pass(rate_hz: float) -> Floats:
    taps, beta = filters.kaiserord(45, _LOW_PASS_TRANSITION_HZ / (rate_hz / 2))
    kernel = filters.firwin(taps | 1, LOW_PASS_HZ, window=("kaiser", beta), fs=rate_hz)
    return np.asarray(kernel, dtype=np.float32)


@cache
def _high_pass() -> Floats:
    sections = filters.butter(2, BASELINE_CUTOFF_HZ, "highpass", fs=WORKING_RATE_HZ, output="sos")
    return np.asarray(sections)


def conditioned(samples_mv: Floats, sampling_rate_hz: float) -> Floats:
    """Resample to the working rate and remove baseline and hum, with no delay in any lead."""
    ratio = rate_ratio(sampling_rate_hz)
    filled = bridged(samples_mv)
    kernel = _low_pass(sampling_rate_hz * ratio.numerator)
    # An electrode offset would leak through the resampler as a ripple.
    centred = filled - filled[:, :: max(1, filled.shape[1] // 1000)].mean(axis=1, keepdims=True)
    if ratio == 1:
        resampled = filters.oaconvolve(centred, kernel[None], mode="same", axes=1)
    else:
        resampled = filters.resample_poly(
            centred, ratio.numerator, ratio.denominator, axis=1, window=kernel, padtype="edge"
        )
    padding = min(resampled.shape[1] - 1, 2 * WORKING_RATE_HZ)
    levelled = filters.sosfiltfilt(_high_pass(), resampled, axis=1, padlen=padding, padtype="even")
    return np.ascontiguousarray(levelled, dtype=np.float32)

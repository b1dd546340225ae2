"""Brings a stretch of any recording to the one rate and band that the engine works in."""

from fractions import Fraction
from functools import cache

import numpy as np
import scipy  # scipy.signal takes a second to load, so it waits until it is used

from workstation.arrays import Floats

WORKING_RATE_HZ = 125
BASELINE_CUTOFF_HZ = 0.5
# The low-pass is at half gain here and has fallen by 45 dB at 50 Hz, so mains hum cannot pass.
LOW_PASS_HZ = 41.0
_LOW_PASS_TRANSITION_HZ = 16.0
_MAINS_PERIOD_S = 0.019  # near enough for both 50 and 60 Hz


def bridged(samples_mv: Floats, anchor: int = 1) -> Floats:
    """Replace missing samples by a straight line, so that a gap does not ring through filters.

    A long gap's line joins the means of `anchor` samples, as one alone may lie on a crest of hum.
    """
    missing = ~np.isfinite(samples_mv)
    if not missing.any():
        return samples_mv
    filled = samples_mv.copy()
    for row, absent in zip(filled, missing, strict=True):
        known = np.flatnonzero(~absent)
        if len(known) in (0, len(row)):
            row[absent] = 0
            continue
        levels = row[known]
        before_gap = np.flatnonzero(np.diff(known, append=len(row)) > anchor)
        after_gap = np.flatnonzero(np.diff(known, prepend=-1) > anchor)
        for edges, inwards in ((before_gap, -1), (after_gap, 1)):
            levels[edges] = levels.take(
                edges[:, None] + inwards * np.arange(anchor), mode="clip"
            ).mean(axis=1)
        row[absent] = np.interp(np.flatnonzero(absent), known, levels)
    return filled


def rate_ratio(sampling_rate_hz: float) -> Fraction:
    """Working samples per recorded sample. An odd rate is met to well within 0.1 %."""
    recorded_per_working = Fraction(sampling_rate_hz / WORKING_RATE_HZ).limit_denominator(125)
    return 1 / recorded_per_working


@cache
def _low_pass(rate_hz: float) -> Floats:
    taps, beta = scipy.signal.kaiserord(45, _LOW_PASS_TRANSITION_HZ / (rate_hz / 2))
    kernel = scipy.signal.firwin(taps | 1, LOW_PASS_HZ, window=("kaiser", beta), fs=rate_hz)
    return np.asarray(kernel, dtype=np.float32)


@cache
def _high_pass() -> Floats:
    sections = scipy.signal.butter(
        2, BASELINE_CUTOFF_HZ, "highpass", fs=WORKING_RATE_HZ, output="sos"
    )
    return np.asarray(sections)


def conditioned(samples_mv: Floats, sampling_rate_hz: float) -> Floats:
    """Resample to the working rate and remove baseline and hum, with no delay in any lead."""
    ratio = rate_ratio(sampling_rate_hz)
    filled = bridged(samples_mv, round(_MAINS_PERIOD_S * sampling_rate_hz))
    kernel = _low_pass(sampling_rate_hz * ratio.numerator)
    # An electrode offset would leak through the resampler as a ripple.
    centred = filled - filled[:, :: max(1, filled.shape[1] // 1000)].mean(axis=1, keepdims=True)
    if ratio == 1:
        resampled = scipy.signal.oaconvolve(centred, kernel[None], mode="same", axes=1)
    else:
        resampled = scipy.signal.resample_poly(
            centred, ratio.numerator, ratio.denominator, axis=1, window=kernel, padtype="edge"
        )
    padding = min(resampled.shape[1] - 1, 2 * WORKING_RATE_HZ)
    levelled = scipy.signal.sosfiltfilt(
        _high_pass(), resampled, axis=1, padlen=padding, padtype="even"
    )
    return np.ascontiguousarray(levelled, dtype=np.float32)

"""Brings a stretch of any recording to the one rate and band that the engine works in."""

from fractions import Fraction
from functools import cache

import numpy as np

from workstation.analysis.filters import correlated, low_pass, shaped
from workstation.arrays import Floats, Mask
from workstation.recording.spans import runs_of

WORKING_RATE_HZ = 125  # enough for the band below, and low enough to keep the networks quick
BASELINE_CUTOFF_HZ = 0.5  # Removes breathing and drift. ST is measured without this filter.
# The low-pass is at half gain here and has fallen by 45 dB at 50 Hz, so mains hum cannot pass.
LOW_PASS_HZ = 41.0
_LOW_PASS_TRANSITION_HZ = 16.0
_BASELINE_REACH = 6 * WORKING_RATE_HZ  # the high-pass rings for less than this
_FADE_S = 0.1  # whole cycles of both 50 and 60 Hz


def bridged(samples_mv: Floats, fade: int = 0) -> Floats:
    """Replace missing samples by a straight line, so that a gap does not ring through filters.

    Beside a longer gap, `fade` samples fade to their mean. Hum that stopped at once would leave a
    click that looks like a QRS.
    """
    missing = ~np.isfinite(samples_mv)
    if not missing.any():
        return samples_mv
    filled = samples_mv.copy()
    for row, absent in zip(filled, missing, strict=True):
        if absent.all():
            row[:] = 0
            continue
        for step in (1, -1) if fade else ():
            _fade_in(row[::step], absent[::step], fade)
        known = np.flatnonzero(~absent)
        row[absent] = np.interp(np.flatnonzero(absent), known, row[known])
    return filled


def _fade_in(row: Floats, absent: Mask, length: int) -> None:
    gaps = runs_of(absent)
    starts = gaps[(gaps[:, 1] - gaps[:, 0] > length) & (gaps[:, 1] < len(row) - length), 1]
    at = starts[:, None] + np.arange(length)
    level = np.nanmean(np.where(absent[at], np.nan, row[at]), axis=1, keepdims=True)
    row[at] = level + (row[at] - level) * np.linspace(0, 1, length)


def rate_ratio(sampling_rate_hz: float) -> Fraction:
    """Working samples per recorded sample. An odd rate is met to well within 0.1 %."""
    recorded_per_working = Fraction(sampling_rate_hz / WORKING_RATE_HZ).limit_denominator(125)
    return 1 / recorded_per_working


@cache
def _low_pass(rate_hz: float) -> Floats:
    return low_pass(LOW_PASS_HZ, _LOW_PASS_TRANSITION_HZ, rate_hz)


def _high_pass(cycles: Floats) -> Floats:
    """The gain of a second-order Butterworth filter that is run forwards and backwards."""
    steepness = (cycles * WORKING_RATE_HZ / BASELINE_CUTOFF_HZ) ** 4
    return np.asarray(steepness / (1 + steepness))


def conditioned(samples_mv: Floats, sampling_rate_hz: float) -> Floats:
    """Resample to the working rate and remove baseline and hum, with no delay in any lead."""
    ratio = rate_ratio(sampling_rate_hz)
    filled = bridged(samples_mv, round(_FADE_S * sampling_rate_hz))
    kernel = _low_pass(sampling_rate_hz * ratio.numerator)
    # An electrode offset would leak through the resampler as a ripple.
    centred = filled - filled[:, :: max(1, filled.shape[1] // 1000)].mean(axis=1, keepdims=True)
    resampled = correlated(centred, kernel, ratio.numerator, ratio.denominator, hold_ends=True)
    return shaped(resampled, _high_pass, _BASELINE_REACH)

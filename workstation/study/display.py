"""Filters and thins a signal for display. The screen and paper both draw from here.

Every filter is symmetric and of finite length. So it delays no lead and no wave, and a sample
has the same value whichever window it is read in.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cache

import numpy as np

from workstation.analysis.filters import correlated, low_pass
from workstation.analysis.perception.conditioning import bridged
from workstation.arrays import Floats, Mask, Positions
from workstation.language import Text
from workstation.recording import Signal

# Subtracting a twice-applied moving mean of T seconds leaves 3 dB of loss at this / T hertz.
_CORNER_CYCLES = 0.574
# A low-pass with 3 dB of loss at 40 Hz has then reached its stop band by 50 Hz.
_TRANSITION_HZ = 15.0
_HALF_GAIN_ABOVE_CORNER_HZ = 2.3


class DisplayFilter(Enum):
    """The pass bands on offer. Preferences store these values, so they never change."""

    DIAGNOSTIC = "diagnostic"
    MUSCLE = "muscle"
    MONITOR = "monitor"
    STRONG = "strong"

    @property
    def keeps_st(self) -> bool:
        """Whether the filter leaves the ST segment undistorted."""
        return _BANDS[self].low_hz <= 0.05  # IEC 60601-2-47, 201.12.4.4.108

    @property
    def title(self) -> str:
        """The name and the band, with a caution if the filter distorts ST."""
        name, low, high = _NAMES[self], _BANDS[self].low_hz, _BANDS[self].high_hz
        if high is None:
            band = Text("{low:g} Hz high-pass", low=low)
        else:
            band = Text("{low:g}–{high:g} Hz", low=low, high=high)
        if self.keeps_st:
            return Text("{filter} ({band})", filter=name, band=band)
        return Text("{filter} ({band}, not for ST)", filter=name, band=band)


@dataclass(frozen=True)
class _Band:
    low_hz: float
    high_hz: float | None = None


_NAMES = {
    DisplayFilter.DIAGNOSTIC: Text("Diagnostic", context="filter"),
    DisplayFilter.MUSCLE: Text("Muscle", context="filter"),
    DisplayFilter.MONITOR: Text("Monitor", context="filter"),
    DisplayFilter.STRONG: Text("Strong", context="filter"),
}
_BANDS = {
    # A corner at 0.05 Hz itself would pass 70.7 % there, against a limit of 70 %.
    DisplayFilter.DIAGNOSTIC: _Band(0.04),
    DisplayFilter.MUSCLE: _Band(0.04, 40),
    DisplayFilter.MONITOR: _Band(0.5, 40),
    DisplayFilter.STRONG: _Band(1, 25),
}


def filtered(
    signal: Signal, start: int, stop: int, choice: DisplayFilter = DisplayFilter.DIAGNOSTIC
) -> Floats:
    """Float32 millivolts about zero, one row per lead; NaN where missing or beyond either end.

    Pass `study.signal`, which carries the operator's corrections of skew and gain.
    """
    band, rate_hz = _BANDS[choice], signal.sampling_rate_hz
    width = round(_CORNER_CYCLES / band.low_hz * rate_hz) | 1
    kernel = _low_pass(band.high_hz, rate_hz) if band.high_hz else None
    margin = width + (0 if kernel is None else len(kernel))
    samples_mv = signal.read(start - margin, stop + margin)
    known = np.isfinite(samples_mv)
    samples_mv[:, width - 1 : 1 - width] -= _baseline(samples_mv, known, width)
    if kernel is not None:
        samples_mv = correlated(bridged(samples_mv), kernel)
    if not known.all():
        samples_mv[~known] = np.nan
    return samples_mv[:, margin:-margin]


def _baseline(samples_mv: Floats, known: Mask, width: int) -> Floats:
    """A triangular mean of the samples that exist, so that a gap does not pull it to zero.

    It leaves out `width - 1` samples at each end.
    """

    def smoothed(rows: Floats | Mask) -> Floats:
        result = np.empty((len(rows), rows.shape[1] + 2 - 2 * width))
        for row, own in zip(rows, result, strict=True):  # by row, NumPy lets other threads run
            sums = np.concatenate([np.zeros(2), row]).cumsum()
            sums = (sums[width:] - sums[:-width]).cumsum()
            np.subtract(sums[width:], sums[:-width], out=own)
        return result

    if known.all():
        return smoothed(samples_mv) / width**2
    return smoothed(np.where(known, samples_mv, 0)) / np.maximum(smoothed(known), 1)


@cache
def _low_pass(corner_hz: float, rate_hz: float) -> Floats:
    return low_pass(corner_hz + _HALF_GAIN_ABOVE_CORNER_HZ, _TRANSITION_HZ, rate_hz)


def decimated(samples: Floats, samples_per_bin: int) -> tuple[Positions, Floats]:
    """The lowest and highest sample of each bin, in order of time, as (indices, values).

    No peak is lost. A bin gives NaN only if all of it is missing.
    """
    if samples_per_bin <= 2:
        return np.arange(len(samples), dtype=np.int64), samples
    short = -len(samples) % samples_per_bin
    bins = (np.pad(samples, (0, short), "edge") if short else samples).reshape(-1, samples_per_bin)
    missing = np.isnan(bins)
    if missing.any():
        lowest = np.where(missing, np.inf, bins).argmin(axis=1)
        highest = np.where(missing, -np.inf, bins).argmax(axis=1)
    else:
        lowest, highest = bins.argmin(axis=1), bins.argmax(axis=1)
    within = np.column_stack([np.minimum(lowest, highest), np.maximum(lowest, highest)])
    indices = (within + samples_per_bin * np.arange(len(bins))[:, None]).ravel()
    return indices, samples[indices]

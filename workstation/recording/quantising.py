"""Turns millivolts into the 16-bit counts that exported files hold."""

import numpy as np
from numpy.typing import NDArray

from workstation.arrays import Floats
from workstation.progress import Progress
from workstation.recording.signal import Signal

FULL_SCALE = 32767

# Round gains, so that samples recorded at the usual 200 or 1000 counts per mV stay exact.
_COUNTS_PER_MV = np.array([1e-6, 1e-3, 0.1, 1, 10, 50, 100, 200, 400, 1000, 2000, 4000, 10_000])


def finest_gains(signal: Signal, progress: Progress) -> Floats:
    """For each lead, the counts per millivolt at which its largest sample still fits."""
    peaks_mv = np.zeros(len(signal.leads))
    for _, window in signal.windows(progress):
        peaks_mv = np.fmax(peaks_mv, np.fmax.reduce(np.abs(window), axis=1))
    fitting = (peaks_mv[:, None] * _COUNTS_PER_MV <= FULL_SCALE).sum(axis=1)
    gains: Floats = _COUNTS_PER_MV[np.maximum(fitting - 1, 0)]
    return gains


def quantised(window_mv: Floats, counts_per_mv: Floats, missing: int) -> NDArray[np.int16]:
    counts = np.rint(window_mv * counts_per_mv[:, None].astype(np.float32))
    np.clip(counts, -FULL_SCALE, FULL_SCALE, out=counts)
    counts[np.isnan(counts)] = missing
    return counts.astype("<i2")

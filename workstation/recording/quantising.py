"""Turns millivolts into the 16-bit counts that exported files hold."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from workstation.arrays import Floats
from workstation.progress import Progress
from workstation.recording.signal import Signal

MISSING = -32768
FULL_SCALE = 32000
"""A round number, so that EDF's eight characters state every range exactly."""

# Round gains, so that samples recorded at the usual 200 or 1000 counts per mV stay exact.
_COUNTS_PER_MV = np.array([0.1, 1, 10, 50, 100, 200, 400, 1000, 2000, 4000, 10_000])
# A larger electrode offset goes into the header, so that it does not cost resolution.
_NOTICED_OFFSET_MV = 10
_LARGEST_OFFSET_MV = 9999  # the range must still fit EDF's eight characters


@dataclass(frozen=True, eq=False)
class Scale:
    """How millivolts become counts, with one value for each lead."""

    counts_per_mv: Floats
    centre_mv: Floats
    """What a count of zero stands for."""

    @classmethod
    def finest(cls, signal: Signal, progress: Progress) -> "Scale":
        """The finest scale at which every sample fits. This reads the whole signal."""
        low, high = np.full((2, len(signal.leads)), np.nan)
        for _, window in signal.windows(progress):
            low = np.fmin(low, np.fmin.reduce(window, axis=1))
            high = np.fmax(high, np.fmax.reduce(window, axis=1))
        low, high = np.nan_to_num(low), np.nan_to_num(high)
        middle = np.clip(np.rint((low + high) / 2), -_LARGEST_OFFSET_MV, _LARGEST_OFFSET_MV)
        centre = np.where(np.abs(middle) > _NOTICED_OFFSET_MV, middle, 0)
        reach = np.maximum(high - centre, centre - low)
        fitting = (reach[:, None] * _COUNTS_PER_MV <= FULL_SCALE).sum(axis=1)
        return cls(_COUNTS_PER_MV[np.maximum(fitting - 1, 0)], centre)

    @property
    def baselines(self) -> NDArray[np.int64]:
        """The count of 0 mV."""
        return np.rint(-self.centre_mv * self.counts_per_mv).astype(np.int64)

    def counts(self, window_mv: Floats) -> NDArray[np.int16]:
        counts = window_mv - self.centre_mv[:, None].astype(np.float32)
        counts *= self.counts_per_mv[:, None].astype(np.float32)
        np.clip(np.rint(counts, out=counts), MISSING + 1, -MISSING - 1, out=counts)
        counts[np.isnan(counts)] = MISSING
        return counts.astype("<i2")

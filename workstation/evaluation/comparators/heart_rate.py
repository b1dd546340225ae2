"""Heart rate measurements: IEC 60601-2-47, 201.12.1.101.2.3.3.1."""

from dataclasses import dataclass

import numpy as np

from workstation.arrays import Floats, Positions
from workstation.evaluation.comparators.period import Period


@dataclass(frozen=True, eq=False)
class Rates:
    """One file's measurements, in order of time."""

    position: Positions
    bpm: Floats

    def within(self, period: Period) -> "Rates":
        kept = (self.position >= period.start) & (self.position <= period.stop)
        return Rates(self.position[kept], self.bpm[kept])

    def nearest(self, positions: Positions) -> Floats:
        """The rate nearest to each position: the later of two as near (as in mxm), or else zero."""
        if not len(self.position):
            return np.zeros(len(positions))
        halfway = (self.position[:-1] + self.position[1:]) / 2
        return self.bpm[np.searchsorted(halfway, positions, side="right")]


@dataclass(frozen=True, eq=False)
class RatePairs:
    position: Positions
    reference_bpm: Floats
    test_bpm: Floats
    count: int
    """The divisor of the means. It is the number of pairs, except for mxm."""

    @property
    def errors_percent(self) -> Floats:
        """Test minus reference, as a percentage of the mean reference rate."""
        if not len(self.position):
            return self.test_bpm
        mean_bpm = self.reference_bpm.sum() / self.count
        return np.asarray(100 * (self.test_bpm - self.reference_bpm) / mean_bpm)


def pair_by_standard(reference: Rates, test: Rates, period: Period) -> RatePairs:
    """Each reference measurement with the nearest test one, so time without a rate counts too."""
    reference, test = reference.within(period), test.within(period)
    at = reference.position
    return RatePairs(at, reference.bpm, test.nearest(at), len(at))


def pair_as_mxm(reference: Rates, test: Rates, period: Period) -> RatePairs:
    """Each test measurement with the nearest reference one.

    mxm then pairs the two files' last measurements once more, unless the test's is the later. It
    divides by the number of test measurements in the whole file.
    """
    tested = test.within(period)
    if not len(tested.position) or not len(reference.position):
        return RatePairs(tested.position[:0], tested.bpm[:0], tested.bpm[:0], 0)
    at, last = tested.position, reference.position[-1]
    if at[-1] <= last <= period.stop:
        at = np.append(at, last)
    return RatePairs(at, reference.nearest(at), tested.nearest(at), len(test.position))


def compare_rates(reference: Rates, test: Rates, period: Period) -> dict[str, RatePairs]:
    """Pair the rate at a beat in both ways, by the keys of the two statistics."""
    return {
        "hr_rms_error": pair_by_standard(reference, test, period),
        "hr_mxm_rms_error": pair_as_mxm(reference, test, period),
    }

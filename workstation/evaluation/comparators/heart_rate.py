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
        """The later one where two are as near, as in mxm; zero where there is none at all."""
        if not len(self.position):
            return np.zeros(len(positions))
        halfway = (self.position[:-1] + self.position[1:]) / 2
        return self.bpm[np.searchsorted(halfway, positions, side="right")]


@dataclass(frozen=True, eq=False)
class RatePairs:
    position: Positions
    reference_bpm: Floats
    test_bpm: Floats

    @property
    def errors_percent(self) -> Floats:
        """Test less reference, as a percentage of the mean reference rate."""
        if not len(self.position):
            return self.test_bpm
        return np.asarray(100 * (self.test_bpm - self.reference_bpm) / self.reference_bpm.mean())


@dataclass(frozen=True)
class RateComparison:
    by_reference: RatePairs
    """The standard's rule: each reference measurement, so that time without a rate counts too."""
    by_test: RatePairs
    """The rule of mxm: each test measurement."""


def compare_rates(reference: Rates, test: Rates, period: Period) -> RateComparison:
    reference, test = reference.within(period), test.within(period)
    if not len(reference.position):
        test = reference
    return RateComparison(
        RatePairs(reference.position, reference.bpm, test.nearest(reference.position)),
        RatePairs(test.position, reference.nearest(test.position), test.bpm),
    )

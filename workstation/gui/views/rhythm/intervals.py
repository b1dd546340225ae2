"""The findings' intervals, lined up beat by beat for the plots."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Floats, Integers, Positions
from workstation.study import Findings

_AXIS_ENDS_MS = (1200, 1600, 2000, 2500, 3000)
# The axis holds this share of the intervals, so that a few pauses do not shrink the plot.
_SHARE_ON_AXIS = 0.999


@dataclass(frozen=True, eq=False)
class Intervals:
    """One row per true beat of the chosen class; NaN next to a break."""

    position: Positions
    label: Integers
    before_ms: Floats
    after_ms: Floats
    prematurity_percent: Floats

    @classmethod
    def of(cls, findings: Findings, label: Label | None) -> "Intervals":
        series = findings.series
        rows = slice(None) if label is None else series.label == label.value
        prematurity = findings.prematurity
        if len(prematurity) > len(series):
            prematurity = prematurity[~findings.review.beats.having(Label.ARTEFACT)]
        return cls(
            series.position[rows],
            series.label[rows],
            series.rr_ms[rows],
            np.roll(series.rr_ms, -1)[rows],  # the first interval is NaN, and so the last beat's
            100 * prematurity[rows],
        )

    @classmethod
    def empty(cls) -> "Intervals":
        return cls(np.empty(0, np.int64), np.empty(0, np.uint8), *np.empty((3, 0)))

    @cached_property
    def longest_ms(self) -> int:
        """Where the RR axes end. The few longer intervals are drawn at the end."""
        known = np.isfinite(self.before_ms).sum()
        for end in _AXIS_ENDS_MS:
            beyond = max((self.before_ms >= end).sum(), (self.after_ms >= end).sum())
            if beyond <= (1 - _SHARE_ON_AXIS) * known:
                return end
        return _AXIS_ENDS_MS[-1]

    @cached_property
    def classes(self) -> list[Label]:
        return [label for label in Label if (self.label == label.value).any()]

    def rows_of(self, positions: Positions) -> Integers:
        """The rows of the beats at these positions. Positions that have no row are left out."""
        if not len(self.position):
            return np.empty(0, np.intp)
        rows = np.minimum(np.searchsorted(self.position, positions), len(self.position) - 1)
        return np.asarray(rows[self.position[rows] == positions])

    def earliest(self, count: int) -> Positions:
        """The most premature beats, the earliest first."""
        rows = np.flatnonzero(np.isfinite(self.prematurity_percent))
        if len(rows) > count:
            rows = rows[np.argpartition(self.prematurity_percent[rows], count)[:count]]
        return self.position[rows[np.argsort(self.prematurity_percent[rows], kind="stable")]]

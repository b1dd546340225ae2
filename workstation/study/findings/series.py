"""The true beats in order, and which of them are true neighbours. Every finding starts here."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from workstation.analysis import Beats, Episode, Label
from workstation.analysis.episodes import spans_of
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recording import Span
from workstation.recording.spans import edges_of
from workstation.study.ranges import BREAKS

_RUNNING_INTERVALS = 8


@dataclass(frozen=True, eq=False)
class BeatSeries:
    """Row i describes beat i and the interval that ends on it."""

    position: Positions
    label: Integers
    linked: Mask
    """Whether the time since the beat before was all readable."""
    sampling_rate_hz: float

    @classmethod
    def of(cls, beats: Beats, sampling_rate_hz: float, episodes: Iterable[Episode]) -> "BeatSeries":
        real = beats.label != Label.ARTEFACT
        position = beats.position[real]
        unbroken = cls(position, beats.label[real], np.arange(len(position)) > 0, sampling_rate_hz)
        return unbroken.broken_by(spans_of(episodes, *BREAKS))

    def __len__(self) -> int:
        return len(self.position)

    def broken_by(self, spans: Iterable[Span]) -> "BeatSeries":
        linked = self.linked.copy()
        for first, last in np.searchsorted(self.position, edges_of(spans)).tolist():
            linked[first : last + 1] = False
        return replace(self, linked=linked)

    @cached_property
    def rr_ms(self) -> Floats:
        samples = np.diff(self.position, prepend=0)
        return np.where(self.linked, samples * 1000 / self.sampling_rate_hz, np.nan)

    @cached_property
    def stretch(self) -> tuple[Integers, Integers]:
        """For each beat, the first and last row of the unbroken stretch that it belongs to."""
        firsts = np.flatnonzero(~self.linked)
        lengths = np.diff(firsts, append=len(self))
        return np.repeat(firsts, lengths), np.repeat(firsts + lengths - 1, lengths)

    @cached_property
    def running_rr_ms(self) -> Floats:
        """The mean of up to eight intervals before each beat's own; NaN where there is none."""
        last = np.arange(len(self)) - 1
        first = np.maximum(last - _RUNNING_INTERVALS, self.stretch[0])
        count = np.where(last > first, last - first, np.nan)
        samples = self.position[last] - self.position[first]
        return np.asarray(samples * 1000 / self.sampling_rate_hz / count)

    def span(self, first: int, last: int) -> Span:
        """From one beat to another, both included."""
        return Span(int(self.position[first]), int(self.position[last]) + 1)

    def rows_in(self, span: Span) -> slice:
        first, stop = np.searchsorted(self.position, [span.start, span.stop]).tolist()
        return slice(first, stop)


def streaks(mask: Mask) -> tuple[Integers, Integers]:
    """The first and the last index of each unbroken stretch of true values."""
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False))
    return edges[::2], edges[1::2] - 1


def covered(spans: Iterable[Span], edges: Positions) -> Floats:
    """The samples of the ordered, separate spans that lie between each edge and the next."""
    bounds = edges_of(spans)
    if not len(bounds):
        return np.zeros(len(edges) - 1)
    lengths = bounds[:, 1] - bounds[:, 0]
    so_far = np.column_stack([np.cumsum(lengths) - lengths, np.cumsum(lengths)])
    return np.asarray(np.diff(np.rint(np.interp(edges, bounds.ravel(), so_far.ravel()))))

"""The beats without artefacts, and the RR intervals between them. Every finding starts here."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import TypeVar

import numpy as np

from workstation.analysis import Beats, Episode, Label
from workstation.analysis.episodes import spans_of
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recall import Recall
from workstation.recording import Span
from workstation.recording.spans import edges_of
from workstation.study.ranges import BREAKS

Result = TypeVar("Result")

HOUR_S = 3600

_RUNNING_INTERVALS = 8


@dataclass(frozen=True, eq=False)
class BeatSeries:
    """Row i describes beat i and the interval that ends on it."""

    position: Positions
    label: Integers
    linked: Mask
    """Whether the time since the beat before was all readable."""
    sampling_rate_hz: float
    recall: Recall = field(default_factory=Recall, repr=False)
    """What was found in this series before the last edit."""

    @classmethod
    def of(
        cls,
        beats: Beats,
        sampling_rate_hz: float,
        episodes: Iterable[Episode],
        recall: Recall | None = None,
    ) -> "BeatSeries":
        artefact, recall = beats.having(Label.ARTEFACT), recall or Recall()
        rows = ~artefact if artefact.any() else slice(None)
        position = recall.unchanged("position", beats.position[rows])
        linked = np.ones(len(position), dtype=np.bool_)
        linked[:1] = False
        _unlink(linked, position, spans_of(episodes, *BREAKS))
        linked = recall.unchanged("linked", linked)
        return cls(position, beats.label[rows], linked, sampling_rate_hz, recall)

    def __len__(self) -> int:
        return len(self.position)

    def broken_by(self, spans: Iterable[Span], recall: Recall | None = None) -> "BeatSeries":
        linked = self.linked.copy()
        _unlink(linked, self.position, spans)
        return replace(self, linked=linked, recall=recall or Recall())

    def of_timing(self, name: str, work: Callable[[], Result]) -> Result:
        """The result of work that reads only beat times. It is kept when only labels are edited."""
        return self.recall.scope("timing", self.position, self.linked).of(name, work)

    @cached_property
    def rr_ms(self) -> Floats:
        return self.of_timing("rr_ms", self._rr_ms)

    @cached_property
    def running_rr_ms(self) -> Floats:
        """The mean of up to eight intervals before each beat's own; NaN where there is none."""
        return self.of_timing("running_rr_ms", self._running_rr_ms)

    def hours(self) -> Iterator[tuple[int, int, int]]:
        """Each hour since the start that has beats: its number, its first row and the next's."""
        length = HOUR_S * self.sampling_rate_hz
        count = int(self.position[-1] / length) + 1 if len(self) else 0
        rows = self.position.searchsorted(np.ceil(np.arange(count) * length).astype(np.int64))
        for hour, (first, stop) in enumerate(pairwise([*rows.tolist(), len(self)])):
            if first < stop:
                yield hour, first, stop

    def span(self, first: int, last: int) -> Span:
        """From one beat to another, both included."""
        return Span(int(self.position[first]), int(self.position[last]) + 1)

    def rows_in(self, span: Span) -> slice:
        first, stop = self.position.searchsorted((span.start, span.stop)).tolist()
        return slice(first, stop)

    def _rr_ms(self) -> Floats:
        rr_ms = np.empty(len(self))
        np.subtract(self.position[1:], self.position[:-1], out=rr_ms[1:])
        rr_ms[~self.linked] = np.nan
        rr_ms *= 1000
        rr_ms /= self.sampling_rate_hz
        return rr_ms

    def _running_rr_ms(self) -> Floats:
        position, most = self.position, _RUNNING_INTERVALS
        running_ms = np.zeros(len(self))
        np.subtract(position[most:-1], position[: -most - 1], out=running_ms[most + 1 :])
        running_ms *= 1000
        running_ms /= self.sampling_rate_hz
        running_ms /= most
        # Soon after a break there are fewer.
        firsts = np.flatnonzero(~self.linked)
        rows = np.unique(np.minimum(firsts[:, None] + np.arange(most + 1), len(self) - 1))
        first = firsts[firsts.searchsorted(rows, "right") - 1]
        count = np.where(rows - 1 > first, rows - 1 - first, np.nan)
        samples = position[rows - 1] - position[first]
        running_ms[rows] = samples * 1000 / self.sampling_rate_hz / count
        return running_ms


def _unlink(linked: Mask, position: Positions, spans: Iterable[Span]) -> None:
    for first, last in np.searchsorted(position, edges_of(spans)).tolist():
        linked[first : last + 1] = False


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


def label_counts(labels: Integers) -> dict[Label, int]:
    return {label: int(np.count_nonzero(labels == label.value)) for label in Label}

"""Run-by-run comparison: IEC 60601-2-47, 201.12.1.101.2.4, with the refinements of rxr."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from workstation.arrays import Integers
from workstation.evaluation.annotations import QUALITY, RHYTHM, VF_END, VF_ONSET, Annotations
from workstation.evaluation.comparators.period import Period
from workstation.recording import Span

LONG_RUN = 6
"""The length that stands for any run of six or more beats, and for an episode of VF or AF."""


class RunKind(Enum):
    VENTRICULAR = "VF"
    """Each value is the beat classes that make up such a run."""
    SUPRAVENTRICULAR = "S"


class _Event(Enum):
    """What a label means to runs of one kind."""

    OWN_BEAT = auto()
    OTHER_BEAT = auto()
    ONSET = auto()
    END = auto()
    OTHER_ONSET = auto()
    OTHER_END = auto()
    UNREADABLE = auto()


_Events = list[tuple[int, _Event]]


@dataclass(frozen=True)
class RunPair:
    window: Span
    reference_length: int
    test_length: int


@dataclass(frozen=True)
class RunComparison:
    reference_runs: tuple[RunPair, ...]
    test_runs: tuple[RunPair, ...]

    @cached_property
    def sensitivity(self) -> Integers:
        """Table 201.108: rows are reference lengths and columns test lengths."""
        return _matrix(self.reference_runs)

    @cached_property
    def predictivity(self) -> Integers:
        """Table 201.109."""
        return _matrix(self.test_runs)


def compare_runs(
    reference: Annotations, test: Annotations, period: Period, kind: RunKind
) -> RunComparison:
    in_reference, in_test = list(_events(reference, kind)), list(_events(test, kind))
    # rxr starts each search after its first with the last label of the search before.
    second = kind is RunKind.SUPRAVENTRICULAR
    test_search, reference_search = _Search(in_test), _Search(in_reference)
    if second and _leaves_unreadable(test, RunKind.VENTRICULAR):
        test_search = _Search(list(_events(test, kind, unreadable=True)))
    if _leaves_unreadable(reference, kind):
        reference_search = _Search(list(_events(reference, kind, unreadable=True)))
    return RunComparison(
        tuple(
            RunPair(window, length, test_search.longest_run(window))
            for window, length in _runs(in_reference, period)
        ),
        tuple(
            RunPair(window, reference_search.longest_run(window), length)
            for window, length in _runs(in_test, period)
        ),
    )


def _matrix(pairs: tuple[RunPair, ...]) -> Integers:
    matrix = np.zeros((LONG_RUN + 1, LONG_RUN + 1), dtype=np.int64)
    for pair in pairs:
        matrix[pair.reference_length, pair.test_length] += 1
    return matrix


def _leaves_unreadable(annotations: Annotations, kind: RunKind) -> bool:
    """Whether the last label marks unreadable signal, and no run of this kind is still open."""
    if not (annotations.rows and annotations.rows[-1].starts_unreadable):
        return False
    closing, opening = (_Event.OTHER_BEAT, _Event.UNREADABLE), (_Event.OWN_BEAT, _Event.ONSET)
    deciding = [event for _, event in _events(annotations, kind) if event in closing + opening]
    return deciding[-1] in closing


def _events(
    annotations: Annotations, kind: RunKind, unreadable: bool = False
) -> Iterator[tuple[int, _Event]]:
    """What each label means to runs of this kind.

    As in rxr, a mark of unreadable signal is ignored while an earlier one is still open.
    """
    episode: RunKind | None = None
    for row in annotations.rows:
        if beat_class := row.beat_class:
            if beat_class == "N" and episode is RunKind.SUPRAVENTRICULAR:
                beat_class = "S"
            yield row.position, _Event.OWN_BEAT if beat_class in kind.value else _Event.OTHER_BEAT
        elif row.symbol == QUALITY:
            if row.starts_unreadable and not unreadable:
                yield row.position, _Event.UNREADABLE
            unreadable = row.starts_unreadable
        elif row.symbol in (RHYTHM, VF_ONSET, VF_END):
            before = episode
            if row.symbol == VF_ONSET or row.note.startswith("(VF"):
                episode = RunKind.VENTRICULAR
            elif row.note.startswith("(AF"):
                episode = RunKind.SUPRAVENTRICULAR
            elif row.symbol == RHYTHM or episode is RunKind.VENTRICULAR:
                episode = None
            if episode is not None and episode is not before:
                yield row.position, _Event.ONSET if episode is kind else _Event.OTHER_ONSET
            elif before is not None and episode is None:
                yield row.position, _Event.END if before is kind else _Event.OTHER_END


def _runs(events: _Events, period: Period) -> Iterator[tuple[Span, int]]:
    """Each run of the test period: its match window, both ends included, and its length.

    As in rxr, an onset does not move the window's end, which may so lie before its start.
    """
    margin = period.match_window
    in_episode = False
    for position, event in events:
        if position >= period.start:
            break
        if event in (_Event.ONSET, _Event.END, _Event.OTHER_END):
            in_episode = event is _Event.ONSET
    length = LONG_RUN if in_episode else 0
    start, stop = period.start - margin, period.start + margin if in_episode else 0
    for position, event in events:
        if not period.start <= position <= period.stop:
            continue
        if event is _Event.OWN_BEAT:
            if not length:
                start = position - margin
            length, stop = min(length + 1, LONG_RUN), position + margin
        elif event is _Event.ONSET and not length:
            length, start = LONG_RUN, position - margin
        elif event is _Event.END and length:
            stop = position + margin
        elif event in (_Event.OTHER_BEAT, _Event.UNREADABLE) and length:
            yield Span(start, stop), length
            length = 0
    if length:
        yield Span(start, stop), length


class _Search:
    """Reads the other file once from start to end, so that no beat serves two windows."""

    def __init__(self, events: _Events) -> None:
        self._events = events
        self._next = 0
        self._in_episode = False

    def longest_run(self, window: Span) -> int:
        for _ in self._up_to(window.start - 1):
            pass
        ends = [(window.start, end) for end in (_Event.END, _Event.OTHER_ONSET, _Event.UNREADABLE)]
        just_ends = any(event in ends for event in self._events[self._next : self._next + 1])
        longest, length = LONG_RUN if self._in_episode and not just_ends else 0, 0
        for event in self._up_to(window.stop):
            if event is _Event.OWN_BEAT:
                length += 1
            elif event in (_Event.OTHER_BEAT, _Event.OTHER_ONSET, _Event.UNREADABLE):
                length = 0
            longest = max(longest, LONG_RUN if self._in_episode else length)
        return min(longest, LONG_RUN)

    def _up_to(self, last: int) -> Iterator[_Event]:
        while self._next < len(self._events) and self._events[self._next][0] <= last:
            event = self._events[self._next][1]
            self._next += 1
            if event not in (_Event.OWN_BEAT, _Event.OTHER_BEAT):
                self._in_episode = event is _Event.ONSET
            yield event

"""The findings' events and queue, arranged as lists to step through."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from workstation.language import Text
from workstation.recording import Span
from workstation.study.events import gravity, moment_of
from workstation.study.findings import Event, EventKind, Findings, QueueItem, Severity, Verdict
from workstation.study.locations import pause_location

Entry = Event | QueueItem
"""In the queue, an item without an event is a group of similar beats."""

_STRIP_S = 7  # a row of the report at 25 mm/s
_STRIP_MARGIN_S = 1.2  # a beat before and a beat after
_MOST_STRIP_ROWS = 3


class Pile(Enum):
    """The lists that are not of one kind of event."""

    QUEUE = Text("Review queue")
    BEATS = Text("Doubtful beats")
    ALL = Text("All events")

    @property
    def title(self) -> str:
        return self.value


class Order(Enum):
    TIME = Text("By time")
    GRAVITY = Text("Worst first")

    @property
    def title(self) -> str:
        return self.value


@dataclass(frozen=True)
class Section:
    key: Pile | EventKind
    entries: Sequence[Entry]
    standing: int
    """How many entries are not rejected."""
    open: int
    severity: Severity | None = None

    @property
    def title(self) -> str:
        if self.key is EventKind.PATIENT_MARK:
            return Text("Patient marks and diary")
        return self.key.title


def sections_of(findings: Findings, removed: Sequence[Event] = ()) -> list[Section]:
    """The piles, the patient's marks, and then each kind, the gravest first.

    Findings that edits have removed stay in their places, as rejected ones do.
    """
    events: Sequence[Event] = findings.events
    if removed:
        events = sorted([*events, *removed], key=lambda event: event.span.start)
    by_kind: dict[EventKind, list[Event]] = defaultdict(list)
    for event in events:
        by_kind[event.kind].append(event)
    marks = _section(EventKind.PATIENT_MARK, by_kind.pop(EventKind.PATIENT_MARK, []))
    kinds = [_section(kind, by_kind[kind]) for kind in EventKind if kind in by_kind]
    kinds.sort(key=lambda section: -(section.severity or 0))
    queue = [item.event or item for item in findings.queue]
    groups = [item for item in findings.queue if item.event is None]
    standing = sum(section.standing for section in (marks, *kinds))
    waiting = sum(section.open for section in (marks, *kinds))
    return [
        Section(Pile.QUEUE, queue, len(queue), len(queue)),
        Section(Pile.BEATS, groups, len(groups), len(groups)),
        Section(Pile.ALL, events, standing, waiting),
        marks,
        *kinds,
    ]


def ordered(section: Section, order: Order) -> Sequence[Entry]:
    """The section's entries in this order. The queue and the doubtful beats keep their own."""
    if section.key in (Pile.QUEUE, Pile.BEATS) or order is Order.TIME:
        return section.entries
    return sorted((entry for entry in section.entries if isinstance(entry, Event)), key=gravity)


def is_open(entry: Entry) -> bool:
    return isinstance(entry, QueueItem) or entry.verdict is Verdict.OPEN


def holds(entry: Entry, position: int) -> bool:
    if isinstance(entry, Event):
        return entry.span.start <= position < entry.span.stop or entry.position == position
    row = int(np.searchsorted(entry.positions, position))
    return row < len(entry.positions) and int(entry.positions[row]) == position


def index_of(entry: Entry, entries: Sequence[Entry], sampling_rate_hz: float) -> int | None:
    """Where the same entry stands in another list. A group may have lost some of its beats."""

    def is_same(other: Entry) -> bool:
        if isinstance(entry, Event):
            return isinstance(other, Event) and entry.is_same(other, sampling_rate_hz)
        return isinstance(other, QueueItem) and holds(entry, other.position)

    return next((index for index, other in enumerate(entries) if is_same(other)), None)


def time_of(entry: Entry) -> int:
    return moment_of(entry) if isinstance(entry, Event) else entry.position


def range_of(event: Event) -> Span | None:
    """The range that a label key edits. None for a patient mark and for ectopic beats."""
    if event.kind in (EventKind.PAUSE, EventKind.LONGEST_RR):
        return pause_location(event.span).span
    if event.kind is EventKind.PATIENT_MARK or event.kind.label is not None:
        return None
    return event.span


def strip_of(event: Event, findings: Findings) -> Span:
    """The strip to keep for the report: all of a short event, or a long one's best moment."""
    clock, extent = findings.review.clock, findings.review.extent
    length, margin = clock.position(_STRIP_S), clock.position(_STRIP_MARGIN_S)
    rows = -(-(event.span.length + 2 * margin) // length)
    if rows <= _MOST_STRIP_ROWS:
        length *= rows
        start = event.span.start - (length - event.span.length) // 2
    else:
        start = event.position - length // 3
    start = max(min(start, extent.stop - length), 0)
    return Span(start, min(start + length, extent.stop))


def _section(kind: EventKind, events: list[Event]) -> Section:
    verdicts = [event.verdict for event in events]
    # Rejected events count here too, so that the sections keep their order during a review.
    severity = max([event.severity for event in events], default=None)
    standing = len(events) - verdicts.count(Verdict.REJECTED)
    return Section(kind, events, standing, verdicts.count(Verdict.OPEN), severity)

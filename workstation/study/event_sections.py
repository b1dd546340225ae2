"""The findings' events and queue, arranged as lists to step through."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from workstation.recording import Span
from workstation.study.findings import Event, EventKind, Findings, QueueItem, Severity, Verdict
from workstation.study.locations import Location, pause_location

Entry = Event | QueueItem
"""In the queue, an item without an event is a group of like beats."""

_STRIP_S = 7
_STRIP_MARGIN_S = 1.2  # a beat before and a beat after
_MOST_STRIP_ROWS = 3
_OF_RATE = (EventKind.LOWEST_RATE, EventKind.HIGHEST_RATE)
_BEATLESS = (EventKind.DOUBTFUL_ASYSTOLE, EventKind.VF, EventKind.UNREADABLE, EventKind.UNLABELLED)


class Pile(Enum):
    QUEUE = "Review queue"
    ALL = "All events"


class Order(Enum):
    TIME = "By time"
    GRAVITY = "Worst first"


@dataclass(frozen=True)
class Section:
    key: Pile | EventKind
    entries: Sequence[Entry]
    standing: int
    """Those that are not rejected."""
    open: int
    severity: Severity | None = None

    @property
    def title(self) -> str:
        if self.key is EventKind.PATIENT_MARK:
            return "Patient marks and diary"
        return self.key.value if isinstance(self.key, Pile) else self.key.title


def sections_of(findings: Findings) -> list[Section]:
    """The queue, all events, the patient's marks, and then each kind, the gravest first."""
    by_kind: dict[EventKind, list[Event]] = defaultdict(list)
    for event in findings.events:
        by_kind[event.kind].append(event)
    marks = _section(EventKind.PATIENT_MARK, by_kind.pop(EventKind.PATIENT_MARK, []))
    kinds = [_section(kind, by_kind[kind]) for kind in EventKind if kind in by_kind]
    kinds.sort(key=lambda section: -(section.severity or 0))
    queue = [item.event or item for item in findings.queue]
    standing = sum(section.standing for section in (marks, *kinds))
    waiting = sum(section.open for section in (marks, *kinds))
    return [
        Section(Pile.QUEUE, queue, len(queue), len(queue)),
        Section(Pile.ALL, findings.events, standing, waiting),
        marks,
        *kinds,
    ]


def ordered(section: Section, order: Order) -> Sequence[Entry]:
    """The queue has an order of its own."""
    if section.key is Pile.QUEUE or order is Order.TIME:
        return section.entries
    concern = {kind: place for place, kind in enumerate(EventKind)}
    events = [entry for entry in section.entries if isinstance(entry, Event)]
    return sorted(
        events, key=lambda event: (-event.severity, concern[event.kind], -event.magnitude)
    )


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
    """The onset; but a lowest or highest rate has one moment, which the report prints too."""
    if isinstance(entry, Event) and entry.kind not in _OF_RATE:
        return entry.span.start
    return entry.position


def location_of(event: Event) -> Location:
    if event.kind is EventKind.PAUSE:
        return pause_location(event.span)
    if event.kind in _BEATLESS:
        return Location(event.position, event.span)
    if event.kind.label is not None:
        return Location(event.position, event.span, event.kind.label)
    return Location(event.position)


def strip_of(event: Event, findings: Findings) -> Span:
    """What to keep for the report: the whole of a short event, and else its telling moment."""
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
    # Rejected events keep their weight here, so that kinds do not change places under the hand.
    severity = max([event.severity for event in events], default=None)
    standing = len(events) - verdicts.count(Verdict.REJECTED)
    return Section(kind, events, standing, verdicts.count(Verdict.OPEN), severity)

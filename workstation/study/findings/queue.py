"""The review queue: first what matters most, and what the engine is least sure of."""

from dataclasses import dataclass

import numpy as np

from workstation.arrays import Positions
from workstation.study.events import Event, EventKind, Severity, Verdict
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.doubts import Doubt, doubts
from workstation.study.wording import counted

_WORTH_AN_EARLY_LOOK = 0.05
_QUOTED = (
    EventKind.PAUSE,
    EventKind.SVT,
    EventKind.ST,
    EventKind.LOWEST_RATE,
    EventKind.HIGHEST_RATE,
)
"""The summary quotes the worst of these, even where it is not serious."""
_CONCERN = {kind: rank for rank, kind in enumerate(EventKind)}
_NO_BEATS = np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class QueueItem:
    """An event to confirm or reject, or else a group of like beats to relabel or approve."""

    title: str
    reason: str
    position: int
    positions: Positions
    event: Event | None = None


def review_queue(findings: BasicFindings, events: tuple[Event, ...]) -> tuple[QueueItem, ...]:
    """Lesser events wait until the doubtful beats are settled, which makes many of them vanish."""
    urgent, later = _events(findings, events)
    groups = doubts(findings)
    early = sum(doubt.worth >= _WORTH_AN_EARLY_LOOK for doubt in groups)
    items = [_of_beats(doubt, findings) for doubt in groups]
    return (*map(_of_event, urgent), *items[:early], *map(_of_event, later), *items[early:])


def _events(findings: BasicFindings, listed: tuple[Event, ...]) -> tuple[list[Event], list[Event]]:
    """Urgent: whatever is critical, and the worst of each serious kind."""
    flagged = {(e.lead, e.span) for e in findings.st_episodes if e.axis_shift}
    serious, rejected = Severity.SERIOUS, Verdict.REJECTED  # looking them up takes most of the loop
    events = [
        event
        for event in listed
        if (event.severity >= serious or event.kind in _QUOTED) and event.verdict is not rejected
    ]
    events.sort(key=lambda event: (-event.severity, _CONCERN[event.kind], -event.magnitude))
    urgent, later, seen = [], [], set()
    for event in events:
        is_worst, is_serious = event.kind not in seen, event.severity >= Severity.SERIOUS
        seen.add(event.kind)
        if event.verdict is Verdict.CONFIRMED:
            continue
        if event.severity is Severity.CRITICAL or (is_worst and is_serious):
            urgent.append(event)
        elif is_worst or is_serious or (event.lead, event.span) in flagged:
            later.append(event)
    return urgent, later


def _of_event(event: Event) -> QueueItem:
    return QueueItem(event.title, event.detail, event.position, _NO_BEATS, event)


def _of_beats(doubt: Doubt, findings: BasicFindings) -> QueueItem:
    positions = findings.review.beats.position[doubt.rows]
    return QueueItem(doubt.title, counted(len(positions), "beat"), int(positions[0]), positions)

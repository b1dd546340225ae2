"""Finds the serious findings that an edit has taken away, so that none goes without a word."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from workstation.study.events import Event, EventKind, Verdict
from workstation.study.findings import Findings
from workstation.study.findings.annotation import overlapping
from workstation.study.review import Review
from workstation.study.wording import counted

_MOST_TIMED = 2


def missing(events: Iterable[Event], remaining: Sequence[Event]) -> tuple[Event, ...]:
    """Those of which less than half is left, in kind and in severity; marked as rejected."""
    unchanged = set(map(id, remaining))
    if not (changed := [event for event in events if id(event) not in unchanged]):
        return ()
    by_kind: dict[EventKind, list[Event]] = defaultdict(list)
    for event in sorted(remaining, key=lambda event: event.span.start):
        by_kind[event.kind].append(event)

    def remains(event: Event) -> bool:
        if event.kind is EventKind.DOUBTFUL_ASYSTOLE and overlapping(
            by_kind[EventKind.PAUSE], event.span
        ):
            return True  # once confirmed, it is a pause
        left = (
            e for e in overlapping(by_kind[event.kind], event.span) if e.severity >= event.severity
        )
        return 2 * sum(e.span.overlap(event.span) for e in left) >= event.span.length

    return tuple(replace(e, verdict=Verdict.REJECTED) for e in changed if not remains(e))


def with_removed(review: Review, removed: tuple[Event, ...]) -> Review:
    """A finding that is removed once more is listed once."""
    if not removed:
        return review
    return replace(review, removed=(*missing(review.removed, removed), *removed))


def removal_text(removed: Sequence[Event], findings: Findings) -> str:
    """Every kind by name; and each finding with its time, where they are few."""
    if len(removed) <= _MOST_TIMED:
        return "; ".join(_one_text(event, findings) for event in removed)
    titles = [event.title for event in removed]
    return "; ".join(f"{t}, {counted(titles.count(t), 'episode')}" for t in dict.fromkeys(titles))


def _one_text(event: Event, findings: Findings) -> str:
    in_part = any(e.kind is event.kind and e.span.overlap(event.span) for e in findings.serious)
    at = findings.review.clock.time_text(event.span.start)
    return f"{event.title} at {at} ({event.detail}){', all but a part' * in_part}"

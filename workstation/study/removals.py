"""Finds the serious findings that an edit has taken away, so that none goes unnoticed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from workstation.language import Text, join_text
from workstation.study.events import Event, EventKind, Verdict
from workstation.study.findings import Findings
from workstation.study.findings.annotation import overlapping
from workstation.study.review import Review

_MOST_TIMED = 2  # more, each with its time and detail, would make the notice too long to read


def missing(events: Iterable[Event], remaining: Sequence[Event]) -> tuple[Event, ...]:
    """The events of which less than half remains at the same kind and severity, as rejected."""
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
    """The review with these added to its removed findings. One removed twice is listed once."""
    if not removed:
        return review
    return replace(review, removed=(*missing(review.removed, removed), *removed))


def removal_text(removed: Sequence[Event], findings: Findings) -> str:
    """Lists removed findings: each with its time if they are few, or else a count of each kind."""
    if len(removed) <= _MOST_TIMED:
        return join_text("; ", (_one_text(event, findings) for event in removed))
    counts = Counter(event.title for event in removed)
    kinds = (
        Text("{title}, {n:,} episode", "{title}, {n:,} episodes", title=title, n=n)
        for title, n in counts.items()
    )
    return join_text("; ", kinds)


def _one_text(event: Event, findings: Findings) -> str:
    in_part = any(e.kind is event.kind and e.span.overlap(event.span) for e in findings.serious)
    at = findings.review.clock.time_text(event.span.start)
    title, detail = event.title, event.detail
    if in_part:
        return Text(
            "{title} at {time} ({detail}), all but a part", title=title, time=at, detail=detail
        )
    return Text("{title} at {time} ({detail})", title=title, time=at, detail=detail)

"""The review queue: the findings that the report depends on, the most serious first."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from workstation.arrays import Positions
from workstation.recording.spans import without
from workstation.study.events import (
    EPISODE_OF_EVENT,
    RATE_EXTREMES,
    Event,
    EventKind,
    Severity,
    Verdict,
    gravity,
)
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.doubts import Doubt, doubts
from workstation.study.findings.phrases import beats_text
from workstation.study.review import Review

_NOT_PRINTED = (
    EventKind.SUPRAVENTRICULAR_PAIR,
    EventKind.SUPRAVENTRICULAR_BIGEMINY,
    EventKind.SUPRAVENTRICULAR_TRIGEMINY,
    EventKind.UNLABELLED,
    EventKind.UNREADABLE,
)
"""Trivial kinds, of which page one gives no more than a count."""
_NO_BEATS = np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class QueueItem:
    """An event to confirm or reject, or else a group of similar beats to relabel or approve."""

    title: str
    reason: str
    position: int
    positions: Positions
    event: Event | None = None


def review_queue(findings: BasicFindings, events: tuple[Event, ...]) -> tuple[QueueItem, ...]:
    """Every serious finding, every symptom, the extremes of page one, and then doubtful beats."""
    rejected, serious = Verdict.REJECTED, Severity.SERIOUS  # looking them up slows the loops
    standing = sorted((event for event in events if event.verdict is not rejected), key=gravity)
    lesser = [event for event in _extremes(findings, standing) if event.severity < serious]
    chosen = [
        *(event for event in standing if event.severity >= serious),
        *(event for event in events if event.kind is EventKind.PATIENT_MARK),
        *lesser,
    ]
    waiting = (e for e in chosen if e.verdict is Verdict.OPEN and not _is_own(e, findings.review))
    return (*map(_of_event, waiting), *(_of_beats(doubt, findings) for doubt in doubts(findings)))


def _extremes(findings: BasicFindings, standing: list[Event]) -> Iterator[Event]:
    """The worst of each kind, the fastest runs, sinus rates, and ST that posture may explain."""
    flagged = {episode.span for episode in findings.st_episodes if episode.axis_shift}
    for runs in (findings.ventricular_runs, findings.supraventricular_runs):
        flagged |= {max(runs, key=lambda run: run.rate_bpm).span} if runs else set()
    flagged |= {event.span for event in standing if event.kind in RATE_EXTREMES}
    starts, seen = {span.start for span in flagged}, {*_NOT_PRINTED, EventKind.PATIENT_MARK}
    for event in standing:
        if event.kind not in seen or (event.span.start in starts and event.span in flagged):
            seen.add(event.kind)
            yield event


def _is_own(event: Event, review: Review) -> bool:
    """Whether the operator marked the whole event, so that it needs no review."""
    if not review.range_marks or (kind := EPISODE_OF_EVENT.get(event.kind)) is None:
        return False
    marked = (mark.span for mark in review.range_marks if mark.present and mark.kind is kind)
    confirmed = {ruling.event.span for ruling in review.rulings}  # confirming leaves a mark too
    return not without([event.span], (span for span in marked if span not in confirmed))


def _of_event(event: Event) -> QueueItem:
    return QueueItem(event.title, event.detail, event.position, _NO_BEATS, event)


def _of_beats(doubt: Doubt, findings: BasicFindings) -> QueueItem:
    positions = findings.review.beats.position[doubt.rows]
    return QueueItem(doubt.title, beats_text(len(positions)), int(positions[0]), positions)

"""Confirming and rejecting events. A rejection changes what the event was made of.

No count is ever adjusted: the beats or the time are relabelled, and the counts follow.
"""

from dataclasses import dataclass, replace

import numpy as np

from workstation.analysis import EpisodeKind, Label
from workstation.arrays import Positions
from workstation.language import Text, stored_text
from workstation.recording import Span
from workstation.study.edits.base import Edit
from workstation.study.errors import EditRefused
from workstation.study.events import (
    BEATLESS_KINDS,
    EPISODE_OF_EVENT,
    SAME_EDGE_S,
    Event,
    EventKind,
    Verdict,
    moment_of,
)
from workstation.study.own_words import stored_text_quoting
from workstation.study.ranges import RangeMark
from workstation.study.review import NamedRange, Review, Ruling

# "Not ventricular" leaves open whether it was aberrant, normal or noise.
_ONCE_REJECTED = {Label.VENTRICULAR: Label.UNCLASSIFIED, Label.SUPRAVENTRICULAR: Label.NORMAL}
_NO_BEATS = np.empty(0, dtype=np.int64)


@dataclass(frozen=True)
class Confirm(Edit):
    """Confirms an event, or restores a rejected one. A doubtful asystole becomes a pause."""

    event: Event

    def apply(self, review: Review) -> Review:
        event, earlier = self.event, _ruling_on(self.event, review)
        rejected = earlier if earlier and earlier.event.verdict is Verdict.REJECTED else None
        if (label := _relabelled_class(event)) is not None:
            positions = rejected.relabelled if rejected else _beats_of(event, label, review)
            if event in review.removed and not rejected:
                positions = _beats_of_removed_run(event, review)
            review = _labelled(review, positions, label)
        elif kind := EPISODE_OF_EVENT.get(event.kind):
            review = review.with_ranges(RangeMark(kind, event.span, present=True))
        elif event.kind in BEATLESS_KINDS:
            doubts = (EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS, EpisodeKind.UNREADABLE)
            review = review.with_ranges(
                *(RangeMark(kind, event.span, present=False) for kind in doubts)
            )
        elif event.kind is EventKind.NAMED and _named(event) not in review.named_ranges:
            review = replace(review, named_ranges=(*review.named_ranges, _named(event)))
        return _ruled(review, Ruling(replace(event, verdict=Verdict.CONFIRMED), _NO_BEATS), earlier)

    def describe(self, review: Review) -> str:
        return Text(
            "Confirm “{title:}” at {time}",
            title=self.event.title,
            time=_time_of(self.event, review),
        )

    def recalled(self, english: str) -> str:
        return recalled_about(self.event, english)


@dataclass(frozen=True)
class Reject(Edit):
    """Rejects an event. `EventKind.rejection` says what becomes of its beats or its time."""

    event: Event

    def apply(self, review: Review) -> Review:
        event, earlier, positions = self.event, _ruling_on(self.event, review), _NO_BEATS
        if not event.rejectable:
            raise EditRefused(
                Text("“{title}” is no finding, so it cannot be rejected.", title=event.kind.title)
            )
        if event.verdict is Verdict.REJECTED:
            raise EditRefused(Text("This event is rejected already; confirm it to bring it back."))
        if (label := _relabelled_class(event)) is not None:
            positions = _beats_of(event, label, review)
            review = _labelled(review, positions, _ONCE_REJECTED[label])
        elif kind := EPISODE_OF_EVENT.get(event.kind):
            review = review.with_ranges(RangeMark(kind, event.span, present=False))
        elif event.kind in BEATLESS_KINDS:
            span = _clear_of_beats(event.span, review)
            review = review.with_ranges(RangeMark(EpisodeKind.UNREADABLE, span, present=True))
        elif event.kind is EventKind.NAMED:
            others = tuple(one for one in review.named_ranges if one != _named(event))
            review = replace(review, named_ranges=others)
        return _ruled(review, Ruling(replace(event, verdict=Verdict.REJECTED), positions), earlier)

    def describe(self, review: Review) -> str:
        return Text(
            "Reject “{title:}” at {time}", title=self.event.title, time=_time_of(self.event, review)
        )

    def recalled(self, english: str) -> str:
        return recalled_about(self.event, english)


def recalled_about(event: Event, english: str) -> str:
    """A stored description that quotes the event's title, which may be a user's words."""
    if isinstance(event.title, Text):
        return stored_text(english)
    return stored_text_quoting(english, event.title)


def _relabelled_class(event: Event) -> Label | None:
    """The class of the beats that a verdict relabels. A rejected R-on-T stays ventricular."""
    return None if event.kind is EventKind.R_ON_T else event.kind.label


def _ruling_on(event: Event, review: Review) -> Ruling | None:
    rate_hz = review.clock.sampling_rate_hz
    return next((ruling for ruling in review.rulings if ruling.event.is_same(event, rate_hz)), None)


def _ruled(review: Review, ruling: Ruling, earlier: Ruling | None) -> Review:
    others = tuple(other for other in review.rulings if other is not earlier)
    return replace(review, rulings=(*others, ruling))


def _beats_of(event: Event, label: Label, review: Review) -> Positions:
    beats = review.table.beats
    rows = beats.rows_between(event.span.start, event.span.stop)
    return np.asarray(beats.position[rows][beats.label[rows] == label])


def _beats_of_removed_run(event: Event, review: Review) -> Positions:
    """Every beat in the run but the fusion beats, as a run holds no other class."""
    beats = review.table.beats
    rows = beats.rows_between(event.span.start, event.span.stop)
    return np.asarray(beats.position[rows][beats.label[rows] != Label.FUSION])


def _named(event: Event) -> NamedRange:
    return NamedRange(event.span, event.title)


def _labelled(review: Review, positions: Positions, label: Label) -> Review:
    rows = review.table.rows_at(positions)
    if not len(rows):
        raise EditRefused(Text("The beats of this event have changed since; select it again."))
    return review.with_table(review.table.labelled(rows, label))


def _clear_of_beats(span: Span, review: Review) -> Span:
    """The span less a margin at each beat, as a new analysis may move the beats a little."""
    margin = min(review.clock.position(SAME_EDGE_S), span.length // 3)
    opening, closing = (len(review.table.rows_at(end)) for end in (span.start, span.stop))
    return Span(span.start + margin * opening, span.stop - margin * closing)


def _time_of(event: Event, review: Review) -> str:
    return review.clock.full_text(moment_of(event))

"""The base class of all edits, and what several of them share."""

from abc import ABC, abstractmethod
from typing import ClassVar

from workstation.language import Text, stored_text
from workstation.recording import Span
from workstation.study.errors import EditRefused
from workstation.study.review import Review
from workstation.study.wording import lasting


class Edit(ABC):
    """One change to a study. Pass it to `Study.apply`."""

    undoable: ClassVar[bool] = True

    @abstractmethod
    def apply(self, review: Review) -> Review:
        """The review after the edit, or `EditRefused`. It must be pure, as journals replay it."""

    @abstractmethod
    def describe(self, review: Review) -> str:
        """What the audit trail and the Undo menu say, given the review that accepted the edit."""

    def recalled(self, english: str) -> str:
        """The description that was stored with this edit, made translatable again."""
        return stored_text(english)


def within_recording(span: Span, review: Review) -> Span:
    """The part of the span that lies in the recording. If there is none, the edit is refused."""
    clipped = Span(int(max(span.start, 0)), int(min(span.stop, review.extent.stop)))
    if clipped.length <= 0:
        raise EditRefused(Text("That range holds none of the recording; select another."))
    return clipped


def span_text(span: Span, review: Review) -> str:
    """Such as "7.0 s from 2026-03-28 09:15:00"."""
    span, clock = within_recording(span, review), review.clock
    return Text(
        "{duration} from {time}",
        context="a range",
        duration=lasting(clock.seconds(span.length)),
        time=clock.full_text(span.start),
    )

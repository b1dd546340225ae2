"""What every edit offers."""

from abc import ABC, abstractmethod
from typing import ClassVar

from workstation.recording import Span
from workstation.study.errors import EditRefused
from workstation.study.review import Review
from workstation.study.wording import lasting


class Edit(ABC):
    undoable: ClassVar[bool] = True

    @abstractmethod
    def apply(self, review: Review) -> Review:
        """A pure function, as the journal is replayed through it. It may raise `EditRefused`."""

    @abstractmethod
    def describe(self, review: Review) -> str:
        """What the audit trail and the Undo menu say, given the review that accepted the edit."""


def within_recording(span: Span, review: Review) -> Span:
    clipped = Span(int(max(span.start, 0)), int(min(span.stop, review.extent.stop)))
    if clipped.length <= 0:
        raise EditRefused("That range holds none of the recording; select another.")
    return clipped


def span_text(span: Span, review: Review) -> str:
    span, clock = within_recording(span, review), review.clock
    return f"{lasting(clock.seconds(span.length))} from {clock.full_text(span.start)}"

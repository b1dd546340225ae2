"""Where the ECG behind a finding is, and which of its beats belong to the finding."""

from dataclasses import dataclass

from workstation.analysis import Label
from workstation.recording import Span


@dataclass(frozen=True)
class Location:
    position: int
    span: Span | None = None
    """With a label, the beats of that class in it are selected; without, the stretch itself."""
    label: Label | None = None


def pause_location(span: Span) -> Location:
    """The time between a pause's two beats, so that X marks it artefact and keeps them both."""
    return Location(span.start, Span(span.start + 1, span.stop))

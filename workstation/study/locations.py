"""Where the ECG behind a finding is, and which of its beats belong to the finding."""

from dataclasses import dataclass

from workstation.analysis import Label
from workstation.recording import Span


@dataclass(frozen=True)
class Location:
    position: int
    span: Span | None = None
    """What to select: the stretch itself or, if there is a label, its beats of that class."""
    label: Label | None = None


def pause_location(span: Span) -> Location:
    """Selects the time between a pause's two beats, so that marking it artefact keeps both."""
    return Location(span.start, Span(span.start + 1, span.stop))

"""Takes the desk to the ECG behind a finding, and selects what a key should then act on."""

from dataclasses import dataclass

from workstation.analysis import Label
from workstation.gui import navigation
from workstation.gui.desk import Desk
from workstation.recording import Span

_NEAR_BEAT_S = 2


@dataclass(frozen=True)
class Place:
    position: int
    span: Span | None = None
    """With a label, the beats of that class in it are selected; without, the stretch itself."""
    label: Label | None = None


def visit(desk: Desk, place: Place, name: str = "") -> None:
    if place.span is None:
        navigation.go_near(desk, place.position, desk.recording.clock.position(_NEAR_BEAT_S))
        return
    if place.label is None:
        desk.select_span(place.span, name, follow=False)
    else:
        beats = desk.beats[desk.beats.rows_between(place.span.start, place.span.stop)]
        desk.select_beats(beats.position[beats.label == place.label], name, follow=False)
    desk.place_cursor(place.position)


def pause_place(span: Span) -> Place:
    """The time between a pause's two beats, so that X marks it artefact and keeps them both."""
    return Place(span.start, Span(span.start + 1, span.stop))

"""What a press of the right button selects on the ECG, before the menu opens."""

import numpy as np

from workstation.gui.session.session import Session
from workstation.paper.stretches import Stretch, stretches_in
from workstation.recording import Span
from workstation.recording.spans import positions_in


def select_for_menu(session: Session, position: int, reach: int) -> None:
    """Select the beat within `reach` samples, or else the episode at this position.

    The selection stays if it already holds that beat or position, or holds beats of that episode.
    """
    selection, here = session.selection, Span(position, position + 1)
    if selection.span and selection.span.overlap(here):
        return
    row = session.nearest_row(position)
    if row is not None and abs((beat := int(session.beats.position[row])) - position) <= reach:
        if not selection.holds(np.array([beat]))[0]:
            session.go_to_beat(row)
    elif selection.event and selection.event.span.overlap(here):
        return
    elif found := stretches_in(session.review, here):
        shortest = min(found, key=lambda stretch: stretch.span.length)
        if selection.span or not len(positions_in(selection.positions, shortest.span)):
            select_stretch(session, shortest)
            session.place_cursor(position)


def select_stretch(session: Session, stretch: Stretch) -> None:
    """Select an episode's span. If it is selected already, perhaps as an event, do nothing."""
    if session.selection.span != stretch.span:
        session.select_span(stretch.span, stretch.name, follow=False)

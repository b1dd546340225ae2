"""Moves the session's cursor."""

import numpy as np

from workstation.gui.session.session import Session
from workstation.language import Text
from workstation.recording import Span
from workstation.study.events import EPISODE_OF_EVENT, Event, gravity
from workstation.study.findings import EventKind, Severity, Verdict
from workstation.study.locations import Location

_PAGE_OVERLAP = 0.1
_NEAR_BEAT_S = 2
_MARKED = (
    *EPISODE_OF_EVENT,
    EventKind.DOUBTFUL_ASYSTOLE,
    EventKind.UNREADABLE,
    EventKind.UNLABELLED,
    EventKind.NAMED,
)


def step_beat(session: Session, by: int) -> None:
    """Go to the next (1) or previous (-1) beat."""
    if (row := _neighbour(session, by)) is not None:
        session.go_to_beat(row)


def extend_selection(session: Session, by: int) -> None:
    """Move one end of a run of selected beats, as Shift and an arrow do in text."""
    if (row := _neighbour(session, by)) is None:
        return
    anchor, here, chosen = row, session.beat_row, session.selection.positions
    if here is not None:
        ends = session.rows_of(chosen[[0, -1]]).tolist() if len(chosen) else [here, here]
        unbroken = ends[1] - ends[0] + 1 == len(chosen)
        anchor = sum(ends) - here if unbroken and here in ends else here
    first, last = sorted((anchor, row))
    session.select_beats(session.beats.position[first : last + 1], follow=False)
    session.place_cursor(int(session.beats.position[row]))


def step_in_selection(session: Session, by: int) -> None:
    """Look at the next or previous selected beat, and keep them all selected."""
    chosen = session.selection.positions
    index = int(np.searchsorted(chosen, session.cursor, "right" if by > 0 else "left")) - (by < 0)
    if 0 <= index < len(chosen):
        session.place_cursor(int(chosen[index]))
        session.say(
            Text("Beat {number:,} of the {count:,} selected", number=index + 1, count=len(chosen))
        )
    elif by > 0:
        session.say(Text("No selected beat comes later."))
    else:
        session.say(Text("No selected beat comes earlier."))


def turn_strip(session: Session, by: int) -> None:
    session.move_to(session.cursor + by * round(session.strip_span.length * (1 - _PAGE_OVERLAP)))


def nudge_cursor(session: Session, seconds: float) -> None:
    session.move_to(session.cursor + session.recording.clock.position(seconds))


def go_near(session: Session, position: int, reach: int) -> None:
    """Go to the nearest beat within `reach` samples, or else to the position itself."""
    row = session.nearest_row(position)
    if row is not None and abs(int(session.beats.position[row]) - position) <= reach:
        session.go_to_beat(row)
    else:
        session.move_to(position)


def open_at_gravest(session: Session) -> None:
    """Put the cursor on the gravest event, as the start only shows the recorder being put on."""
    standing = [
        event
        for event in session.findings.events
        if event.severity > Severity.INFO and event.verdict is not Verdict.REJECTED
    ]
    if standing:
        gravest = min(standing, key=gravity)
        # The strip then shows its onset, and as much of the rest as fits.
        ahead = min(gravest.span.length // 2, session.strip_span.length // 3)
        go_near(session, gravest.span.start + ahead, session.recording.clock.position(1))
        session.clear_selection()
        session.cursor_untouched = True


def select_episode(session: Session) -> None:
    """Select the marked stretch that the cursor is in, so that it can be cleared or changed."""
    if event := episode_at_cursor(session):
        session.select_entry(event)
    else:
        session.say(Text("The cursor is in no marked rhythm, named event or artefact."))


def episode_at_cursor(session: Session) -> Event | None:
    """The marked stretch that the cursor is in; the shortest, if several overlap."""
    here = Span(session.cursor, session.cursor + 1)
    found = (
        event
        for event in session.findings.events
        if event.kind in _MARKED
        and event.verdict is not Verdict.REJECTED
        and event.span.overlap(here)
    )
    return min(found, key=lambda event: event.span.length, default=None)


def _neighbour(session: Session, by: int) -> int | None:
    row = session.beat_row
    if row is None:
        row = int(np.searchsorted(session.beats.position, session.cursor)) - (by > 0)
    return row + by if 0 <= row + by < len(session.beats) else None


def visit(session: Session, location: Location, name: str = "") -> None:
    """Go to the ECG behind a finding, and select what a key should then act on."""
    if location.span is None:
        go_near(session, location.position, session.recording.clock.position(_NEAR_BEAT_S))
        return
    if location.label is None:
        session.select_span(location.span, name, follow=False)
    else:
        beats = session.beats[session.beats.rows_between(location.span.start, location.span.stop)]
        session.select_beats(beats.position[beats.label == location.label], name, follow=False)
    session.place_cursor(location.position)

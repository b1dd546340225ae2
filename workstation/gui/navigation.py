"""Moves the desk's cursor."""

import numpy as np

from workstation.gui.desk import Desk
from workstation.recording import Span
from workstation.study.findings import EventKind, Severity, Verdict

_PAGE_OVERLAP = 0.1


def step_beat(desk: Desk, by: int) -> None:
    """Go to the next (1) or previous (-1) beat."""
    if (row := _neighbour(desk, by)) is not None:
        desk.go_to_beat(row)


def extend_selection(desk: Desk, by: int) -> None:
    """Move one end of a run of selected beats, as Shift and an arrow do in text."""
    if (row := _neighbour(desk, by)) is None:
        return
    anchor, here, chosen = row, desk.beat_row, desk.selection.positions
    if here is not None:
        ends = desk.rows_of(chosen[[0, -1]]).tolist() if len(chosen) else [here, here]
        unbroken = ends[1] - ends[0] + 1 == len(chosen)
        anchor = sum(ends) - here if unbroken and here in ends else here
    first, last = sorted((anchor, row))
    desk.select_beats(desk.beats.position[first : last + 1], follow=False)
    desk.place_cursor(int(desk.beats.position[row]))


def step_in_selection(desk: Desk, by: int) -> None:
    """Look at the next or previous selected beat, and keep them all selected."""
    chosen = desk.selection.positions
    index = int(np.searchsorted(chosen, desk.cursor, "right" if by > 0 else "left")) - (by < 0)
    if 0 <= index < len(chosen):
        desk.place_cursor(int(chosen[index]))
        desk.say(f"Beat {index + 1:,} of the {len(chosen):,} selected")
    else:
        desk.say(f"No selected beat comes {'later' if by > 0 else 'earlier'}.")


def turn_strip(desk: Desk, by: int) -> None:
    desk.move_to(desk.cursor + by * round(desk.strip_span.length * (1 - _PAGE_OVERLAP)))


def nudge_cursor(desk: Desk, seconds: float) -> None:
    desk.move_to(desk.cursor + desk.recording.clock.position(seconds))


def go_near(desk: Desk, position: int, reach: int) -> None:
    """Go to the nearest beat within `reach` samples, or else to the position itself."""
    row = desk.nearest_row(position)
    if row is not None and abs(int(desk.beats.position[row]) - position) <= reach:
        desk.go_to_beat(row)
    else:
        desk.move_to(position)


def open_at_gravest(desk: Desk) -> None:
    """Begin with what matters most, rather than with the recorder being put on."""
    concern = {kind: -place for place, kind in enumerate(EventKind)}
    standing = [
        event
        for event in desk.findings.events
        if event.severity > Severity.INFO and event.verdict is not Verdict.REJECTED
    ]
    if standing:
        gravest = max(standing, key=lambda e: (e.severity, concern[e.kind], e.magnitude))
        # In sight from its onset, with as much as fits of the rest.
        ahead = min(gravest.span.length // 2, desk.strip_span.length // 3)
        go_near(desk, gravest.span.start + ahead, desk.recording.clock.position(1))
        desk.clear_selection()
        desk.cursor_untouched = True


def select_episode(desk: Desk) -> None:
    """Select the marked stretch that the cursor is in, so that it can be cleared or changed."""
    here = Span(desk.cursor, desk.cursor + 1)
    spans = [episode.span for episode in desk.review.episodes if episode.span.overlap(here)]
    if spans:
        desk.select_span(min(spans, key=lambda span: span.length), follow=False)
    else:
        desk.say("The cursor is in no episode of AF, flutter, VF or artefact.")


def _neighbour(desk: Desk, by: int) -> int | None:
    row = desk.beat_row
    if row is None:
        row = int(np.searchsorted(desk.beats.position, desk.cursor)) - (by > 0)
    return row + by if 0 <= row + by < len(desk.beats) else None

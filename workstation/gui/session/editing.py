"""The edits that act on the session's cursor and selection, whichever view made them."""

import numpy as np

from workstation.analysis import EpisodeKind, Label
from workstation.gui.session.session import Session
from workstation.recording import Span
from workstation.study import edits

_KEPT_STRIP_S = 7
_CLEARED_FIRST = (
    EpisodeKind.ATRIAL_FIBRILLATION,
    EpisodeKind.ATRIAL_FLUTTER,
    EpisodeKind.VENTRICULAR_FIBRILLATION,
    EpisodeKind.UNREADABLE,
)


def label_selection(session: Session, label: Label) -> None:
    if label is Label.ARTEFACT and session.selection.span:
        # To strike out only its beats would leave the stretch counted as a pause.
        mark_range(session, EpisodeKind.UNREADABLE)
    elif _has_beats(session):
        session.apply(edits.Relabel(session.selection.positions, label))


def delete_selection(session: Session) -> None:
    if _has_beats(session):
        session.apply(edits.DeleteBeats(session.selection.positions))


def insert_beat(session: Session, label: Label) -> None:
    if session.apply(edits.InsertBeat(session.cursor, label)):
        session.select_beats([session.cursor])


def move_beat_by(session: Session, seconds: float) -> None:
    if (row := session.beat_row) is None:
        session.say("Put the cursor on a beat first.")
    else:
        move_beat_to(
            session, int(session.beats.position[row]) + session.recording.clock.position(seconds)
        )


def move_beat_to(session: Session, target: int) -> None:
    row = session.beat_row
    if row is not None and session.apply(edits.MoveBeat(int(session.beats.position[row]), target)):
        session.move_to(target)


def start_range(session: Session) -> None:
    session.range_start = session.cursor
    session.say("Move to the end of the range, and press ].")


def end_range(session: Session) -> None:
    if session.range_start is None:
        session.say("Press [ at the start of the range first.")
        return
    start, last = sorted((session.range_start, session.cursor))
    session.range_start = None
    session.select_span(Span(start, last + 1), follow=False)
    session.say("X marks the range as artefact, A as AF and W as VF; Backspace clears it.")


def mark_range(session: Session, kind: EpisodeKind) -> None:
    if span := _range(session):
        session.apply(edits.MarkRange(span, kind))


def clear_range(session: Session) -> None:
    """One kind at a time, the rhythms first: noise that is cleared with them becomes a pause."""
    if span := _range(session):
        present = {
            episode.kind for episode in session.review.episodes if episode.span.overlap(span)
        }
        session.apply(
            edits.ClearRange(span, next((k for k in _CLEARED_FIRST if k in present), None))
        )


def keep_strip(session: Session) -> None:
    """Keep the seconds around the cursor. With no caption, their name follows later edits."""
    length = session.recording.clock.position(_KEPT_STRIP_S)
    total = session.recording.signal.sample_count
    start = int(np.clip(session.cursor - length // 3, 0, max(total - length, 0)))
    span = Span(start, min(start + length, total))
    session.apply(edits.KeepStrip(span))


def _has_beats(session: Session) -> bool:
    if not len(session.selection):
        session.say("Select a beat first.")
    return len(session.selection) > 0


def _range(session: Session) -> Span | None:
    if session.selection.span is None:
        session.say("Select a range first: drag over the strip, or press [ and ] at its ends.")
    return session.selection.span

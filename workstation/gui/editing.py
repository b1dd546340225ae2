"""The edits that act on the desk's cursor and selection, whichever view made them."""

import numpy as np

from workstation.analysis import EpisodeKind, Label
from workstation.gui.desk import Desk
from workstation.recording import Span
from workstation.study import edits

_KEPT_STRIP_S = 7
_CLEARED_FIRST = (
    EpisodeKind.ATRIAL_FIBRILLATION,
    EpisodeKind.ATRIAL_FLUTTER,
    EpisodeKind.VENTRICULAR_FIBRILLATION,
    EpisodeKind.UNREADABLE,
)


def label_selection(desk: Desk, label: Label) -> None:
    if label is Label.ARTEFACT and desk.selection.span:
        # To strike out only its beats would leave the stretch counted as a pause.
        mark_range(desk, EpisodeKind.UNREADABLE)
    elif _has_beats(desk):
        desk.apply(edits.Relabel(desk.selection.positions, label))


def delete_selection(desk: Desk) -> None:
    if _has_beats(desk):
        desk.apply(edits.DeleteBeats(desk.selection.positions))


def insert_beat(desk: Desk, label: Label) -> None:
    if desk.apply(edits.InsertBeat(desk.cursor, label)):
        desk.select_beats([desk.cursor])


def move_beat_by(desk: Desk, seconds: float) -> None:
    if (row := desk.beat_row) is None:
        desk.say("Put the cursor on a beat first.")
    else:
        move_beat_to(desk, int(desk.beats.position[row]) + desk.recording.clock.position(seconds))


def move_beat_to(desk: Desk, target: int) -> None:
    row = desk.beat_row
    if row is not None and desk.apply(edits.MoveBeat(int(desk.beats.position[row]), target)):
        desk.move_to(target)


def start_range(desk: Desk) -> None:
    desk.range_start = desk.cursor
    desk.say("Move to the end of the range, and press ].")


def end_range(desk: Desk) -> None:
    if desk.range_start is None:
        desk.say("Press [ at the start of the range first.")
        return
    start, last = sorted((desk.range_start, desk.cursor))
    desk.range_start = None
    desk.select_span(Span(start, last + 1), follow=False)
    desk.say("X marks the range as artefact, A as AF and W as VF; Backspace clears it.")


def mark_range(desk: Desk, kind: EpisodeKind) -> None:
    if span := _range(desk):
        desk.apply(edits.MarkRange(span, kind))


def clear_range(desk: Desk) -> None:
    """One kind at a time, the rhythms first: noise that is cleared with them becomes a pause."""
    if span := _range(desk):
        present = {episode.kind for episode in desk.review.episodes if episode.span.overlap(span)}
        desk.apply(edits.ClearRange(span, next((k for k in _CLEARED_FIRST if k in present), None)))


def keep_strip(desk: Desk) -> None:
    """Keep the seconds around the cursor. With no caption, their name follows later edits."""
    length = desk.recording.clock.position(_KEPT_STRIP_S)
    total = desk.recording.signal.sample_count
    start = int(np.clip(desk.cursor - length // 3, 0, max(total - length, 0)))
    span = Span(start, min(start + length, total))
    desk.apply(edits.KeepStrip(span))


def _has_beats(desk: Desk) -> bool:
    if not len(desk.selection):
        desk.say("Select a beat first.")
    return len(desk.selection) > 0


def _range(desk: Desk) -> Span | None:
    if desk.selection.span is None:
        desk.say("Select a range first: drag over the strip, or press [ and ] at its ends.")
    return desk.selection.span

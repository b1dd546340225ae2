"""The edits that act on the session's cursor and selection, whichever view made them."""

import numpy as np

from workstation.analysis import EpisodeKind, Label
from workstation.gui.session.session import Session
from workstation.language import Text, join_text
from workstation.recording import PatientMark, Span
from workstation.study import edits
from workstation.study.automatic_strips import AutomaticStrip
from workstation.study.beat_types import BeatType
from workstation.study.complexes import complexes_for
from workstation.study.event_sections import strip_of
from workstation.study.events import EPISODE_OF_EVENT, EventKind, Verdict
from workstation.study.findings import RhythmKind
from workstation.study.ranges import RHYTHMS
from workstation.study.review import BlockType, KeptStrip, StripChoice

_KEPT_STRIP_S = 7
_CLEARED_FIRST = (*RHYTHMS, EpisodeKind.VENTRICULAR_FIBRILLATION, EpisodeKind.UNREADABLE)


def confirm(session: Session) -> bool:
    """Confirm the selected event, or mark the selected beats as reviewed. False if it fails."""
    selection = session.selection
    if event := selection.event:
        return event.verdict is not Verdict.OPEN or session.apply(edits.Confirm(event))
    if len(selection):
        return session.apply(edits.MarkReviewed(selection.positions))
    session.say(Text("Select an event or some beats first."))
    return False


def can_take_back(session: Session) -> bool:
    event = session.selection.event
    return event.verdict is Verdict.REJECTED if event else has_beats(session)


def take_back(session: Session) -> None:
    """Restore an event that is struck through, or make beats wait for review again."""
    if not can_take_back(session):
        session.say(Text("Select an event that is struck through, or some reviewed beats."))
    elif event := session.selection.event:
        session.apply(edits.Confirm(event))
    else:
        session.apply(edits.MarkReviewed(session.selection.positions, reviewed=False))


def can_reject(session: Session) -> bool:
    event = session.selection.event
    return event is not None and event.rejectable and event.verdict is not Verdict.REJECTED


def reject(session: Session) -> None:
    if (event := session.selection.event) and event.verdict is Verdict.REJECTED:
        session.say(Text("This event is removed already. Y goes on, and Shift+Y restores it."))
    elif event:
        session.apply(edits.Reject(event))
    elif len(session.selection):
        session.say(Text("Press the letter of the right class for these beats, or X for artefact."))
    else:
        session.say(Text("Select an event first."))


def label_selection(session: Session, label: Label) -> None:
    if label is Label.ARTEFACT and session.selection.span:
        # If only its beats became artefacts, the range would count as a pause.
        mark_range(session, RhythmKind.UNREADABLE)
    elif _require_beats(session):
        session.apply(edits.Relabel(session.selection.positions, label))


def type_selection(session: Session, beat_type: BeatType) -> None:
    if _require_beats(session):
        session.apply(edits.SetBeatType(session.selection.positions, beat_type))


def has_beats(session: Session) -> bool:
    return len(session.selection) > 0


def can_delete(session: Session) -> bool:
    selection = session.selection
    return bool(
        len(selection)
        or _mark(session)
        or isinstance(selection.subject, KeptStrip | AutomaticStrip)
    )


def delete_selection(session: Session) -> None:
    if mark := _mark(session):
        session.apply(edits.RemoveMark(mark))
    elif isinstance(strip := session.selection.subject, KeptStrip):
        session.apply(edits.RemoveStrip(session.review.strips.index(strip)))
    elif isinstance(strip, AutomaticStrip):
        session.apply(edits.ChooseStrip(StripChoice(strip.slot, strip.position, not strip.dropped)))
    elif _require_beats(session):
        session.apply(edits.DeleteBeats(session.selection.positions))


def insert_beat(session: Session, label: Label) -> None:
    if session.apply(edits.InsertBeat(session.cursor, label)):
        session.select_beats([session.cursor])


def move_beat_by(session: Session, seconds: float) -> None:
    row, chosen = session.beat_row, session.selection.positions.tolist()
    if row is None or chosen != [session.beats.position[row]]:
        session.say(Text("Select one beat first."))
    else:
        move_beat_to(session, chosen[0] + session.recording.clock.position(seconds))


def move_beat_to(session: Session, target: int) -> None:
    row = session.beat_row
    if row is not None and session.apply(edits.MoveBeat(int(session.beats.position[row]), target)):
        session.move_to(target)


def start_range(session: Session) -> None:
    session.range_start = session.cursor
    session.say(Text("Move to the end of the range, and press ]."))


def end_range(session: Session) -> None:
    if session.range_start is None:
        session.say(Text("Press [ at the start of the range first."))
        return
    start, last = sorted((session.range_start, session.cursor))
    session.range_start = None
    session.select_span(Span(start, last + 1), follow=False)
    session.say(Text("Ctrl+R marks the range as a rhythm, F2 names it, and Backspace clears it."))


def selected_range(session: Session) -> Span | None:
    """The span of the selected range or event, or of selected beats that follow one another."""
    selection = session.selection
    if selection.span:
        return selection.span
    if event := selection.event:
        return None if event.kind is EventKind.PATIENT_MARK else event.span
    if len(selection) < 2:
        return None
    unbroken = np.ptp(session.rows_of(selection.positions[[0, -1]])) + 1 == len(selection)
    return selection.extent if unbroken else None


def required_range(session: Session) -> Span | None:
    if (span := selected_range(session)) is None:
        session.say(
            Text("Select a range first: drag over the strip, or press [ and ] at its ends.")
        )
    return span


def mark_range(session: Session, kind: RhythmKind, block_type: BlockType | None = None) -> None:
    """Mark the range as a rhythm, and say what it now reads as: a run is named by its rate."""
    if not (span := required_range(session)):
        return
    before = len(session.review.table.beats)
    if session.apply(
        edits.SetRhythm(span, kind, complexes_for(span, kind, session.study), block_type)
    ):
        placed = len(session.review.table.beats) - before
        reads = Text("The range now reads: {rhythm}.", rhythm=session.findings.rhythm_in(span))
        check = Text(
            "{n:,} beat placed; check them on the strip.",
            "{n:,} beats placed; check them on the strip.",
            n=placed,
        )
        session.say(join_text(" ", (reads, check)) if placed else reads)


def clear_range(session: Session) -> None:
    """Clear one kind of mark from the range, rhythms first, as cleared noise becomes a pause."""
    event = session.selection.event
    if event and (
        event.kind in (*EPISODE_OF_EVENT, EventKind.NAMED) or event.verdict is Verdict.REJECTED
    ):
        reject(session)
    elif not session.selection.span:
        session.say(Text("Select a range or an episode first; E selects the one at the cursor."))
    else:
        span = session.selection.span
        present = {
            episode.kind for episode in session.review.episodes if episode.span.overlap(span)
        }
        session.apply(
            edits.ClearRange(span, next((k for k in _CLEARED_FIRST if k in present), None))
        )


def keep_strip(session: Session) -> None:
    """Keep a strip for the report: of the selected event, or else around the cursor."""
    event = session.selection.event
    if event and event.verdict is not Verdict.REJECTED:
        span = strip_of(event, session.findings)
        if span.start <= session.cursor < span.stop:
            # Only a patient's words are stored: a rhythm's name must follow later edits.
            mark = _mark(session)
            session.apply(edits.KeepStrip(span, mark.text if mark else ""))
            return
    length = session.recording.clock.position(_KEPT_STRIP_S)
    total = session.recording.signal.sample_count
    start = int(np.clip(session.cursor - length // 3, 0, max(total - length, 0)))
    span = Span(start, min(start + length, total))
    session.apply(edits.KeepStrip(span))


def _require_beats(session: Session) -> bool:
    if not len(session.selection):
        session.say(Text("No beat is selected; click one, or press Right."))
    return len(session.selection) > 0


def _mark(session: Session) -> PatientMark | None:
    event = session.selection.event
    if event is None or event.kind is not EventKind.PATIENT_MARK:
        return None
    there = (mark for mark in session.review.marks if mark.position == event.position)
    return next((mark for mark in there if (mark.text or event.kind.title) == event.title), None)

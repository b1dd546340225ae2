"""One open study, with the cursor and the selection that all views share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QObject, Signal

from workstation.analysis import Beats
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.errors import HolterError
from workstation.gui.session.outbox import Outbox
from workstation.gui.session.preferences import Preferences
from workstation.language import Text, join_text, stored_text, translated
from workstation.paper import StripStyle
from workstation.recording import Recording, Span
from workstation.study import EditRefused, Findings, Study
from workstation.study.automatic_strips import AutomaticStrip
from workstation.study.display import DisplayFilter, filtered
from workstation.study.edits import Edit
from workstation.study.event_sections import Entry, range_of
from workstation.study.events import Event, Verdict
from workstation.study.report_layout import FULL
from workstation.study.review import KeptStrip, Review
from workstation.study.study import Change

_ON_BEAT_S = 0.08  # half a wide QRS
_FIRST_STRIP_S = 10
_KEY_TO_REOPEN = Text("The key that reopens a signed study is Ctrl+Shift+S.")


Subject = Entry | KeptStrip | AutomaticStrip


@dataclass(frozen=True, eq=False)
class Selection:
    """What the next key acts on. Every highlight is drawn from it."""

    positions: Positions = field(default_factory=lambda: np.empty(0, np.int64))
    """The selected beats, in order of time."""
    span: Span | None = None
    """Set where a stretch of time was selected, with the beats in it."""
    name: str = ""
    subject: Subject | None = None
    """The entry of a list that was selected as a whole."""
    former_subject: Subject | None = None
    """The subject before an edit that may have changed it, so that its list can find it again."""

    @property
    def event(self) -> Event | None:
        return self.subject if isinstance(self.subject, Event) else None

    @property
    def extent(self) -> Span | None:
        """The range, or else from the first beat to the last."""
        if self.span or not len(self):
            return self.span
        return Span(int(self.positions[0]), int(self.positions[-1]) + 1)

    @property
    def is_empty(self) -> bool:
        return not len(self) and self.span is None and self.subject is None

    def __len__(self) -> int:
        return len(self.positions)

    def holds(self, positions: Positions) -> Mask:
        return _among(positions, self.positions)


class Session(QObject):
    changed = Signal(object)
    """An edit, undo or redo; carries the study's `Change`."""
    cursor_moved = Signal()
    selection_changed = Signal()
    appearance_changed = Signal()
    """The theme, the display filter, the size of a millimetre or the letterhead has changed."""
    announced = Signal(str)
    """A sentence for the status line, translated."""
    failed = Signal(object)
    """A sentence for a message box, which translates it."""
    view_wanted = Signal(str)

    def __init__(
        self, study: Study, preferences: Preferences | None = None, outbox: Outbox | None = None
    ) -> None:
        super().__init__()
        self.study = study
        self.outbox = outbox or Outbox(self)
        self.preferences = preferences or Preferences()
        self.px_per_mm = self.preferences.px_per_mm
        # Never remembered, so that every study opens with a true ST segment.
        self.display_filter = DisplayFilter.DIAGNOSTIC
        self.strip_span = Span(0, self.recording.clock.position(_FIRST_STRIP_S))
        self.strip_gains_mm_mv: tuple[float, ...] = ()
        """One per lead, or none while the gain is automatic, as on paper."""
        self.strip_speed_mm_s = 25.0
        self.report_style, self.report_layout = StripStyle(), FULL
        """As the Report view shows it, and so as it would be signed."""
        self.range_start: int | None = None
        self.selection = Selection()
        self.cursor = int(self.beats.position[0]) if len(self.beats) else 0
        self.cursor_untouched = True
        """True until the operator first moves it."""
        study.listen(self._study_changed)

    def release(self) -> None:
        self.study.unlisten(self._study_changed)

    @property
    def recording(self) -> Recording:
        return self.study.recording

    @property
    def review(self) -> Review:
        return self.study.review

    @property
    def beats(self) -> Beats:
        return self.study.review.beats

    @property
    def findings(self) -> Findings:
        return self.study.findings

    @property
    def read_only(self) -> bool:
        return bool(self.study.refusal)

    def shown(self, start: int, stop: int) -> Floats:
        """Millivolts as they are displayed, one row per lead."""
        return filtered(self.recording.signal, start, stop, self.display_filter)

    def nearest_row(self, position: int) -> int | None:
        """The row of the nearest beat, however far; None if there are no beats."""
        positions = self.beats.position
        first = max(int(np.searchsorted(positions, position)) - 1, 0)
        distances = np.abs(positions[first : first + 2] - position)
        return first + int(distances.argmin()) if len(distances) else None

    def row_at(self, position: int) -> int | None:
        """The row of the beat whose QRS is at this position."""
        row, reach = self.nearest_row(position), self.recording.clock.position(_ON_BEAT_S)
        near = row is not None and abs(int(self.beats.position[row]) - position) <= reach
        return row if near else None

    @property
    def beat_row(self) -> int | None:
        return self.row_at(self.cursor)

    def rows_of(self, positions: Positions) -> Integers:
        """The rows of beats that exist."""
        return np.searchsorted(self.beats.position, positions)

    def move_to(self, position: int) -> None:
        """Put the cursor there, and select the beat under it or else nothing."""
        row = self.row_at(int(position))
        self._select(Selection() if row is None else Selection(self.beats.position[row : row + 1]))
        self.place_cursor(position)

    def go_to_beat(self, row: int) -> None:
        if len(self.beats):
            self.move_to(int(self.beats.position[np.clip(row, 0, len(self.beats) - 1)]))

    def place_cursor(self, position: int) -> None:
        """Move the cursor and leave the selection as it is."""
        self.cursor = min(max(int(position), 0), self.recording.signal.sample_count - 1)
        self.cursor_untouched = False
        self.cursor_moved.emit()

    def select_beats(self, positions: ArrayLike, name: str = "", *, follow: bool = True) -> None:
        """Select beats. With `follow`, the cursor goes to the first, unless it is on one."""
        chosen = np.array(positions, dtype=np.int64).ravel()
        if (np.diff(chosen) <= 0).any():
            chosen = np.unique(chosen)
        self._select(Selection(self._existing(chosen), None, name))
        if follow and len(self.selection) and not self.selection.holds(np.array([self.cursor]))[0]:
            self.place_cursor(int(self.selection.positions[0]))

    def select_span(self, span: Span, name: str = "", *, follow: bool = True) -> None:
        span = Span(
            max(int(span.start), 0), min(int(span.stop), self.recording.signal.sample_count)
        )
        self._select(Selection(self._positions_in(span), span, name))
        if follow:
            self.place_cursor(span.start)

    def select_entry(self, entry: Entry) -> None:
        """Select a list's entry. An episode selects no beats, so one key cannot relabel hours."""
        if not isinstance(entry, Event):
            self._select(Selection(entry.positions, name=entry.title, subject=entry))
            return
        span = None if entry.verdict is Verdict.REJECTED else range_of(entry)
        beats = self.beats[self.beats.rows_between(entry.span.start, entry.span.stop)]
        positions = beats.position[beats.label == entry.kind.label]
        self._select(Selection(positions, span, entry.title, entry))

    def select_strip(self, strip: KeptStrip | AutomaticStrip) -> None:
        name = Text("Kept strip") if isinstance(strip, KeptStrip) else Text("Automatic strip")
        self._select(Selection(name=name, subject=strip))

    def clear_selection(self) -> None:
        self._select(Selection())

    def apply(self, edit: Edit) -> bool:
        """Make an edit, or say why it was not made."""
        return self._attempt(lambda: self.study.apply(edit))

    def undo(self) -> None:
        if self.study.undo_text is None and not self.read_only:
            self.say(Text("There is nothing to undo."))
        else:
            self._attempt(self.study.undo)

    def redo(self) -> None:
        if self.study.redo_text is None and not self.read_only:
            self.say(Text("There is nothing to redo."))
        else:
            self._attempt(self.study.redo)

    def note_scanned(self, span: Span) -> None:
        self._attempt(lambda: self.study.note_scanned(span))

    def save_as(self, path: Path) -> None:
        if self._attempt(lambda: self.study.save_as(path)):
            # The study may have been read-only until now, which every view shows.
            self._study_changed(
                Change(Text("The study is now in {path}", path=path), self.review, self.review)
            )

    def say(self, text: str) -> None:
        """Show a sentence in the status line. A `Text` is translated."""
        self.announced.emit(translated(text))

    def show_view(self, title: str) -> None:
        self.view_wanted.emit(title)

    def set_display_filter(self, choice: DisplayFilter) -> None:
        self.display_filter = choice
        self.appearance_changed.emit()

    def set_preferences(self, preferences: Preferences) -> None:
        self.preferences, self.px_per_mm = preferences, preferences.px_per_mm
        self.appearance_changed.emit()

    def _attempt(self, act: Callable[[], object]) -> bool:
        try:
            act()
        except EditRefused as refusal:
            # A locked study needs more than the status line: the operator may be looking away.
            key = _KEY_TO_REOPEN if self.review.signature else ""
            (self.failed.emit if self.read_only else self.say)(join_text(" ", (str(refusal), key)))
        except HolterError as error:
            self.failed.emit(str(error))
        else:
            return True
        return False

    def _positions_in(self, span: Span) -> Positions:
        return self.beats.position[self.beats.rows_between(span.start, span.stop)]

    def _existing(self, positions: Positions) -> Positions:
        return positions[_among(positions, self.beats.position)]

    def _select(self, selection: Selection) -> None:
        self.selection = selection
        self.selection_changed.emit()

    def _study_changed(self, change: Change) -> None:
        before = self.selection
        subject = before.subject or before.former_subject
        outdated = subject and (
            not self.findings.hold_for(change.before) or _is_gone(subject, change)
        )
        if outdated or (change.removed and before.span):
            # Its range goes with it, so a key pressed twice does not act on what lay beneath.
            self.selection = Selection(self._existing(before.positions), former_subject=subject)
        elif not subject and change.before.beats is not change.after.beats:
            span = before.span
            remaining = self._positions_in(span) if span else self._existing(before.positions)
            # A name such as "Template S1" may no longer be true of these beats.
            self.selection = Selection(remaining, span)
        self.changed.emit(change)
        if self.selection is not before:
            self.selection_changed.emit()
        self.say(stored_text(change.description))


def _is_gone(subject: Subject, change: Change) -> bool:
    if isinstance(subject, AutomaticStrip):
        return change.before.strip_choices != change.after.strip_choices
    return isinstance(subject, KeptStrip) and subject not in change.after.strips


def _among(positions: Positions, ordered: Positions) -> Mask:
    if not len(ordered):
        return np.zeros(len(positions), dtype=np.bool_)
    rows = np.minimum(np.searchsorted(ordered, positions), len(ordered) - 1)
    return np.asarray(ordered[rows] == positions)

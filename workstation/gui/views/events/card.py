"""The panel of the open entry: its title, its ECG or its beats, and the buttons that answer it."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QPushButton, QSizePolicy, QStackedWidget

from workstation.gui.session import editing
from workstation.gui.session.session import Session
from workstation.gui.style.controls import (
    STRETCH,
    ElidedLabel,
    Panel,
    button,
    plain_tip,
    row,
    set_tone,
    text_label,
)
from workstation.gui.widgets.beat_grid import BeatGrid
from workstation.gui.widgets.page_sheet import PageSheet
from workstation.language import Text, tr, translated
from workstation.study.beat_windows import evenly
from workstation.study.event_sections import Entry
from workstation.study.findings import Event, EventKind, Severity, Verdict
from workstation.study.wording import in_sentence

_ROW_S, _LANE_PX = 20, 66
_WIDE_PX, _NARROW_ROW_S = 700, 15
# About one screenful of the grid.
_SAMPLED = 8
_FOOT_PX = 36  # two lines of the hint
_HINT_GAP_PX = 9
_SEVERITIES = {
    Severity.INFO: (Text("Info", context="state of an event"), ""),
    Severity.NOTABLE: (Text("Notable", context="state of an event"), ""),
    Severity.SERIOUS: (Text("Serious", context="state of an event"), "warning"),
    Severity.CRITICAL: (Text("Critical", context="state of an event"), "danger"),
}
"""The word and the tone of the pill on an event that has not been answered."""


class Card(Panel):
    """Shows one entry. Its buttons act on the whole entry, so they call `select` first."""

    def __init__(
        self, session: Session, select: Callable[[], object], confirm: Callable[[], object]
    ) -> None:
        super().__init__(tr("Event"), 8)
        self._session = session
        self.entry: Entry | None = None
        self.sheet, self.grid = PageSheet(session, _ROW_S, _LANE_PX), BeatGrid(session)
        self.invitation = text_label(role="muted", wrap=True)
        self.invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.detail, self.hint = ElidedLabel(), text_label(role="muted", wrap=True)
        self.hint.setStyleSheet("font-size: 12px")
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.state = button("", lambda: None)
        self.state.setProperty("role", "pill")
        self.state.setFocusPolicy(Qt.FocusPolicy.NoFocus)

        def answer(text: str, act: Callable[[Session], object], tip: str) -> QPushButton:
            return button(text, lambda: (select(), act(session)), primary=tip == "Y", tip=tip)

        self.confirm = answer(tr("Confirm"), lambda _: confirm(), "Y")
        self.confirm.setMinimumWidth(self.confirm.sizeHint().width())  # "Go on" is shorter
        self.reject = answer(tr("Reject"), editing.reject, "R")
        self.restore = answer(tr("Restore"), editing.take_back, "Shift+Y")
        # stays English: the tip is the name of a key
        self.remove = answer(tr("Remove"), editing.delete_selection, "Del")
        self.keep = answer(
            tr("Keep strip"),
            editing.keep_strip,
            Text("Keep it for the report (K)"),
        )
        self._stack = QStackedWidget()
        for page in (self.invitation, self.sheet, self.grid):
            self._stack.addWidget(page)
        self._buttons = (self.confirm, self.reject, self.remove, self.keep, self.restore)
        self.header.addWidget(self.state)
        self.body.setSpacing(4)
        self.body.addWidget(self.detail)
        self.body.addWidget(self._stack, 1)
        self._answers = row(*self._buttons, STRETCH, spacing=5)
        self._foot = row(self._answers)
        self._foot.addWidget(self.hint, 1)
        self.body.addLayout(self._foot)
        self.sheet.resized.connect(self._centre)

    def invite(self, text: str) -> None:
        """Show a hint in place of an entry."""
        self.entry = None
        self.invitation.setText(translated(text))
        self._stack.setCurrentWidget(self.invitation)
        for part in (self.heading, self.detail, self.state, self.hint, *self._buttons):
            part.hide()

    def show_entry(self, entry: Entry) -> None:
        anew, self.entry = self.entry is None or self.entry.position != entry.position, entry
        event = entry if isinstance(entry, Event) else None
        detail = entry.detail if isinstance(entry, Event) else entry.reason
        for label, text in ((self.heading, entry.title), (self.detail, detail)):
            label.setText(translated(text))
            label.setToolTip(plain_tip(text))
        for part in (self.heading, self.detail, self.hint, self.confirm, self.keep):
            part.show()
        self.state.setVisible(event is not None)
        self.reject.setVisible(event is not None and event.rejectable)
        self.remove.setVisible(event is not None and event.kind is EventKind.PATIENT_MARK)
        if isinstance(entry, Event):
            self._show_event(entry)
        else:
            self.confirm.setText(tr("Confirm"))
            self._hint(Text("Y confirms the selected beats, and a letter labels them."))
            # One key answers for the whole group, so the first screenful comes from all over it.
            sample = evenly(entry.positions, _SAMPLED)
            others = np.setdiff1d(entry.positions, sample, assume_unique=True)
            self.grid.show_beats(np.concatenate([sample, others]), from_top=anew)
            self._stack.setCurrentWidget(self.grid)
        for answer in self._buttons:
            answer.setEnabled(not self._session.read_only)
        # Reject is disabled and not hidden, or a double click would land on the next button.
        rejected = event is not None and event.verdict is Verdict.REJECTED
        self.reject.setEnabled(not rejected and not self._session.read_only)
        self.restore.setVisible(rejected)
        self._place_hint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._place_hint()

    def _place_hint(self) -> None:
        """Put the hint beside the buttons; or above them, if it needs more than two lines there."""
        room = self.body.contentsRect().width() or self.width()
        beside = room - self._answers.sizeHint().width() - _HINT_GAP_PX
        self.hint.setFixedHeight(0)  # a label's own minimum would count in `heightForWidth`
        fits = beside > 0 and self.hint.heightForWidth(beside) <= _FOOT_PX
        self.hint.setFixedHeight(_FOOT_PX if fits else self.hint.heightForWidth(room))
        directions = QBoxLayout.Direction
        self._foot.setDirection(directions.LeftToRight if fits else directions.BottomToTop)
        self._foot.setSpacing(_HINT_GAP_PX if fits else 2)
        self._foot.setAlignment(self._answers, Qt.AlignmentFlag.AlignBottom)

    def _show_event(self, event: Event) -> None:
        rejected = event.verdict is Verdict.REJECTED
        word, tone = {
            Verdict.OPEN: _SEVERITIES[event.severity],
            Verdict.CONFIRMED: (Text("Confirmed", context="state of an event"), "good"),
            Verdict.REJECTED: (Text("Removed", context="state of an event"), ""),
        }[event.verdict]
        self.state.setText(translated(word))
        set_tone(self.state, tone)
        self.confirm.setText(tr("Go on") if rejected else tr("Confirm"))
        if rejected or not event.rejectable:
            self._hint(
                Text("Y goes on. Shift+Y restores it.") if rejected else Text("Y ticks it as seen.")
            )
        else:
            effect = in_sentence(event.kind.rejection)
            self._hint(Text("Y confirms. R rejects: {effect}", effect=effect))
        analysed = self._session.study.analysis.settings.leads or (0,)
        self.sheet.leads = (analysed[0] if event.lead is None else event.lead,)
        self.sheet.redraw()
        self._centre()
        self._stack.setCurrentWidget(self.sheet)

    def _hint(self, text: str) -> None:
        self.hint.setText(translated(text))
        self.hint.setToolTip(plain_tip(text))

    def _centre(self) -> None:
        """Scroll the ECG to the event. A short event lies wholly in the middle row."""
        if isinstance(event := self.entry, Event):
            sheet = self.sheet
            roomy = sheet.width() >= _WIDE_PX or event.kind is EventKind.PATIENT_MARK
            sheet.row_s = _ROW_S if roomy else _NARROW_ROW_S
            short = event.span.length < 0.8 * sheet.row_samples
            middle = (event.span.start + event.span.stop) // 2 if short else event.position
            start = middle - round((sheet.rows // 2 + 0.5) * sheet.row_samples)
            latest = self._session.review.extent.stop - round(sheet.rows * sheet.row_samples)
            sheet.start = max(min(start, latest), 0)
            sheet.update()

"""The current entry: what it is, the ECG around it or its beats, and the answers to it."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QSizePolicy, QStackedWidget

from workstation.gui.session import editing
from workstation.gui.session.session import Session
from workstation.gui.style.controls import (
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
from workstation.study.beat_windows import evenly
from workstation.study.event_sections import Entry
from workstation.study.findings import Event, EventKind, Severity, Verdict

_ROW_S, _LANE_PX = 20, 66
_WIDE_PX, _NARROW_ROW_S = 700, 15
_SAMPLED = 8
_FOOT_PX = 32
_TONES = {Severity.CRITICAL: "danger", Severity.SERIOUS: "warning"}


class Card(Panel):
    """Its buttons answer for the whole entry, so `select` selects that first."""

    def __init__(
        self, session: Session, select: Callable[[], object], confirm: Callable[[], object]
    ) -> None:
        super().__init__("Event", 8)
        self._session = session
        self.entry: Entry | None = None
        self.sheet, self.grid = PageSheet(session, _ROW_S, _LANE_PX), BeatGrid(session)
        self.invitation = text_label(role="muted", wrap=True)
        self.invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.detail, self.hint = ElidedLabel(), text_label(role="muted", wrap=True)
        self.hint.setStyleSheet("font-size: 12px")
        self.hint.setFixedHeight(_FOOT_PX)
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.state = button("", lambda: None)
        self.state.setProperty("role", "pill")
        self.state.setFocusPolicy(Qt.FocusPolicy.NoFocus)

        def answer(text: str, act: Callable[[Session], object], tip: str) -> QPushButton:
            return button(text, lambda: (select(), act(session)), primary=tip == "Y", tip=tip)

        self.confirm = answer("Confirm", lambda _: confirm(), "Y")
        self.confirm.setMinimumWidth(self.confirm.sizeHint().width())  # "Go on" is shorter
        self.reject = answer("Reject", editing.reject, "R")
        self.restore = answer("Restore", editing.take_back, "Shift+Y")
        self.remove = answer("Remove", editing.delete_selection, "Del")
        self.keep = answer("Keep strip", editing.keep_strip, "Keep it for the report (K)")
        self._stack = QStackedWidget()
        for page in (self.invitation, self.sheet, self.grid):
            self._stack.addWidget(page)
        self._buttons = (self.confirm, self.reject, self.remove, self.keep, self.restore)
        self.header.addWidget(self.state)
        self.body.setSpacing(4)
        self.body.addWidget(self.detail)
        self.body.addWidget(self._stack, 1)
        foot = row(*self._buttons, 4, spacing=5)
        foot.addWidget(self.hint, 1)
        self.body.addLayout(foot)
        self.sheet.resized.connect(self._centre)

    def invite(self, text: str) -> None:
        self.entry = None
        self.invitation.setText(text)
        self._stack.setCurrentWidget(self.invitation)
        for part in (self.heading, self.detail, self.state, self.hint, *self._buttons):
            part.hide()

    def show_entry(self, entry: Entry) -> None:
        anew, self.entry = self.entry is None or self.entry.position != entry.position, entry
        event = entry if isinstance(entry, Event) else None
        detail = entry.detail if isinstance(entry, Event) else entry.reason
        for label, text in ((self.heading, entry.title), (self.detail, detail)):
            label.setText(text)
            label.setToolTip(plain_tip(text))
        for part in (self.heading, self.detail, self.hint, self.confirm, self.keep):
            part.show()
        self.state.setVisible(event is not None)
        self.reject.setVisible(event is not None and event.rejectable)
        self.remove.setVisible(event is not None and event.kind is EventKind.PATIENT_MARK)
        if isinstance(entry, Event):
            self._show_event(entry)
        else:
            self.confirm.setText("Confirm")
            self._hint("Y confirms the selected beats, and a letter labels them.")
            # One key answers for the whole group, so the first screenful comes from all over it.
            sample = evenly(entry.positions, _SAMPLED)
            others = np.setdiff1d(entry.positions, sample, assume_unique=True)
            self.grid.show_beats(np.concatenate([sample, others]), from_top=anew)
            self._stack.setCurrentWidget(self.grid)
        for answer in self._buttons:
            answer.setEnabled(not self._session.read_only)
        # It keeps its place, or a double click would land on the next button.
        rejected = event is not None and event.verdict is Verdict.REJECTED
        self.reject.setEnabled(not rejected and not self._session.read_only)
        self.restore.setVisible(rejected)

    def _show_event(self, event: Event) -> None:
        rejected = event.verdict is Verdict.REJECTED
        word, tone = {
            Verdict.OPEN: (event.severity.name, _TONES.get(event.severity, "")),
            Verdict.CONFIRMED: ("Confirmed", "good"),
            Verdict.REJECTED: ("Removed", ""),
        }[event.verdict]
        self.state.setText(word.capitalize())
        set_tone(self.state, tone)
        self.confirm.setText("Go on" if rejected else "Confirm")
        if rejected or not event.rejectable:
            self._hint("Y goes on. Shift+Y restores it." if rejected else "Y ticks it as seen.")
        else:
            effect = event.kind.rejection
            self._hint(f"Y confirms. R rejects: {effect[:1].lower()}{effect[1:]}")
        analysed = self._session.study.analysis.settings.leads or (0,)
        self.sheet.leads = (analysed[0] if event.lead is None else event.lead,)
        self.sheet.redraw()
        self._centre()
        self._stack.setCurrentWidget(self.sheet)

    def _hint(self, text: str) -> None:
        self.hint.setText(text)
        self.hint.setToolTip(plain_tip(text))

    def _centre(self) -> None:
        """A short event lies whole in the middle row."""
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

"""The operator's own strips: captioned, ordered and removed."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget

from workstation.gui.session import editing
from workstation.gui.session.session import Session
from workstation.gui.style.controls import Panel, button, text_label
from workstation.paper.snapshot import Snapshot
from workstation.study import edits


class KeptStrips(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__("Your strips")
        self._session = session
        self.list = QListWidget()
        self.list.setAccessibleName("Your strips")
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.setMinimumHeight(30)
        self.list.currentRowChanged.connect(self._chosen)
        self.caption = QLineEdit(placeholderText="Your own caption")
        self.caption.editingFinished.connect(self._captioned)
        self.up = button("Up", lambda: self.shift(-1))
        self.down = button("Down", lambda: self.shift(1))
        self.removal = button("Remove", lambda: editing.delete_selection(session))
        self._hint = text_label("Press K to keep the strip at the cursor.", "muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        for part in (self._hint, self.list, self.caption):
            self.body.addWidget(part, 0 if part is self.caption else 1)
        self.header.setSpacing(4)
        for action in (self.up, self.down, self.removal):
            self.header.addWidget(action)

    def refresh(self) -> None:
        strips, at = self._session.review.strips, Snapshot.of(self._session.study).moment_text
        self.list.blockSignals(True)
        self.list.clear()
        named = self._session.findings.rhythm_in
        self.list.addItems([f"{at(s.span.start)}  {s.caption or named(s.span)}" for s in strips])
        self.list.blockSignals(False)
        self._hint.setVisible(not strips)
        for part in (self.list, self.caption, self.up, self.down, self.removal):
            part.setVisible(bool(strips))
        self.follow_selection()

    def follow_selection(self) -> None:
        strips, subject = self._session.review.strips, self._session.selection.subject
        self.list.blockSignals(True)
        self.list.setCurrentRow(next((i for i, one in enumerate(strips) if one == subject), -1))
        self.list.blockSignals(False)
        self._show_chosen()

    def step(self, by: int) -> None:
        if count := self.list.count():
            row = self.list.currentRow()
            self._chosen((row + by if row >= 0 else -(by < 0)) % count)

    def shift(self, by: int) -> None:
        index = self.list.currentRow()
        if index >= 0 and 0 <= index + by < self.list.count():
            self._session.apply(edits.MoveStrip(index, index + by))

    def _chosen(self, index: int) -> None:
        if index >= 0:
            strip = self._session.review.strips[index]
            self._session.select_strip(strip)
            self._session.place_cursor((strip.span.start + strip.span.stop) // 2)

    def _show_chosen(self) -> None:
        index = self.list.currentRow()
        editable = index >= 0 and not self._session.read_only
        self.caption.setText(self._session.review.strips[index].caption if index >= 0 else "")
        self.caption.setEnabled(editable)
        self.removal.setEnabled(editable)
        self.up.setEnabled(editable and index > 0)
        self.down.setEnabled(editable and index < self.list.count() - 1)

    def _captioned(self) -> None:
        index, caption = self.list.currentRow(), self.caption.text().strip()
        if index >= 0 and caption != self._session.review.strips[index].caption:
            self._session.apply(edits.CaptionStrip(index, caption))
            self._chosen(index)

"""The operator's own strips: captioned, ordered and removed."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QListWidget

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
        self.removal = button("Remove", self.remove)
        self._hint = text_label("Press K to keep the strip at the cursor.", "muted", wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        for part in (self._hint, self.list, self.caption):
            self.body.addWidget(part, 0 if part is self.caption else 1)
        self.header.setSpacing(4)
        for action in (self.up, self.down, self.removal):
            self.header.addWidget(action)

    def refresh(self) -> None:
        strips, at = self._session.review.strips, Snapshot.of(self._session.study).moment_text
        chosen = len(strips) - 1 if len(strips) > self.list.count() else self.list.currentRow()
        self.list.blockSignals(True)
        self.list.clear()
        named = self._session.findings.rhythm_in
        self.list.addItems([f"{at(s.span.start)}  {s.caption or named(s.span)}" for s in strips])
        self.list.setCurrentRow(min(chosen, len(strips) - 1))
        self.list.blockSignals(False)
        self._hint.setVisible(not strips)
        for part in (self.list, self.caption, self.up, self.down, self.removal):
            part.setVisible(bool(strips))
        self._show_chosen()

    def shift(self, by: int) -> None:
        index = self.list.currentRow()
        movable = index >= 0 and 0 <= index + by < self.list.count()
        if movable and self._session.apply(edits.MoveStrip(index, index + by)):
            self.list.setCurrentRow(index + by)

    def remove(self) -> None:
        if (index := self.list.currentRow()) >= 0:
            self._session.apply(edits.RemoveStrip(index))

    def _chosen(self, index: int) -> None:
        self._show_chosen()
        if index >= 0:
            span = self._session.review.strips[index].span
            self._session.move_to((span.start + span.stop) // 2)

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

"""A bar that says which serious findings the last edit removed, with an Undo button."""

from PySide6.QtWidgets import QFrame

from workstation.gui.session.session import Session
from workstation.gui.style.controls import ElidedLabel, button, plain_tip, row
from workstation.language import tr
from workstation.study.journal import Step
from workstation.study.removals import removal_text
from workstation.study.study import Change


class RemovalNotice(QFrame):
    """It stays until it is closed, or until Undo would take back some other edit."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setProperty("role", "alert")
        self.text = ElidedLabel(role="alert")
        self.undo = button(tr("Undo"), self._take_back)
        self._was_undo = False
        layout = row(self.undo, button(tr("Close"), self.hide), margin=3)
        layout.insertWidget(0, self.text, 1)
        layout.insertSpacing(0, 8)
        self.setLayout(layout)
        self.hide()
        session.changed.connect(self._study_changed)

    def _study_changed(self, change: Change) -> None:
        if change.removed:
            text = tr(
                "Removed: {findings}", findings=removal_text(change.removed, self._session.findings)
            )
            self.text.setText(text)
            self.text.setToolTip(plain_tip(text))
            self._was_undo = change.description.startswith(Step.UNDO.value)
            self.undo.setText(tr("Redo") if self._was_undo else tr("Undo"))
            self.show()
        elif change.before.scanned == change.after.scanned:
            self.hide()

    def _take_back(self) -> None:
        (self._session.redo if self._was_undo else self._session.undo)()
        self.hide()  # or a double click would make the edit again

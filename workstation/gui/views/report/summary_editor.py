"""The report's conclusion: the draft, until the operator writes over it."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import QWidget

from workstation.gui.dialogs import finish_review, send_report, sign_or_reopen
from workstation.gui.dialogs.conclusion import ConclusionBox
from workstation.gui.session.session import Session
from workstation.gui.style.controls import Panel, button, row, text_label
from workstation.language import Text, tr
from workstation.study import edits

_OWN_TEXT = Text("Figures in your own text do not follow later edits.")


class _Box(ConclusionBox):
    left = Signal()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.left.emit()


class SummaryEditor(Panel):
    """The conclusion, with the buttons that finish the study. `language` gives the draft's."""

    def __init__(self, session: Session, language: Callable[[], str]) -> None:
        super().__init__(Text("Conclusion"))
        self._session, self._language = session, language
        self.text = _Box(session)
        self.text.setMinimumHeight(70)
        self.text.left.connect(self.commit)
        self.text.modificationChanged.connect(self._show_buttons)
        self.keep = button(Text("Apply"), self.commit)
        self.revert = button(
            Text("Use draft"),
            lambda: session.apply(edits.SetConclusion("")),
            tip=Text("The draft follows every edit; your own text does not."),
        )
        self.header.addWidget(self.keep)
        self.header.addWidget(self.revert)
        self.body.addWidget(self.text)
        self._caution = text_label(_OWN_TEXT, "warning", wrap=True)
        self.body.addWidget(self._caution)
        self.sign = button("", lambda: self._ask(sign_or_reopen))
        self.finish = button(Text("Mark reviewed…"), lambda: self._ask(finish_review))
        self.send = button(Text("Send…"), lambda: self._ask(send_report))
        self.body.addLayout(row(self.finish, self.sign, self.send))

    def refresh(self) -> None:
        if not self.text.document().isModified():
            self.text.show_stored(self._language())
        self.text.setReadOnly(self._session.read_only)
        signed = self._session.review.signature is not None
        self.sign.setText(tr("Reopen…") if signed else tr("Sign…"))
        self.finish.setVisible(not signed)
        self.send.setVisible(signed)
        self._show_buttons()

    def commit(self) -> None:
        """Store all that was typed as one edit. If it is refused, the text stays in the box."""
        if not self.text.document().isModified():
            return
        conclusion = self.text.conclusion
        unchanged = conclusion == self._session.review.conclusion
        if unchanged or self._session.apply(edits.SetConclusion(conclusion)):
            self.text.document().setModified(False)
            self.refresh()

    def _ask(self, dialog: Callable[[QWidget, Session], None]) -> None:
        self.commit()
        dialog(self, self._session)

    def _show_buttons(self) -> None:
        typing = self.text.document().isModified()
        self.keep.setVisible(typing)
        own = bool(self._session.review.conclusion)
        self._caution.setVisible(own and not self._session.read_only)
        self.revert.setVisible(own and not typing and not self._session.read_only)
        settled = own or typing or self._session.review.signature
        self.heading.setText(tr("Conclusion") if settled else tr("Draft conclusion"))

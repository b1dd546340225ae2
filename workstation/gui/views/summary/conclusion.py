"""The conclusion beside the table: the operator's own, or else the findings' draft."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextBlockFormat, QTextCursor
from PySide6.QtWidgets import QTextEdit

from workstation.gui import dialogs
from workstation.gui.session.session import Session
from workstation.gui.style.controls import Panel, button, plain_tip, text_label
from workstation.study.conclusion import omission_warning

_PARAGRAPH_GAP_PX = 5


class Conclusion(Panel):
    def __init__(self, session: Session) -> None:
        super().__init__("Conclusion", 8)
        self._session = session
        self.text = QTextEdit(readOnly=True)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.text.setStyleSheet("QTextEdit { border: none; padding: 0; font-size: 13px; }")
        self.text.document().setDocumentMargin(0)
        edit = button("Edit…", lambda: dialogs.edit_conclusion(self, session), tip="Ctrl+K")
        self.header.addWidget(edit)
        self.body.setSpacing(3)
        self.body.addWidget(self.text, 1)
        self.caution = text_label("It differs from the findings; Ctrl+K shows how.", "warning")
        self.caution.setWordWrap(True)
        self.body.addWidget(self.caution)

    def refresh(self) -> None:
        written = self._session.review.conclusion
        self.heading.setText(
            "Conclusion" if written or self._session.review.signature else "Draft conclusion"
        )
        omissions = (
            "" if self._session.read_only else omission_warning(written, self._session.findings)
        )
        self.caution.setHidden(not omissions)
        self.caution.setToolTip(plain_tip(omissions))
        if (text := written or self._session.findings.draft_summary) != self.text.toPlainText():
            self.text.setPlainText(text)
            spaced, everything = QTextBlockFormat(), QTextCursor(self.text.document())
            spaced.setBottomMargin(_PARAGRAPH_GAP_PX)
            everything.select(QTextCursor.SelectionType.Document)
            everything.mergeBlockFormat(spaced)

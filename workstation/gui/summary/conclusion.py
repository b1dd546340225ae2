"""The conclusion beside the table: the operator's own, or else the findings' draft."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextBlockFormat, QTextCursor
from PySide6.QtWidgets import QTextEdit

from workstation.gui import dialogs
from workstation.gui.controls import Panel, button, plain_tip, text_label
from workstation.gui.desk import Desk
from workstation.gui.unsaid import unsaid_findings

_PARAGRAPH_GAP_PX = 5


class Conclusion(Panel):
    def __init__(self, desk: Desk) -> None:
        super().__init__("Conclusion", 8)
        self._desk = desk
        self.text = QTextEdit(readOnly=True)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.text.setStyleSheet("QTextEdit { border: none; padding: 0; font-size: 13px; }")
        self.text.document().setDocumentMargin(0)
        edit = button("Edit…", lambda: dialogs.edit_conclusion(self, desk), tip="Ctrl+K")
        self.header.addWidget(edit)
        self.body.setSpacing(3)
        self.body.addWidget(self.text, 1)
        self.caution = text_label("It differs from the findings; Ctrl+K shows how.", "warning")
        self.caution.setWordWrap(True)
        self.body.addWidget(self.caution)

    def refresh(self) -> None:
        written = self._desk.review.conclusion
        self.heading.setText("Conclusion" if written else "Draft conclusion")
        unsaid = "" if self._desk.read_only else unsaid_findings(self._desk)
        self.caution.setHidden(not unsaid)
        self.caution.setToolTip(plain_tip(unsaid))
        if (text := written or self._desk.findings.draft_summary) != self.text.toPlainText():
            self.text.setPlainText(text)
            spaced, everything = QTextBlockFormat(), QTextCursor(self.text.document())
            spaced.setBottomMargin(_PARAGRAPH_GAP_PX)
            everything.select(QTextCursor.SelectionType.Document)
            everything.mergeBlockFormat(spaced)

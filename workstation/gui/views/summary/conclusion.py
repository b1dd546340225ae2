"""The panel beside the table: the conclusion, or the findings of the report's first page."""

from html import escape

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextBlockFormat, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QTextEdit

from workstation.gui import dialogs
from workstation.gui.session.preferences import paper_language
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.controls import Panel, button, plain_tip, text_label, toggle
from workstation.language import Text, tr, translated
from workstation.study.conclusion import omission_warning
from workstation.study.findings.key_findings import KeyFinding

_PARAGRAPH_GAP_PX = 5


def _paragraph(row: KeyFinding) -> str:
    topic, text = escape(translated(row.topic)), escape(translated(row.text))
    colour = f"color: {theme.current().danger.name()}" * row.serious  # stays English: CSS
    # stays English: HTML
    return f'<p style="margin: 0 0 {_PARAGRAPH_GAP_PX}px; {colour}"><b>{topic}</b> {text}</p>'


class Conclusion(Panel):
    """The draft is shown in the language of paper, as it is the draft that gets printed."""

    def __init__(self, session: Session) -> None:
        super().__init__(Text("Conclusion"), 8)
        self._session = session
        self.text = QTextEdit(readOnly=True)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        # stays English: a style sheet
        self.text.setStyleSheet("QTextEdit { border: none; padding: 0; font-size: 13px; }")
        self.text.document().setDocumentMargin(0)
        edit = button(
            Text("Edit…", context="short button"),
            lambda: dialogs.edit_conclusion(self, session),
            tip="Ctrl+K",
        )
        self.shows_findings = toggle(
            Text("Findings", context="short button"), False, lambda _: self.refresh()
        )
        self.shows_findings.setToolTip(
            tr("Page one's findings, sleep and turbulence, in words (Shift+I)")
        )
        self.header.setSpacing(4)
        self.header.addWidget(self.shows_findings)
        self.header.addWidget(edit)
        self.body.setSpacing(3)
        self.body.addWidget(self.text, 1)
        self.caution = text_label(
            Text("It differs from the findings; Ctrl+K shows how."), "warning"
        )
        self.caution.setWordWrap(True)
        self.body.addWidget(self.caution)

    def refresh(self) -> None:
        if self.shows_findings.isChecked():
            self._show_findings()
        else:
            self._show_conclusion()

    def _show_findings(self) -> None:
        findings = self._session.findings
        key, scrolled = findings.key_findings, self.text.verticalScrollBar().value()
        rows = [
            KeyFinding(Text("Tell the physician"), one.text, serious=True)
            for one in findings.urgent
        ]
        rows += [KeyFinding(Text("Rhythm"), findings.underlying_rhythm), *key.rhythm()]
        rows += [*key.arrhythmia(), *key.symptoms(), *key.further()]
        self.heading.setText(tr("In words"))
        self.caution.hide()
        self.text.setHtml("".join(map(_paragraph, rows)))
        self.text.verticalScrollBar().setValue(scrolled)

    def _show_conclusion(self) -> None:
        written = self._session.review.conclusion
        self.heading.setText(
            tr("Conclusion")
            if written or self._session.review.signature
            else tr("Draft conclusion", context="narrow heading")
        )
        omissions = (
            "" if self._session.read_only else omission_warning(written, self._session.findings)
        )
        self.caution.setHidden(not omissions)
        self.caution.setToolTip(plain_tip(omissions))
        text = written or translated(self._session.findings.draft_summary, paper_language())
        # Not `toPlainText`, which changes the no-break spaces between thousands.
        if text != self.text.document().toRawText().replace("\u2029", "\n"):
            self.text.clear()
            self.text.setCurrentCharFormat(QTextCharFormat())
            self.text.setPlainText(text)
            spaced, everything = QTextBlockFormat(), QTextCursor(self.text.document())
            spaced.setBottomMargin(_PARAGRAPH_GAP_PX)
            everything.select(QTextCursor.SelectionType.Document)
            everything.mergeBlockFormat(spaced)

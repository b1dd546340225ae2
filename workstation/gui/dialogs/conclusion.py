"""Edits the conclusion, which is the program's draft until the user changes it."""

from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from workstation.gui.dialogs.form import Form
from workstation.gui.dialogs.printing.language_choice import LanguageChoice
from workstation.gui.session.session import Session
from workstation.gui.style.controls import STRETCH, row, text_label
from workstation.language import Text, tr, translated
from workstation.study import edits
from workstation.study.conclusion import omission_warning

_NOTE = Text(
    "The draft follows the findings until you change it. After that it is your text, and "
    "later edits do not alter its figures. Ctrl+Enter saves."
)


class ConclusionBox(QPlainTextEdit):
    """Shows the user's conclusion, or else the draft in the paper's language."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._languages_shown: set[str] = set()
        self.setAccessibleName(tr("Conclusion"))
        self.setTabChangesFocus(True)

    @property
    def conclusion(self) -> str:
        """What to store. An unchanged draft is stored as "", so that it goes on following edits."""
        draft, typed = self._session.findings.draft_summary, self._text.strip()
        is_draft = any(typed == translated(draft, one).strip() for one in self._languages_shown)
        return "" if is_draft else typed

    def show_stored(self, language: str) -> None:
        """Show the study's conclusion, or its draft in that language."""
        draft = self._draft(language)
        if (shown := self._session.review.conclusion or draft) != self._text:
            self.setPlainText(shown)

    def replace_with_draft(self, language: str) -> None:
        """Ctrl+Z brings back what was there."""
        self.selectAll()
        self.insertPlainText(self._draft(language))

    def _draft(self, language: str) -> str:
        self._languages_shown.add(language)
        return translated(self._session.findings.draft_summary, language)

    @property
    def _text(self) -> str:
        # toPlainText would drop the no-break spaces with which Russian groups thousands.
        raw = self.document().toRawText()
        return raw.replace("\N{PARAGRAPH SEPARATOR}", "\n").replace("\N{LINE SEPARATOR}", "\n")


def edit_conclusion(parent: QWidget, session: Session) -> None:
    """Edit the conclusion in a dialog, starting from the draft if there is none."""
    text = ConclusionBox(session)

    def follow_language() -> None:
        if not text.document().isUndoAvailable():
            text.show_stored(language.value)
        elif not text.conclusion:
            text.replace_with_draft(language.value)

    def back_to_draft() -> None:
        text.replace_with_draft(language.value)
        text.setFocus()

    def save() -> None:
        if text.conclusion != session.review.conclusion:
            session.study.apply(edits.SetConclusion(text.conclusion))

    language, signed = LanguageChoice(session, follow_language), session.study.signed_report
    language.refresh(signed.language if signed else "")
    text.show_stored(language.value)
    text.setReadOnly(session.read_only)
    text.setMinimumHeight(240)
    text.moveCursor(QTextCursor.MoveOperation.End)
    form = Form(
        parent, Text("Conclusion"), save, note=_NOTE, refusal=session.study.refusal, width=760
    )
    form.body.addWidget(text)
    form.body.addLayout(row(text_label(Text("Language of the report"), "muted"), language, STRETCH))
    omissions = omission_warning(session.review.conclusion, session.findings)
    form.add_warnings([omissions], tallest_px=240)
    form.has_much_to_lose = text.document().isUndoAvailable
    form.add_button(Text("Back to the draft"), back_to_draft)
    form.open()

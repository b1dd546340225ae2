"""The conclusion, the signature, and the record of who did what."""

from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import (
    QLineEdit,
    QPlainTextEdit,
    QTreeWidgetItem,
    QWidget,
)

from workstation.gui.controls import flat_list, plain_tip, text_label
from workstation.gui.desk import Desk
from workstation.gui.dialogs.form import Form
from workstation.gui.unsaid import unsaid_findings
from workstation.study import edits
from workstation.study.findings import Severity, Verdict
from workstation.study.wording import counted


def edit_conclusion(parent: QWidget, desk: Desk) -> None:
    text = QPlainTextEdit(desk.review.conclusion or desk.findings.draft_summary)
    text.setTabChangesFocus(True)
    text.setReadOnly(desk.read_only)
    text.setMinimumHeight(240)
    text.moveCursor(QTextCursor.MoveOperation.End)

    def save() -> None:
        typed = text.toPlainText().strip()
        # The draft is not stored, so that its figures go on following the edits.
        conclusion = "" if typed == desk.findings.draft_summary.strip() else typed
        if conclusion != desk.review.conclusion:
            desk.study.apply(edits.SetConclusion(conclusion))

    note = (
        "The draft follows the findings until you change it. After that it is your text, and "
        "later edits do not alter its figures. Ctrl+Enter saves."
    )
    form = Form(parent, "Conclusion", save, note=note, refusal=desk.study.refusal, width=640)
    form.body.addWidget(text)
    if unsaid := unsaid_findings(desk):
        form.body.addWidget(text_label(unsaid, "warning", wrap=True))
    form.has_much_to_lose = text.document().isUndoAvailable
    form.add_button("Back to the draft", lambda: _replace_text(text, desk.findings.draft_summary))
    form.open()


def _replace_text(editor: QPlainTextEdit, text: str) -> None:
    """In a way that Ctrl+Z takes back."""
    editor.selectAll()
    editor.insertPlainText(text)


def sign_or_reopen(parent: QWidget, desk: Desk) -> None:
    (_reopen if desk.review.signature else _sign)(parent, desk)


def _sign(parent: QWidget, desk: Desk) -> None:
    name = QLineEdit()
    form = Form(
        parent,
        "Sign the study",
        lambda: desk.study.apply(edits.Sign(name.text().strip())),
        verb="Sign",
        note="A signed study is read-only until it is reopened, on the record.",
        refusal=desk.study.refusal,
        width=640,
    )
    for doubt in _doubts(desk):
        form.body.addWidget(text_label(doubt, "warning", wrap=True))
    form.add_fields({"Your name": name})
    form.open()


def _doubts(desk: Desk) -> list[str]:
    patient, doubts = desk.review.patient, []
    if not (patient.name or patient.id):
        doubts.append("The patient has neither a name nor an ID.")
    unanswered = sum(
        event.severity >= Severity.SERIOUS and event.rejectable and event.verdict is Verdict.OPEN
        for event in desk.findings.events
    )
    if unanswered:
        doubts.append(f"{counted(unanswered, 'serious event')}: not yet confirmed or rejected.")
    if not desk.review.conclusion:
        doubts.append("The conclusion is the program's own draft.")
    elif unsaid := unsaid_findings(desk):
        doubts.append(unsaid)
    return doubts


def _reopen(parent: QWidget, desk: Desk) -> None:
    reason = QLineEdit()
    form = Form(
        parent,
        "Reopen the study",
        lambda: desk.study.apply(edits.Reopen(reason.text().strip())),
        verb="Reopen",
        note="This withdraws the signature. The audit trail keeps who did it, when and why.",
    )
    form.add_fields({"Reason": reason})
    form.open()


def show_audit_trail(parent: QWidget, desk: Desk) -> None:
    entries = flat_list(("When", "Who", "What"))
    entries.setMinimumHeight(380)
    entries.header().setStretchLastSection(False)
    for entry in reversed(desk.study.audit_trail):
        when = f"{entry.at.astimezone():%Y-%m-%d %H:%M:%S}"
        item = QTreeWidgetItem(entries, [when, entry.user, entry.description])
        item.setToolTip(2, plain_tip(entry.description))
    form = Form(parent, "Audit trail", note="Every change, the latest first.", width=880)
    form.body.addWidget(entries)
    form.open()

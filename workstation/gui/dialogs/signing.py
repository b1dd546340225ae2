"""The conclusion, the technician's and the physician's names, and the record of who did what."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import (
    QLayout,
    QLineEdit,
    QPlainTextEdit,
    QTreeWidgetItem,
    QWidget,
)

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, form_button
from workstation.gui.dialogs.worklist import header_doubt
from workstation.gui.session.preferences import paper_language, preferred_paper
from workstation.gui.session.session import Session
from workstation.gui.session.tasks import report, run_with_progress
from workstation.gui.style.controls import (
    flat_list,
    plain_caption,
    plain_tip,
    row,
    text_label,
)
from workstation.gui.widgets.messages import tell
from workstation.study import edits
from workstation.study.conclusion import omission_warning
from workstation.study.findings import Severity
from workstation.study.findings.urgent import untold
from workstation.study.signers import Role, recent_signers, remember_signer
from workstation.study.wording import counted

_OFFER_PX = 170
_WORDS = {
    Role.TECHNICIAN: (
        "Mark the study reviewed",
        "Mark reviewed",
        "Your name prints as the technician's. The study stays open until a physician signs it.",
    ),
    Role.PHYSICIAN: (
        "Sign the study",
        "Sign",
        "Your name prints as the physician's. The report is stored as the Report view shows it, "
        "and the study is read-only until it is reopened, on the record.",
    ),
}


def edit_conclusion(parent: QWidget, session: Session) -> None:
    text = QPlainTextEdit(session.review.conclusion or session.findings.draft_summary)
    text.setTabChangesFocus(True)
    text.setReadOnly(session.read_only)
    text.setMinimumHeight(240)
    text.moveCursor(QTextCursor.MoveOperation.End)

    def save() -> None:
        typed = text.toPlainText().strip()
        # The draft is not stored, so that its figures go on following the edits.
        conclusion = "" if typed == session.findings.draft_summary.strip() else typed
        if conclusion != session.review.conclusion:
            session.study.apply(edits.SetConclusion(conclusion))

    note = (
        "The draft follows the findings until you change it. After that it is your text, and "
        "later edits do not alter its figures. Ctrl+Enter saves."
    )
    form = Form(parent, "Conclusion", save, note=note, refusal=session.study.refusal, width=640)
    form.body.addWidget(text)
    if omissions := omission_warning(session.review.conclusion, session.findings):
        form.body.addWidget(text_label(omissions, "warning", wrap=True))
    form.has_much_to_lose = text.document().isUndoAvailable
    form.add_button(
        "Back to the draft", lambda: _replace_text(text, session.findings.draft_summary)
    )
    form.open()


def _replace_text(editor: QPlainTextEdit, text: str) -> None:
    """In a way that Ctrl+Z takes back."""
    editor.selectAll()
    editor.insertPlainText(text)
    editor.setFocus()


def sign_or_reopen(parent: QWidget, session: Session) -> None:
    (_reopen if session.review.signature else _sign)(parent, session)


def finish_review(parent: QWidget, session: Session) -> None:
    def finish(name: str) -> None:
        session.study.apply(edits.FinishReview(name))
        remember_signer(name, Role.TECHNICIAN)

    _ask_name(parent, session, Role.TECHNICIAN, _doubts(session), finish)


def _sign(parent: QWidget, session: Session) -> None:
    def sign(name: str) -> None:
        from workstation.paper.report.signing import signature_with_report

        edits.Sign(name).apply(session.review)  # refuses an empty name while the form is open
        choices = session.report_style, preferred_paper(), session.report_layout, paper_language()
        work = partial(signature_with_report, session.study, name, *choices)
        run_with_progress(parent, "Signing the report", work, signed, failed)

    def signed(edit: edits.Sign) -> None:
        if session.apply(edit):
            remember_signer(edit.name, Role.PHYSICIAN)

    def failed(error: Exception) -> None:
        if isinstance(error, HolterError):
            tell(parent, f"The study is not signed. {error}")
        else:
            report(error)

    doubts = _doubts(session)
    if not session.review.reviewer:
        doubts.append("No technician has marked the study reviewed.")
    if not session.review.conclusion:
        doubts.append("The conclusion is the program's own draft.")
    elif omissions := omission_warning(session.review.conclusion, session.findings):
        doubts.append(omissions)
    _ask_name(parent, session, Role.PHYSICIAN, doubts, sign)


def _ask_name(
    parent: QWidget,
    session: Session,
    role: Role,
    doubts: list[str],
    on_given: Callable[[str], object],
) -> None:
    name, (title, verb, note) = QLineEdit(), _WORDS[role]
    form = Form(
        parent,
        title,
        lambda: on_given(name.text().strip()),
        verb=verb,
        note=note,
        refusal=session.study.refusal,
        width=640,
    )
    for doubt in doubts:
        form.body.addWidget(text_label(doubt, "warning", wrap=True))
    form.add_fields({"Your name": name})
    name.setEnabled(not session.read_only)
    if not session.read_only:
        form.body.addLayout(_offer_names(name, (*recent_signers(role), session.study.operator)))
    form.open()


def _offer_names(field: QLineEdit, names: tuple[str, ...]) -> QLayout:
    """None is filled in unasked, as the last to sign may have been somebody else."""

    def fill_in(name: str) -> None:
        field.setText(name)
        field.setFocus()

    offers = row(text_label("Or choose", "muted"))
    for name in dict.fromkeys(names):
        short = field.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _OFFER_PX)
        offers.addWidget(form_button(plain_caption(short), partial(fill_in, name), tip=name))
    offers.addStretch(1)
    return offers


def _doubts(session: Session) -> list[str]:
    patient, doubts = session.review.patient, []
    if not (patient.name or patient.id):
        doubts.append("The patient has neither a name nor an ID.")
    elif not patient.name and patient == session.study.original.patient:
        doubts.append(
            f"The patient has no name, and the ID “{patient.id}” may be the recorder's own."
        )
    if session.review.scheduled and (
        header := header_doubt(session.study.original.patient, patient)
    ):
        doubts.append(header)
    waiting = (item.event for item in session.findings.queue if item.event)
    unanswered = sum(event.severity >= Severity.SERIOUS for event in waiting)
    if unanswered:
        doubts.append(f"{counted(unanswered, 'serious event')}: not yet confirmed or rejected.")
    if urgent := untold(session.findings.urgent, session.review):
        doubts.append(f"Nobody is recorded as told of: {'; '.join(one.title for one in urgent)}.")
    return doubts


def _reopen(parent: QWidget, session: Session) -> None:
    reason = QLineEdit()
    form = Form(
        parent,
        "Reopen the study",
        lambda: session.study.apply(edits.Reopen(reason.text().strip())),
        verb="Reopen",
        note="This withdraws the signature. The audit trail keeps who did it, when and why.",
    )
    form.add_fields({"Reason": reason})
    form.open()


def show_audit_trail(parent: QWidget, session: Session) -> None:
    entries = flat_list(("When", "Who", "What"))
    entries.setMinimumHeight(380)
    entries.header().setStretchLastSection(False)
    for entry in reversed(session.study.audit_trail):
        when = f"{entry.at.astimezone():%Y-%m-%d %H:%M:%S}"
        item = QTreeWidgetItem(entries, [when, entry.user, entry.description])
        item.setToolTip(2, plain_tip(entry.description))
    form = Form(parent, "Audit trail", note="Every change, the latest first.", width=880)
    form.body.addWidget(entries)
    form.open()

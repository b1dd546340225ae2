"""Marks a study reviewed, signs it, or reopens it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QLayout,
    QLineEdit,
    QWidget,
)

from workstation.errors import HolterError
from workstation.gui.dialogs.conclusion import ConclusionBox
from workstation.gui.dialogs.form import Form, form_button
from workstation.gui.dialogs.printing.language_choice import LanguageChoice
from workstation.gui.dialogs.worklist import header_doubt
from workstation.gui.session.preferences import preferred_paper
from workstation.gui.session.session import Session
from workstation.gui.session.tasks import report, run_with_progress
from workstation.gui.style.controls import (
    plain_caption,
    row,
    text_label,
)
from workstation.gui.widgets.messages import tell
from workstation.language import Text, join_text
from workstation.study import edits
from workstation.study.conclusion import omission_warning
from workstation.study.findings import Severity
from workstation.study.findings.urgent import untold
from workstation.study.signers import Role, recent_signers, remember_signer

_OFFER_PX = 170
_DRAFT_PX = 150
_WORDS = {
    Role.TECHNICIAN: (
        Text("Mark the study reviewed"),
        Text("Mark reviewed"),
        Text(
            "Your name prints as the technician's. The study stays open until a physician signs it."
        ),
    ),
    Role.PHYSICIAN: (
        Text("Sign the study"),
        Text("Sign", context="button"),
        Text(
            "Your name prints as the physician's. The report is stored as the Report view shows "
            "it, and the study is read-only until it is reopened, on the record."
        ),
    ),
}


def sign_or_reopen(parent: QWidget, session: Session) -> None:
    """Ask for the physician's name and sign, or, if the study is signed, for why to reopen it."""
    (_reopen if session.review.signature else _sign)(parent, session)


def finish_review(parent: QWidget, session: Session) -> None:
    """Ask for the technician's name, and mark the study reviewed."""

    def finish(name: str) -> None:
        session.study.apply(edits.FinishReview(name))
        remember_signer(name, Role.TECHNICIAN)

    _name_form(parent, session, Role.TECHNICIAN, _doubts(session), finish).open()


def _sign(parent: QWidget, session: Session) -> None:
    def sign(name: str) -> None:
        from workstation.paper.report.signing import signature_with_report

        edits.Sign(name).apply(session.review)  # refuses an empty name while the form is open
        choices = session.report_style, preferred_paper(), session.report_layout, language.value
        work = partial(signature_with_report, session.study, name, *choices)
        run_with_progress(parent, Text("Signing the report"), work, signed, failed)

    def signed(edit: edits.Sign) -> None:
        if session.apply(edit):
            remember_signer(edit.name, Role.PHYSICIAN)

    def failed(error: Exception) -> None:
        if isinstance(error, HolterError):
            tell(parent, Text("The study is not signed. {problem}", problem=error))
        else:
            report(error)

    doubts = _doubts(session)
    if not session.review.reviewer:
        doubts.append(Text("No technician has marked the study reviewed."))
    if not session.review.conclusion:
        doubts.append(Text("The conclusion is the program's own draft."))
    elif omissions := omission_warning(session.review.conclusion, session.findings):
        doubts.append(omissions)
    form = _name_form(parent, session, Role.PHYSICIAN, doubts, sign)
    language = _add_language(form, session)
    form.open()


def _add_language(form: Form, session: Session) -> LanguageChoice:
    """Offer the report's language. A draft changes with it, so it is shown as it will be signed."""
    draft = None if session.review.conclusion else ConclusionBox(session)

    def show_draft() -> None:
        if draft:
            draft.show_stored(language.value)

    language = LanguageChoice(session, show_draft)
    language.setEnabled(not session.read_only)
    line = row(text_label(Text("Language of the report"), "muted"), language)
    form.body.addLayout(line)
    if draft:
        line.addStretch(1)
        draft.setReadOnly(True)
        draft.setFixedHeight(_DRAFT_PX)
        form.body.addWidget(draft)
        show_draft()
    else:
        line.addWidget(text_label(Text("Your own conclusion is not translated."), "muted"), 1)
    return language


def _name_form(
    parent: QWidget,
    session: Session,
    role: Role,
    doubts: list[str],
    on_given: Callable[[str], object],
) -> Form:
    name, (title, verb, note) = QLineEdit(), _WORDS[role]
    form = Form(
        parent,
        title,
        lambda: on_given(name.text().strip()),
        verb=verb,
        note=note,
        refusal=session.study.refusal,
        width=760,
    )
    form.add_warnings(doubts, tallest_px=380 if session.review.conclusion else 220)
    form.add_fields({Text("Your name"): name})
    name.setEnabled(not session.read_only)
    if not session.read_only:
        form.body.addLayout(_offer_names(name, (*recent_signers(role), session.study.operator)))
    return form


def _offer_names(field: QLineEdit, names: tuple[str, ...]) -> QLayout:
    """A button for each recent name. None is filled in unasked: it may be someone else's."""

    def fill_in(name: str) -> None:
        field.setText(name)
        field.setFocus()

    offers = row(text_label(Text("Or choose"), "muted"))
    for name in dict.fromkeys(names):
        short = field.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _OFFER_PX)
        offers.addWidget(form_button(plain_caption(short), partial(fill_in, name), tip=name))
    offers.addStretch(1)
    return offers


def _doubts(session: Session) -> list[str]:
    """Warnings to read before marking the study reviewed, or signing it."""
    patient = session.review.patient
    doubts: list[str] = []
    if not (patient.name or patient.id):
        doubts.append(Text("The patient has neither a name nor an ID."))
    elif not patient.name and patient == session.study.original.patient:
        doubts.append(
            Text(
                "The patient has no name, and the ID “{id}” may be the recorder's own.",
                id=patient.id,
            )
        )
    if session.review.scheduled and (
        header := header_doubt(session.study.original.patient, patient)
    ):
        doubts.append(header)
    waiting = (item.event for item in session.findings.queue if item.event)
    unanswered = sum(event.severity >= Severity.SERIOUS for event in waiting)
    if unanswered:
        doubts.append(
            Text(
                "{n:,} serious event: not yet confirmed or rejected.",
                "{n:,} serious events: not yet confirmed or rejected.",
                n=unanswered,
            )
        )
    if urgent := untold(session.findings.urgent, session.review):
        titles = join_text("; ", (one.title for one in urgent))
        doubts.append(Text("Nobody is recorded as told of: {titles}.", titles=titles))
    return doubts


def _reopen(parent: QWidget, session: Session) -> None:
    reason = QLineEdit()
    form = Form(
        parent,
        Text("Reopen the study"),
        lambda: session.study.apply(edits.Reopen(reason.text().strip())),
        verb=Text("Reopen", context="button"),
        note=Text("This withdraws the signature. The audit trail keeps who did it, when and why."),
    )
    form.add_fields({Text("Reason"): reason})
    form.open()

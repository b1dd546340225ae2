"""The patient's details, with the order."""

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QPushButton, QWidget

from workstation.clinic.worklist_item import WorklistItem
from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, answer_return, choice_field, named_fields
from workstation.gui.dialogs.order import HookUpFields, OrderFields
from workstation.gui.dialogs.worklist import date_text, fetch_button
from workstation.gui.session.session import Session
from workstation.gui.style.controls import STRETCH, Panel, button, row, text_label
from workstation.language import Text, tr, translated
from workstation.recording import Patient, Recording
from workstation.study import edits
from workstation.study.details import parse_birth_date
from workstation.study.order import Order
from workstation.study.wording import sex_text

_SEXES = ("", "female", "male", "other")  # as studies store them
_QUESTION_PX = 380


class PatientFields:
    def __init__(self, patient: Patient, recording: Recording) -> None:
        self._recorded_on = recording.clock.start_date
        self.name, self.id = QLineEdit(patient.name), QLineEdit(patient.id)
        self._born = QLineEdit(date_text(patient.birth_date), placeholderText=tr("YYYY-MM-DD"))
        self._sexes = list(dict.fromkeys((*_SEXES, patient.sex)))
        self._sex = choice_field(map(sex_text, self._sexes))
        self._sex.setCurrentIndex(self._sexes.index(patient.sex))
        self.by_name: dict[str, QWidget] = {
            Text("Name", context="of a person"): self.name,
            Text("Patient ID"): self.id,
            Text("Date of birth"): self._born,
            Text("Sex"): self._sex,
        }

    def typed(self, recorded_on: date | None = None) -> Patient:
        """The patient as typed. A bad date raises `HolterError`, and gets the focus."""
        try:
            born = parse_birth_date(self._born.text(), recorded_on or self._recorded_on)
        except HolterError:
            self._born.setFocus()
            raise
        name, identifier = self.name.text().strip(), self.id.text().strip()
        return Patient(name, identifier, born, self._sexes[self._sex.currentIndex()])

    def fill_in(self, patient: Patient) -> None:
        """Every field is replaced, so that nothing of another patient stays."""
        self.name.setText(patient.name)
        self.id.setText(patient.id)
        self._born.setText(date_text(patient.birth_date))
        self._sex.setCurrentIndex(self._sexes.index(patient.sex))


def _fetch_button(
    of_header: Patient,
    patient: PatientFields,
    order: OrderFields,
    complain: Callable[[str], object],
) -> QPushButton | None:
    def fill_in(item: WorklistItem) -> None:
        patient.fill_in(item.patient)
        order.fill_in(item)
        patient.name.setFocus()

    def typed() -> tuple[str, str]:
        return patient.id.text().strip(), order.number.text().strip()

    return fetch_button(of_header, typed, fill_in, complain)


def edit_patient(parent: QWidget, session: Session) -> None:
    """Edit the patient's details, the order and the hook-up time."""
    patient = PatientFields(session.review.patient, session.recording)
    order, hook_up = OrderFields(session.review.order), HookUpFields(session.study)

    def save() -> None:
        start = hook_up.edit()
        born_by = start.start_date or date.today() if start else None
        # Read every field before saving any. The hook-up time can be refused, so it goes first.
        for edit in (
            start,
            edits.SetPatient(patient.typed(born_by)),
            edits.SetOrder(order.typed(patient.id.text().strip())),
        ):
            if edit:
                session.study.apply(edit)

    left = patient.by_name | order.administrative | hook_up.by_name
    if session.read_only:
        for field in (left | order.clinical).values():
            if isinstance(field, QLineEdit | QPlainTextEdit):
                field.setReadOnly(True)
            else:
                field.setEnabled(False)
    form = Form(parent, Text("Patient and order"), save, refusal=session.study.refusal, width=900)
    form.body.addLayout(row(named_fields(left), named_fields(order.clinical), spacing=28))
    of_header = session.study.original.patient
    if not session.read_only and (fetch := _fetch_button(of_header, patient, order, form.complain)):
        form.body.addLayout(row(fetch, STRETCH))
    form.open()


class PatientQuestion(Panel):
    """Asks for a new recording's patient in a panel beside the ECG, which stays usable."""

    answered = Signal(object)
    """Carries the edits that set the patient and the order; none after Skip."""

    def __init__(self, recording: Recording) -> None:
        super().__init__(Text("Who is the patient?"), margin=16)
        self._fields = PatientFields(recording.patient, recording)
        self.problem = text_label(role="warning", wrap=True)
        self.skip_button = button(Text("Skip"), self.skip, tip="Esc")  # stays English: a key
        # stays English: Return is a key
        self.save_button = button(Text("Save"), self._save, primary=True, tip="Return")
        self.body.setSpacing(12)
        self._order = OrderFields(Order())
        fetch = _fetch_button(recording.patient, self._fields, self._order, self._complain)
        number: dict[str, QWidget] = {Text("Order number"): self._order.number} if fetch else {}
        self.body.addLayout(named_fields(self._fields.by_name | number))
        if fetch:
            self.body.addWidget(fetch)
        self.body.addLayout(row(STRETCH, self.skip_button, self.save_button))
        self.body.addWidget(self.problem)
        self.body.addStretch(1)
        self.setFixedWidth(_QUESTION_PX)
        self.setFocusProxy(self._fields.name)

    def skip(self) -> None:
        self.answered.emit(())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.setAccepted(answer_return(event, self.save_button))

    def _complain(self, text: str) -> None:
        self.problem.setText(translated(text))

    def _save(self) -> None:
        try:
            patient = self._fields.typed()
            order = self._order.typed(patient.id)
        except HolterError as error:
            self._complain(str(error))
        else:
            self.answered.emit((edits.SetPatient(patient), edits.SetOrder(order)))

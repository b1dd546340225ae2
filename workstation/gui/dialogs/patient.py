"""The patient's details."""

from datetime import date

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, answer_return, named_fields
from workstation.gui.session.session import Session
from workstation.gui.style.controls import STRETCH, Panel, button, row, text_label
from workstation.recording import Patient, Recording
from workstation.study import edits

_SEXES = ("", "female", "male", "other")
_EARLIEST_BIRTH = date(1850, 1, 1)
_QUESTION_PX = 380


class PatientFields:
    def __init__(self, patient: Patient, recording: Recording) -> None:
        self._recorded_on = recording.clock.start_date or date.today()
        self._name, self._id = QLineEdit(patient.name), QLineEdit(patient.id)
        self._born = QLineEdit(str(patient.birth_date or ""), placeholderText="YYYY-MM-DD")
        self._sex = QComboBox()
        self._sex.addItems(list(dict.fromkeys((*_SEXES, patient.sex))))
        self._sex.setCurrentText(patient.sex)
        self.by_name: dict[str, QWidget] = {
            "Name": self._name,
            "Patient ID": self._id,
            "Date of birth": self._born,
            "Sex": self._sex,
        }

    def make_read_only(self) -> None:
        for line in (self._name, self._id, self._born):
            line.setReadOnly(True)
        self._sex.setEnabled(False)

    def typed(self) -> Patient:
        """Raises `HolterError` for a bad date, and puts the keyboard there."""
        try:
            born = _birth_date(self._born.text(), self._recorded_on)
        except HolterError:
            self._born.setFocus()
            raise
        name, identifier = self._name.text().strip(), self._id.text().strip()
        return Patient(name, identifier, born, self._sex.currentText())


def edit_patient(parent: QWidget, session: Session) -> None:
    fields = PatientFields(session.review.patient, session.recording)
    if session.read_only:
        fields.make_read_only()
    form = Form(
        parent,
        "Patient",
        lambda: session.study.apply(edits.SetPatient(fields.typed())),
        refusal=session.study.refusal,
    )
    form.add_fields(fields.by_name)
    form.open()


class PatientQuestion(Panel):
    """Asks for a new recording's patient beside its ECG, and blocks nothing."""

    answered = Signal(object)
    """Carries the `Patient`, or None after Skip."""

    def __init__(self, recording: Recording) -> None:
        super().__init__("Who is the patient?", margin=16)
        self._fields = PatientFields(recording.patient, recording)
        self.problem = text_label(role="warning", wrap=True)
        self.skip_button = button("Skip", self.skip, tip="Esc")
        self.save_button = button("Save", self._save, primary=True, tip="Return")
        self.body.setSpacing(12)
        self.body.addLayout(named_fields(self._fields.by_name))
        self.body.addLayout(row(STRETCH, self.skip_button, self.save_button))
        self.body.addWidget(self.problem)
        self.body.addStretch(1)
        self.setFixedWidth(_QUESTION_PX)
        self.setFocusProxy(self._fields.by_name["Name"])

    def skip(self) -> None:
        self.answered.emit(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.setAccepted(answer_return(event, self.save_button))

    def _save(self) -> None:
        try:
            patient = self._fields.typed()
        except HolterError as error:
            self.problem.setText(str(error))
        else:
            self.answered.emit(patient)


def _birth_date(text: str, recorded_on: date) -> date | None:
    if not text.strip():
        return None
    try:
        born = date.fromisoformat(text.strip())
    except ValueError:
        raise HolterError("Write the date of birth as year-month-day, like 1957-03-28.") from None
    if not _EARLIEST_BIRTH <= born <= recorded_on:
        raise HolterError(f"The date of birth must lie between 1850 and {recorded_on}.")
    return born

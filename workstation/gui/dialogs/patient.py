"""The patient's details."""

from datetime import date

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form
from workstation.gui.session.session import Session
from workstation.recording import Patient
from workstation.study import edits

_SEXES = ("", "female", "male", "other")
_EARLIEST_BIRTH = date(1850, 1, 1)


def edit_patient(parent: QWidget, session: Session) -> None:
    patient = session.review.patient
    name, identifier = QLineEdit(patient.name), QLineEdit(patient.id)
    born = QLineEdit(str(patient.birth_date or ""), placeholderText="YYYY-MM-DD")
    sex = QComboBox()
    sex.addItems(list(dict.fromkeys((*_SEXES, patient.sex))))
    sex.setCurrentText(patient.sex)

    def save() -> None:
        birth_date = _birth_date(born.text(), session.recording.clock.start_date or date.today())
        typed = Patient(
            name.text().strip(), identifier.text().strip(), birth_date, sex.currentText()
        )
        if typed != patient:
            session.study.apply(edits.SetPatient(typed))

    form = Form(parent, "Patient", save, refusal=session.study.refusal)
    form.add_fields({"Name": name, "Patient ID": identifier, "Date of birth": born, "Sex": sex})
    form.open()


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

"""A diary entry typed in by the operator."""

from PySide6.QtWidgets import QLineEdit, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form
from workstation.gui.session.session import Session
from workstation.recording import PatientMark
from workstation.study import edits


def add_entry(parent: QWidget, session: Session) -> None:
    position, text = session.cursor, QLineEdit(placeholderText="Dizziness on standing")

    def save() -> None:
        if not text.text().strip():
            raise HolterError("The entry is empty; type what the patient felt or did.")
        session.study.apply(edits.AddMarks((PatientMark(position, text.text().strip()),)))

    note = f"At the cursor, {session.recording.clock.full_text(position)}."
    form = Form(parent, "Diary entry", save, verb="Add", note=note, refusal=session.study.refusal)
    form.add_fields({"Symptom or activity": text})
    form.open()

"""A diary entry typed in by the operator."""

from PySide6.QtWidgets import QLineEdit, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form
from workstation.gui.session.session import Session
from workstation.language import Text, tr
from workstation.recording import PatientMark
from workstation.study import edits


def add_entry(parent: QWidget, session: Session) -> None:
    """Ask for a symptom or activity, and add it as a patient mark at the cursor."""
    position, text = session.cursor, QLineEdit(placeholderText=tr("Dizziness on standing"))

    def save() -> None:
        if not text.text().strip():
            raise HolterError(Text("The entry is empty; type what the patient felt or did."))
        session.study.apply(edits.AddMarks((PatientMark(position, text.text().strip()),)))

    note = Text("At the cursor, {time}.", time=session.recording.clock.full_text(position))
    form = Form(
        parent,
        Text("Diary entry"),
        save,
        verb=Text("Add"),
        note=note,
        refusal=session.study.refusal,
    )
    form.add_fields({Text("Symptom or activity"): text})
    form.open()

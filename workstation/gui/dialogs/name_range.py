"""Gives the selected range a name of the operator's own."""

from PySide6.QtWidgets import QLineEdit, QWidget

from workstation.gui.dialogs.form import Form
from workstation.gui.session import editing
from workstation.gui.session.session import Session
from workstation.gui.style.controls import check_box, text_label
from workstation.study import edits
from workstation.study.edits.base import span_text
from workstation.study.events import EventKind

_LONGEST_NAME = 60
# Rejecting one of these would call its time artefact, so a name only stands beside it.
_BEATLESS = (EventKind.VF, EventKind.PAUSE, EventKind.DOUBTFUL_ASYSTOLE)


def name_range(parent: QWidget, session: Session) -> None:
    if not (span := editing.required_range(session)):
        return
    event = session.selection.event
    name = QLineEdit(placeholderText="Wenckebach", maxLength=_LONGEST_NAME)
    instead = check_box(f"Reject “{event.title}” and put this in its place" if event else "")

    def save() -> None:
        replacing = event if instead.isChecked() else None
        session.study.apply(edits.NameRange(span, name.text(), replacing))

    note = f"{span_text(span, session.review)}. The report lists it, with a strip."
    form = Form(parent, "Name this range", save, note=note, refusal=session.study.refusal)
    form.add_fields({"Name": name})
    if event and event.kind is EventKind.NAMED:
        name.setText(event.title)
        name.selectAll()
    elif event and editing.can_reject(session) and event.kind not in _BEATLESS:
        form.body.addWidget(instead)
        effect = f"If ticked: {event.kind.rejection} A named event is never counted as serious."
        form.body.addWidget(text_label(effect, "muted", wrap=True))
    form.open()

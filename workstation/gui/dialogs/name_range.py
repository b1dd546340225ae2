"""Gives the selected range a name of the operator's own."""

from PySide6.QtWidgets import QLineEdit, QWidget

from workstation.gui.dialogs.form import Form
from workstation.gui.session import editing
from workstation.gui.session.session import Session
from workstation.gui.style.controls import check_box, text_label
from workstation.language import Text, tr
from workstation.study import edits
from workstation.study.edits.base import span_text
from workstation.study.events import EventKind

_LONGEST_NAME = 60  # a judgement: room for a diagnosis, yet short enough for a list
# Rejecting one of these would mark its time as artefact, so a name cannot replace it.
_BEATLESS = (EventKind.VF, EventKind.PAUSE, EventKind.DOUBTFUL_ASYSTOLE)


def name_range(parent: QWidget, session: Session) -> None:
    """Ask for a name for the selected range, which may replace the finding there."""
    if not (span := editing.required_range(session)):
        return
    event = session.selection.event
    name = QLineEdit(placeholderText=tr("Wenckebach"), maxLength=_LONGEST_NAME)
    instead = check_box(
        Text("Reject “{title}” and put this in its place", title=event.title) if event else ""
    )

    def save() -> None:
        replacing = event if instead.isChecked() else None
        session.study.apply(edits.NameRange(span, name.text(), replacing))

    note = Text(
        "{range}. The report lists it, with a strip.", range=span_text(span, session.review)
    )
    form = Form(parent, Text("Name this range"), save, note=note, refusal=session.study.refusal)
    form.add_fields({Text("Name", context="of a thing"): name})
    if event and event.kind is EventKind.NAMED:
        name.setText(event.title)
        name.selectAll()
    elif event and editing.can_reject(session) and event.kind not in _BEATLESS:
        form.body.addWidget(instead)
        effect = Text(
            "If ticked: {effect} A named event is never counted as serious.",
            effect=event.kind.rejection,
        )
        form.body.addWidget(text_label(effect, "muted", wrap=True))
    form.open()

"""Asks which time a diary means in the hour that came twice as the clocks went back."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, choice_field
from workstation.gui.style.controls import ElidedLabel, row
from workstation.recording.errors import RepeatedHourNeeded

_ANSWERS = ("", "The first time", "The second time")
_NOTE = (
    "The clocks went back during this recording, so one hour came twice. Say for each entry "
    "whether it was written in that hour the first time, before the change, or the second."
)


def ask_repeated_hour(
    parent: QWidget, question: RepeatedHourNeeded, on_answered: Callable[[tuple[int, ...]], object]
) -> Form:
    """Return at once. The answers are as in `OpenOptions.repeated_hour`."""
    fields = [choice_field(_ANSWERS) for _ in question.entries]

    def answer() -> None:
        if not all(answers := tuple(field.currentIndex() for field in fields)):
            raise HolterError("Choose the first or the second time for each entry.")
        on_answered(answers)

    form = Form(parent, "Import a diary", answer, verb="Continue", note=_NOTE, width=560)
    for entry, field in zip(question.entries, fields, strict=True):
        field.setAccessibleName(entry)
        line = row(ElidedLabel(entry), field)
        line.setStretch(0, 1)
        form.body.addLayout(line)
    form.open()
    return form

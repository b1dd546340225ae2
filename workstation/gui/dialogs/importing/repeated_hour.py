"""Asks which time a diary means in the hour that came twice as the clocks went back."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, choice_field
from workstation.gui.style.controls import ElidedLabel, row
from workstation.language import Text, translated
from workstation.recording.errors import RepeatedHourNeeded

_ANSWERS = ("", Text("The first time"), Text("The second time"))
_NOTE = Text(
    "The clocks went back during this recording, so one hour came twice. Say for each entry "
    "whether it was written in that hour the first time, before the change, or the second."
)


def ask_repeated_hour(
    parent: QWidget, question: RepeatedHourNeeded, on_answered: Callable[[tuple[int, ...]], object]
) -> Form:
    """Show the question and return at once. The answers are as in `OpenOptions.repeated_hour`."""
    fields = [choice_field(_ANSWERS) for _ in question.entries]

    def answer() -> None:
        if not all(answers := tuple(field.currentIndex() for field in fields)):
            raise HolterError(Text("Choose the first or the second time for each entry."))
        on_answered(answers)

    form = Form(
        parent, Text("Import a diary"), answer, verb=Text("Continue"), note=_NOTE, width=560
    )
    for entry, field in zip(question.entries, fields, strict=True):
        field.setAccessibleName(translated(entry))
        line = row(ElidedLabel(entry), field)
        line.setStretch(0, 1)
        form.body.addLayout(line)
    form.open()
    return form

"""Whether the patient has a pacemaker."""

from PySide6.QtWidgets import QWidget

from workstation.analysis import Pacemaker
from workstation.gui.controls import Choice, text_label
from workstation.gui.desk import Desk
from workstation.gui.dialogs.form import Form
from workstation.study import edits
from workstation.study.findings.notices import PACEMAKER_QUESTION

_ANSWERS = {answer: answer.value.capitalize() for answer in Pacemaker}
_NOTE = "Wide, regular beats without spikes are called paced only on your word."
_ANALYSE_AGAIN = "In this study the answer takes effect with “Analyse again” (Ctrl+L)."


def edit_pacemaker(parent: QWidget, desk: Desk) -> None:
    study = desk.study
    answer = Choice(_ANSWERS, study.analysis.settings.pacemaker, lambda _: None)
    answer.setAccessibleName(PACEMAKER_QUESTION)

    def save() -> None:
        study.apply(edits.SetPacemaker(answer.value), carry=False)

    form = Form(parent, PACEMAKER_QUESTION, save, note=_NOTE, refusal=study.refusal)
    form.body.addWidget(answer)
    if study.analysis.perception is None:
        form.body.addWidget(text_label(_ANALYSE_AGAIN, "warning", wrap=True))
    form.open()

"""Asks before a study is deleted."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from workstation.gui.dialogs.form import Form
from workstation.gui.style.controls import text_label
from workstation.language import Text, join_text, stored_text
from workstation.study.library import remove_study, summary_for_removal
from workstation.study.summary import StudySummary

_DELETED = Text(
    "This deletes the analysis, every edit, the patient's details, the conclusion and the audit "
    "trail, and cannot be undone. The recording, and any report or export that was saved, stay "
    "as they are."
)
_SIGNED = Text("This study is signed. Its signature is deleted with it.")


def ask_to_remove(parent: QWidget, path: Path, on_removed: Callable[[], object]) -> None:
    """Ask, then delete the study. Raises `HolterError` at once if it is open or has gone."""
    summary = summary_for_removal(path)

    def remove() -> None:
        remove_study(summary)
        on_removed()

    form = Form(
        parent,
        Text("Remove this study?"),
        remove,
        verb=Text("Remove", context="for good"),
        irreversible=True,
        width=540,
    )
    form.body.addWidget(text_label(_identity(summary), "heading", wrap=True))
    if summary.problem:
        unknown = Text(
            "The study cannot be read, so it may be a signed one. {problem}",
            problem=stored_text(summary.problem),
        )
        form.body.addWidget(text_label(unknown, "warning", wrap=True))
    elif summary.signed:
        form.body.addWidget(text_label(_SIGNED, "warning", wrap=True))
    form.body.addWidget(text_label(_DELETED, wrap=True))
    form.open()


def _identity(summary: StudySummary) -> str:
    patient = summary.patient
    parts = (
        patient.name,
        patient.id and Text("ID {name}", name=patient.id),
        Text("Recording {name}", name=summary.recording_name),
        summary.start_to_the_minute,
    )
    return join_text("  ·  ", parts)

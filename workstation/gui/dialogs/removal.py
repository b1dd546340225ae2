"""Asks before a study is deleted."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from workstation.gui.dialogs.form import Form
from workstation.gui.style.controls import text_label
from workstation.study.library import remove_study, summary_for_removal
from workstation.study.summary import StudySummary

_DELETED = (
    "This deletes the analysis, every edit, the patient's details, the conclusion and the audit "
    "trail, and cannot be undone. The recording, and any report or export that was saved, stay "
    "as they are."
)
_SIGNED = "This study is signed. Its signature is deleted with it."


def ask_to_remove(parent: QWidget, path: Path, on_removed: Callable[[], object]) -> None:
    """Raises `HolterError`, and asks nothing, if the study is open or has gone."""
    summary = summary_for_removal(path)

    def remove() -> None:
        remove_study(summary)
        on_removed()

    form = Form(parent, "Remove this study?", remove, verb="Remove", irreversible=True, width=540)
    form.body.addWidget(text_label(_identity(summary), "heading", wrap=True))
    if summary.problem:
        unknown = f"The study cannot be read, so it may be a signed one. {summary.problem}"
        form.body.addWidget(text_label(unknown, "warning", wrap=True))
    elif summary.signed:
        form.body.addWidget(text_label(_SIGNED, "warning", wrap=True))
    form.body.addWidget(text_label(_DELETED, wrap=True))
    form.open()


def _identity(summary: StudySummary) -> str:
    patient = summary.patient
    parts = (
        patient.name,
        patient.id and f"ID {patient.id}",
        f"Recording {summary.recording_name}",
        summary.start_to_the_minute,
    )
    return "  ·  ".join(filter(None, parts))

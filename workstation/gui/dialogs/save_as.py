"""Carries a study on in another file."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from workstation.gui.session.session import Session
from workstation.gui.widgets.messages import ask_where_to_save
from workstation.study.storage import SUFFIX


def save_study_as(parent: QWidget, session: Session) -> None:
    """The way out of a full disk or a read-only folder; otherwise there is nothing to save."""
    suggested = Path.home() / f"{session.recording.name}{SUFFIX}"
    ask_where_to_save(parent, "Save the study as", suggested, "Studies", session.save_as)

"""Saves the open study to another file, where work on it continues."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from workstation.gui.session.session import Session
from workstation.gui.widgets.messages import ask_where_to_save
from workstation.language import Text
from workstation.study.storage import SUFFIX


def save_study_as(parent: QWidget, session: Session) -> None:
    """Ask for a new file for the study. Edits save themselves, unless the disk refuses them."""
    suggested = Path.home() / f"{session.recording.name}{SUFFIX}"
    ask_where_to_save(
        parent, Text("Save the study as"), suggested, Text("Studies"), session.save_as
    )

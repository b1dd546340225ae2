"""Carries a study on in another file."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from workstation.gui.session.session import Session
from workstation.study.storage import SUFFIX


def save_study_as(parent: QWidget, session: Session) -> None:
    """The way out of a full disk or a read-only folder; otherwise there is nothing to save."""
    suggested = Path.home() / f"{session.recording.name}{SUFFIX}"
    chooser = QFileDialog(parent, "Save the study as", str(suggested), f"Studies (*{SUFFIX})")
    chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    chooser.setDefaultSuffix(SUFFIX.lstrip("."))
    chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    chooser.fileSelected.connect(lambda name: session.save_as(Path(name)))
    chooser.open()

"""Short messages and questions, always in plain text."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from workstation.language import tr, translated


def tell(parent: QWidget | None, text: str) -> None:
    """Show a sentence and return at once. One that is on screen already is not shown twice."""
    shown = parent.findChildren(QMessageBox) if parent else []
    if any(box.isVisible() and box.text() == translated(text) for box in shown):
        return
    box = _box(parent, text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if parent is None:
        box.exec()
    else:
        box.open()


def confirm(parent: QWidget, text: str, verb: str) -> bool:
    """Ask before doing something; `verb` names it on the button."""
    box = _box(parent, text)
    agree = box.addButton(translated(verb), QMessageBox.ButtonRole.AcceptRole)
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(agree)
    box.exec()
    box.deleteLater()
    return box.clickedButton() is agree


def ask_where_to_save(
    parent: QWidget, title: str, suggested: Path, kind: str, save: Callable[[Path], object]
) -> None:
    """Return at once. `kind` names the files that end as the suggested one does."""
    files = f"{translated(kind)} (*{suggested.suffix})"
    chooser = QFileDialog(parent, translated(title), str(suggested), files)
    chooser.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    chooser.setDefaultSuffix(suggested.suffix.lstrip("."))
    chooser.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    chooser.fileSelected.connect(lambda name: save(Path(name)))
    chooser.open()


def _box(parent: QWidget | None, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle(tr("Holter"))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(translated(text))
    return box

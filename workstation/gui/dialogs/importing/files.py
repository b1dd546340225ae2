"""Choosing files and folders."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QLineEdit, QPushButton, QWidget

from workstation.gui.style.controls import row
from workstation.language import Text, tr, translated

# A format is recognised by content, so every filter is followed by one that hides nothing.
_ALL = Text("All files"), "*"
_RECORDINGS = (
    Text("Recordings and studies"),
    "*.hea *.ecg *.edf *.bdf *.rec *.csv *.tsv *.txt *.holter",
)
_DIARIES = Text("Diaries"), "*.xlsx *.csv *.tsv *.txt"
_LABELS = Text("Labels"), "*.atr *.ann *.auto *.qrs *.ecg"
_CERTIFICATES = Text("Certificates"), "*.pem *.crt *.cer"


def choose_recording(parent: QWidget) -> Path | None:
    """Ask for a recording or a study to open; None for Cancel."""
    return _choose(parent, Text("Open a recording or study"), _RECORDINGS, None)


def choose_diary(parent: QWidget, folder: Path) -> Path | None:
    return _choose(parent, Text("Choose the patient's diary"), _DIARIES, folder)


def choose_labels(parent: QWidget, folder: Path) -> Path | None:
    return _choose(parent, Text("Choose existing labels"), _LABELS, folder)


def choose_certificate(parent: QWidget, folder: Path) -> Path | None:
    return _choose(parent, Text("Choose a certificate"), _CERTIFICATES, folder)


def choose_folder(parent: QWidget, folder: Path) -> Path | None:
    chosen = QFileDialog.getExistingDirectory(parent, tr("Choose a folder"), str(folder))
    return Path(chosen) if chosen else None


def _choose(
    parent: QWidget, title: str, kinds: tuple[str, str], folder: Path | None
) -> Path | None:
    filters = ";;".join(f"{translated(name)} ({patterns})" for name, patterns in (kinds, _ALL))
    chosen, _ = QFileDialog.getOpenFileName(parent, translated(title), str(folder or ""), filters)
    return Path(chosen) if chosen else None


class PathField(QWidget):
    """A path to type, or to pick with a button."""

    def __init__(
        self, choose: Callable[[QWidget, Path], Path | None], folder: Path, placeholder: str = ""
    ) -> None:
        super().__init__()
        self._choose, self._folder = choose, folder
        self.typed = QLineEdit(placeholderText=translated(placeholder))
        self.browse = QPushButton(tr("Choose…"), autoDefault=False)
        self.browse.clicked.connect(self._browse)
        self.setLayout(row(self.typed, self.browse))
        self.setFocusProxy(self.typed)

    @classmethod
    def holding(
        cls, text: str, choose: Callable[[QWidget, Path], Path | None], placeholder: str = ""
    ) -> "PathField":
        field = cls(choose, Path(text), placeholder)
        field.typed.setText(text)
        return field

    @property
    def text(self) -> str:
        return self.typed.text().strip()

    @property
    def path(self) -> Path | None:
        return Path(self.text) if self.text else None

    def _browse(self) -> None:
        if chosen := self._choose(self, self._folder):
            self.typed.setText(str(chosen))

"""Choosing files and folders."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QLineEdit, QPushButton, QWidget

from workstation.gui.style.controls import row

# A format is recognised by content, so every filter is followed by one that hides nothing.
_ALL = "All files (*)"
_RECORDINGS = "Recordings and studies (*.hea *.ecg *.edf *.bdf *.rec *.csv *.tsv *.txt *.holter)"
_DIARIES = "Diaries (*.xlsx *.csv *.tsv *.txt)"
_LABELS = "Labels (*.atr *.ann *.auto *.qrs *.ecg)"
_CERTIFICATES = "Certificates (*.pem *.crt *.cer)"


def choose_recording(parent: QWidget) -> Path | None:
    return _choose(parent, "Open a recording or study", _RECORDINGS, None)


def choose_diary(parent: QWidget, folder: Path) -> Path | None:
    return _choose(parent, "Choose the patient's diary", _DIARIES, folder)


def choose_labels(parent: QWidget, folder: Path) -> Path | None:
    return _choose(parent, "Choose existing labels", _LABELS, folder)


def choose_certificate(parent: QWidget, folder: Path) -> Path | None:
    return _choose(parent, "Choose a certificate", _CERTIFICATES, folder)


def choose_folder(parent: QWidget, folder: Path) -> Path | None:
    chosen = QFileDialog.getExistingDirectory(parent, "Choose a folder", str(folder))
    return Path(chosen) if chosen else None


def _choose(parent: QWidget, title: str, kinds: str, folder: Path | None) -> Path | None:
    chosen, _ = QFileDialog.getOpenFileName(parent, title, str(folder or ""), f"{kinds};;{_ALL}")
    return Path(chosen) if chosen else None


class PathField(QWidget):
    """A path to type, or to pick with a button."""

    def __init__(
        self, choose: Callable[[QWidget, Path], Path | None], folder: Path, placeholder: str = ""
    ) -> None:
        super().__init__()
        self._choose, self._folder = choose, folder
        self.typed = QLineEdit(placeholderText=placeholder)
        self.browse = QPushButton("Choose…", autoDefault=False)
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

"""The setup page: the databases, the standard, the report's language and the results folder."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtWidgets import (
    QFileDialog,
    QLayout,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from workstation.evaluation.figures import part_of
from workstation.evaluation.folders import Database, find_databases
from workstation.evaluation.standards import STANDARDS, Standard
from workstation.gui.evaluation.language_choice import language_choice
from workstation.gui.session.preferences import paper_language
from workstation.gui.style.controls import STRETCH, Choice, Panel, button, column, row, text_label
from workstation.language import tr, translated

_PANEL_PX = 780


@dataclass(frozen=True)
class Request:
    folders: tuple[Path, ...]
    out: Path
    standard: Standard
    language: str


def centred(panel: QWidget) -> QLayout:
    panel.setFixedWidth(_PANEL_PX)
    return column(STRETCH, row(STRETCH, panel, STRETCH), STRETCH, STRETCH, margin=16)


class SetupPage(QWidget):
    def __init__(self, on_run: Callable[[Request], object]) -> None:
        super().__init__()
        self._databases: tuple[Database, ...] = ()
        self.listing = QTreeWidget()
        self.listing.setHeaderLabels([tr("Database"), tr("Records found"), tr("Folder")])
        self.listing.setRootIsDecorated(False)
        self.listing.setMaximumHeight(170)
        self.listing.itemSelectionChanged.connect(self._refresh)
        self.lacking = text_label(role="warning", wrap=True)
        self.out = QLineEdit(
            placeholderText=tr("The folder for the report and the annotation files")
        )
        self.out.textChanged.connect(self._refresh)
        titles = {key: standard.title for key, standard in STANDARDS.items()}
        self.standard = Choice(titles, "iec", self._choose_standard)
        self._language_is_chosen = False
        self.language = language_choice(paper_language(), self._choose_language)
        self._remove = button(tr("Remove", context="from a list of databases"), self.remove_chosen)
        self.start = button(
            tr("Run", context="start test mode"), lambda: on_run(self._request()), primary=True
        )
        hint = tr("MIT-BIH, NST, CU, AHA, ESC, or any other folder of annotated WFDB records.")
        panel = Panel(tr("Databases"), margin=20)
        parts = column(
            self.listing,
            row(
                button(tr("Add folder…"), self._ask_folder),
                self._remove,
                STRETCH,
            ),
            text_label(hint, "muted", wrap=True),
            8,
            text_label(tr("Standard", context="evaluation"), "heading"),
            self.standard,
            self.lacking,
            8,
            text_label(tr("Language of the PDF"), "heading"),
            self.language,
            8,
            text_label(tr("Results", context="evaluation"), "heading"),
            row(self.out, button(tr("Choose…"), self._ask_out)),
            8,
            row(STRETCH, self.start),
        )
        panel.body.addLayout(parts)
        self.setLayout(centred(panel))
        self._refresh()

    def add_folder(self, folder: Path) -> None:
        self._list([*self._folders(), folder])

    def remove_chosen(self) -> None:
        chosen = {
            self._databases[self.listing.indexOfTopLevelItem(item)].folder
            for item in self.listing.selectedItems()
        }
        self._list([folder for folder in self._folders() if folder not in chosen])

    def _folders(self) -> tuple[Path, ...]:
        return tuple(dict.fromkeys(database.folder for database in self._databases))

    def _request(self) -> Request:
        out = Path(self.out.text().strip()).expanduser().absolute()
        return Request(self._folders(), out, STANDARDS[self.standard.value], self.language.value)

    def _choose_standard(self, key: str) -> None:
        """The language follows the standard, until the evaluator chooses one."""
        if not self._language_is_chosen:
            self.language.show_value(STANDARDS[key].language or paper_language())
        self._refresh()

    def _choose_language(self, _language: str) -> None:
        self._language_is_chosen = True

    def _list(self, folders: Sequence[Path]) -> None:
        self._databases = find_databases(folders)
        self.listing.clear()
        for each in self._databases:
            found = translated(part_of(each.found(), len(each.records)))
            QTreeWidgetItem(self.listing, [translated(each.name), found, str(each.folder)])
        for column_number in range(2):
            self.listing.resizeColumnToContents(column_number)
        self._refresh()

    def _refresh(self) -> None:
        supplied = [database.standard for database in self._databases]
        required = STANDARDS[self.standard.value].required_databases
        lacking = ", ".join(each.name for each in required if each not in supplied)
        self.lacking.setText(
            lacking and tr("It requires {names}, which will be shown as not run.", names=lacking)
        )
        self._remove.setEnabled(bool(self.listing.selectedItems()))
        self.start.setEnabled(bool(self._databases and self.out.text().strip()))

    def _ask_folder(self) -> None:
        near = str(self._databases[-1].folder.parent) if self._databases else ""
        if folder := QFileDialog.getExistingDirectory(self, tr("Folder of a database"), near):
            self.add_folder(Path(folder))

    def _ask_out(self) -> None:
        if folder := QFileDialog.getExistingDirectory(
            self, tr("Folder for the results"), self.out.text()
        ):
            self.out.setText(folder)

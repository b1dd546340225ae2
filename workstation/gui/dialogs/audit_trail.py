"""Lists who changed what in the study, and when."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from workstation.gui.dialogs.form import Form
from workstation.gui.session.session import Session
from workstation.gui.style.controls import flat_list, plain_tip
from workstation.language import Text, stored_text, tr, translated
from workstation.study.journal import AuditEntry

_WHAT = 2
_LINES_MEASURED = 100  # for the columns' widths; a longer line further down has its tooltip


class _Line(QTreeWidgetItem):
    """Translated only when it is shown: recognising stored English takes milliseconds a line."""

    def __init__(self, entry: AuditEntry) -> None:
        super().__init__([tr("{at:%Y-%m-%d %H:%M:%S}", at=entry.at.astimezone()), entry.user, ""])
        self._what = stored_text(entry.description)

    def data(self, column: int, role: int) -> object:
        if column == _WHAT and role == Qt.ItemDataRole.DisplayRole:
            return translated(self._what)
        if column == _WHAT and role == Qt.ItemDataRole.ToolTipRole:
            return plain_tip(self._what)
        return super().data(column, role)


def show_audit_trail(parent: QWidget, session: Session) -> None:
    """Show every change, the latest first. The stored English is translated for reading."""
    entries = flat_list((Text("When"), Text("Who"), Text("What")))
    entries.setMinimumHeight(380)
    entries.header().setStretchLastSection(False)
    entries.header().setResizeContentsPrecision(_LINES_MEASURED)
    for entry in reversed(session.study.audit_trail):
        entries.addTopLevelItem(_Line(entry))
    note = Text("Every change, the latest first.")
    form = Form(parent, Text("Audit trail"), note=note, width=880)
    form.body.addWidget(entries)
    form.open()

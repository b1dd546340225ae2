"""Lists who changed what in the study, and when."""

from PySide6.QtWidgets import QTreeWidgetItem, QWidget

from workstation.gui.dialogs.form import Form
from workstation.gui.session.session import Session
from workstation.gui.style.controls import flat_list, plain_tip
from workstation.language import Text, stored_text, tr, translated


def show_audit_trail(parent: QWidget, session: Session) -> None:
    """Show every change, the latest first. The stored English is translated for reading."""
    entries = flat_list((Text("When"), Text("Who"), Text("What")))
    entries.setMinimumHeight(380)
    entries.header().setStretchLastSection(False)
    for entry in reversed(session.study.audit_trail):
        when = tr("{at:%Y-%m-%d %H:%M:%S}", at=entry.at.astimezone())
        what = translated(stored_text(entry.description))
        QTreeWidgetItem(entries, [when, entry.user, what]).setToolTip(2, plain_tip(what))
    note = Text("Every change, the latest first.")
    form = Form(parent, Text("Audit trail"), note=note, width=880)
    form.body.addWidget(entries)
    form.open()

"""Sets up the inbox, the worklist and the destinations of signed reports."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QLineEdit, QTreeWidgetItem, QWidget

from workstation.clinic.connections import Connections, Destination
from workstation.errors import HolterError
from workstation.gui.dialogs.destination import edit_destination
from workstation.gui.dialogs.form import Form, form_button
from workstation.gui.dialogs.importing.files import PathField, choose_folder
from workstation.gui.style.controls import STRETCH, ElidedLabel, flat_list, row, text_label
from workstation.gui.widgets.messages import tell
from workstation.language import Text, tr, translated

_NOTE = Text(
    "Nothing is connected until you set it here. The manual's page for hospital IT has the details."
)


class _ConnectionsForm(Form):
    def __init__(self, parent: QWidget, own: Connections, on_saved: Callable[[], object]) -> None:
        super().__init__(parent, Text("Connections"), self._store, note=_NOTE, width=680)
        self._own, self._on_saved = own, on_saved
        self.has_much_to_lose = lambda: self._own != own
        self._inbox = PathField.holding(
            own.inbox, choose_folder, Text("Recordings copied here are analysed")
        )
        self._worklist, worklist = ElidedLabel(), QWidget()
        self._no_worklist = form_button(
            Text("Turn off"), lambda: self._change(replace(self._own, worklist=None))
        )
        worklist.setLayout(
            row(
                self._worklist,
                STRETCH,
                self._no_worklist,
                form_button(Text("Set up…"), self._edit_worklist),
            )
        )
        self._title, self._facility = QLineEdit(own.ae_title), QLineEdit(own.facility)
        self._issuer = QLineEdit(
            own.issuer, placeholderText=tr("If the hospital's systems ask for it")
        )
        self._list = flat_list(
            (
                Text("Name", context="of a thing"),
                Text("Kind", context="of destination"),
                Text("Address"),
            )
        )
        self._list.setFixedHeight(130)
        self._list.itemDoubleClicked.connect(self._edit)
        self._of_one = (
            form_button(Text("Edit…"), self._edit),
            form_button(Text("Remove"), self._remove),
        )
        self.add_fields({Text("Inbox folder"): self._inbox, Text("Worklist"): worklist})
        self.body.addWidget(text_label(Text("Signed reports can go to"), "heading"))
        self.body.addWidget(self._list)
        self.body.addLayout(row(form_button(Text("Add…"), self._add), *self._of_one, STRETCH))
        self.body.addWidget(text_label(Text("This workstation"), "heading"))
        self.add_fields(
            {
                Text("AE title"): self._title,
                Text("HL7 facility"): self._facility,
                Text("Issuer of patient IDs"): self._issuer,
            }
        )
        self._change(own)

    def _typed(self) -> Connections:
        title, facility, issuer = (
            line.text().strip() for line in (self._title, self._facility, self._issuer)
        )
        return replace(
            self._own, inbox=self._inbox.text, ae_title=title, facility=facility, issuer=issuer
        )

    def _store(self) -> None:
        self._typed().save()
        self._on_saved()

    def _change(self, own: Connections, highlighted: int = 0) -> None:
        self._own = own
        self._worklist.setText(
            _address(own.worklist) if own.worklist else tr("None", context="worklist")
        )
        self._no_worklist.setVisible(own.worklist is not None)
        self._list.clear()
        for line, one in enumerate(own.destinations):
            item = QTreeWidgetItem(
                self._list, [one.name, translated(one.kind.title), _address(one)]
            )
            if line == highlighted:
                self._list.setCurrentItem(item)
        for control in self._of_one:
            control.setEnabled(bool(own.destinations))

    def _ask(
        self,
        known: Destination | None,
        on_given: Callable[[Destination], object],
        *,
        of_worklist: bool = False,
    ) -> None:
        try:
            edit_destination(self, known, self._typed(), on_given, of_worklist=of_worklist)
        except HolterError as error:
            self.complain(str(error))

    def _edit_worklist(self) -> None:
        def given(worklist: Destination) -> None:
            self._change(replace(self._own, worklist=worklist))

        self._ask(self._own.worklist, given, of_worklist=True)

    def _add(self) -> None:
        self._ask(None, lambda given: self._put(len(self._own.destinations), given))

    def _edit(self) -> None:
        line = self._list.currentIndex().row()
        self._ask(self._own.destinations[line], lambda given: self._put(line, given))

    def _remove(self) -> None:
        self._put(self._list.currentIndex().row())

    def _put(self, line: int, *given: Destination) -> None:
        """Replace the destination on that line with the one given, or remove it."""
        known = self._own.destinations
        changed = replace(self._own, destinations=(*known[:line], *given, *known[line + 1 :]))
        self._change(changed, min(line, len(changed.destinations) - 1))


def edit_connections(parent: QWidget, on_saved: Callable[[], object]) -> None:
    """Edit the inbox folder, the worklist server and the destinations of reports."""
    try:
        _ConnectionsForm(parent, Connections.load(), on_saved).open()
    except HolterError as error:
        tell(parent, str(error))


def _address(destination: Destination) -> str:
    address = destination.address
    return tr("{address}, with TLS", address=address) if destination.tls else address

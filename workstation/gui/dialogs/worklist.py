"""Looks a patient up in the hospital's worklist, and shows the answer beside the file's header."""

from collections.abc import Callable
from contextlib import suppress

from PySide6.QtWidgets import QGridLayout, QPushButton, QTreeWidgetItem, QWidget

from workstation.clinic.connections import Connections, Destination
from workstation.clinic.people import disagreements
from workstation.clinic.worklist_item import WorklistItem
from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, form_button
from workstation.gui.session.tasks import Task, report
from workstation.gui.style.controls import flat_list, set_role, text_label
from workstation.recording import Patient

_FETCH, _SEARCHING = "Fetch from the worklist", "Searching the worklist…"
_TIP = "Type the patient ID or the order number first."
_TITLES = {"name": "Name", "id": "Patient ID", "birth_date": "Date of birth", "sex": "Sex"}
_DISAGREES = (
    "The worklist and the recording's header disagree. Make sure that this recording is this "
    "patient's: a recorder may still hold the details of the patient before."
)


def fetch_button(
    of_header: Patient,
    typed: Callable[[], tuple[str, str]],
    on_chosen: Callable[[WorklistItem], object],
    complain: Callable[[str], object],
) -> QPushButton | None:
    """None unless there is a worklist. `typed` gives the patient ID and the order number."""
    own = Connections()
    with suppress(HolterError):  # the list of studies shows that the file is damaged
        own = Connections.load()
    if (server := own.worklist) is None:
        return None

    def fetch() -> None:
        patient_id, number = typed()
        made.setText(_SEARCHING)
        made.setEnabled(False)
        complain("")
        Task(made, lambda _: _orders(server, own, patient_id, number), found, on_failed=failed)

    def ready() -> None:
        made.setText(_FETCH)
        made.setEnabled(True)

    def found(items: list[WorklistItem]) -> None:
        ready()
        _OrderChoice(made.window(), items, of_header, typed()[0], on_chosen).open()

    def failed(error: Exception) -> None:
        ready()
        if isinstance(error, HolterError):
            complain(str(error))
        else:
            report(error)

    made = form_button(_FETCH, fetch, _TIP)
    return made


def header_doubt(of_header: Patient, patient: Patient) -> str:
    """A sentence on what the recording's header says otherwise; empty if it agrees."""
    differing = disagreements(of_header, patient)
    said = (
        f"{title} “{getattr(of_header, key)}”" for key, title in _TITLES.items() if key in differing
    )
    return f"The recording's header disagrees with the worklist: {', '.join(said)}." * bool(
        differing
    )


def _orders(
    server: Destination, own: Connections, patient_id: str, number: str
) -> list[WorklistItem]:
    """The order number decides, as the ID in the form may be the header's, and wrong."""
    from workstation.clinic.dicom.worklist import find_orders  # slow to import

    if items := find_orders(server, own, "" if number else patient_id, number):
        return items
    wanted = f"with the number “{number}”" if number else f"for the patient ID “{patient_id}”"
    raise HolterError(f"The worklist has no order {wanted}; check it, or type the details.")


class _OrderChoice(Form):
    def __init__(
        self,
        parent: QWidget,
        items: list[WorklistItem],
        of_header: Patient,
        typed_id: str,
        on_chosen: Callable[[WorklistItem], object],
    ) -> None:
        super().__init__(
            parent,
            "Orders in the worklist",
            lambda: on_chosen(self._item),
            verb="Use this order",
            width=760,
        )
        self._items, self._of_header, self._typed_id = items, of_header, typed_id
        self._list = flat_list(("Order number", "Planned for", "Kind", "Procedure", "Referred by"))
        self._list.setFixedHeight(120)
        for item in items:
            texts = item.scheduled.accession_number, str(item.planned_for or ""), item.modality
            QTreeWidgetItem(self._list, [*texts, item.procedure, item.referrer])
        self._fetched = {key: text_label(wrap=True) for key in _TITLES}
        self._recorded = {key: text_label(_shown(of_header, key), wrap=True) for key in _TITLES}
        self._warning = text_label(role="warning", wrap=True)
        self.body.addWidget(self._list)
        self.body.addLayout(self._side_by_side())
        self.body.addWidget(self._warning)
        self.body.addStretch(1)
        self._list.currentItemChanged.connect(self._compare)
        self._list.setCurrentIndex(self._list.model().index(0, 0))

    @property
    def _item(self) -> WorklistItem:
        return self._items[self._list.currentIndex().row()]

    def _side_by_side(self) -> QGridLayout:
        grid = QGridLayout()
        grid.setHorizontalSpacing(20)
        for side, heading in enumerate(("In the worklist", "In the recording's header"), 1):
            grid.addWidget(text_label(heading, "heading"), 0, side)
            grid.setColumnStretch(side, 1)
        for line, (key, title) in enumerate(_TITLES.items(), 1):
            for side, label in enumerate(
                (text_label(title, "muted"), self._fetched[key], self._recorded[key])
            ):
                grid.addWidget(label, line, side)
        return grid

    def _compare(self) -> None:
        patient = self._item.patient
        differing = disagreements(patient, self._of_header)
        for key, label in self._fetched.items():
            label.setText(_shown(patient, key))
            for side in (label, self._recorded[key]):
                set_role(side, "warning" if key in differing else "")
        doubts = [_DISAGREES] if differing else []
        if self._typed_id not in ("", patient.id, self._of_header.id):
            doubts.append(
                f"This order is not for the patient ID that you typed, “{self._typed_id}”."
            )
        if not self._item.may_be_holter:
            doubts.append(f"This order is for {self._item.modality}, and not for an ECG.")
        self._warning.setText("\n".join(doubts))
        self._warning.setVisible(bool(doubts))
        self.set_careful(bool(doubts))


def _shown(patient: Patient, key: str) -> str:
    return str(getattr(patient, key) or "not given")

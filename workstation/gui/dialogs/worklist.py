"""Looks a patient up in the hospital's worklist, and shows the answer beside the file's header."""

from collections.abc import Callable
from contextlib import suppress
from datetime import date

from PySide6.QtWidgets import QGridLayout, QPushButton, QTreeWidgetItem, QWidget

from workstation.clinic.connections import Connections, Destination
from workstation.clinic.people import disagreements
from workstation.clinic.worklist_item import WorklistItem
from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, form_button
from workstation.gui.session.tasks import Task, report
from workstation.gui.style.controls import flat_list, set_role, text_label
from workstation.language import Text, join_text, tr, translated
from workstation.recording import Patient
from workstation.study.wording import sex_text

_FETCH, _SEARCHING = Text("Fetch from the worklist"), Text("Searching the worklist…")
_TIP = Text("Type the patient ID or the order number first.")
_TITLES = {
    "name": Text("Name", context="of a person"),
    "id": Text("Patient ID"),
    "birth_date": Text("Date of birth"),
    "sex": Text("Sex"),
}
_DISAGREES = Text(
    "The worklist and the recording's header disagree. Make sure that this recording is this "
    "patient's: a recorder may still hold the details of the patient before."
)


def fetch_button(
    of_header: Patient,
    typed: Callable[[], tuple[str, str]],
    on_chosen: Callable[[WorklistItem], object],
    complain: Callable[[str], object],
) -> QPushButton | None:
    """A button that looks up what `typed` gives: (patient ID, order number).

    None if no worklist is set up.
    """
    own = Connections()
    with suppress(HolterError):  # the list of studies shows that the file is damaged
        own = Connections.load()
    if (server := own.worklist) is None:
        return None

    def fetch() -> None:
        patient_id, number = typed()
        made.setText(translated(_SEARCHING))
        made.setEnabled(False)
        complain("")
        Task(made, lambda _: _orders(server, own, patient_id, number), found, on_failed=failed)

    def ready() -> None:
        made.setText(translated(_FETCH))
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
    """A sentence that lists where the recording's header differs from the patient; else empty."""
    if not (differing := disagreements(of_header, patient)):
        return ""
    said = (
        Text("{field} “{value}”", field=title, value=_shown(of_header, key))
        for key, title in _TITLES.items()
        if key in differing
    )
    return Text(
        "The recording's header disagrees with the worklist: {details}.",
        details=join_text(", ", said),
    )


def date_text(day: date | None) -> str:
    """A date in the language's pattern; empty if there is none."""
    return tr("{day}", day=day) if day else ""


def _orders(
    server: Destination, own: Connections, patient_id: str, number: str
) -> list[WorklistItem]:
    """Search by order number if there is one, as the ID may come from a wrong file header."""
    from workstation.clinic.dicom.worklist import find_orders  # slow to import

    if items := find_orders(server, own, "" if number else patient_id, number):
        return items
    if number:
        raise HolterError(
            Text(
                "The worklist has no order with the number “{number}”; check it, "
                "or type the details.",
                number=number,
            )
        )
    raise HolterError(
        Text(
            "The worklist has no order for the patient ID “{id}”; check it, or type the details.",
            id=patient_id,
        )
    )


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
            Text("Orders in the worklist"),
            lambda: on_chosen(self._item),
            verb=Text("Use this order"),
            width=760,
        )
        self._items, self._of_header, self._typed_id = items, of_header, typed_id
        self._list = flat_list(
            (
                Text("Order number"),
                Text("Planned for"),
                Text("Kind", context="of order"),
                Text("Procedure"),
                Text("Referred by"),
            )
        )
        self._list.setFixedHeight(120)
        for item in items:
            texts = item.scheduled.accession_number, date_text(item.planned_for), item.modality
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
        for side, heading in enumerate(
            (Text("In the worklist"), Text("In the recording's header")), 1
        ):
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
            label.setText(translated(_shown(patient, key)))
            for side in (label, self._recorded[key]):
                set_role(side, "warning" if key in differing else "")
        doubts: list[str] = [_DISAGREES] if differing else []
        if self._typed_id not in ("", patient.id, self._of_header.id):
            doubts.append(
                Text(
                    "This order is not for the patient ID that you typed, “{id}”.",
                    id=self._typed_id,
                )
            )
        if not self._item.may_be_holter:
            doubts.append(
                Text(
                    "This order is for {modality}, and not for an ECG.",
                    modality=self._item.modality,
                )
            )
        self._warning.setText(translated(join_text("\n", doubts)))
        self._warning.setVisible(bool(doubts))
        self.set_careful(bool(doubts))


def _shown(patient: Patient, key: str) -> str:
    if not (value := getattr(patient, key)):
        return Text("not given")
    return sex_text(value) if key == "sex" else Text("{value}", value=value)

"""Edits one destination of reports, or the worklist server, and tests the connection to it."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QLineEdit, QWidget

from workstation.clinic.connections import (
    TIMEOUTS_S,
    USUAL_TIMEOUT_S,
    Connections,
    Destination,
    Kind,
)
from workstation.clinic.sending import check_connection
from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form, choice_field, named_fields, number_field
from workstation.gui.dialogs.importing.files import PathField, choose_certificate, choose_folder
from workstation.gui.session.tasks import Task, report
from workstation.gui.style.controls import check_box, set_role
from workstation.language import Text, tr, translated

_EXAMPLES = {Kind.DICOM: "AET@HOST:PORT", Kind.HL7: "HOST:PORT", Kind.FOLDER: ""}


class ConnectionCheck(QLabel):
    """Tests a connection in the background, and shows the result."""

    def __init__(self) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self._task: Task[str] | None = None

    def run(self, check: Callable[[], str]) -> None:
        self.say(Text("Testing the connection…"))
        self._task = Task(self, lambda _: check(), self.say, on_failed=self._failed)

    def say(self, text: str, role: str = "muted") -> None:
        """Show a text, and cancel a running test, whose result would be out of date."""
        if self._task:
            self._task.cancel()
        self.setText(translated(text))
        set_role(self, role)
        self.setVisible(bool(text))

    def _failed(self, error: Exception) -> None:
        if isinstance(error, HolterError):
            self.say(str(error), "warning")
        else:
            self.say("")
            report(error)


class _Fields:
    def __init__(self, known: Destination | None, of_worklist: bool) -> None:
        def text(name: str) -> str:
            return str(getattr(known, name, ""))

        self._of_worklist = of_worklist
        self._name = QLineEdit(text("name"), placeholderText=tr("As the operators know it"))
        self._kind = choice_field(kind.title for kind in Kind)
        self._kind.setCurrentIndex(list(Kind).index(known.kind if known else Kind.DICOM))
        self.address = PathField.holding(text("address"), choose_folder)
        self._tls = check_box(
            Text("Encrypt, and verify the server's certificate"), bool(known and known.tls)
        )
        self._authority = PathField.holding(
            text("ca_file"), choose_certificate, Text("Empty for those that this computer trusts")
        )
        self._own = PathField.holding(
            text("certificate_file"),
            choose_certificate,
            Text("With its key, if the server asks for one"),
        )
        self._application, self._facility = (
            QLineEdit(text("application")),
            QLineEdit(text("facility")),
        )
        timeout_s = known.timeout_s if known else USUAL_TIMEOUT_S
        self._timeout = number_field(timeout_s, *TIMEOUTS_S, 5, "s")
        self.layout = named_fields(
            {
                Text("Name", context="of a thing"): self._name,
                Text("Kind", context="of destination"): self._kind,
                Text("Address"): self.address,
                "TLS": self._tls,
                Text("Authority's certificate"): self._authority,
                Text("Our certificate"): self._own,
                Text("Receiving application"): self._application,
                Text("Receiving facility"): self._facility,
                Text("Timeout"): self._timeout,
            }
        )
        self._kind.currentIndexChanged.connect(self._enable)
        self._tls.toggled.connect(self._enable)
        for of_destinations in (self._name, self._kind, self._application, self._facility):
            self.layout.setRowVisible(of_destinations, not of_worklist)
        self._enable()

    @property
    def kind(self) -> Kind:
        return list(Kind)[self._kind.currentIndex()]

    def typed(self) -> Destination:
        name = "" if self._of_worklist else " ".join(self._name.text().split())
        typed = Destination(self.kind, self.address.text, name, timeout_s=self._timeout.value())
        if self.kind is not Kind.FOLDER and self._tls.isChecked():
            typed = replace(
                typed, tls=True, ca_file=self._authority.text, certificate_file=self._own.text
            )
        if self.kind is Kind.HL7:
            application, facility = self._application.text().strip(), self._facility.text().strip()
            typed = replace(typed, application=application, facility=facility)
        return typed

    def _enable(self) -> None:
        remote = self.kind is not Kind.FOLDER
        self.address.typed.setPlaceholderText(_EXAMPLES[self.kind])
        self.address.browse.setVisible(not remote)
        for fields, enabled in (
            ((self._tls, self._timeout), remote),
            ((self._authority, self._own), remote and self._tls.isChecked()),
            ((self._application, self._facility), self.kind is Kind.HL7),
        ):
            for field in fields:
                field.setEnabled(enabled)


def edit_destination(
    parent: QWidget,
    known: Destination | None,
    own: Connections,
    on_given: Callable[[Destination], object],
    *,
    of_worklist: bool = False,
) -> None:
    fields, result = _Fields(known, of_worklist), ConnectionCheck()

    def test() -> None:
        try:
            typed = fields.typed()
        except HolterError as error:
            result.say(str(error), "warning")
        else:
            result.run(lambda: check_connection(typed, own, of_worklist=of_worklist))

    title = Text("Worklist") if of_worklist else Text("Destination")
    form = Form(parent, title, lambda: on_given(fields.typed()), verb=Text("OK"), width=620)
    form.body.addLayout(fields.layout)
    form.body.addWidget(result)
    fields.address.typed.textEdited.connect(lambda: result.say(""))
    form.add_button(Text("Test connection"), test)
    form.open()

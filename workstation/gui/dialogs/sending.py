"""Chooses where the signed report goes, and shows where it has gone."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout, QWidget

from workstation.clinic.connections import Connections, Destination
from workstation.clinic.sending import check_connection, give_up
from workstation.errors import HolterError
from workstation.gui.dialogs.destination import ConnectionCheck
from workstation.gui.dialogs.form import Form, form_button
from workstation.gui.session.session import Session
from workstation.gui.style.controls import check_box, plain_tip, text_label
from workstation.gui.widgets.messages import tell
from workstation.language import Text, join_text, stored_text
from workstation.study.sendings import Result

_TITLE = Text("Send the report")
_NOT_SIGNED = Text("Only a signed report is sent; sign the study first (Ctrl+Shift+S).")
_NOWHERE = Text("No destination is set up; add one under File, Connections.")
_CORRECTION = Text("The study has been signed anew, so this report goes as a correction.")
_NO_STORED_REPORT = Text("The signature stored no PDF. The report is laid out now, and says so.")


class _SendForm(Form):
    def __init__(self, parent: QWidget, session: Session, own: Connections) -> None:
        super().__init__(parent, _TITLE, self._send, verb=Text("Send"), width=680)
        self._session, self._own = session, own
        self._boxes: dict[Destination, QCheckBox] = {}
        self._states: dict[str, ConnectionCheck] = {}
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(14)
        self._grid.setColumnStretch(1, 1)
        review = session.review
        patient, number = review.patient, review.order.number
        whose = (
            patient.name,
            patient.id and Text("ID {name}", name=patient.id),
            number and Text("Order {number}", number=number),
        )
        self.body.addWidget(text_label(join_text("  ·  ", whose), "heading", wrap=True))
        for remark, applies in (
            (_CORRECTION, review.sendings.version > 1),
            (_NO_STORED_REPORT, not session.study.signed_report),
        ):
            if applies:
                self.body.addWidget(text_label(remark, wrap=True))
        self.body.addLayout(self._grid)
        for destination in own.destinations:
            self._offer(destination)
        for name in review.sendings.problems.keys() - self._states.keys():
            self._add_line(text_label(name), name)  # named on the command line, or since removed
        for warning in review.misfiled:
            self.body.addWidget(text_label(warning, "warning", wrap=True))
        self.body.addStretch(1)
        self.add_button(Text("Test connection"), self._test)

    def _offer(self, destination: Destination) -> None:
        session, name = self._session, destination.title
        sendings, under_way = session.review.sendings, session.outbox.under_way(session.study)
        # With nothing sent yet, a report goes everywhere. After that, only where it is missing.
        wanted = name in sendings.problems or not sendings.attempts
        box = self._boxes[destination] = check_box(name, wanted and name not in under_way)
        box.setEnabled(name not in under_way)
        box.setToolTip(plain_tip(join_text(", ", (destination.kind.title, destination.address))))
        self._add_line(box, name)

    def _add_line(self, heading: QWidget, name: str) -> None:
        session, line = self._session, len(self._states)
        sendings, state = session.review.sendings, ConnectionCheck()
        self._states[name] = state
        self._grid.addWidget(heading, line, 0)
        self._grid.addWidget(state, line, 1)
        if name in session.outbox.under_way(session.study):
            state.say(Text("Being sent."))
        elif problem := sendings.problems.get(name):
            state.say(stored_text(problem), "warning")
            tip = Text("Stop showing this. The audit trail keeps it.")
            self._grid.addWidget(
                form_button(Text("Give up"), partial(self._give_up, name), tip), line, 2
            )
        elif last := sendings.latest.get(name):
            at = last.at.astimezone()
            done = (
                Text("Sent on {at:%Y-%m-%d %H:%M}.", at=at)
                if last.result is Result.ACCEPTED
                else Text("Given up on {at:%Y-%m-%d %H:%M}.", at=at)
            )
            state.say(join_text(" ", (done, last.detail)))
        else:
            state.say(Text("Not sent yet."))

    def _chosen(self) -> list[Destination]:
        return [destination for destination, box in self._boxes.items() if box.isChecked()]

    def _test(self) -> None:
        for destination in self._chosen() or self._boxes:
            self._states[destination.title].run(partial(check_connection, destination, self._own))

    def _give_up(self, name: str) -> None:
        try:
            give_up(self._session.study, name)
        except HolterError as error:
            self.complain(str(error))
        else:
            self.reject()

    def _send(self) -> None:
        if not (chosen := self._chosen()):
            raise HolterError(Text("Tick where the report goes.") if self._boxes else _NOWHERE)
        self._session.outbox.send(self._session.study, chosen, self._own)


def send_report(parent: QWidget, session: Session) -> None:
    """Ask where to send the signed report, or say why it cannot be sent."""
    try:
        own = Connections.load()
    except HolterError as error:
        tell(parent, str(error))
        return
    if not session.review.signature:
        tell(parent, _NOT_SIGNED)
    elif own.destinations or session.review.sendings.problems:
        _SendForm(parent, session, own).open()
    else:
        tell(parent, _NOWHERE)

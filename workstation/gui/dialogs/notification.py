"""The urgent findings, and the record of who was told of them."""

from datetime import datetime

from PySide6.QtWidgets import QLineEdit, QWidget

from workstation.errors import HolterError
from workstation.gui.dialogs.form import Form
from workstation.gui.session.session import Session
from workstation.gui.style.controls import text_label
from workstation.language import Text, tr
from workstation.recording.clock import parse_start
from workstation.study import edits
from workstation.study.findings.urgent import notification_lines
from workstation.study.review import Notification


def record_notification(parent: QWidget, session: Session) -> None:
    """List the urgent findings, and record who was told of them, by whom and when."""
    urgent = session.findings.urgent
    told, by = QLineEdit(), QLineEdit()
    when = QLineEdit(tr("{at:%Y-%m-%d %H:%M}", at=datetime.now().astimezone()))

    def save() -> None:
        now, (time, day) = datetime.now().astimezone(), parse_start(when.text())
        if (at := datetime.combine(day or now.date(), time).astimezone()) > now:
            raise HolterError(Text("That time has not come yet; record the call once it is made."))
        if (began := session.review.clock.start_date) and at.date() < began:
            raise HolterError(
                Text("The recording began on {day}, after that call; check the date.", day=began)
            )
        criteria = tuple(finding.criterion for finding in urgent)
        notification = Notification(told.text().strip(), by.text().strip(), at, criteria)
        session.study.apply(edits.RecordNotification(notification))

    form = Form(
        parent,
        Text("Tell the physician today"),
        save,
        verb=Text("Record", context="button: note a call"),
        note=Text("Check each finding on the ECG first. The criteria are in Settings."),
        refusal=session.study.refusal,
        width=680,
    )
    for finding in urgent:
        form.body.addWidget(text_label(finding.text, "warning", wrap=True))
    lines = [] if urgent else [Text("No finding meets the criteria.")]
    for line in (*lines, *notification_lines(urgent, session.review)):
        form.body.addWidget(text_label(line, wrap=True))
    if not session.read_only:
        form.add_fields({Text("Who was told"): told, Text("Told by"): by, Text("When"): when})
    form.open()

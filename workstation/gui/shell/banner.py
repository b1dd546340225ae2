"""Whose recording this is, how far its review has come, and what to beware of."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QPushButton

from workstation.gui.dialogs import edit_patient, record_notification, send_report
from workstation.gui.session.findings_loader import FindingsLoader
from workstation.gui.session.session import Session
from workstation.gui.style.controls import (
    STRETCH,
    ElidedLabel,
    button,
    plain_caption,
    row,
    set_tone,
)
from workstation.gui.widgets import messages
from workstation.recording import Patient, Recording
from workstation.study import Status
from workstation.study.findings import NoticeKind
from workstation.study.findings.urgent import untold

_MOST_PILLS = 3
_TO_TELL, _TOLD = "TELL THE PHYSICIAN", "Physician told"
_NOT_SENT, _SENDING = "NOT SENT", "Sending…"
_STATUS_TONES = {Status.NEW: "", Status.EDITED: "accent", Status.REVIEWED: "accent"}
_GRAVE = (NoticeKind.ASYSTOLE, NoticeKind.TEST_MODE)


class _PatientLabel(ElidedLabel):
    clicked = Signal()

    def __init__(self, role: str) -> None:
        super().__init__(role=role)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip("Click to edit the patient (Ctrl+I)")

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        inside = self.rect().contains(event.position().toPoint())
        if inside and event.button() == Qt.MouseButton.LeftButton:
            self.clicked.emit()


class Banner(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.name, self.details = _PatientLabel("title"), _PatientLabel("muted")
        for label in (self.name, self.details):
            label.clicked.connect(self._edit_patient)
        self._pills = row(spacing=6)
        self._loader = FindingsLoader(self, session, [lambda found: found.urgent], self.refresh)
        self._shown: list[tuple[str, str, str]] = []
        layout = row(self.name, self.details, STRETCH, self._pills, spacing=14)
        layout.setContentsMargins(15, 3, 14, 3)
        self.setLayout(layout)
        session.changed.connect(self.refresh)
        session.outbox.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        session = self._session
        unnamed = (
            "Simulated patient"
            if session.recording.simulated
            else f"Recording {session.recording.name}"
        )
        self.name.setText(session.review.patient.name or unnamed)
        self.details.setText("   ·   ".join(_details(session.review.patient, session.recording)))
        pills = [*self._urgent(), *self._warnings(), *self._sending(), self._status()]
        if pills == self._shown:
            return
        self._shown = pills
        for old in self.findChildren(QPushButton):
            old.setParent(None)
            old.deleteLater()
        acts = {_TO_TELL: self._notify, _TOLD: self._notify, _NOT_SENT: self._send}
        for headline, text, tone in pills:
            act = acts.get(headline) or partial(messages.tell, self, text)
            pill = button(plain_caption(headline), act, tip=text)
            pill.setProperty("role", "pill")
            set_tone(pill, tone)
            self._pills.addWidget(pill)

    def _edit_patient(self) -> None:
        edit_patient(self.window(), self._session)

    def _notify(self) -> None:
        record_notification(self.window(), self._session)

    def _send(self) -> None:
        send_report(self.window(), self._session)

    def _sending(self) -> list[tuple[str, str, str]]:
        review = self._session.review
        under_way = self._session.outbox.under_way(self._session.study)
        problems = [
            text for name, text in review.sendings.problems.items() if name not in under_way
        ]
        pills = (
            [(_NOT_SENT, "\n".join(problems), "danger")] if problems and review.signature else []
        )
        if under_way:
            pills.append((_SENDING, f"Sending to {', '.join(sorted(under_way))}.", "accent"))
        return pills

    def _urgent(self) -> list[tuple[str, str, str]]:
        if not self._loader.is_done():
            return [pill for pill in self._shown if pill[0] in (_TO_TELL, _TOLD)]
        if not (urgent := self._session.findings.urgent):
            return []
        text = "\n".join(finding.text for finding in urgent)
        waiting = untold(urgent, self._session.review)
        return [(_TO_TELL, text, "danger") if waiting else (_TOLD, text, "")]

    def _warnings(self) -> list[tuple[str, str, str]]:
        notices = sorted(
            self._session.findings.warnings,
            key=lambda notice: (notice.kind not in _GRAVE, not notice.on_every_page),
        )
        pills = [
            (notice.headline, notice.text, "danger" if notice.kind in _GRAVE else "warning")
            for notice in notices
        ]
        # What paper prints on every page is never folded away.
        kept = max(_MOST_PILLS - 1, sum(n.on_every_page or n.kind in _GRAVE for n in notices))
        if len(rest := pills[kept:]) < 2:
            return pills
        return [*pills[:kept], (f"{len(rest)} more", "\n\n".join(p[1] for p in rest), "warning")]

    def _status(self) -> tuple[str, str, str]:
        study = self._session.study
        if signature := study.review.signature:
            attempts = (attempt.text for attempt in study.review.sendings.latest.values())
            lines = (f"Signed by {signature.text}.", *attempts, study.refusal)
            return study.listed_status.value.capitalize(), "\n".join(lines), "good"
        if study.refusal:
            return "Read-only", study.refusal, ""
        saved = f"Every edit is saved at once, in {study.path}." if study.path else "Not saved."
        if reviewer := study.review.reviewer:
            saved = f"Reviewed by {reviewer.text}.\n{saved}"
        return study.status.value.capitalize(), saved, _STATUS_TONES[study.status]


def length_text(seconds: float) -> str:
    minutes = int(seconds // 60)
    if minutes < 60:
        return f"{minutes} min" if minutes else f"{int(seconds)} s"
    days, hours = divmod(minutes // 60, 24)
    return f"{days} d {hours} h" if days >= 3 else f"{minutes // 60} h {minutes % 60:02d} min"


def _details(patient: Patient, recording: Recording) -> list[str]:
    clock, signal = recording.clock, recording.signal
    born, on = patient.birth_date, clock.start_date
    age = f"born {born}" if born else ""
    if born and on and on >= born:
        age = f"{on.year - born.year - ((on.month, on.day) < (born.month, born.day))} years"
    details = [
        f"ID {patient.id}" if patient.id else "No patient ID",
        age,
        patient.sex,
        f"Start {clock.start_words}" if clock.start_text else "",
        length_text(signal.duration_s),
    ]
    return [detail for detail in details if detail]

"""The top line of a study: the patient, the warnings and the status."""

from collections.abc import Callable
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
from workstation.language import Text, join_text, tr, translated
from workstation.recording import Patient, Recording
from workstation.study import Status
from workstation.study.findings import NoticeKind
from workstation.study.findings.urgent import untold
from workstation.study.wording import sex_text

Pill = tuple[str, str, str]
"""A headline, the full text, and a tone."""

_MOST_PILLS = 3
_TO_TELL, _TOLD = Text("TELL THE PHYSICIAN"), Text("Physician told")
_NOT_SENT, _SENDING = Text("NOT SENT"), Text("Sending…")
_STATUS_TONES = {Status.NEW: "", Status.EDITED: "accent", Status.REVIEWED: "accent"}
_GRAVE = (NoticeKind.ASYSTOLE, NoticeKind.TEST_MODE)


class _PatientLabel(ElidedLabel):
    clicked = Signal()

    def __init__(self, role: str) -> None:
        super().__init__(role=role)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setToolTip(tr("Click to edit the patient (Ctrl+I)"))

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
        self._shown: list[Pill] = []
        layout = row(self.name, self.details, STRETCH, self._pills, spacing=14)
        layout.setContentsMargins(15, 3, 14, 3)
        self.setLayout(layout)
        session.changed.connect(self.refresh)
        session.outbox.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        session = self._session
        unnamed = (
            tr("Simulated patient")
            if session.recording.simulated
            else tr("Recording {name}", name=session.recording.name)
        )
        self.name.setText(session.review.patient.name or unnamed)
        self.details.setText(
            "   ·   ".join(map(translated, _details(session.review.patient, session.recording)))
        )
        pills = [*self._urgent(), *self._warnings(), *self._sending(), self._status()]
        if pills == self._shown:
            return
        self._shown = pills
        for old in self.findChildren(QPushButton):
            old.setParent(None)
            old.deleteLater()
        acts: dict[str, Callable[[], object]] = {
            _TO_TELL: self._notify,
            _TOLD: self._notify,
            _NOT_SENT: self._send,
        }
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

    def _sending(self) -> list[Pill]:
        review = self._session.review
        under_way = self._session.outbox.under_way(self._session.study)
        problems = [
            text for name, text in review.sendings.problems.items() if name not in under_way
        ]
        pills: list[Pill] = (
            [(_NOT_SENT, join_text("\n", problems), "danger")]
            if problems and review.signature
            else []
        )
        if under_way:
            pills.append(
                (
                    _SENDING,
                    tr("Sending to {names}.", names=join_text(", ", sorted(under_way))),
                    "accent",
                )
            )
        return pills

    def _urgent(self) -> list[Pill]:
        if not self._loader.is_done():
            return [pill for pill in self._shown if pill[0] in (_TO_TELL, _TOLD)]
        if not (urgent := self._session.findings.urgent):
            return []
        text = join_text("\n", (finding.text for finding in urgent))
        waiting = untold(urgent, self._session.review)
        return [(_TO_TELL, text, "danger") if waiting else (_TOLD, text, "")]

    def _warnings(self) -> list[Pill]:
        notices = sorted(
            self._session.findings.warnings,
            key=lambda notice: (notice.kind not in _GRAVE, not notice.on_every_page),
        )
        pills = [
            (notice.headline, notice.text, "danger" if notice.kind in _GRAVE else "warning")
            for notice in notices
        ]
        # A warning that paper prints on every page always has a pill of its own.
        kept = max(_MOST_PILLS - 1, sum(n.on_every_page or n.kind in _GRAVE for n in notices))
        if len(rest := pills[kept:]) < 2:
            return pills
        more = tr("{count} more", context="warnings", count=len(rest))
        return [*pills[:kept], (more, join_text("\n\n", (pill[1] for pill in rest)), "warning")]

    def _status(self) -> Pill:
        study = self._session.study
        if signature := study.review.signature:
            attempts = (attempt.text for attempt in study.review.sendings.latest.values())
            lines = (
                tr("Signed by {signature}.", signature=signature.text),
                *attempts,
                study.refusal,
            )
            return study.listed_status.title, join_text("\n", lines), "good"
        if study.refusal:
            return tr("Read-only"), study.refusal, ""
        saved = (
            tr("Every edit is saved at once, in {path}.", path=study.path)
            if study.path
            else tr("Not saved.")
        )
        if reviewer := study.review.reviewer:
            saved = join_text(
                "\n", (tr("Reviewed by {signature}.", signature=reviewer.text), saved)
            )
        return study.status.title, saved, _STATUS_TONES[study.status]


def length_text(seconds: float) -> str:
    """A recording's length, rounded down, in the window's language."""
    minutes = int(seconds // 60)
    if minutes < 60:
        return (
            tr("{minutes:d} min", minutes=minutes)
            if minutes
            else tr("{seconds:d} s", seconds=int(seconds))
        )
    days, hours = divmod(minutes // 60, 24)
    if days >= 3:
        return tr("{days:d} d {hours:d} h", days=days, hours=hours)
    return tr("{hours:d} h {minutes:02d} min", hours=minutes // 60, minutes=minutes % 60)


def _details(patient: Patient, recording: Recording) -> list[str]:
    clock, signal = recording.clock, recording.signal
    born, on = patient.birth_date, clock.start_date
    age = tr("born {day}", day=born) if born else ""
    if born and on and on >= born:
        years = on.year - born.year - ((on.month, on.day) < (born.month, born.day))
        age = tr("{n} year", "{n} years", n=years)
    details = [
        tr("ID {id}", id=patient.id) if patient.id else tr("No patient ID"),
        age,
        sex_text(patient.sex),
        tr("Start {time}", time=clock.start_words) if clock.start_text else "",
        length_text(signal.duration_s),
    ]
    return [detail for detail in details if detail]

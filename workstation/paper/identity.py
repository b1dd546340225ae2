"""Whose recording a page shows, what to beware of, and who answers for it."""

from workstation.paper.document import PageFrame
from workstation.paper.snapshot import Snapshot
from workstation.recording import Clock
from workstation.recording.clock import duration_text
from workstation.recording.model import Patient

# The page's header abridges a longer name, so that the ID beside it always prints.
_LONGEST_NAME = 60


def study_frame(study: Snapshot, title: str, *, is_report: bool = False) -> PageFrame:
    recording, patient = study.recording, study.review.patient
    details = [
        f"Born {patient.birth_date}" if patient.birth_date else "",
        f"Sex {patient.sex}" if patient.sex else "",
        f"Recording {recording.name}",
        _start_text(recording.clock),
        f"Duration {duration_text(recording.signal.duration_s)}",
    ]
    return PageFrame(
        title,
        _identification(patient)
        or ("Simulated patient" if recording.simulated else "Patient not identified"),
        " · ".join(filter(None, details)),
        tuple(notice.text for notice in study.findings.warnings if notice.on_every_page),
        _status_text(study, is_report),
    )


def _status_text(study: Snapshot, is_report: bool) -> str:
    signature = study.review.signature
    if signature is None:
        return "UNCONFIRMED: not yet signed by a physician"
    anew = " · this copy was laid out after signing" * (is_report and not study.being_signed)
    version = study.review.sendings.version
    correction = f" · correction {version - 1}" * (is_report and version > 1)
    return f"Signed by {signature.text}{correction}{anew}"


def _identification(patient: Patient) -> str:
    name = patient.name.strip()
    if len(name) > _LONGEST_NAME:
        name = f"{name[:_LONGEST_NAME]}…"
    known = [name, f"ID {patient.id}" if patient.id.strip() else ""]
    return " · ".join(filter(None, known))


def _start_text(clock: Clock) -> str:
    if clock.start_time is None:
        day = f"Recorded {clock.start_date}" if clock.start_date else "Date not given"
        return f"{day}, times are elapsed"
    if clock.start_date is None:
        return f"Started {clock.time_text(0)}, date not given"
    return f"Started {clock.full_text(0)}"

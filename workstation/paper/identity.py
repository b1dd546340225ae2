"""The header and footer of a study's pages: the patient, the warnings and the signature."""

from workstation.language import tr
from workstation.paper.document import PageFrame
from workstation.paper.snapshot import Snapshot
from workstation.recording import Clock
from workstation.recording.clock import duration_text
from workstation.recording.model import Patient
from workstation.study.wording import sex_text

# The page's header abridges a longer name, so that the ID beside it always prints.
_LONGEST_NAME = 60


def study_frame(study: Snapshot, title: str, *, is_report: bool = False) -> PageFrame:
    recording, patient = study.recording, study.review.patient
    details = [
        tr("Born {day}", day=patient.birth_date) if patient.birth_date else "",
        tr("Sex {sex}", sex=sex_text(patient.sex)) if patient.sex else "",
        tr("Recording {name}", name=recording.name),
        _start_text(recording.clock),
        tr("Duration {time}", time=duration_text(recording.signal.duration_s)),
    ]
    return PageFrame(
        title,
        _identification(patient)
        or (tr("Simulated patient") if recording.simulated else tr("Patient not identified")),
        " · ".join(filter(None, details)),
        tuple(notice.text for notice in study.findings.warnings if notice.on_every_page),
        _status_text(study, is_report),
    )


def _status_text(study: Snapshot, is_report: bool) -> str:
    signature = study.review.signature
    if signature is None:
        return tr("UNCONFIRMED: not yet signed by a physician")
    parts = [
        tr("Signed by {name} on {at:%Y-%m-%d %H:%M}", name=signature.name, at=signature.signed_at)
    ]
    if is_report and (version := study.review.sendings.version) > 1:
        parts.append(tr("correction {number:d}", number=version - 1))
    if is_report and not study.being_signed:
        parts.append(tr("this copy was laid out after signing"))
    return " · ".join(parts)


def _identification(patient: Patient) -> str:
    name = patient.name.strip()
    if len(name) > _LONGEST_NAME:
        name = f"{name[:_LONGEST_NAME]}…"
    known = [name, tr("ID {name}", name=patient.id) if patient.id.strip() else ""]
    return " · ".join(filter(None, known))


def _start_text(clock: Clock) -> str:
    if clock.start_time is None:
        if clock.start_date:
            return tr("Recorded {day}, times are elapsed", day=clock.start_date)
        return tr("Date not given, times are elapsed")
    if clock.start_date is None:
        return tr("Started {time}, date not given", time=clock.time_text(0))
    return tr("Started {time}", time=clock.full_text(0))

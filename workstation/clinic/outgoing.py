"""One signed report, with all that a receiver needs to file it."""

import uuid
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone

from workstation.clinic.people import name_parts, readable_name
from workstation.errors import HolterError
from workstation.language import Text
from workstation.recording import Clock, Patient
from workstation.study import Study
from workstation.study.abstract import Abstract
from workstation.study.edits.signing import SignedReport
from workstation.study.order import Order, Scheduled
from workstation.study.review import Signature
from workstation.study.sendings import Filing

# stays English: LOINC's own name
HOLTER_STUDY = ("18754-2", "Ambulatory cardiac rhythm monitor (Holter) study", "LN")
"""LOINC's code for the report, its name, and the name of the coding system."""

_NAMESPACE = uuid.UUID("6f0d3c52-8f6b-4c0e-9d57-2b1a7e4c90d3")  # a change would make duplicates


@dataclass(frozen=True)
class Outgoing:
    """A signed report, ready to send. It holds copies only, so any thread may send it."""

    pdf: bytes
    abstract: Abstract
    patient: Patient
    order: Order
    scheduled: Scheduled | None
    clock: Clock
    duration_s: float
    simulated: bool
    signature: Signature
    version: int
    case_id: str
    """The same for a report and for its corrections."""
    filing: Filing
    replaces: tuple[Filing, ...]
    """The earlier reports of this patient that were sent, or may have been."""

    @classmethod
    def of(cls, study: Study, report: SignedReport) -> "Outgoing":
        review, signature = study.review, signature_of(study)
        patient, scheduled, sendings = review.patient, review.scheduled, review.sendings
        # From what the study stores, so that a copy of it gives the same identifiers.
        filed_as = patient.id, review.order.number
        case_id = _derived(sendings.signed_at[0].isoformat(), review.extent.stop, *filed_as)
        report_id = _derived(case_id, signature.signed_at.isoformat(), sendings.version)
        study_uid = (scheduled and scheduled.study_uid) or uid_of(case_id, "study")
        earlier = (one.filing for one in sendings.attempts if one.filing.report_id != report_id)
        return cls(
            report.pdf,
            report.abstract or Abstract.of(review, study.findings),
            patient,
            review.order,
            scheduled,
            review.clock,
            review.clock.seconds(review.extent.stop),
            study.recording.simulated,
            signature,
            sendings.version,
            case_id,
            Filing(report_id, *filed_as, study_uid),
            tuple(dict.fromkeys(one for one in earlier if one.patient_id == patient.id)),
        )

    @property
    def is_correction(self) -> bool:
        return self.version > 1

    @property
    def title(self) -> str:
        # stays English: a DICOM field
        return (
            f"Holter report, correction {self.version - 1}"
            if self.is_correction
            else "Holter report"
        )

    @property
    def names(self) -> list[list[str]]:
        """Family name, given name and so on, in each script that the worklist gave them in."""
        given = self.scheduled.patient_name if self.scheduled else ""
        if given and readable_name(given) == self.patient.name:
            return [script.split("^") for script in given.split("=")]
        return [name_parts(self.patient.name)]

    @property
    def started_at(self) -> datetime | None:
        """The hook-up time by the patient's watch, with its offset from UTC if that is known."""
        clock = self.clock
        if clock.start_date is None or clock.start_time is None:
            return None
        offset_s = clock.utc_offset_s
        # Both standards give an offset in whole minutes.
        zone = None if offset_s is None or offset_s % 60 else timezone(timedelta(seconds=offset_s))
        return datetime.combine(clock.start_date, clock.start_time, zone)

    def issuer(self, of_the_clinic: str) -> str:
        """Who assigned the patient ID: the worklist's issuer, or else the clinic's."""
        return (self.scheduled and self.scheduled.issuer) or of_the_clinic

    def require_patient_id(self) -> None:
        """Refuse a report with no ID: an archive would file all such under the same patient."""
        if not self.patient.id.strip():
            raise HolterError(
                Text("The patient has no ID; reopen the study, give the ID and sign again.")
            )


def signature_of(study: Study) -> Signature:
    """The study's signature. Raises `HolterError` if it is not signed."""
    if study.review.signature is None:
        if study.path:
            raise HolterError(
                Text(
                    "{path} is not signed; only a signed report is sent, so sign it first.",
                    path=study.path,
                )
            )
        raise HolterError(
            Text("The study is not signed; only a signed report is sent, so sign it first.")
        )
    return study.review.signature


def uid_of(identifier: str, role: str) -> str:
    """A DICOM UID made from a UUID, which needs no registered root (PS3.5 B.2)."""
    return f"2.25.{int(_derived(identifier, role), 16)}"


def stamp(moment: datetime | None) -> str:
    """A date and time as both DICOM and HL7 write it."""
    return f"{moment:%Y%m%d%H%M%S%z}" if moment else ""


def _derived(*parts: object) -> str:
    return uuid.uuid5(_NAMESPACE, ascii(parts)).hex

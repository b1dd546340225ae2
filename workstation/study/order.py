"""Why the recording was made, and for whom."""

from dataclasses import dataclass
from enum import Enum

from workstation.errors import HolterError

LOWER_RATES_BPM = (30, 150)  # what pacemakers can be programmed to


class Pacemaker(Enum):
    """Studies store these values, so they never change."""

    UNKNOWN = "unknown"
    YES = "yes"
    NO = "no"


@dataclass(frozen=True)
class Scheduled:
    """An order's identifiers as the hospital's worklist gave them. They go back with the report."""

    patient_id: str
    accession_number: str
    study_uid: str
    patient_name: str = ""
    """In DICOM's own form, as Doe^Jane."""
    issuer: str = ""
    """Of the patient ID."""
    placer_number: str = ""
    filler_number: str = ""


@dataclass(frozen=True)
class Order:
    indication: str = ""
    medication: str = ""
    pacemaker: Pacemaker = Pacemaker.UNKNOWN
    lower_rate_bpm: float | None = None
    """The pacemaker's."""
    known_af: bool = False
    """Whether the patient was known to have AF or flutter before this recording."""
    referrer: str = ""
    number: str = ""
    """The accession number, where the hospital has one."""
    recorder: str = ""
    notes: str = ""
    scheduled: Scheduled | None = None

    def __post_init__(self) -> None:
        if self.lower_rate_bpm is None:
            return
        if self.pacemaker is not Pacemaker.YES:
            raise HolterError("Only a pacemaker has a lower rate; say yes to the pacemaker first.")
        lowest, highest = LOWER_RATES_BPM
        if not lowest <= self.lower_rate_bpm <= highest:
            raise HolterError(f"A pacemaker's lower rate lies between {lowest} and {highest} bpm.")

    def require_of(self, patient_id: str) -> None:
        """Refuse another patient's order: a receiver may file the report by its number."""
        found = self.scheduled
        if (
            found
            and self.number
            and found.accession_number == self.number
            and found.patient_id != patient_id
        ):
            raise HolterError(
                f"In the worklist, order {self.number} is for patient ID “{found.patient_id}”; "
                "fetch this patient's own order, or clear the order number."
            )

    @property
    def pacemaker_text(self) -> str:
        rate = f", lower rate {self.lower_rate_bpm:g} bpm" if self.lower_rate_bpm else ""
        return f"{self.pacemaker.value}{rate}"

    def texts(self) -> dict[str, str]:
        """Each detail under its name, as the report and the audit trail write it."""
        return {
            "Indication": self.indication,
            "Medication": self.medication,
            "Pacemaker": self.pacemaker_text,
            "Known AF": "yes" if self.known_af else "",
            "Referred by": self.referrer,
            "Order number": self.number,
            "Recorder": self.recorder,
            "Notes": self.notes,
        }

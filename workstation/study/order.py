"""The order for a recording: its indication, the referrer, and what is known of the patient."""

from dataclasses import dataclass
from enum import Enum

from workstation.errors import HolterError
from workstation.language import Text

LOWER_RATES_BPM = (30, 150)  # what pacemakers can be programmed to


class Pacemaker(Enum):
    """Whether the patient has a pacemaker. Studies store these values, so they never change."""

    UNKNOWN = "unknown"
    YES = "yes"
    NO = "no"

    @property
    def title(self) -> str:
        return {"unknown": Text("unknown"), "yes": Text("yes"), "no": Text("no")}[self.value]


@dataclass(frozen=True)
class Scheduled:
    """An order's identifiers as the hospital's worklist gave them. They go back with the report."""

    patient_id: str
    accession_number: str
    study_uid: str
    patient_name: str = ""
    """In DICOM's own form, as Doe^Jane."""
    issuer: str = ""
    """Who assigned the patient ID."""
    placer_number: str = ""
    filler_number: str = ""


@dataclass(frozen=True)
class Order:
    """What the referrer asked and reported. An impossible lower rate raises `HolterError`."""

    indication: str = ""
    medication: str = ""
    pacemaker: Pacemaker = Pacemaker.UNKNOWN
    lower_rate_bpm: float | None = None
    """The rate below which the pacemaker paces."""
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
            raise HolterError(
                Text("Only a pacemaker has a lower rate; say yes to the pacemaker first.")
            )
        lowest, highest = LOWER_RATES_BPM
        if not lowest <= self.lower_rate_bpm <= highest:
            raise HolterError(
                Text(
                    "A pacemaker's lower rate lies between {lowest} and {highest} bpm.",
                    lowest=lowest,
                    highest=highest,
                )
            )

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
                Text(
                    "In the worklist, order {order_name} is for patient ID “{patient_id}”; "
                    "fetch this patient's own order, or clear the order number.",
                    order_name=self.number,
                    patient_id=found.patient_id,
                )
            )

    @property
    def pacemaker_text(self) -> str:
        if self.lower_rate_bpm:
            return Text("yes, lower rate {rate:g} bpm", rate=self.lower_rate_bpm)
        return self.pacemaker.title

    def texts(self) -> dict[str, str]:
        """Each detail under its name, as the report and the audit trail write it."""
        return {
            Text("Indication"): self.indication,
            Text("Medication"): self.medication,
            Text("Pacemaker"): self.pacemaker_text,
            Text("Known AF"): Text("yes") if self.known_af else "",
            Text("Referred by"): self.referrer,
            Text("Order number"): self.number,
            Text("Recorder"): self.recorder,
            Text("Notes"): self.notes,
        }

"""A patient and an order, as the hospital's worklist gives them."""

from dataclasses import dataclass
from datetime import date

from workstation.recording import Patient
from workstation.study.order import Scheduled


@dataclass(frozen=True)
class WorklistItem:
    patient: Patient
    scheduled: Scheduled
    referrer: str = ""
    reason: str = ""
    modality: str = ""
    procedure: str = ""
    planned_for: date | None = None

    @property
    def may_be_holter(self) -> bool:
        """The patient's other orders, as for a CT, are on the same worklist."""
        return self.modality in ("ECG", "")

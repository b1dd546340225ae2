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
        """Whether it is for an ECG, or does not say. The worklist also has orders such as CT."""
        return self.modality in ("ECG", "")

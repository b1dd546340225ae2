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
    procedure: str = ""
    planned_for: date | None = None

"""The commands of the journal. They name beats by position, which outlives a new analysis."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Positions
from workstation.recording.model import Patient
from workstation.study.review import Review


class Edit(ABC):
    @abstractmethod
    def apply(self, review: Review) -> Review: ...

    @abstractmethod
    def describe(self) -> str:
        """What the audit trail and the Undo menu say."""


@dataclass(frozen=True, eq=False)
class Relabel(Edit):
    positions: Positions
    label: Label

    def apply(self, review: Review) -> Review:
        labels = review.beats.label.copy()
        labels[np.isin(review.beats.position, self.positions)] = self.label
        return replace(review, beats=replace(review.beats, label=labels))

    def describe(self) -> str:
        return f"Label {len(self.positions):,} beats {self.label.letter}"


@dataclass(frozen=True)
class SetPatient(Edit):
    patient: Patient

    def apply(self, review: Review) -> Review:
        return replace(review, patient=self.patient)

    def describe(self) -> str:
        return "Change the patient's details"

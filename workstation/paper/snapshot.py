"""A study frozen at one moment, so that a document cannot mix two states of the review."""

from dataclasses import dataclass

from workstation.recording import Clock, Recording
from workstation.study import Findings, Study
from workstation.study.review import Review


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Safe to hand to a thread while the operator goes on editing."""

    recording: Recording
    review: Review
    findings: Findings
    being_signed: bool = False
    """Whether a report made from this is the very one that the signature stands for."""

    @classmethod
    def of(cls, study: "Study | Snapshot") -> "Snapshot":
        if isinstance(study, Snapshot):
            return study
        return cls(study.recording, study.review, study.findings)

    @property
    def clock(self) -> Clock:
        return self.recording.clock

    def moment_text(self, position: int) -> str:
        return self.findings.moment_text(position)

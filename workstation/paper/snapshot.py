"""One moment of a study. A document made from it cannot mix two states of the review."""

from dataclasses import dataclass

from workstation.recording import Clock, Recording
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.study import Findings, Study
from workstation.study.review import Review


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Safe to hand to a thread while the operator goes on editing."""

    recording: Recording
    review: Review
    findings: Findings

    @classmethod
    def of(cls, study: "Study | Snapshot") -> "Snapshot":
        return cls(study.recording, study.review, study.findings)

    @property
    def clock(self) -> Clock:
        return self.recording.clock

    def moment_text(self, position: int) -> str:
        """The time of day alone names a moment only within 24 hours."""
        if self.recording.signal.duration_s <= SECONDS_PER_DAY or self.clock.start_time is None:
            return self.clock.time_text(position)
        return self.clock.full_text(position)

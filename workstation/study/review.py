"""Everything that an edit can change."""

from dataclasses import dataclass, field
from datetime import datetime

from workstation.analysis import Analysis, Beats, Episode
from workstation.recording import PatientMark, Recording, Span
from workstation.recording.model import Patient
from workstation.study.settings import Settings


@dataclass(frozen=True)
class KeptStrip:
    """A strip that the operator has kept for the report."""

    span: Span
    caption: str = ""


@dataclass(frozen=True)
class Signature:
    name: str
    signed_at: datetime


@dataclass(frozen=True)
class Review:
    beats: Beats
    episodes: tuple[Episode, ...]
    patient: Patient
    marks: tuple[PatientMark, ...]
    settings: Settings = field(default_factory=Settings)
    conclusion: str = ""
    strips: tuple[KeptStrip, ...] = ()
    signature: Signature | None = None

    @classmethod
    def unedited(cls, recording: Recording, analysis: Analysis) -> "Review":
        return cls(analysis.beats, analysis.episodes, recording.patient, recording.marks)

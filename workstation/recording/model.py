"""What a file holds, whatever its format."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from workstation.errors import HolterError
from workstation.recording.clock import Clock
from workstation.recording.signal import Signal


class RecordingError(HolterError):
    """A file cannot be read as an ECG recording."""


@dataclass(frozen=True)
class PatientMark:
    """A press of the event button, or an entry of the diary."""

    position: int
    text: str = ""


@dataclass(frozen=True)
class Patient:
    name: str = ""
    id: str = ""
    birth_date: date | None = None
    sex: str = ""


@dataclass(frozen=True)
class OpenOptions:
    """What the user says of a file that does not say it itself. A study keeps them."""

    channels: tuple[str, ...] = ()
    sampling_rate_hz: float | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Recording:
    path: Path
    """The file that opens this recording again."""
    files: tuple[Path, ...]
    """Every file that the samples depend on, `path` included."""
    format: str
    signal: Signal
    clock: Clock
    marks: tuple[PatientMark, ...] = ()
    patient: Patient = Patient()
    options: OpenOptions = OpenOptions()
    warnings: tuple[str, ...] = ()
    simulated: bool = False

    @property
    def name(self) -> str:
        return self.path.stem

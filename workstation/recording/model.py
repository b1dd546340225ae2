"""What a file holds, whatever its format."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from workstation.errors import HolterError
from workstation.progress import Progress, unreported
from workstation.recording.clock import Clock
from workstation.recording.signal import Signal


class RecordingError(HolterError):
    """A file cannot be read as an ECG recording."""


class DetailsNeeded(RecordingError):
    """The file opens once `OpenOptions` say what it does not: its rate, or which leads are ECG."""

    def __init__(self, message: str, channel_names: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.channel_names = channel_names


class DateOrderNeeded(RecordingError):
    """A date such as 01/02/2026 can be read in two ways, and nothing else settles which."""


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
    """The ECG leads, by name or by number from 1."""
    sampling_rate_hz: float | None = None
    unit: str | None = None
    """What a value of 1 in the file stands for: "uV", "mV", "V", or a step such as "4.88uV"."""
    day_first: bool | None = None
    """Whether 01/02/2026 is in February."""


@dataclass(frozen=True)
class Scan:
    """What only a pass through the whole file can tell."""

    marks: tuple[PatientMark, ...] = ()
    warnings: tuple[str, ...] = ()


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
    channel_names: tuple[str, ...] = ()
    """Every channel of the file, ECG or not, as `OpenOptions.channels` names them."""
    pending_scan: Callable[[Progress], Scan] | None = field(default=None, repr=False, compare=False)
    """Set only in a recording that was opened at a glance."""

    @property
    def name(self) -> str:
        return self.path.stem

    def completed(self, progress: Progress = unreported) -> "Recording":
        """With the marks and warnings that opening at a glance left out."""
        if self.pending_scan is None:
            return self
        scan = self.pending_scan(progress)
        return replace(
            self,
            marks=tuple(sorted(self.marks + scan.marks, key=lambda mark: mark.position)),
            warnings=self.warnings + scan.warnings,
            pending_scan=None,
        )

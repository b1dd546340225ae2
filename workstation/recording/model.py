"""What a file holds, whatever its format."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path

from workstation.progress import Progress, stage, unreported
from workstation.recording.clock import Clock
from workstation.recording.signal import LeadSpans, Signal
from workstation.recording.watch import Watch


@dataclass(frozen=True)
class PatientMark:
    """A press of the event button, or an entry of the diary."""

    position: int
    text: str = ""


@dataclass(frozen=True)
class Patient:
    """The patient's details, as far as they are known. `sex` from a file is "M", "F" or empty."""

    name: str = ""
    id: str = ""
    birth_date: date | None = None
    sex: str = ""


@dataclass(frozen=True)
class OpenOptions:
    """The details that the user gives where a file lacks them. A study keeps them."""

    channels: tuple[str, ...] = ()
    """The ECG leads, by name or by number from 1."""
    sampling_rate_hz: float | None = None
    unit: str | None = None
    """What a value of 1 in the file stands for: "uV", "mV", "V", or a step such as "4.88uV"."""
    day_first: bool | None = None
    """Whether 01/02/2026 is in February."""
    repeated_hour: tuple[int, ...] = ()
    """1 or 2 for each diary entry in the hour that comes twice, or one answer for them all."""


@dataclass(frozen=True)
class Scan:
    """What only a pass through the whole file can tell."""

    marks: tuple[PatientMark, ...] = ()
    warnings: tuple[str, ...] = ()
    lead_off: LeadSpans = ()


Scanner = Callable[[Progress], Scan]


def both_scans(first: Scanner, second: Scanner, progress: Progress) -> Scan:
    """Run two scans in turn, and join their results."""
    one, other = first(stage(progress, 0, 0.7)), second(stage(progress, 0.7, 1))
    return Scan(
        one.marks + other.marks, one.warnings + other.warnings, one.lead_off or other.lead_off
    )


@dataclass(frozen=True)
class Recording:
    """An opened ECG file: its signal, clock, patient, marks and warnings."""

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
    pending_scan: Scanner | None = field(default=None, repr=False, compare=False)
    """The pass that `completed` has yet to make, after `open_recording(glance=True)`."""
    watch: Watch | None = field(default=None, repr=False, compare=False)
    """Notices a change of the files. None where the samples are in memory."""
    files_in: Callable[[int, int], Iterable[Path]] | None = field(
        default=None, repr=False, compare=False
    )
    """Gives the files that hold a range of samples, to check only those. None checks all."""
    retimed: bool = False
    """Whether a text file's timestamps caused samples to be dropped, moved or interpolated."""
    misread: bool = False
    """Whether a text file is read with the faults of release 0.1.0, as its study needs."""

    @property
    def name(self) -> str:
        """The file's name without its extension."""
        return self.path.stem

    def completed(self, progress: Progress = unreported) -> "Recording":
        """The recording with the marks, warnings and lead-off time that a `glance` left out."""
        if self.pending_scan is None:
            return self
        scan = self.pending_scan(progress)
        return replace(
            self,
            marks=tuple(sorted(self.marks + scan.marks, key=lambda mark: mark.position)),
            warnings=self.warnings + scan.warnings,
            signal=replace(self.signal, lead_off=scan.lead_off),
            pending_scan=None,
        )

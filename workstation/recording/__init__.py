"""Opens ECG files as a `Recording`: samples read in windows, a clock, gaps and patient marks."""

from workstation.recording.clock import Clock
from workstation.recording.errors import DetailsNeeded, RecordingError
from workstation.recording.model import OpenOptions, Patient, PatientMark, Recording
from workstation.recording.opening import open_recording
from workstation.recording.signal import Lead, Signal
from workstation.recording.spans import Span

__all__ = [
    "Clock",
    "DetailsNeeded",
    "Lead",
    "OpenOptions",
    "Patient",
    "PatientMark",
    "Recording",
    "RecordingError",
    "Signal",
    "Span",
    "open_recording",
]

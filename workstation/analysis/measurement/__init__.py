"""What is measured on the waveform once the beats are known."""

from dataclasses import dataclass

from workstation.analysis.beats import Beats
from workstation.progress import Progress, unreported
from workstation.recording import Signal, Span


@dataclass(frozen=True)
class Measurements:
    pass


def measure(
    signal: Signal,
    beats: Beats,
    unreadable_by_lead: tuple[tuple[Span, ...], ...],
    workers: int = 1,
    progress: Progress = unreported,
) -> Measurements:
    return Measurements()

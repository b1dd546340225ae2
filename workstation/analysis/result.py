"""The engine's settings and its result."""

from dataclasses import dataclass

from workstation.analysis.beats import Beats
from workstation.analysis.episodes import Episode
from workstation.analysis.measurement import Measurements
from workstation.recording import Span

MAX_LEADS = 12  # a full standard ECG


@dataclass(frozen=True)
class AnalysisSettings:
    """The settings that the engine uses. Changing one takes a new analysis."""

    leads: tuple[int, ...] = ()
    """The leads to analyse, by index; if empty, all of them up to the twelfth."""


@dataclass(frozen=True)
class Analysis:
    """All that the engine found in one recording, before any edit."""

    engine_version: str
    settings: AnalysisSettings
    beats: Beats
    episodes: tuple[Episode, ...]
    unreadable_by_lead: tuple[tuple[Span, ...], ...]
    """For every lead of the signal, the time that was not analysed in it."""
    gaps: tuple[Span, ...]
    """Where the file has no samples. Each lies within an unreadable episode or, if brief, VF."""
    measurements: Measurements

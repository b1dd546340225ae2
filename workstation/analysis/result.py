"""What the engine is asked, and what it answers."""

from dataclasses import dataclass, field
from enum import Enum

from workstation.analysis.beats import Beats
from workstation.analysis.episodes import Episode
from workstation.analysis.measurement import Measurements
from workstation.analysis.perception.columns import Perception
from workstation.recording import Span

MAX_LEADS = 12


class Pacemaker(Enum):
    """Whether the patient has one. Studies store these values, so they never change."""

    UNKNOWN = "unknown"
    YES = "yes"
    NO = "no"


@dataclass(frozen=True)
class AnalysisSettings:
    """The choices that take a new analysis to change."""

    leads: tuple[int, ...] = ()
    """The leads to analyse, by index; if empty, all of them up to the twelfth."""
    pacemaker: Pacemaker = Pacemaker.UNKNOWN


@dataclass(frozen=True)
class Analysis:
    engine_version: str
    settings: AnalysisSettings
    beats: Beats
    episodes: tuple[Episode, ...]
    unreadable_by_lead: tuple[tuple[Span, ...], ...]
    """For every lead of the signal, the time that was not analysed in it."""
    gaps: tuple[Span, ...]
    """Where the file has no samples. Each lies within an unreadable episode or, if brief, VF."""
    measurements: Measurements
    lone_p_waves: tuple[int, ...] = ()
    """The positions of the P waves that no QRS follows."""
    maybe_paced: tuple[int, ...] = ()
    """The shapes that may be paced but show no spikes. Until that is settled their beats are Q."""
    perception: Perception | None = field(default=None, compare=False, repr=False)
    """What `reinterpret` works from. A study of format 1 has none. Its contents are internal."""

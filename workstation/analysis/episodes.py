"""Episodes: stretches of a recording that the engine or the operator has classified."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from workstation.recording.spans import Span, merged


class EpisodeKind(Enum):
    """What an episode shows. Studies store these values, so they never change."""

    ATRIAL_FIBRILLATION = "af"
    ATRIAL_FLUTTER = "flutter"
    VENTRICULAR_FIBRILLATION = "vf"
    """Includes ventricular flutter. It holds no beats."""
    UNREADABLE = "unreadable"
    """No lead can be read, on positive evidence: a gap, lead-off or noise. It holds no beats."""
    ASYSTOLE_OR_SIGNAL_LOSS = "asystole_or_signal_loss"
    """A beatless stretch that only a person can judge."""
    UNLABELLED = "unlabelled"
    """Imported labels leave out beats that the engine sees here. It holds no beats."""
    # The engine finds none of the last three. They come from imported labels.
    SECOND_DEGREE_BLOCK = "second_degree_block"
    """Some P waves come on time and are not conducted."""
    COMPLETE_BLOCK = "complete_block"
    """The P waves and the beats keep separate time."""
    JUNCTIONAL = "junctional"


@dataclass(frozen=True)
class Episode:
    """A stretch of one rhythm, or of signal that cannot be read."""

    kind: EpisodeKind
    span: Span
    confidence: float = 1.0
    """From 0 to 1. It ranks episodes, and is not the chance that the diagnosis is right."""


def spans_of(episodes: Iterable[Episode], *kinds: EpisodeKind) -> tuple[Span, ...]:
    """The time that episodes of these kinds cover, in order."""
    return merged(episode.span for episode in episodes if episode.kind in kinds)

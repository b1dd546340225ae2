"""Episodes one by one, with the other file's labels in each: Tables AA.7 and AA.8."""

from dataclasses import dataclass

import numpy as np

from workstation.evaluation.annotations import BEAT_CLASSES
from workstation.evaluation.comparators.beats import BeatTrack
from workstation.evaluation.comparators.episodes import EpisodeComparison, EpisodeMatch
from workstation.evaluation.comparators.period import Period
from workstation.evaluation.comparators.record import Comparison
from workstation.recording import Span


@dataclass(frozen=True)
class ListedEpisode:
    span: Span
    start_s: float
    stop_s: float
    scored: bool
    """False if it ends within the learning period."""
    matched: bool
    overlap_s: float
    delay_s: float | None
    other_beats: tuple[int, ...]
    """How many beats of each of `BEAT_CLASSES` the other file has in it."""
    other_unreadable_s: float


def reference_episodes(comparison: Comparison, episodes: EpisodeComparison) -> list[ListedEpisode]:
    matches = episodes.early_reference + episodes.reference
    return [_listed(match, comparison.test, comparison.period) for match in matches]


def claimed_episodes(comparison: Comparison, episodes: EpisodeComparison) -> list[ListedEpisode]:
    matches = episodes.early_test + episodes.test
    return [_listed(match, comparison.reference, comparison.period) for match in matches]


def _listed(match: EpisodeMatch, other: BeatTrack, period: Period) -> ListedEpisode:
    span, rate_hz = Span(match.onset, match.span.stop), period.sampling_rate_hz
    first, last = np.searchsorted(other.position, [span.start, span.stop])
    return ListedEpisode(
        span,
        span.start / rate_hz,
        span.stop / rate_hz,
        span.stop > period.start,
        match.matched,
        match.overlap / rate_hz,
        None if match.delay is None else match.delay / rate_hz,
        tuple(np.bincount(other.beat_class[first:last], minlength=len(BEAT_CLASSES)).tolist()),
        sum(span.overlap(unreadable) for unreadable in other.unreadable) / rate_hz,
    )

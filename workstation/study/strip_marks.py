"""What a strip marks beside its beats, on the screen and on paper."""

from collections.abc import Iterable

from workstation.analysis import Episode, EpisodeKind
from workstation.analysis.episodes import spans_of
from workstation.analysis.p_waves import find_p_waves
from workstation.arrays import Positions
from workstation.recording import Signal, Span
from workstation.recording.spans import inside
from workstation.study.review import KeptMeasurement, MeasurementKind, Review

_WITHOUT_P_WAVES = (
    EpisodeKind.ATRIAL_FIBRILLATION,
    EpisodeKind.ATRIAL_FLUTTER,
    EpisodeKind.VENTRICULAR_FIBRILLATION,
    EpisodeKind.UNREADABLE,
)


def p_waves_to_mark(signal: Signal, episodes: Iterable[Episode], span: Span) -> Positions:
    peaks = find_p_waves(signal, span)
    return peaks[~inside(peaks, spans_of(episodes, *_WITHOUT_P_WAVES))]


def measurements_in(review: Review, span: Span) -> list[KeptMeasurement]:
    """In order of time."""
    found = (kept for kept in review.measurements if kept.span.overlap(span))
    return sorted(found, key=lambda kept: (kept.span.start, kept.span.stop))


def measurement_text(kept: KeptMeasurement, sampling_rate_hz: float) -> str:
    return f"{kept.kind.value} {1000 * kept.span.length / sampling_rate_hz:.0f} ms"


def bar_level(kept: KeptMeasurement) -> int:
    """Each kind's bar has its own height, from 0 up, as those of one beat overlap in time."""
    return list(reversed(MeasurementKind)).index(kept.kind)

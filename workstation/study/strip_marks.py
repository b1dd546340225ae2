"""The P-wave marks and caliper measurements that a strip shows, on the screen and on paper."""

from collections.abc import Iterable

from workstation.analysis import Episode, EpisodeKind
from workstation.analysis.episodes import spans_of
from workstation.analysis.p_waves import find_p_waves
from workstation.arrays import Positions
from workstation.language import Text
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
    """The P waves in the span, except within rhythms that have none and in unreadable time."""
    peaks = find_p_waves(signal, span)
    return peaks[~inside(peaks, spans_of(episodes, *_WITHOUT_P_WAVES))]


def measurements_in(review: Review, span: Span) -> list[KeptMeasurement]:
    """The kept measurements that overlap the span, in order of time."""
    found = (kept for kept in review.measurements if kept.span.overlap(span))
    return sorted(found, key=lambda kept: (kept.span.start, kept.span.stop))


def measurement_text(kept: KeptMeasurement, sampling_rate_hz: float) -> str:
    """Such as "PR 160 ms"."""
    duration_ms = 1000 * kept.span.length / sampling_rate_hz
    return Text("{kind_name} {ms:.0f} ms", kind_name=kept.kind.value, ms=duration_ms)


def bar_level(kept: KeptMeasurement) -> int:
    """The row of the measurement's bar, from 0 up. Each kind has its own, as they overlap."""
    return list(reversed(MeasurementKind)).index(kept.kind)

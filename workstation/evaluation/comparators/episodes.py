"""Episodes of VF and AF: IEC 60601-2-47, 201.12.1.101.2.5, as epicmp compares them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum

from workstation.evaluation.annotations import RHYTHM, Annotations
from workstation.evaluation.comparators.period import Period
from workstation.recording.spans import Span


class FlutterRule(Enum):
    """How atrial flutter enters the comparison of AF."""

    NOT_AF = "not_af"
    """epicmp's default: AF marked during reference flutter is false."""
    LEFT_OUT = "left_out"
    """EC38:1998 and YY 0885: the time of reference flutter is not compared."""
    AF = "af"
    """IEC 60601-2-47 and GOST R: AF is fibrillation or flutter."""


@dataclass(frozen=True)
class EpisodeMatch:
    """One episode of either file, clipped to the test period, and what the other file has there."""

    span: Span
    length: int
    """The samples of the span that are compared."""
    matched: bool
    overlap: int
    delay: int | None
    """Samples from its start until both files first agree."""


@dataclass(frozen=True)
class EpisodeComparison:
    reference: tuple[EpisodeMatch, ...]
    test: tuple[EpisodeMatch, ...]


def compare_episodes(
    reference: Sequence[Span], test: Sequence[Span], period: Period
) -> EpisodeComparison:
    """Any overlap is a match. Each file's spans are in order and do not overlap one another."""
    reference, test = period.clipped(reference), period.clipped(test)
    return EpisodeComparison(_matches(reference, test), _matches(test, reference))


def compare_af(
    reference: Annotations, test: Annotations, period: Period, rule: FlutterRule
) -> EpisodeComparison:
    notes = ("(AFIB", "(AFL") if rule is FlutterRule.AF else ("(AFIB",)
    true, claimed = (rhythm_spans(file, notes, period.stop) for file in (reference, test))
    episodes = compare_episodes(true, claimed, period)
    if rule is not FlutterRule.LEFT_OUT:
        return episodes
    # A test episode loses its time in flutter but stays one episode, however the flutter cuts it.
    flutter = rhythm_spans(reference, ("(AFL",), period.stop)
    shortened = (
        replace(match, length=match.length - sum(map(match.span.overlap, flutter)))
        for match in episodes.test
    )
    return replace(episodes, test=tuple(match for match in shortened if match.length))


def rhythm_spans(annotations: Annotations, notes: tuple[str, ...], end: int) -> tuple[Span, ...]:
    """From each rhythm label with one of these notes to the next label with another."""
    spans, onset = [], None
    for row in annotations.rows:
        if row.symbol != RHYTHM:
            continue
        if not row.note.startswith(notes):
            if onset is not None:
                spans.append(Span(onset, row.position))
            onset = None
        elif onset is None:
            onset = row.position
    return tuple(spans if onset is None else [*spans, Span(onset, end)])


def _matches(own: Sequence[Span], other: Sequence[Span]) -> tuple[EpisodeMatch, ...]:
    starts, stops = [span.start for span in other], [span.stop for span in other]
    matches = []
    for span in own:
        touching = other[bisect_right(stops, span.start) : bisect_left(starts, span.stop)]
        overlap = sum(span.overlap(partner) for partner in touching)
        delay = max(0, touching[0].start - span.start) if touching else None
        matches.append(EpisodeMatch(span, span.length, overlap > 0, overlap, delay))
    return tuple(matches)

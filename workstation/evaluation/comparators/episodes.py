"""Episodes of VF and AF: IEC 60601-2-47, 201.12.1.101.2.5, as epicmp compares them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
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
    onset: int
    """Where it began, which may be in the learning period."""
    length: int
    """The samples of the span that are compared."""
    matched: bool
    overlap: int
    delay: int | None
    """Samples from its onset until both files first agree; None if it has no overlap."""


@dataclass(frozen=True)
class EpisodeComparison:
    reference: tuple[EpisodeMatch, ...]
    test: tuple[EpisodeMatch, ...]
    early_reference: tuple[EpisodeMatch, ...] = ()
    """Episodes that end within the learning period. They are listed, but not scored."""
    early_test: tuple[EpisodeMatch, ...] = ()


def compare_episodes(
    reference: Sequence[Span], test: Sequence[Span], period: Period
) -> EpisodeComparison:
    """Any overlap is a match. Each file's spans are in order and do not overlap one another."""
    learning = replace(period, start=0, stop=period.start)

    def early(own: Sequence[Span], other: Sequence[Span]) -> tuple[EpisodeMatch, ...]:
        return tuple(_matches([span for span in own if span.stop <= period.start], other, learning))

    return EpisodeComparison(
        tuple(_matches(reference, test, period)),
        tuple(_matches(test, reference, period)),
        early(reference, test),
        early(test, reference),
    )


def compare_af(
    reference: Annotations, test: Annotations, period: Period, rule: FlutterRule
) -> EpisodeComparison:
    notes = ("(AFIB", "(AFL") if rule is FlutterRule.AF else ("(AFIB",)
    true, claimed = (rhythm_spans(file, notes, period.stop) for file in (reference, test))
    episodes = compare_episodes(true, claimed, period)
    if rule is not FlutterRule.LEFT_OUT:
        return episodes
    flutter = rhythm_spans(reference, ("(AFL",), period.stop)
    return replace(
        episodes,
        test=_outside(episodes.test, flutter),
        early_test=_outside(episodes.early_test, flutter),
    )


def _outside(matches: Iterable[EpisodeMatch], flutter: Sequence[Span]) -> tuple[EpisodeMatch, ...]:
    """Take the time in flutter off each episode. One that flutter divides still counts once."""
    shortened = (
        replace(match, length=match.length - sum(map(match.span.overlap, flutter)))
        for match in matches
    )
    return tuple(match for match in shortened if match.length)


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


def _matches(own: Sequence[Span], other: Sequence[Span], period: Period) -> Iterator[EpisodeMatch]:
    starts, stops = [span.start for span in other], [span.stop for span in other]
    for whole in own:
        touching = other[bisect_right(stops, whole.start) : bisect_left(starts, whole.stop)]
        for span in period.clipped([whole]):
            overlap = sum(span.overlap(partner) for partner in touching)
            delay = max(0, touching[0].start - whole.start) if overlap else None
            yield EpisodeMatch(span, whole.start, span.length, overlap > 0, overlap, delay)

"""ST episodes and measurements: ANSI/AAMI EC38:1998, 5.2.14, as epicmp compares them."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace

from workstation.evaluation.annotations import ST_CHANGE, Annotations
from workstation.evaluation.comparators.episodes import (
    EpisodeComparison,
    EpisodeMatch,
    compare_episodes,
)
from workstation.evaluation.comparators.period import Period
from workstation.recording import Span

DISCREPANT_UV = 100  # EC38, 4.2.14.3.1

# Lower-case notes mark shifts of the heart's axis, which are not episodes.
_ONSET = re.compile(r"\(ST(\d)[+-]")
_EXTREMUM = re.compile(r"AST(\d)([+-]\d+)")
_END = re.compile(r"ST(\d)[+-]\)")
_DEVIATIONS = re.compile(r"\s*([+-]?\d+)(?:\s+([+-]?\d+))?")


@dataclass(frozen=True)
class StMeasurement:
    """The test file's deviation at one reference extremum."""

    position: int
    signal: int
    reference_uv: int
    test_uv: int | None
    """None where the test file has measured nothing in that signal so far."""

    @property
    def discrepant(self) -> bool:
        return self.test_uv is None or abs(self.test_uv - self.reference_uv) > DISCREPANT_UV


@dataclass(frozen=True)
class _StEpisode:
    span: Span
    extrema: tuple[int, ...]


def compare_st_episodes(
    reference: Annotations, test: Annotations, period: Period
) -> EpisodeComparison:
    """An episode, in either signal, matches if the overlap covers half of it or its extremum."""
    true, claimed = _episodes(reference, period), _episodes(test, period)
    overlaps = compare_episodes([e.span for e in true], [e.span for e in claimed], period)
    return EpisodeComparison(
        _judged(overlaps.reference, true, claimed), _judged(overlaps.test, claimed, true)
    )


def compare_st_measurements(reference: Annotations, test: Annotations) -> tuple[StMeasurement, ...]:
    """Pair each reference extremum, even in the learning period, with the nearest test beat."""
    positions, deviations = [], []
    latest: tuple[int | None, int | None] = (None, None)
    for beat in test.beats:
        if beat.note and (note := _DEVIATIONS.match(beat.note)):
            latest = (int(note[1]), int(note[2]) if note[2] else latest[1])
        positions.append(beat.position)
        deviations.append(latest)
    measurements = []
    for row in reference.rows:
        if row.symbol == ST_CHANGE and (note := _EXTREMUM.match(row.note)):
            signal, test_uv = int(note[1]), None
            if positions and signal < len(latest):
                test_uv = deviations[_nearest(positions, row.position)][signal]
            measurements.append(StMeasurement(row.position, signal, int(note[2]), test_uv))
    return tuple(measurements)


def signals_named(annotations: Annotations) -> set[int]:
    """The signals in which the file has an episode or an extremum."""
    notes = (row.note for row in annotations.rows if row.symbol == ST_CHANGE)
    return {
        int(found[1]) for note in notes if (found := _ONSET.match(note) or _EXTREMUM.match(note))
    }


def _nearest(positions: Sequence[int], position: int) -> int:
    after = min(bisect_left(positions, position), len(positions) - 1)
    return min(after, max(after - 1, 0), key=lambda row: abs(positions[row] - position))


def _episodes(annotations: Annotations, period: Period) -> list[_StEpisode]:
    """The time in which at least one signal has an episode, if it reaches the test period."""
    episodes = []
    open_signals: set[str] = set()
    extrema: dict[str, int] = {}
    onset = 0
    for row in annotations.rows:
        if row.symbol != ST_CHANGE:
            continue
        if note := _ONSET.match(row.note):
            if not open_signals:
                onset, extrema = row.position, {}
            open_signals.add(note[1])
        elif note := _EXTREMUM.match(row.note):
            extrema[note[1]] = row.position
        elif (note := _END.match(row.note)) and note[1] in open_signals:
            open_signals.remove(note[1])
            if not open_signals:
                episodes.append(_StEpisode(Span(onset, row.position), tuple(extrema.values())))
    if open_signals:
        episodes.append(_StEpisode(Span(onset, period.stop), tuple(extrema.values())))
    return [episode for episode in episodes if period.clipped([episode.span])]


def _judged(
    overlaps: Sequence[EpisodeMatch], own: Sequence[_StEpisode], other: Sequence[_StEpisode]
) -> tuple[EpisodeMatch, ...]:
    def covered(position: int) -> bool:
        return any(episode.span.start <= position <= episode.span.stop for episode in other)

    return tuple(
        replace(
            match,
            matched=match.matched
            and (2 * match.overlap >= match.span.length or any(map(covered, episode.extrema))),
        )
        for match, episode in zip(overlaps, own, strict=True)
    )

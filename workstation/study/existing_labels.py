"""Starts a study from labels that exist already, in place of the engine's."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from workstation.analysis import Analysis, Beats, Episode, EpisodeKind, Label
from workstation.analysis.beats import NO_SHAPE
from workstation.analysis.episodes import spans_of
from workstation.arrays import Integers, Positions, nearest_rows
from workstation.recording import Signal, Span
from workstation.recording.labels import ExistingLabels
from workstation.recording.spans import inside, merged, without
from workstation.study.events import SAME_EDGE_S
from workstation.study.ranges import RHYTHMS

# A hole is a long interval in which the engine sees a beat that the labels lack.
_HOLE_S = 2.0  # the default length of a pause, for which a hole would be mistaken
# A pause can be set as short as a second, and one beat left out doubles an interval.
_SHORT_HOLE_S, _SHORT_HOLE_RATIO = 1.0, 1.7
_NEIGHBOURS = 7  # intervals on each side, whose median is the usual one
_VF = EpisodeKind.VENTRICULAR_FIBRILLATION


def adopt_labels(analysis: Analysis, labels: ExistingLabels, signal: Signal) -> Analysis:
    """The file's beats and rhythms, with the engine's shapes, measurements and signal quality."""
    window = round(SAME_EDGE_S * signal.sampling_rate_hz)
    own = [Episode(EpisodeKind(kind), span) for kind, span in labels.stretches]
    unreadable = merged([*analysis.gaps, *spans_of(own, EpisodeKind.UNREADABLE)])
    episodes = [Episode(EpisodeKind.UNREADABLE, span) for span in unreadable]
    episodes += _outside([Episode(_VF, span) for span in spans_of(own, _VF)], unreadable)
    beats = _with_shapes(labels, analysis.beats, window)
    beats = beats[~inside(beats.position, _spans(episodes))]
    counted = beats.position[beats.label != Label.ARTEFACT]
    shortest = _SHORT_HOLE_S * signal.sampling_rate_hz - 1
    between = without(_long_intervals(counted, signal), _spans(episodes))
    between = tuple(span for span in between if span.length >= shortest)

    # The engine's beatless episodes stand only where the labels have no beats either.
    overruled = (*RHYTHMS, _VF) if labels.has_rhythms else RHYTHMS
    labelled = without([Span(0, signal.sample_count)], between)
    engines = [episode for episode in analysis.episodes if episode.kind not in overruled]
    episodes += [
        episode
        for episode in _outside(engines, [*labelled, *_spans(episodes)])
        if episode.kind is EpisodeKind.UNREADABLE or episode.span.length >= shortest
    ]

    missed = analysis.beats.position[_distances(analysis.beats.position, counted)[1] > window]
    # What only the engine takes for VF is then no finding, but it is no pause either.
    seen = [*map(Span, missed.tolist(), (missed + 1).tolist()), *spans_of(analysis.episodes, _VF)]
    holes = _touched(between, without(seen, _spans(episodes)))
    episodes += _outside(
        [Episode(EpisodeKind.UNLABELLED, span) for span in holes], _spans(episodes)
    )

    rhythms = own if labels.has_rhythms else analysis.episodes
    fibrillation = spans_of(episodes, _VF)
    episodes += _outside([e for e in rhythms if e.kind in RHYTHMS], fibrillation)
    return replace(analysis, beats=beats, episodes=tuple(sorted(episodes, key=lambda e: e.span)))


def _spans(episodes: Iterable[Episode]) -> tuple[Span, ...]:
    return merged(episode.span for episode in episodes)


def _outside(episodes: Sequence[Episode], taken: Sequence[Span]) -> list[Episode]:
    """What is left of the episodes, kind by kind."""
    return [
        Episode(kind, span)
        for kind in dict.fromkeys(episode.kind for episode in episodes)
        for span in without(spans_of(episodes, kind), taken)
    ]


def _touched(spans: Sequence[Span], others: Sequence[Span]) -> list[Span]:
    clear = set(without(spans, others))
    return [span for span in spans if span not in clear]


def _with_shapes(labels: ExistingLabels, found: Beats, window: int) -> Beats:
    shape = np.full(len(labels.position), NO_SHAPE)
    nearest, distance = _distances(labels.position, found.position)
    shape[distance <= window] = found.template[nearest[distance <= window]]
    return Beats.at(labels.position, labels.letter, shape)


def _distances(positions: Positions, others: Positions) -> tuple[Integers, Integers]:
    """For each position, the row of the nearest of `others`, and how far that is."""
    if not len(others):
        return np.zeros_like(positions), np.full_like(positions, np.iinfo(np.int64).max)
    nearest = nearest_rows(others, positions)
    return nearest, np.abs(others[nearest] - positions)


def _long_intervals(positions: Positions, signal: Signal) -> list[Span]:
    """The long stretches without a label, before the first and after the last too."""
    edges = np.concatenate([[-1], positions, [signal.sample_count]])
    intervals_s = np.diff(edges) / signal.sampling_rate_hz
    long = np.flatnonzero(intervals_s >= _SHORT_HOLE_S)
    around = np.clip(long[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1), 0, len(positions))
    usual_s = np.median(intervals_s[around], axis=1)
    long = long[intervals_s[long] >= np.minimum(_SHORT_HOLE_RATIO * usual_s, _HOLE_S)]
    return list(map(Span, (edges[long] + 1).tolist(), edges[long + 1].tolist()))

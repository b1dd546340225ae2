"""Starts a study from labels that exist already, in place of the engine's."""

from dataclasses import replace

import numpy as np

from workstation.analysis import Analysis, Beats, Episode, EpisodeKind, Label
from workstation.analysis.beats import NO_SHAPE
from workstation.analysis.episodes import spans_of
from workstation.arrays import Integers, Positions
from workstation.recording import Signal, Span
from workstation.recording.labels import ExistingLabels
from workstation.recording.spans import inside, merged, without

_SAME_BEAT_S = 0.15  # the standards' match window
_HOLE_S = 2.0
# A pause can be set as short as a second, and one beat left out doubles an interval.
_SHORT_HOLE_S, _SHORT_HOLE_RATIO = 1.0, 1.7
_NEIGHBOURS = 7
_ATRIAL = (EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.ATRIAL_FLUTTER)
_VF = EpisodeKind.VENTRICULAR_FIBRILLATION


def adopt_labels(analysis: Analysis, labels: ExistingLabels, signal: Signal) -> Analysis:
    """The file's beats and rhythms, with the engine's shapes, measurements and signal quality."""
    window = round(_SAME_BEAT_S * signal.sampling_rate_hz)
    own = [Episode(EpisodeKind(kind), span) for kind, span in labels.stretches]
    beatless = merged([*analysis.gaps, *spans_of(own, EpisodeKind.UNREADABLE, _VF)])
    beats = _with_shapes(labels, analysis.beats, window)
    beats = beats[~inside(beats.position, beatless)]
    counted = beats.position[beats.label != Label.ARTEFACT]
    between = _intervals(counted, signal)

    # The engine's beatless episodes stand only where the labels have no beats either.
    episodes = [e for e in own if e.kind not in _ATRIAL]
    episodes += [Episode(EpisodeKind.UNREADABLE, gap) for gap in analysis.gaps]
    labelled = without([Span(0, signal.sample_count)], between)
    for episode in analysis.episodes:
        if episode.kind not in _ATRIAL and not (episode.kind is _VF and labels.has_rhythms):
            spans = without([episode.span], [*labelled, *beatless])
            episodes += [replace(episode, span=span) for span in spans]

    explained = merged(episode.span for episode in episodes)
    seen = analysis.beats.position
    missed = seen[_distances(seen, counted)[1] > window]
    if labels.has_rhythms:  # what the engine takes for VF is then no finding, but no pause either
        doubted = [span.start + span.length // 2 for span in spans_of(analysis.episodes, _VF)]
        missed = np.sort(np.append(missed, doubted)).astype(np.int64)
    missed = missed[~inside(missed, explained)]
    holes = [span for span in between if np.ptp(np.searchsorted(missed, [span.start, span.stop]))]
    episodes += [Episode(EpisodeKind.UNLABELLED, span) for span in without(holes, explained)]

    taken = [episode.span for episode in episodes]
    for episode in own if labels.has_rhythms else analysis.episodes:
        if episode.kind in _ATRIAL:
            episodes += [replace(episode, span=span) for span in without([episode.span], taken)]
    beats = beats[~inside(beats.position, taken)]
    return replace(analysis, beats=beats, episodes=tuple(sorted(episodes, key=lambda e: e.span)))


def _with_shapes(labels: ExistingLabels, found: Beats, window: int) -> Beats:
    shape = np.full(len(labels.position), NO_SHAPE)
    nearest, distance = _distances(labels.position, found.position)
    shape[distance <= window] = found.template[nearest[distance <= window]]
    return Beats.at(labels.position, labels.letter, shape)


def _distances(positions: Positions, others: Positions) -> tuple[Integers, Integers]:
    """For each position, the row of the nearest of `others`, and how far that is."""
    if not len(others):
        return np.zeros_like(positions), np.full_like(positions, np.iinfo(np.int64).max)
    nearest = np.searchsorted((others[1:] + others[:-1]) // 2, positions)
    return nearest, np.abs(others[nearest] - positions)


def _intervals(positions: Positions, signal: Signal) -> list[Span]:
    """The long stretches without a label, before the first and after the last too."""
    edges = np.concatenate([[-1], positions, [signal.sample_count]])
    intervals_s = np.diff(edges) / signal.sampling_rate_hz
    long = np.flatnonzero(intervals_s >= _SHORT_HOLE_S)
    around = np.clip(long[:, None] + np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1), 0, len(positions))
    usual_s = np.median(intervals_s[around], axis=1)
    long = long[intervals_s[long] >= np.minimum(_SHORT_HOLE_RATIO * usual_s, _HOLE_S)]
    return list(map(Span, (edges[long] + 1).tolist(), edges[long + 1].tolist()))

"""Finds atrial fibrillation and flutter, from the RR intervals and the atrial waves together."""

from collections.abc import Iterable, Iterator

import numpy as np

from workstation.analysis.beats import Beats, Label
from workstation.analysis.episodes import Episode, EpisodeKind
from workstation.analysis.network import shipped_network
from workstation.analysis.rhythm.activity import log_intervals
from workstation.analysis.rhythm.decoding import confidence_of, likeliest_stretches
from workstation.arrays import Floats, Integers
from workstation.recording.spans import Span, without

# Of the network's layers; they give it some 40 beats to either side.
DILATIONS = (1, 2, 4, 8, 16, 1)
TIMING_COLUMNS = 11

_ALIKE = 0.035  # intervals within about this share of each other count as the same
_RECURRENCE_BEATS = 8  # each interval is compared with this many on either side
_BLOCK_BEATS = 4096  # given to the network at once, which bounds its memory
_MIN_BEATS = 8  # fewer cannot show that a rhythm is irregular
_MIN_EPISODE_S = 8.0  # anything shorter is left to be counted as a run of S beats
_MIN_PART_BEATS = 24  # so few beats cannot show that AF has turned into flutter, or back
# An episode needs a core of firm evidence, as ectopy and noise give much weak evidence. It then
# extends as far as AF is more likely than not. Both numbers were chosen by cross-validation.
_FIRM_LOG_ODDS = 3.0
_EPISODE_COST = 16.0
# An episode reaches at most this far beyond its first and last beat, and so not far into a pause.
_MAX_OVERHANG_S = 1.0


def timing(position: Integers, label: Integers, sampling_rate_hz: float) -> Floats:
    """The network's features of the intervals, as (beats, TIMING_COLUMNS).

    N and S are not told apart, since in AF that label is a guess.
    """
    interval = log_intervals(position, sampling_rate_hz)
    columns = np.zeros((TIMING_COLUMNS, len(interval)), dtype=np.float32)
    columns[0] = 3 * interval + 1
    # Ectopy and block come back to the same intervals, and in the same order; AF does not.
    for lag in range(1, _RECURRENCE_BEATS + 1):
        change = (interval[lag:] - interval[:-lag]) / np.float32(_ALIKE)
        if lag <= 3:
            columns[lag, lag:] = np.arcsinh(change) / 2
        alike = 1 / (1 + change * change)
        for column, recurs in ((4, alike), (5, alike[1:] * alike[:-1])):
            columns[column, len(interval) - len(recurs) :] += recurs / 4
            columns[column, column - 4 :][: len(recurs)] += recurs / 4
    columns[6:8] = np.abs(columns[1:3])
    columns[8] = np.isin(label, (Label.VENTRICULAR, Label.FUSION))
    columns[9, 1:] = columns[8, :-1]
    columns[10] = label == Label.PACED
    return columns.T


def atrial_episodes(
    beats: Beats, activity: Floats, sampling_rate_hz: float, excluded: Iterable[Span] = ()
) -> tuple[Episode, ...]:
    """The episodes of AF and flutter in a whole recording, in order.

    `activity` comes from `atrial_activity`. Each stretch between `excluded` spans is judged alone.
    """
    if not len(beats):
        return ()
    excluded = tuple(excluded)
    known_end = max([int(beats.position[-1]) + 1, *(span.stop for span in excluded)])
    episodes: list[Episode] = []
    for readable in without([Span(0, known_end)], excluded):
        rows = beats.rows_between(readable.start, readable.stop)
        if rows.stop - rows.start >= _MIN_BEATS:
            episodes += _episodes_within(readable, beats[rows], activity[rows], sampling_rate_hz)
    return tuple(sorted(episodes, key=lambda episode: episode.span))


def _episodes_within(
    readable: Span, beats: Beats, activity: Floats, sampling_rate_hz: float
) -> Iterator[Episode]:
    log_odds = _judged(beats, activity, sampling_rate_hz)
    position, overhang = beats.position, round(_MAX_OVERHANG_S * sampling_rate_hz)
    edges = np.concatenate([[readable.start], (position[:-1] + position[1:]) // 2, [readable.stop]])
    for kind, rows in _stretches(log_odds):
        span = Span(
            int(max(edges[rows.start], position[rows.start] - overhang)),
            int(min(edges[rows.stop], position[rows.stop - 1] + overhang)),
        )
        if span.length >= _MIN_EPISODE_S * sampling_rate_hz:
            yield Episode(kind, span, confidence_of(log_odds[rows.start : rows.stop, 0]))


def _judged(beats: Beats, activity: Floats, sampling_rate_hz: float) -> Floats:
    """(beats, 2): the log odds of AF or flutter, and those of flutter rather than AF.

    The beats are run in blocks to bound the memory. Blocks overlap by all that the network sees.
    """
    network, reach = shipped_network("atrial"), sum(DILATIONS) + _RECURRENCE_BEATS + 2
    blocks = []
    for start in range(0, len(beats), _BLOCK_BEATS):
        rows = slice(max(start - reach, 0), start + _BLOCK_BEATS + reach)
        columns = timing(beats.position[rows], beats.label[rows], sampling_rate_hz)
        log_odds = network(np.hstack([columns, activity[rows]])[None])[0][0]
        blocks.append(log_odds[start - rows.start :][:_BLOCK_BEATS])
    return np.concatenate(blocks)


def _stretches(log_odds: Floats) -> Iterator[tuple[EpisodeKind, Span]]:
    for rows in likeliest_stretches(log_odds[:, 0], _EPISODE_COST):
        within = log_odds[rows.start : rows.stop]
        if not likeliest_stretches(within[:, 0] - _FIRM_LOG_ODDS, _EPISODE_COST):
            continue
        flutter = [
            Span(rows.start + part.start, rows.start + part.stop)
            for part in likeliest_stretches(within[:, 1], _EPISODE_COST)
            if part.length >= _MIN_PART_BEATS
        ]
        fibrillation = [
            part
            for part in without([rows], flutter)
            if part == rows or part.length >= _MIN_PART_BEATS
        ]
        yield from ((EpisodeKind.ATRIAL_FIBRILLATION, part) for part in fibrillation)
        yield from ((EpisodeKind.ATRIAL_FLUTTER, part) for part in without([rows], fibrillation))

"""The rows of the hourly table, the daily summaries and the total, all made the same way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np

from workstation.analysis import Beats, Label
from workstation.arrays import Positions
from workstation.recording import Clock, Span
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.ectopy import EctopicBeats
from workstation.study.findings.heart_rate import Rate
from workstation.study.findings.pauses import Pause
from workstation.study.findings.series import covered


@dataclass(frozen=True)
class Ectopy:
    """The counts of V or of S ectopy in one period."""

    beats: int
    """Without the S beats within AF, flutter, junctional rhythm or complete block."""
    singles: int
    pairs: int
    runs: int
    """Of three beats or more, at any rate."""
    run_beats: int
    tachycardias: int
    """The runs that are VT, or SVT."""
    bigeminy: int
    trigeminy: int
    tachycardia_s: float = 0.0
    """The time in VT, or in SVT: from the first beat of each run to its last."""


@dataclass(frozen=True)
class Period:
    """The figures of an hour, a day or the whole recording.

    An event counts in the period in which it starts, but its time is split between periods.
    """

    span: Span
    analysed_s: float
    beats: int
    counts: dict[Label, int]
    lowest: Rate | None
    mean_bpm: float | None
    highest: Rate | None
    supraventricular: Ectopy
    ventricular: Ectopy
    r_on_t: int
    pauses: int
    longest_pause: Pause | None
    bradycardias: int
    tachycardias: int
    af_s: float
    flutter_s: float
    vf_s: float
    st_episodes: int

    def percent(self, label: Label) -> float | None:
        """A class's share of all beats. Of S beats, only those that count as ectopy are taken."""
        ectopic = label is Label.SUPRAVENTRICULAR
        count = self.supraventricular.beats if ectopic else self.counts[label]
        return 100 * count / self.beats if self.beats else None

    @property
    def af_percent(self) -> float | None:
        return 100 * self.af_s / self.analysed_s if self.analysed_s else None

    @property
    def flutter_percent(self) -> float | None:
        return 100 * self.flutter_s / self.analysed_s if self.analysed_s else None


def clock_edges(clock: Clock, extent: Span, period_s: int) -> Positions:
    """The recording's two ends, and the first sample of every clock hour or day between them."""
    return np.unique([extent.start, *clock.round_times(period_s, extent), extent.stop])


def periods(findings: BasicFindings, edges: Positions) -> tuple[Period, ...]:
    beats, rate_hz = findings.review.beats, findings.review.clock.sampling_rate_hz

    def seconds(spans: Iterable[Span]) -> list[float]:
        return [float(samples) / rate_hz for samples in covered(spans, edges)]

    spans = [Span(start, stop) for start, stop in pairwise(edges.tolist())]
    counts = _counts(beats, edges)
    lowest, mean_bpm, highest = zip(*findings.heart_rate.of_periods(edges), strict=True)
    pauses = [findings.pauses[rows] for rows in _slices(_starts(findings.pauses), edges)]
    columns = {
        "span": spans,
        "analysed_s": seconds(findings.analysed),
        "beats": [sum(count.values()) - count[Label.ARTEFACT] for count in counts],
        "counts": counts,
        "lowest": lowest,
        "mean_bpm": mean_bpm,
        "highest": highest,
        "supraventricular": _ectopy(findings.supraventricular, edges, rate_hz),
        "ventricular": _ectopy(findings.ventricular, edges, rate_hz),
        "r_on_t": _tally(findings.r_on_t, edges),
        "pauses": [len(found) for found in pauses],
        "longest_pause": [max(found, key=lambda p: p.duration_s, default=None) for found in pauses],
        "bradycardias": _tally(_starts(findings.bradycardias), edges),
        "tachycardias": _tally(_starts(findings.tachycardias), edges),
        "af_s": seconds(findings.readable_parts(episode.span for episode in findings.af)),
        "flutter_s": seconds(findings.readable_parts(episode.span for episode in findings.flutter)),
        "vf_s": seconds(findings.vf),
        "st_episodes": _tally(_starts(findings.st_episodes), edges),
    }
    rows = zip(*columns.values(), strict=True)
    return tuple(Period(**dict(zip(columns, row, strict=True))) for row in rows)


def _counts(beats: Beats, edges: Positions) -> list[dict[Label, int]]:
    """`label_counts` of each period, in a third of the time: N is what the others leave."""
    rows = beats.position.searchsorted(edges)
    others = np.flatnonzero(~beats.having(Label.NORMAL)[: rows[-1]])
    period = np.repeat(np.arange(len(edges) - 1), np.diff(others.searchsorted(rows)))
    counts = np.bincount(
        period * len(Label) + beats.label[others], minlength=len(rows) * len(Label)
    )
    counts = counts.reshape(-1, len(Label))[:-1]
    counts[:, Label.NORMAL] = np.diff(rows) - counts.sum(axis=1)
    labels = tuple(Label)
    return [dict(zip(labels, row, strict=True)) for row in counts.tolist()]


def _ectopy(found: EctopicBeats, edges: Positions, rate_hz: float) -> list[Ectopy]:
    fast = (Span(run.span.start, run.span.stop - 1) for run in found.runs if run.tachycardia)
    runs = [found.runs[rows] for rows in _slices(_starts(found.runs), edges)]
    return list(
        map(
            Ectopy,
            _tally(found.positions, edges),
            _tally(found.singles, edges),
            _tally(_starts(found.pairs), edges),
            [len(period) for period in runs],
            [sum(run.beats for run in period) for period in runs],
            [sum(run.tachycardia for run in period) for period in runs],
            _tally(_starts(found.bigeminy), edges),
            _tally(_starts(found.trigeminy), edges),
            (covered(fast, edges) / rate_hz).tolist(),
        )
    )


class Placed(Protocol):
    @property
    def span(self) -> Span: ...


def _starts(found: Sequence[Placed]) -> Positions:
    return np.array([item.span.start for item in found], dtype=np.int64)


def _slices(positions: Positions, edges: Positions) -> list[slice]:
    return [slice(*bounds) for bounds in pairwise(np.searchsorted(positions, edges).tolist())]


def _tally(positions: Positions, edges: Positions) -> list[int]:
    return [rows.stop - rows.start for rows in _slices(positions, edges)]

"""A number of the Summary, and the places in the ECG that it stands for."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Floats, Positions
from workstation.gui.places import Place, pause_place
from workstation.recording import Span
from workstation.study import Findings
from workstation.study.findings import Rate
from workstation.study.findings.periods import Placed

Places = Sequence[Place] | Positions
"""In order of time. Single beats are many, so they stay an array."""

UNKNOWN = "–"


@dataclass(frozen=True)
class Number:
    text: str
    name: str = ""
    """Of one of its places: "V pair"."""
    places: Callable[[], Places] | None = None
    """None for a zero and for what was not measured, which have no ECG to go to."""


def count(value: int, name: str, places: Callable[[], Places]) -> Number:
    return Number(f"{value:,}", name, places if value else None)


def rate(found: Rate | None, name: str) -> Number:
    if found is None:
        return Number(UNKNOWN)
    return Number(f"{found.bpm:.0f}", name, lambda: [Place(found.position)])


def typical_rate(findings: Findings, span: Span, mean_bpm: float | None) -> Number:
    """A mean has no moment of its own, so it leads to the beat whose rate is nearest to it."""
    if mean_bpm is None:
        return Number(UNKNOWN)

    def places() -> Places:
        rows = findings.review.beats.rows_between(span.start, span.stop)
        return nearest(findings.review.beats.position[rows], findings.rate_bpm[rows], mean_bpm) or [
            Place(span.start)
        ]

    return Number(f"{mean_bpm:.0f}", "ECG at the mean rate", places)


def nearest(positions: Positions, values: Floats, wanted: float) -> list[Place]:
    if np.isnan(values).all():
        return []
    return [Place(int(positions[np.nanargmin(np.abs(values - wanted))]))]


def beats_in(findings: Findings, span: Span, label: Label | None = None) -> Positions:
    series = findings.series
    rows = series.rows_in(span)
    positions = series.position[rows]
    return positions if label is None else positions[series.label[rows] == label]


def starting_in(found: Iterable[Placed], span: Span, label: Label | None = None) -> list[Place]:
    """As in the findings' tables, an event belongs to the period in which it starts."""
    spans = (item.span for item in found if span.start <= item.span.start < span.stop)
    return [Place(one.start, None if label is None else one, label) for one in spans]


def pauses_in(findings: Findings, span: Span) -> list[Place]:
    return [pause_place(p.span) for p in findings.pauses if span.start <= p.span.start < span.stop]


def st_episodes_in(findings: Findings, span: Span) -> list[Place]:
    episodes = (e for e in findings.st_episodes if span.start <= e.span.start < span.stop)
    return list(map(Place, sorted(int(episode.extremum_position) for episode in episodes)))


def passing_in(spans: Iterable[Span], span: Span) -> list[Place]:
    """Time belongs to the period in which it passes."""
    return [Place(max(one.start, span.start)) for one in spans if one.overlap(span)]

"""A number of the Summary, and the locations in the ECG that it stands for."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Floats, Positions
from workstation.language import Text, numeral
from workstation.recording import Span
from workstation.recording.spans import positions_in
from workstation.study import Findings
from workstation.study.findings import Rate
from workstation.study.findings.periods import Placed
from workstation.study.locations import Location, pause_location

Locations = Sequence[Location] | Positions
"""In order of time. Single beats are many, so they stay an array."""

UNKNOWN = "–"


@dataclass(frozen=True)
class Number:
    text: str
    name: str = ""
    """What one of its locations is called, such as "V pair"."""
    locations: Callable[[], Locations] | None = None
    """None for a zero and for what was not measured, which have no ECG to go to."""
    count: int = 0
    """The value, if it is a count. The noun beside it takes its plural form from this."""


def count(value: int, name: str, locations: Callable[[], Locations]) -> Number:
    return Number(numeral(value, ","), name, locations if value else None, value)


def rate(found: Rate | None, name: str) -> Number:
    if found is None:
        return Number(UNKNOWN)
    return Number(f"{found.bpm:.0f}", name, lambda: [Location(found.position)])


def typical_rate(findings: Findings, span: Span, mean_bpm: float | None) -> Number:
    """The mean rate. It has no moment of its own, so it links to the beat nearest to it in rate."""
    if mean_bpm is None:
        return Number(UNKNOWN)

    def locations() -> Locations:
        rows = findings.review.beats.rows_between(span.start, span.stop)
        return nearest(findings.review.beats.position[rows], findings.rate_bpm[rows], mean_bpm) or [
            Location(span.start)
        ]

    return Number(f"{mean_bpm:.0f}", Text("ECG at the mean rate"), locations)


def nearest(positions: Positions, values: Floats, wanted: float) -> list[Location]:
    if np.isnan(values).all():
        return []
    return [Location(int(positions[np.nanargmin(np.abs(values - wanted))]))]


def beats_in(findings: Findings, span: Span, label: Label | None = None) -> Positions:
    positions = findings.series.position if label is None else findings.counted_beats(label)
    return positions_in(positions, span)


def starting_in(found: Iterable[Placed], span: Span, label: Label | None = None) -> list[Location]:
    """The events that start in the span, which is how the findings' tables count them."""
    spans = (item.span for item in found if span.start <= item.span.start < span.stop)
    return [Location(one.start, None if label is None else one, label) for one in spans]


def pauses_in(findings: Findings, span: Span) -> list[Location]:
    return [
        pause_location(p.span) for p in findings.pauses if span.start <= p.span.start < span.stop
    ]


def st_episodes_in(findings: Findings, span: Span) -> list[Location]:
    episodes = (e for e in findings.st_episodes if span.start <= e.span.start < span.stop)
    return list(map(Location, sorted(int(episode.extremum_position) for episode in episodes)))


def passing_in(spans: Iterable[Span], span: Span) -> list[Location]:
    """Where each of the spans enters this one. A duration counts in every period that it covers."""
    return [Location(max(one.start, span.start)) for one in spans if one.overlap(span)]

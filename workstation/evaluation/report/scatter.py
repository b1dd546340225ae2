"""Plots the engine's ST deviations against the reference's: ANSI/AAMI EC38:1998, A.4.2.14.3."""

from collections.abc import Iterator

from workstation.evaluation.comparators.st import DISCREPANT_UV
from workstation.evaluation.figures import number_text
from workstation.evaluation.results import DatabaseResult
from workstation.language import Text, join_text
from workstation.paper import blocks
from workstation.paper.blocks import Block
from workstation.paper.charts import Axis, Dots, Line, chart
from workstation.paper.colours import ACCENT, ALERT, MUTED, RULE

_SIDE_MM = 110.0
_LEAST_REACH_UV = 300


def st_scatter(result: DatabaseResult, number: str) -> Iterator[Block]:
    listed = [m for record in result.counted.records for m in record.comparison.st_measurements]
    if not listed:
        return
    pairs = [(m.reference_uv, m.test_uv, m.discrepant) for m in listed if m.test_uv is not None]
    reach_uv = max([_LEAST_REACH_UV, *(abs(uv) for pair in pairs for uv in pair[:2])])
    x = Axis.covering(-reach_uv, reach_uv, Text("Reference ST deviation, µV"), steps=10)
    y = Axis(x.low, x.high, Text("Test ST deviation, µV"), x.ticks)
    low, high, limit = x.low, x.high, DISCREPANT_UV
    guides = (
        Line([low, high], [low, high], MUTED, 0.15),
        Line([low, high - limit], [low + limit, high], RULE, 0.2),
        Line([low + limit, high], [low, high - limit], RULE, 0.2),
    )
    dots = (
        Dots([pair[0] for pair in own], [pair[1] for pair in own], colour, 1.3)
        for discrepant, colour in ((False, ACCENT), (True, ALERT))
        if (own := [pair for pair in pairs if pair[2] == discrepant])
    )
    off = sum(measurement.discrepant for measurement in listed)
    title = Text("{database}: ST scatter plot", database=result.name)
    yield from blocks.heading(join_text("  ", [number, title]), 2, _SIDE_MM + 20)
    yield chart([*guides, *dots], x, y, _SIDE_MM, _SIDE_MM)
    yield blocks.note(
        Text(
            "{off} of {total} measurements ({percent} %) are off by over {limit} µV: those "
            "outside the two outer lines, and {missing} that the engine did not make and that are "
            "not drawn.",
            off=off,
            total=len(listed),
            percent=number_text(100 * off / len(listed), 2),
            limit=limit,
            missing=len(listed) - len(pairs),
        )
    )

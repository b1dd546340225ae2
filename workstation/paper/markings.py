"""What strips and full disclosure alike draw over a trace: gaps, clipping and episodes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workstation.arrays import Floats
from workstation.errors import HolterError
from workstation.language import Text, tr
from workstation.paper.colours import ALERT, GAP
from workstation.paper.fonts import one_line, width_mm, wrapped
from workstation.paper.pen import Align, Pen
from workstation.recording import Recording, Signal, Span
from workstation.recording.clock import duration_text
from workstation.recording.spans import merged, spans_where

UNCALIBRATED = Text("UNCALIBRATED")
GAP_TEXT = Text("No data")

_FINEST_MARK_MM = 0.1


@dataclass(frozen=True)
class TimeScale:
    """Where each sample of a row falls on the paper."""

    span: Span
    left_mm: float
    mm_per_sample: float

    def x(self, positions: ArrayLike) -> Floats:
        return np.asarray(
            self.left_mm + (np.asarray(positions) - self.span.start) * self.mm_per_sample
        )

    def extent(self, span: Span) -> tuple[float, float]:
        """The left and right of the part of `span` that is on this row."""
        left, right = self.x([max(span.start, self.span.start), min(span.stop, self.span.stop)])
        return float(left), float(right)


def printable_span(recording: Recording, span: Span) -> Span:
    """The part of `span` that was recorded."""
    signal = recording.signal
    recorded = Span(max(span.start, 0), min(span.stop, signal.sample_count))
    if recorded.length <= 0:
        raise HolterError(
            Text(
                "There is nothing of {path} to print in that range; choose an elapsed "
                "time between 00:00:00 and {end}.",
                path=recording.path,
                end=duration_text(signal.duration_s),
            )
        )
    return recorded


def chosen_leads(signal: Signal, leads: Sequence[int]) -> tuple[int, ...]:
    return tuple(leads) or tuple(range(len(signal.leads)))


def lead_gain_text(lead_name: str, gain_mm_mv: float) -> str:
    return tr("{lead_name} {gain:g} mm/mV", lead_name=lead_name, gain=gain_mm_mv)


def draw_gaps(
    pen: Pen, scale: TimeScale, samples_mv: Floats, top: float, height: float, size_pt: float
) -> None:
    """Draw a grey box where samples are missing, as wide as their time (EC38 4.2.8.4)."""
    missing = spans_where(np.isnan(samples_mv), scale.span.start)
    for gap in merged(missing, int(_FINEST_MARK_MM / scale.mm_per_sample)):
        left, right = scale.extent(gap)
        pen.box(left, top, max(right - left, _FINEST_MARK_MM), height, GAP)
        if right - left > width_mm(GAP_TEXT, size_pt) + 0.5:
            y = top + height / 2 + size_pt * 0.11
            pen.text((left + right) / 2, y, GAP_TEXT, size_pt, bold=True, align=Align.CENTRE)


def clipped(pen: Pen, x: Floats, y: Floats, top: float, bottom: float) -> Floats:
    """Hold a trace between two edges, and draw a heavy bar wherever it is held."""
    for beyond, edge in ((y < top, top), (y > bottom, bottom)):
        bars = [(x[s.start] - 0.4, edge, x[s.stop - 1] + 0.4, edge) for s in spans_where(beyond)]
        pen.lines(bars, ALERT, 0.9)
    return np.asarray(np.clip(y, top, bottom))


def shortened(text: str, limit_mm: float, size_pt: float) -> str:
    """One bold line, which ends in an ellipsis if it was cut."""
    first, *rest = wrapped(one_line(text), limit_mm, size_pt, bold=True)
    return first + "…" * bool(rest)

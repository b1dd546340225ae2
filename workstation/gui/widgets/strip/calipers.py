"""Calipers on the strip. Dashed lines repeat their interval to the left and the right."""

import math
from dataclasses import dataclass, replace

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.widgets.strip.layout import HEADER_PX, StripLayout
from workstation.gui.widgets.strip.notes import Note
from workstation.language import tr
from workstation.recording import Span
from workstation.study.wording import signed

# Dashed lines closer together than this would hide the trace.
_SHORTEST_MARCH_PX = 12
# This is 300 bpm. A shorter interval is taken for part of a beat, and gets no rate.
_SHORTEST_BEAT_MS = 200


@dataclass(frozen=True)
class Calipers:
    """The sample positions of the two legs."""

    first: int
    second: int
    lead: int = 0
    """The lead in which the difference of level is read."""
    first_is_held: bool = False
    """Whether the first leg was set last. The keys move the leg that was."""

    @property
    def span(self) -> Span:
        return Span(*sorted((self.first, self.second)))

    @property
    def held(self) -> int:
        return self.first if self.first_is_held else self.second

    def with_leg(self, position: int, *, first: bool) -> "Calipers":
        if first:
            return replace(self, first=position, first_is_held=True)
        return replace(self, second=position, first_is_held=False)

    def reading(self, session: Session) -> str:
        """The interval, its rate if it could be an RR, and the change of level between the legs."""
        signal = session.recording.signal
        left, right = sorted((self.first, self.second))
        interval_ms = 1000 * (right - left) / signal.sampling_rate_hz
        parts = [tr("{ms:.0f} ms", ms=interval_ms)]
        if interval_ms >= _SHORTEST_BEAT_MS:
            parts.append(tr("{bpm:.0f} bpm", bpm=60_000 / interval_ms))
        before_mv, after_mv = (session.shown(at, at + 1)[self.lead, 0] for at in (left, right))
        lead = signal.leads[self.lead]
        if lead.calibrated and math.isfinite(rise_mv := float(after_mv - before_mv)):
            parts.append(tr("{rise} mV in {name}", rise=signed(rise_mv, 2), name=lead.name))
        return "  ·  ".join(parts)

    def note(self, layout: StripLayout, session: Session) -> Note:
        middle = layout.x((self.first + self.second) / 2)
        return Note(middle, self.reading(session), theme.current().good, centred=True)

    def paint(self, painter: QPainter, layout: StripLayout) -> None:
        colours = theme.current()
        left, right = sorted((layout.x(self.first), layout.x(self.second)))
        painter.save()
        painter.setClipRect(int(layout.left), 0, layout.width, layout.height)
        if (width := right - left) >= _SHORTEST_MARCH_PX:
            painter.setPen(QPen(theme.faded(colours.good, 0.7), 1, Qt.PenStyle.DashLine))
            first = math.ceil((layout.left - left) / width)
            for step in range(first, math.ceil((layout.width - left) / width)):
                x = left + step * width
                painter.drawLine(QLineF(x, HEADER_PX, x, layout.bottom))
        y = (layout.edges(self.lead)[1] if self.lead in layout.leads else layout.bottom) - 1
        painter.setPen(QPen(colours.good, 1))
        painter.drawLines([QLineF(x, HEADER_PX, x, layout.bottom) for x in (left, right)])
        painter.drawLine(QLineF(max(left, 0), y, min(right, layout.width), y))
        grip = QRectF(layout.x(self.held) - 3, HEADER_PX - 3, 6, 3)
        painter.fillRect(grip, colours.good)
        painter.restore()

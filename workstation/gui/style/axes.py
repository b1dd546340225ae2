"""Scales and their ticks, for the plots of Rhythm and Trends."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from workstation.arrays import Floats
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text
from workstation.study.ticks import round_step

TICK_FONT_PX = 11


@dataclass(frozen=True)
class Scale:
    """Maps `low` to the pixel `low_px`, and `high` to `high_px`."""

    low: float
    high: float
    low_px: float
    high_px: float

    @property
    def px_per_unit(self) -> float:
        return (self.high_px - self.low_px) / (self.high - self.low)

    def px(self, value: float) -> float:
        return self.low_px + (value - self.low) * self.px_per_unit

    def pixels(self, values: Floats) -> Floats:
        return self.low_px + (values - self.low) * self.px_per_unit

    def value(self, px: float) -> float:
        return self.low + (px - self.low_px) / (self.px_per_unit or 1)

    def ticks(self, room_px: float) -> list[float]:
        """Round values, at least `room_px` apart."""
        step = round_step(room_px / max(abs(self.px_per_unit), 1e-12))
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        return [round(count * step, 9) for count in range(first, last + 1)]


def paint_level(painter: QPainter, area: QRectF, y: float, text: str) -> None:
    """A grid line across `area`, named in the margin to its left."""
    colours, y = theme.current(), math.floor(y) + 0.5
    painter.setPen(theme.faded(colours.border, 0.6))
    painter.drawLine(QLineF(area.left(), y, area.right(), y))
    font = theme.font(TICK_FONT_PX)
    draw_text(painter, area.left() - 5, y, text, colours.muted, font, Align.AlignRight)


def paint_upright(painter: QPainter, area: QRectF, x: float, text: str) -> None:
    """A grid line down `area`, named in the margin beneath it."""
    colours, x = theme.current(), math.floor(x) + 0.5
    painter.setPen(theme.faded(colours.border, 0.6))
    painter.drawLine(QLineF(x, area.top(), x, area.bottom()))
    font = theme.font(TICK_FONT_PX)
    draw_text(painter, x, area.bottom() + 9, text, colours.muted, font, Align.AlignHCenter)

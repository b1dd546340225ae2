"""Scales and their ticks, for the plots of Rhythm and Trends."""

import math
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from workstation.arrays import Floats
from workstation.gui import theme
from workstation.gui.drawing import Align, draw_text
from workstation.recording import Clock, Span
from workstation.recording.clock import SECONDS_PER_DAY

TICK_FONT_PX = 11

_TIME_STEPS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10_080)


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


def round_step(rough: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is no less than `rough`."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.999)


def number_text(value: float, *, signed: bool = False) -> str:
    """A whole number, with a true minus sign."""
    whole = round(value)
    return f"{whole:{'+' if signed and whole else ''},}".replace("-", "−")


def time_ticks(clock: Clock, span: Span, width_px: float, room_px: float) -> list[tuple[int, str]]:
    """Positions of round times with their names; midnight is named by its day."""
    first_s, last_s = (clock.start_of_day_s + clock.seconds(end) for end in (span.start, span.stop))
    shortest_min = room_px / max(width_px, 1) * (last_s - first_s) / 60
    step_s = 60 * next((m for m in _TIME_STEPS_MIN if m >= shortest_min), _TIME_STEPS_MIN[-1])
    ticks = []
    for at_s in range(math.ceil(first_s / step_s) * step_s, int(last_s) + 1, step_s):
        position = math.ceil((at_s - clock.start_of_day_s) * clock.sampling_rate_hz)
        midnight = at_s % SECONDS_PER_DAY == 0 and clock.start_time is not None
        text = day_text(clock, position) if midnight else clock.time_text(position)[:-3]
        ticks.append((position, text))
    return ticks


def day_text(clock: Clock, position: int) -> str:
    if day := clock.date_at(position):
        return f"{day.day} {day:%b}"
    return f"day {int((clock.start_of_day_s + clock.seconds(position)) // SECONDS_PER_DAY) + 1}"


def moment_text(clock: Clock, extent: Span, position: int) -> str:
    """The time, and the day too where the time alone could mean two moments."""
    if clock.start_time is None or clock.seconds(extent.length) <= SECONDS_PER_DAY:
        return clock.time_text(position)
    return f"{day_text(clock, position)} {clock.time_text(position)}"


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

"""Small charts: lines, bands, bars and dots on two axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from workstation.arrays import Floats
from workstation.language import numeral
from workstation.paper.blocks import Block
from workstation.paper.colours import ACCENT, INK, MUTED, RULE
from workstation.paper.pen import Align, Figure, Pen
from workstation.recording.spans import spans_where
from workstation.study.ticks import round_step
from workstation.study.wording import with_minus

Tick = tuple[float, str]

LEFT_MM, RIGHT_MM = 10.0, 3.0
_TOP_MM, _BOTTOM_MM = 5.0, 4.5
_TITLE_MM = 3.5
_TICK_PT = 7
_GRID = "#e1e5ea"


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    title: str = ""
    ticks: tuple[Tick, ...] = ()

    @classmethod
    def covering(cls, low: float, high: float, title: str = "", steps: int = 5) -> "Axis":
        """An axis that ends on round numbers, with about `steps` steps."""
        step = round_step((high - low or 1) / steps)
        first = math.floor(low / step + 1e-9)
        last = max(math.ceil(high / step - 1e-9), first + 1)
        values = [round(count * step, 9) for count in range(first, last + 1)]
        ticks = tuple((value, with_minus(numeral(value, ",g"))) for value in values)
        return cls(values[0], values[-1], title, ticks)

    def share(self, values: ArrayLike) -> Floats:
        shares = (np.asarray(values, dtype=np.float64) - self.low) / (self.high - self.low)
        return np.asarray(np.clip(shares, 0, 1))


@dataclass(frozen=True)
class Plot:
    """The rectangle within the axes."""

    pen: Pen
    x_axis: Axis
    y_axis: Axis
    left: float
    top: float
    right: float
    bottom: float

    def x(self, values: ArrayLike) -> Floats:
        return self.left + self.x_axis.share(values) * (self.right - self.left)

    def y(self, values: ArrayLike) -> Floats:
        return self.bottom - self.y_axis.share(values) * (self.bottom - self.top)


class Series(Protocol):
    def draw(self, plot: Plot) -> None: ...


@dataclass(frozen=True)
class Line:
    """Broken wherever `y` is NaN; a value that stands alone is a dot."""

    x: ArrayLike
    y: ArrayLike
    colour: str = ACCENT
    weight_mm: float = 0.25

    def draw(self, plot: Plot) -> None:
        x, y = plot.x(self.x), plot.y(self.y)
        plot.pen.curve(x, y, self.colour, self.weight_mm)
        alone = [span.start for span in spans_where(np.isfinite(y)) if span.length == 1]
        if alone:
            plot.pen.dots(x[alone], y[alone], self.colour, 2 * self.weight_mm)


@dataclass(frozen=True)
class Dots:
    x: ArrayLike
    y: ArrayLike
    colour: str = ACCENT
    diameter_mm: float = 0.7

    def draw(self, plot: Plot) -> None:
        spots = np.column_stack([plot.x(self.x), plot.y(self.y)])
        # Dots that the eye cannot tell apart are drawn once.
        spots = np.unique(spots[np.isfinite(spots).all(axis=1)].round(1), axis=0)
        plot.pen.dots(spots[:, 0], spots[:, 1], self.colour, self.diameter_mm)


@dataclass(frozen=True)
class Band:
    x: ArrayLike
    low: ArrayLike
    high: ArrayLike
    colour: str = "#b4cadf"

    def draw(self, plot: Plot) -> None:
        x, low, high = plot.x(self.x), plot.y(self.low), plot.y(self.high)
        for span in spans_where(np.isfinite(low) & np.isfinite(high)):
            part = slice(span.start, span.stop)
            there = zip(x[part].tolist(), low[part].tolist(), strict=True)
            back = zip(x[part][::-1].tolist(), high[part][::-1].tolist(), strict=True)
            plot.pen.shape([*there, *back], self.colour)


@dataclass(frozen=True)
class Bars:
    """One bar between each two edges. The smallest value above zero still shows."""

    edges: ArrayLike
    heights: ArrayLike
    colour: str = ACCENT

    def draw(self, plot: Plot) -> None:
        edges, heights = plot.x(self.edges), plot.bottom - plot.y(self.heights)
        for left, right, height in zip(edges, edges[1:], heights, strict=False):
            if height > 0:
                inset, shown = min(0.25, (right - left) / 8), max(height, 0.25)
                width = right - left - 2 * inset
                plot.pen.box(left + inset, plot.bottom - shown, width, shown, self.colour)


def chart(
    series: Sequence[Series], x: Axis, y: Axis, height_mm: float, width_mm: float | None = None
) -> Block:
    """A value beyond an axis is drawn on its end, so choose axes that cover the values."""

    def draw(pen: Pen) -> None:
        bottom = pen.height_mm - _BOTTOM_MM - (_TITLE_MM if x.title else 0)
        plot = Plot(pen, x, y, LEFT_MM, _TOP_MM, pen.width_mm - RIGHT_MM, bottom)
        _draw_axes(plot)
        for one in series:
            one.draw(plot)

    return Figure(draw, height_mm, width_mm)


def _draw_axes(plot: Plot) -> None:
    pen = plot.pen
    for value, text in plot.y_axis.ticks:
        y = float(plot.y(value))
        pen.lines([(plot.left, y, plot.right, y)], RULE if value == 0 else _GRID, 0.12)
        pen.text(plot.left - 1.2, y + 0.8, text, _TICK_PT, MUTED, align=Align.RIGHT)
    for value, text in plot.x_axis.ticks:
        x = float(plot.x(value))
        pen.lines([(x, plot.top, x, plot.bottom)], _GRID, 0.12)
        pen.lines([(x, plot.bottom, x, plot.bottom + 0.8)], MUTED, 0.15)
        pen.text(x, plot.bottom + 3.4, text, _TICK_PT, MUTED, align=Align.CENTRE)
    pen.lines([(plot.left, plot.bottom, plot.right, plot.bottom)], MUTED, 0.15)
    pen.text(plot.left, plot.top - 1.6, plot.y_axis.title, 8, INK, bold=True)
    middle = (plot.left + plot.right) / 2
    pen.text(middle, pen.height_mm - 1, plot.x_axis.title, 7.5, MUTED, align=Align.CENTRE)

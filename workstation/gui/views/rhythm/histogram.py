"""Histograms of the RR interval and of prematurity, from which a range is selected."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF

from workstation.analysis import Label
from workstation.arrays import Floats, Integers, Positions
from workstation.gui.style import theme
from workstation.gui.views.rhythm.intervals import Intervals
from workstation.gui.views.rhythm.plot import FAINT, BeatPlot, class_colour
from workstation.gui.widgets.plot import round_values
from workstation.language import Text

_FLOOR = -0.5  # in decades, so that a bin of one beat has a height
_FEWEST_BINS = 5


@dataclass(frozen=True)
class Quantity:
    """What a histogram counts."""

    range_name: Callable[[int, int | None], Text]
    """Names the values from one limit to another, or to None for all above the first."""
    bin_width: int
    values: Callable[[Intervals], Floats]
    end: Callable[[Intervals], int]


def _rr_range(low: int, high: int | None) -> Text:
    if high is None:
        return Text("RR {low} ms or more", low=low)
    return (
        Text("RR {low} to {high} ms", low=low, high=high)
        if low
        else Text("RR under {high} ms", high=high)
    )


def _prematurity_range(low: int, high: int | None) -> Text:
    if high is None:
        return Text("Prematurity {low} % or more", low=low)
    if low:
        return Text("Prematurity {low} to {high} %", low=low, high=high)
    return Text("Prematurity under {high} %", high=high)


RR = Quantity(_rr_range, 20, lambda beats: beats.before_ms, lambda beats: beats.longest_ms)
PREMATURITY = Quantity(
    _prematurity_range, 2, lambda beats: beats.prematurity_percent, lambda _: 200
)


def _decades(low: float, high: float, px: float) -> list[tuple[float, str]]:
    decades = round_values(max(low, 0), high, px / 13)
    return [(n, _power_of_ten(n)) for n in decades]


def _power_of_ten(exponent: int) -> str:
    count = 10 ** (exponent % 3)
    thousands = Text("{count:d}k", context="thousands on an axis", count=count)
    millions = Text("{count:d}M", context="millions on an axis", count=count)
    return (str(count), thousands, millions)[exponent // 3]


class Histogram(BeatPlot):
    """A histogram on a logarithmic scale, as rare beats matter most. The last bin has no limit."""

    def __init__(self, quantity: Quantity) -> None:
        super().__init__(_decades)
        self._quantity, self._width = quantity, quantity.bin_width
        self._range: tuple[int, int] | None = None
        """The outlined range, as its fixed and its moving bin."""
        self.box.setLimits(yMin=_FLOOR, yMax=8, minYRange=1)
        self.lay_out()

    def lay_out(self) -> None:
        self.set_end(self._quantity.end(self.intervals), _FEWEST_BINS * self._width)
        self._last = self.end // self._width - 1
        bins = np.floor(self._quantity.values(self.intervals) / self._width + 1e-9)
        self._bins = np.fmax(np.minimum(bins, self._last), -1).astype(np.int16)  # -1 has no value
        self._all = self._counts(slice(None))

    def draw_beats(self, rows: Integers) -> None:
        colours, box = theme.current(), self.box
        if not box.rescaled:
            box.setYRange(_FLOOR, math.log10(max(self._all.max(), 10)) + 0.3)
        self._draw_bars("all", self._all, FAINT if len(rows) else 1)
        self._draw_bars("selected", self._counts(rows), 1)
        if self._range:
            region = box.item(pg.LinearRegionItem, "range", 15, movable=False)
            region.setRegion((min(self._range) * self._width, (max(self._range) + 1) * self._width))
            region.setBrush(colours.selection)
            for line in region.lines:
                line.setPen(colours.accent)

    def mark(self, key: str, row: int | None, filled: bool) -> None:
        y, accent = self.box.viewRange()[1][1] - 4 * self.box.pixel[1], theme.current().accent
        points = [] if (x := self._x_of(row)) is None else [(x, y)]
        self.box.marks(
            key, points, symbol="t", size=7, pen=accent, brush=accent if filled else None
        )

    def outlined(self) -> Positions | None:
        return self._between(*sorted(self._range)) if self._range else None

    def forget(self) -> None:
        self._range = None

    def at(self, point: QPointF) -> Positions:
        bin_, height = self._bin_at(point), self.box.value(point + QPointF(0, 4)).y()
        on_bar = self._all[:, bin_].max() >= 10**height
        return self._between(bin_, bin_) if on_bar else self.intervals.position[:0]

    def centre(self) -> QPointF:
        (low, high), x = self.box.viewRange()[0], self._x_of(self.cursor_row)
        return QPointF(x if x is not None and low < x < high else (low + high) / 2, _FLOOR)

    def step(self, across: int, up: int, *, extend: bool = False) -> None:
        """Left and Right go to the next bin with beats. Up adds all higher bins, Down all lower."""
        filled = np.flatnonzero(self._all.any(axis=0))
        if not len(filled):
            return
        if self._range is None:
            here = -1 if self.cursor_row is None else int(self._bins[self.cursor_row])
            fixed = moving = here if here >= 0 else int(filled[0])
        else:
            fixed, moving = self._range
            onwards = filled[filled > moving] if across > 0 else filled[filled < moving][::-1]
            moving = int(onwards[0]) if across and len(onwards) else moving
        if up:
            fixed = self._last if up > 0 else 0
        self._range = (fixed if extend or up else moving, moving)
        self.reveal((moving + 0.5) * self._width)
        self._select(*sorted(self._range))

    def clicked(self, point: QPointF) -> None:
        self.dragged([point], done=True)

    def dragged(self, path: list[QPointF], *, done: bool) -> None:
        self._range = self._bin_at(path[0]), self._bin_at(path[-1])
        if done:
            self._select(*sorted(self._range))
        else:
            self.draw()

    def _draw_bars(self, key: str, counts: Integers, opacity: float) -> None:
        """Draw the classes over one another, since logarithms cannot be stacked."""
        edges = np.arange(self._last + 2) * self._width
        for label in map(Label, np.flatnonzero(counts.any(axis=1)).tolist()):
            decades, colour = np.log10(np.maximum(counts[label], 0.1)), class_colour(label)
            fill = theme.faded(colour, opacity * (0.3 if label is Label.NORMAL else 0.4))
            self.box.curve(
                (key, label),
                theme.faded(colour, opacity),
                edges,
                decades,
                z=label + len(Label) * (key == "selected"),
                stepMode="center",
                connect="all",
                antialias=False,
                fillLevel=-1,
                brush=fill,
            )

    def _counts(self, rows: Integers | slice) -> Integers:
        """How many of these beats fall in each bin, as (labels, bins)."""
        size, labels = self._last + 2, self.intervals.label[rows].astype(np.intp)
        counts = np.bincount(labels * size + self._bins[rows] + 1, minlength=len(Label) * size)
        return counts.reshape(len(Label), size)[:, 1:]

    def _x_of(self, row: int | None) -> float | None:
        return None if row is None or self._bins[row] < 0 else (self._bins[row] + 0.5) * self._width

    def _bin_at(self, point: QPointF) -> int:
        low, high = self.box.viewRange()[0]
        x = min(max(self.box.value(point).x(), low + 1e-6), high - 1e-6)
        return int(x / self._width)

    def _between(self, first: int, last: int) -> Positions:
        return self.intervals.position[(self._bins >= first) & (self._bins <= last)]

    def _select(self, first: int, last: int) -> None:
        low, high = first * self._width, None if last >= self._last else (last + 1) * self._width
        self.selected.emit(self._between(first, last), self._quantity.range_name(low, high))

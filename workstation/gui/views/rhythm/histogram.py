"""Histograms of the RR interval and of prematurity, from which a range is selected."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPen, QPolygonF

from workstation.analysis import Label
from workstation.arrays import Floats, Integers
from workstation.gui.style import theme
from workstation.gui.style.axes import Scale, paint_level, paint_upright
from workstation.gui.style.drawing import polygon
from workstation.gui.views.rhythm.intervals import Intervals
from workstation.gui.views.rhythm.plot import FAINT, Plot, class_colour
from workstation.recording.spans import spans_where

_LEFT_PX, _TOP_PX, _RIGHT_PX, _BOTTOM_PX = 31, 6, 14, 18
_FLOOR_DECADES = 0.5  # so that a bin of one beat has a height


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    bin_width: int
    values: Callable[[Intervals], Floats]
    end: Callable[[Intervals], int]


RR = Quantity("RR", "ms", 20, lambda beats: beats.before_ms, lambda beats: beats.longest_ms)
PREMATURITY = Quantity(
    "Prematurity", "%", 2, lambda beats: beats.prematurity_percent, lambda _: 200
)


class Histogram(Plot):
    """Counts are on a logarithmic scale, as the rare beats matter most. The last bin is open."""

    def __init__(self, intervals: Intervals, quantity: Quantity) -> None:
        super().__init__(intervals)
        self._quantity = quantity
        self._range: tuple[int, int] | None = None
        """Its fixed and its moving bin."""
        self._dragging = False
        self._binned: Integers | None = None

    @property
    def area(self) -> QRectF:
        width = max(self.width() - _LEFT_PX - _RIGHT_PX, 2)
        return QRectF(_LEFT_PX, _TOP_PX, width, max(self.height() - _TOP_PX - _BOTTOM_PX, 2))

    @property
    def scale(self) -> Scale:
        return Scale(0, self._quantity.end(self.intervals), self.area.left(), self.area.right())

    def forget(self) -> None:
        self._range = None
        self.update()

    def drop_layout(self) -> None:
        self._binned = None

    def step(self, across: int, up: int, *, extend: bool = False) -> None:
        """Left and Right pass over empty bins. Up takes all above the bin, and Down all below."""
        filled = np.flatnonzero(np.bincount(self._bins + 1)[1:])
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
            fixed = self._bin_count - 1 if up > 0 else 0
        self._range = (fixed if extend or up else moving, moving)
        self._select()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._range, self._dragging = (self._bin_at(event.position().x()),) * 2, True
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragging and self._range:
            self._range = self._range[0], self._bin_at(event.position().x())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._dragging:
            self._dragging = False
            self._select()

    def paint_beats(self, painter: QPainter) -> None:
        area, scale, some = self.area, self.scale, self.picked_out
        counts = self._counts(self._bins, self.intervals.label)
        top = math.log10(max(counts.max(initial=0), 10)) + 0.1
        height = Scale(-_FLOOR_DECADES, top, area.bottom(), area.top())
        for decade in range(0, int(top) + 1, math.ceil(13 / abs(height.px_per_unit))):
            text = f"{10 ** (decade % 3)}{('', 'k', 'M')[decade // 3]}"
            paint_level(painter, area, height.px(decade), text)
        for value in scale.ticks(42):
            paint_upright(
                painter, area, scale.px(value), f"{value:.0f}{'+' * (value == scale.high)}"
            )
        painter.setOpacity(FAINT if len(some) else 1)
        self._paint_bars(painter, counts, height)
        painter.setOpacity(1)
        self._paint_bars(
            painter, self._counts(self._bins[some], self.intervals.label[some]), height
        )

    def paint_overlay(self, painter: QPainter) -> None:
        colours, area, scale = theme.current(), self.area, self.scale
        if self._range:
            first, last = sorted(min(end, self._bin_count - 1) for end in self._range)
            left, right = (scale.px(edge * self._quantity.bin_width) for edge in (first, last + 1))
            painter.fillRect(
                QRectF(left, area.top(), right - left, area.height()), colours.selection
            )
            painter.setPen(QPen(colours.accent, 1))
            painter.drawLines([QLineF(x, area.top(), x, area.bottom()) for x in (left, right)])
        if self.cursor_row is not None and (bin_ := self._bins[self.cursor_row]) >= 0:
            x, y = scale.px((bin_ + 0.5) * self._quantity.bin_width), area.top()
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colours.accent)
            corners = (QPointF(x - 4, y - 5), QPointF(x + 4, y - 5), QPointF(x, y + 1))
            painter.drawPolygon(QPolygonF(corners))

    def _paint_bars(self, painter: QPainter, counts: Integers, height: Scale) -> None:
        """Classes lie over one another, since logarithms cannot be stacked."""
        edges = np.arange(self._bin_count + 1.0) * self._quantity.bin_width
        x = np.repeat(np.round(self.scale.pixels(edges)), 2)
        for label in map(Label, np.flatnonzero(counts.any(axis=1)).tolist()):
            decades = np.log10(np.maximum(counts[label], 10**-_FLOOR_DECADES))
            y = height.pixels(np.pad(np.repeat(decades, 2), 1, constant_values=height.low)).round()
            colour = class_colour(label)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.faded(colour, 0.3 if label is Label.NORMAL else 0.4))
            painter.drawPolygon(polygon(x, y))
            painter.setPen(QPen(colour, 0))
            for filled in spans_where(counts[label] > 0):
                corners = slice(2 * filled.start, 2 * filled.stop + 2)
                painter.drawPolyline(polygon(x[corners], y[corners]))

    def _counts(self, bins: Integers, labels: Integers) -> Integers:
        """(labels, bins)."""
        size = self._bin_count + 1
        counts = np.bincount(labels.astype(np.intp) * size + bins + 1, minlength=len(Label) * size)
        return counts.reshape(len(Label), size)[:, 1:]

    @property
    def _bin_count(self) -> int:
        return self._quantity.end(self.intervals) // self._quantity.bin_width

    @property
    def _bins(self) -> Integers:
        """Each beat's bin; -1 where it has no value."""
        if self._binned is None:
            bins = np.floor(self._quantity.values(self.intervals) / self._quantity.bin_width + 1e-9)
            bins = np.fmax(np.minimum(bins, self._bin_count - 1), -1)
            self._binned = bins.astype(np.intp)
        return self._binned

    def _bin_at(self, x: float) -> int:
        return min(max(int(self.scale.value(x) / self._quantity.bin_width), 0), self._bin_count - 1)

    def _select(self) -> None:
        assert self._range
        quantity, (first, last) = self._quantity, sorted(self._range)
        low, high = first * quantity.bin_width, (last + 1) * quantity.bin_width
        limits = f"{low} to {high} {quantity.unit}" if first else f"under {high} {quantity.unit}"
        if last >= self._bin_count - 1:
            limits = f"{low} {quantity.unit} or more"
        within = (self._bins >= first) & (self._bins <= last)
        self.selected.emit(self.intervals.position[within], f"{quantity.name} {limits}")

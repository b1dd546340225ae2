"""Each beat as a point: the interval before it against the interval after it."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QMouseEvent, QPainter, QPen, QPolygonF

from workstation.analysis import Label
from workstation.arrays import Floats, Integers
from workstation.gui.style import theme
from workstation.gui.style.axes import TICK_FONT_PX, Scale, paint_level, paint_upright
from workstation.gui.style.drawing import Align, draw_text, tinted
from workstation.gui.views.rhythm.intervals import Intervals
from workstation.gui.views.rhythm.plot import FAINT, Plot, class_colour

_LEFT_PX, _TOP_PX, _RIGHT_PX, _BOTTOM_PX = 31, 6, 14, 18
_LONE_OPACITY = 0.6  # one odd beat among a million must still be seen
_LARGE_DOTS_UP_TO = 10_000
_CLICK_PX = 6
_BOX_STEP_MS = 50

_Layer = tuple[QPointF, QImage]


@dataclass(frozen=True)
class _Cells:
    """The pixel of the plot that each beat falls on; -1 for a beat without both intervals."""

    width: int
    height: int
    index: Integers


class LorenzPlot(Plot):
    """A drag draws a lasso, and a click takes the nearest point. The arrows move a box."""

    def __init__(self, intervals: Intervals) -> None:
        super().__init__(intervals)
        self._lasso_ms: list[QPointF] = []
        self._box: tuple[tuple[int, int], tuple[int, int]] | None = None
        """Its fixed and its moving corner, in steps."""
        self._drawing = False
        self._cells: _Cells | None = None
        self._all_dots: tuple[_Cells, list[_Layer]] | None = None

    @property
    def area(self) -> QRectF:
        width = max(self.width() - _LEFT_PX - _RIGHT_PX, 2)
        return QRectF(_LEFT_PX, _TOP_PX, width, max(self.height() - _TOP_PX - _BOTTOM_PX, 2))

    def point(self, before_ms: float, after_ms: float) -> QPointF:
        across, up = self._scales
        return QPointF(across.px(min(before_ms, across.high)), up.px(min(after_ms, up.high)))

    def forget(self) -> None:
        self._lasso_ms, self._box = [], None
        self.update()

    def drop_layout(self) -> None:
        self._cells = self._all_dots = None

    def step(self, across: int, up: int, *, extend: bool = False) -> None:
        intervals, last = self.intervals, self.intervals.longest_ms // _BOX_STEP_MS - 1
        if self._box is None:
            self._box, across, up = (self._first_corner(), self._first_corner()), 0, 0
        fixed, moving = np.array(self._box)
        move = np.array([across, up])
        if extend:
            moving = np.clip(moving + move, 0, last)
        elif (moved := np.array([fixed, moving]) + move).min() >= 0 and moved.max() <= last:
            fixed, moving = moved
        fixed, moving = np.minimum([fixed, moving], last)
        self._box = (int(fixed[0]), int(fixed[1])), (int(moving[0]), int(moving[1]))
        low, high = np.minimum(fixed, moving), np.maximum(fixed, moving) + 1
        (x0, y0), (x1, y1) = (_BOX_STEP_MS * corner for corner in (low, high))
        self._lasso_ms = [QPointF(x, y) for x, y in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]
        before, after = map(self._on_axis, (intervals.before_ms, intervals.after_ms))
        within = (before >= x0) & (before < x1) & (after >= y0) & (after < y1)
        self.selected.emit(intervals.position[within], "In the box")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.forget()
        self._drawing = True
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drawing:
            (across, up), at = self._scales, event.position()
            self._lasso_ms.append(QPointF(across.value(at.x()), up.value(at.y())))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self._drawing:
            return
        self._drawing, cells = False, self._placed
        lasso = self._lasso.translated(-self.area.topLeft())
        bounds = lasso.boundingRect()
        if max(bounds.width(), bounds.height()) < _CLICK_PX:
            self.forget()
            within = _nearest(cells, bounds.center())
            name = "At that point" if len(within) else ""
        else:
            within, name = _enclosed(cells, lasso), "In the lasso"
        self.selected.emit(self.intervals.position[within], name)

    def paint_beats(self, painter: QPainter) -> None:
        colours, area, (across, up) = theme.current(), self.area, self._scales
        for ms in across.ticks(42):
            paint_upright(painter, area, across.px(ms), f"{ms:.0f}")
            paint_level(painter, area, up.px(ms), f"{ms:.0f}" if ms else "")
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(colours.border)
        painter.drawLine(QLineF(area.bottomLeft(), area.topRight()))
        font, x, y = theme.font(TICK_FONT_PX), area.right() - 4, area.bottom() - 9
        draw_text(painter, x, y, "RR before, ms", colours.muted, font, Align.AlignRight)
        painter.save()
        painter.translate(area.left() + 9, area.top() + 4)
        painter.rotate(-90)
        draw_text(painter, 0, 0, "RR after, ms", colours.muted, font, Align.AlignRight)
        painter.restore()
        cells, labels, some = self._placed, self.intervals.label, self.picked_out
        dot_px = 3 if len(labels) <= _LARGE_DOTS_UP_TO else 2
        if self._all_dots is None or self._all_dots[0] is not cells:
            self._all_dots = cells, _layers(cells.index, labels, cells.width, dot_px)
        picked = _layers(cells.index[some], labels[some], cells.width, dot_px)
        for opacity, layers in ((FAINT if len(some) else 1, self._all_dots[1]), (1, picked)):
            painter.setOpacity(opacity)
            for corner, image in layers:
                painter.drawImage(area.topLeft() + corner, image)

    def paint_overlay(self, painter: QPainter) -> None:
        colours, intervals, row = theme.current(), self.intervals, self.cursor_row
        painter.setPen(QPen(colours.accent, 1.3))
        painter.setBrush(colours.selection)
        painter.drawPolygon(self._lasso, Qt.FillRule.WindingFill)
        if row is not None and np.isfinite(intervals.before_ms[row] + intervals.after_ms[row]):
            painter.setBrush(Qt.BrushStyle.NoBrush)
            at = self.point(intervals.before_ms[row], intervals.after_ms[row])
            for colour, width in ((colours.panel, 3.5), (colours.accent, 1.6)):
                painter.setPen(QPen(colour, width))
                painter.drawEllipse(at, 5, 5)

    @property
    def _scales(self) -> tuple[Scale, Scale]:
        area, end = self.area, self.intervals.longest_ms
        return Scale(0, end, area.left(), area.right()), Scale(0, end, area.bottom(), area.top())

    @property
    def _lasso(self) -> QPolygonF:
        across, up = self._scales
        return QPolygonF([QPointF(across.px(at.x()), up.px(at.y())) for at in self._lasso_ms])

    @property
    def _placed(self) -> _Cells:
        intervals, cells = self.intervals, self._cells
        width, height = int(self.area.width()), int(self.area.height())
        if not cells or (cells.width, cells.height) != (width, height):
            x = np.floor(self._on_axis(intervals.before_ms) * (width / intervals.longest_ms))
            up = np.floor(self._on_axis(intervals.after_ms) * (height / intervals.longest_ms))
            index = np.fmax((height - 1 - up) * width + x, -1).astype(np.intp)
            self._cells = cells = _Cells(width, height, index)
        return cells

    def _on_axis(self, rr_ms: Floats) -> Floats:
        return np.minimum(rr_ms, self.intervals.longest_ms - 0.5)

    def _first_corner(self) -> tuple[int, int]:
        """At the cursor's beat, or else at a beat that is on the plot."""
        intervals, row = self.intervals, self.cursor_row
        plotted = np.flatnonzero(self._placed.index >= 0)
        if not len(plotted):
            return 0, 0
        row = int(plotted[min(int(np.searchsorted(plotted, row or 0)), len(plotted) - 1)])
        at = self._on_axis(np.array([intervals.before_ms[row], intervals.after_ms[row]]))
        return int(at[0] // _BOX_STEP_MS), int(at[1] // _BOX_STEP_MS)


def _layers(index: Integers, labels: Integers, width: int, dot_px: int) -> list[_Layer]:
    """A picture for each class, no larger than its points need, with its corner."""
    layers = []
    for label in Label:
        counts = np.bincount(index[labels == label.value] + 1)[1:]
        if len(filled := np.flatnonzero(counts > 0)):
            y, x = np.divmod(filled, width)
            cropped = np.zeros((np.ptp(y) + 1, np.ptp(x) + 1), np.int32)
            cropped[y - y.min(), x - x.min()] = counts[filled]
            layers.append((QPointF(x.min() - 1, y.min() - 1), _dots(cropped, label, dot_px)))
    return layers


def _dots(counts: Integers, label: Label, size: int) -> QImage:
    """Denser is darker, on a logarithmic scale."""
    height, width = counts.shape
    spread = np.zeros((height + size - 1, width + size - 1), np.int32)
    for down, across in np.ndindex(size, size):
        spread[down : down + height, across : across + width] += counts
    filled = spread > 0
    strength = np.log(spread[filled]) / np.log(max(int(spread.max()), 4))
    lone = _LONE_OPACITY * (0.7 if label is Label.NORMAL else 1)
    opacity = np.zeros(spread.shape, np.float32)
    opacity[filled] = lone + (1 - lone) * strength
    return tinted(opacity, class_colour(label))


def _enclosed(cells: _Cells, lasso: QPolygonF) -> Integers:
    """The lasso is filled in on a picture, so that a million beats are one look-up."""
    image = QImage(cells.width, cells.height, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.black)
    with QPainter(image) as painter:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(Qt.GlobalColor.white)
        painter.drawPolygon(lasso, Qt.FillRule.WindingFill)
    inside = np.frombuffer(image.constBits(), np.uint32) & 1
    return np.flatnonzero(np.append(inside, 0)[cells.index])


def _nearest(cells: _Cells, point: QPointF) -> Integers:
    """The beats on the nearest pixel that has any, if it is near."""
    filled = np.flatnonzero(np.bincount(cells.index + 1)[1:])
    y, x = np.divmod(filled, cells.width)
    distances = np.hypot(x + 0.5 - point.x(), y + 0.5 - point.y())
    if not len(filled) or distances.min() > _CLICK_PX:
        return np.empty(0, np.intp)
    return np.flatnonzero(cells.index == filled[distances.argmin()])

"""Plots by pyqtgraph, in the theme's colours, with one set of gestures to pan and zoom them.

pyqtgraph takes half a second to load, so a view imports its plots only when it is made.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPen, QResizeEvent, QWheelEvent

from workstation.gui.style import theme
from workstation.language import translated
from workstation.study.ticks import round_step

Ticks = Callable[[float, float, float], Sequence[tuple[float, str]]]
"""The values to name, given the ends of an axis and its length in pixels."""

_DRAG_PX = 5
_ZOOM = 2
_AXIS_PX = 40


def round_values(low: float, high: float, most: float) -> list[int]:
    """About `most` round whole numbers between the limits, for the ticks of an axis."""
    step = round(round_step(max((high - low) / max(most, 1), 1)))
    return list(range(math.ceil(low / step) * step, math.floor(high) + 1, step))


class Box(pg.ViewBox):  # type: ignore[misc]
    """A plot's area and axes. Its graphics items are reused, as they are slow to make."""

    def __init__(self, scene: pg.GraphicsScene, **axes: Ticks) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.rescaled = False
        """Whether the operator has set the upright scale."""
        self._axes = [_Axis(side, self, ticks) for side, ticks in axes.items()]
        self._items: dict[tuple[type, object], pg.GraphicsItem] = {}
        for item in (self, *self._axes):
            scene.addItem(item)

    def place(self, area: QRectF) -> None:
        self.setGeometry(area)
        for axis in self._axes:
            left = QRectF(area.left() - _AXIS_PX, area.top(), _AXIS_PX, area.height())
            below = QRectF(area.left(), area.bottom(), area.width(), _AXIS_PX)
            axis.setGeometry(left if axis.orientation == "left" else below)

    def point(self, x: float, y: float) -> QPointF:
        return QPointF(self.mapViewToScene(QPointF(x, y)))

    def value(self, point: QPointF) -> QPointF:
        return QPointF(self.mapSceneToView(point))

    @property
    def pixel(self) -> tuple[float, float]:
        """The width and the height of one pixel, in the units of the axes."""
        sight = self.viewRect()
        return sight.width() / max(self.width(), 1), sight.height() / max(self.height(), 1)

    def zoom(self, across: float, up: float, around: QPointF) -> None:
        """Zoom in by so many doublings. The point `around` stays put, even at the zoom's limit."""
        sight, limits = self.viewRect(), self.state["limits"]
        x = max(_ZOOM**-across, (limits["xRange"][0] or 0) / sight.width())
        y = max(_ZOOM**-up, (limits["yRange"][0] or 0) / sight.height())
        self.scaleBy((x, y), around)
        self.rescaled |= bool(up)

    def item(self, kind: type, key: object, z: float = 0, **made_with: object) -> pg.GraphicsItem:
        """The item of this kind and key, made visible. It is created on first use."""
        if (kind, key) not in self._items:
            self._items[kind, key] = kind(**made_with)
            self.addItem(self._items[kind, key], ignoreBounds=True)
        item = self._items[kind, key]
        item.setZValue(z)
        item.show()
        return item

    def wipe(self) -> None:
        """Hide every item, before a new drawing."""
        for item in self._items.values():
            item.hide()
        for axis in self._axes:
            axis.picture = None  # it is kept until the range changes, whatever else does

    def bars(self, key: object, colour: QColor, *edges: ArrayLike, z: float = 0) -> None:
        """Draw rectangles. `edges` are their left, right, bottom and top."""
        x0, x1, y0, y1 = np.broadcast_arrays(*edges)
        item = self.item(pg.BarGraphItem, key, z, x0=[], x1=[], height=[], pen=pg.mkPen(None))
        item.setOpts(x0=x0, x1=x1, y0=y0, height=y1 - y0, brush=colour)

    def curve(
        self, key: object, colour: QColor, *xy: ArrayLike, z: float = 0, **how: object
    ) -> None:
        """Draw a line through the points. NaN leaves a gap."""
        x, y = (np.array(values, np.float64) for values in xy)
        how = {"connect": "finite", "antialias": True} | how
        self.item(pg.PlotCurveItem, key, z).setData(x, y, pen=colour, **how)

    def marks(self, key: object, points: Sequence[tuple[float, float]], **how: object) -> None:
        self.item(pg.ScatterPlotItem, key, 20).setData(pos=list(points), antialias=True, **how)


class _Axis(pg.AxisItem):  # type: ignore[misc]
    def __init__(self, side: str, box: Box, ticks: Ticks) -> None:
        super().__init__(side, pen=pg.mkPen(None), linkView=box, maxTickLength=0)
        self._ticks = ticks
        self._names: dict[float, str] = {}
        self.setStyle(tickFont=theme.font(11), tickAlpha=150, autoExpandTextSpace=False)
        self.setGrid(255)
        self.setZValue(-200)
        (self.setWidth if side == "left" else self.setHeight)(_AXIS_PX)

    def tickValues(self, low: float, high: float, px: float) -> list[tuple[int, list[float]]]:
        length = self.height() if self.orientation == "left" else self.width()  # not of the device
        self._names = {value: translated(name) for value, name in self._ticks(low, high, length)}
        return [(1, list(self._names))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [self._names[value] for value in values]

    def tickPen(self) -> QPen:
        return QPen(theme.current().border, 0)

    def textPen(self) -> QPen:
        return QPen(theme.current().muted)

    def boundingRect(self) -> QRectF:
        """Enlarged, as pyqtgraph drops a label that sticks out, and those at the ends do."""
        return QRectF(super().boundingRect()).adjusted(-30, -8, 30, 8)


class Plot(pg.GraphicsView):  # type: ignore[misc]
    """A plot that can be zoomed and panned.

    The wheel zooms; over the vertical axis it rescales. A drag on an axis pans, as does one with
    Shift or the middle button. The subclass handles other clicks and drags.
    """

    moved = Signal()
    """What is in sight has changed, or the size."""
    MARGINS = (0, 0, 0, 0)
    ZOOMS_UPRIGHT = False

    def __init__(self, **axes: Ticks) -> None:
        super().__init__(background=None)
        self.box = Box(self.scene(), **axes)
        self._path: list[QPointF] = []
        self._dragging = self._panning = False
        self.setInteractive(False)  # no menus or gestures of pyqtgraph's own
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)

    @property
    def area(self) -> QRectF:
        left, top, right, bottom = self.MARGINS
        width, height = self.width() - left - right, self.height() - top - bottom
        return QRectF(left, top, max(width, 10), max(height, 10))

    def clicked(self, point: QPointF) -> None:
        raise NotImplementedError

    def dragged(self, path: list[QPointF], *, done: bool) -> None:
        """Handle a drag. The path is kept within the area, so nothing out of sight is selected."""
        raise NotImplementedError

    def right_pressed(self, point: QPointF) -> None:
        raise NotImplementedError

    def centre(self) -> QPointF:
        """The point, in the axes' units, about which the keys zoom."""
        raise NotImplementedError

    def upright(self, point: QPointF | None = None) -> Box:
        """The box whose vertical scale a gesture at this point changes; with None, a key."""
        return self.box

    def zoom(self, steps: float, point: QPointF | None = None) -> None:
        around = self.centre() if point is None else self.box.value(point)
        self.box.zoom(steps, steps * self.ZOOMS_UPRIGHT, around)
        self.moved.emit()

    def rescale(self, steps: float, point: QPointF | None = None) -> None:
        box = self.upright(point)
        box.zoom(0, steps, self.centre() if point is None else box.value(point))
        self.moved.emit()

    def pan(self, across: float, up: float, point: QPointF | None = None) -> None:
        """Move the view by these fractions of its width and height."""
        self.box.translateBy(x=across * self.box.viewRect().width())
        if up:
            box = self.upright(point)
            box.translateBy(y=up * box.viewRect().height())
            box.rescaled = True
        self.moved.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        at, turn = event.position(), event.angleDelta().y() / 120
        (self.rescale if at.x() < self.area.left() else self.zoom)(turn, at)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at, left = event.position(), event.button() == Qt.MouseButton.LeftButton
        self._path, self._dragging = [], False
        if left or event.button() == Qt.MouseButton.MiddleButton:
            shifted = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            within = self.area.adjusted(-2, -99, 99, 2).contains(at)
            self._path, self._panning = [at], shifted or not left or not within
        elif event.button() == Qt.MouseButton.RightButton:
            self.right_pressed(at)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at, path, area = event.position(), self._path, self.area
        if not path or not (self._dragging or (at - path[0]).manhattanLength() > _DRAG_PX):
            return
        self._dragging, by = True, at - path[-1]
        path.append(at)
        if self._panning:
            beside, below = path[0].x() < area.left(), path[0].y() > area.bottom()
            up = by.y() * (beside or (self.ZOOMS_UPRIGHT and not below))
            height = max(self.upright(path[0]).height(), 1)
            self.pan(-by.x() * (not beside) / area.width(), up / height, path[0])
        else:
            self.dragged(self._within(path), done=False)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        path, self._path = self._path, []
        if path and event.button() == Qt.MouseButton.LeftButton:
            if self._dragging and not self._panning:
                self.dragged(self._within(path), done=True)
            elif not self._dragging and path[0].x() >= self.area.left() - _DRAG_PX:
                self.clicked(self._within(path)[0])

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        event.ignore()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None:  # pyqtgraph calls this too, before there is a box
            self.box.place(self.area)
            self.moved.emit()

    def _within(self, path: list[QPointF]) -> list[QPointF]:
        area = self.area
        left, top, right, bottom = area.left(), area.top(), area.right(), area.bottom()
        return [QPointF(min(max(p.x(), left), right), min(max(p.y(), top), bottom)) for p in path]

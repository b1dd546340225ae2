"""Each beat as a point: the interval before it against the interval after it."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPainterPath, QPolygonF
from PySide6.QtWidgets import QGraphicsPathItem

from workstation.analysis import Label
from workstation.arrays import Integers, Positions
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text
from workstation.gui.views.rhythm.plot import FAINT, BeatPlot, class_colour
from workstation.language import Text

_LONE_OPACITY = 0.6  # one odd beat among a million must still be seen
# With more beats than this, large dots would merge.
_LARGE_DOTS_UP_TO = 10_000
_CLICK_PX = 6
_BOX_STEP_MS = 50
_LEAST_MS = 100
_LASSO_CELLS = 1000


class LorenzPlot(BeatPlot):
    """A drag draws a lasso, and a click takes the nearest point. The arrows move a box."""

    ZOOMS_UPRIGHT = True

    def __init__(self) -> None:
        super().__init__()
        self._lasso_ms = QPolygonF()
        self._corners: Integers | None = None
        """The box's fixed and moving corner, in steps."""
        self.lay_out()

    def lay_out(self) -> None:
        intervals = self.intervals
        self.set_end(intervals.longest_ms, _LEAST_MS)
        self.box.setLimits(yMin=0, yMax=self.end, minYRange=_LEAST_MS)
        self._ms = np.array([intervals.before_ms, intervals.after_ms], np.float32)
        np.minimum(self._ms, self.end - 0.5, out=self._ms)
        self._drawn: tuple[QRectF, QRectF, bool] | None = None
        self._pixels: Integers = np.empty(0, np.int32)
        """The pixel that each beat falls on, or -1."""

    def draw_beats(self, rows: Integers) -> None:
        colours, box, labels = theme.current(), self.box, self.intervals.label
        if not box.rescaled:
            box.setYRange(0, self.end)
        box.curve("equal", colours.border, (0, self.end), (0, self.end), z=-1)
        everything = box.item(pg.ImageItem, "all", axisOrder="row-major")
        everything.setOpacity(FAINT if len(rows) else 1)
        if self._drawn != (drawn := (box.viewRect(), self.area, colours.dark)):
            self._drawn, self._pixels = drawn, self._cells(box.viewRect(), *self._size)
            self._fill(everything, self._pixels, labels)
        if len(rows):
            some = box.item(pg.ImageItem, "selected", 1, axisOrder="row-major")
            self._fill(some, self._pixels[rows], labels[rows])
        if self._lasso_ms.size():
            path, lasso = QPainterPath(), box.item(QGraphicsPathItem, "lasso", 2)
            path.addPolygon(self._lasso_ms)
            path.closeSubpath()
            path.setFillRule(Qt.FillRule.WindingFill)
            lasso.setPath(path)
            lasso.setPen(pg.mkPen(colours.accent))
            lasso.setBrush(colours.selection)

    def mark(self, key: str, row: int | None, filled: bool) -> None:
        accent, at = theme.current().accent, self._ms_of(row)
        pen, size = pg.mkPen(accent, width=1.6), 4 if filled else 11
        points = [] if at is None else [(at.x(), at.y())]
        self.box.marks(key, points, size=size, pen=pen, brush=accent if filled else None)

    def outlined(self) -> Positions | None:
        """The beats in the lasso. It is filled in on a bitmap, to test a million beats at once."""
        if not self._lasso_ms.size():
            return None
        bounds = self._lasso_ms.boundingRect()
        if bounds.isEmpty():
            return self.intervals.position[:0]
        image = QImage(_LASSO_CELLS, _LASSO_CELLS, QImage.Format.Format_RGB32)
        image.fill(Qt.GlobalColor.black)
        with QPainter(image) as painter:
            painter.scale(_LASSO_CELLS / bounds.width(), _LASSO_CELLS / bounds.height())
            painter.translate(-bounds.topLeft())
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(Qt.GlobalColor.white)
            painter.drawPolygon(self._lasso_ms, Qt.FillRule.WindingFill)
        inside = np.append(np.frombuffer(image.constBits(), np.uint32) & 1 > 0, False)
        cells = self._cells(bounds, _LASSO_CELLS, _LASSO_CELLS)
        return self.intervals.position[np.flatnonzero(inside[cells])]

    def forget(self) -> None:
        self._lasso_ms, self._corners = QPolygonF(), None

    def at(self, point: QPointF) -> Positions:
        """The beats on the nearest pixel that has any, if that is within reach of a click."""
        filled = np.flatnonzero(np.bincount(self._pixels + 1)[1:])
        (y, x), area = np.divmod(filled, self._size[0]), self.area
        distances = np.hypot(area.left() + x + 0.5 - point.x(), area.bottom() - y - 0.5 - point.y())
        if not len(filled) or distances.min() > _CLICK_PX:
            return self.intervals.position[:0]
        return self.intervals.position[np.flatnonzero(self._pixels == filled[distances.argmin()])]

    def centre(self) -> QPointF:
        sight, at = self.box.viewRect(), self._ms_of(self.cursor_row)
        return at if at is not None and sight.contains(at) else QPointF(sight.center())

    def step(self, across: int, up: int, *, extend: bool = False) -> None:
        last, move = self.end // _BOX_STEP_MS - 1, np.array([across, up])
        if (corners := self._corners) is None:
            corners = np.array([self._first_corner()] * 2)
        elif extend:
            corners = np.array([corners[0], corners[1] + move])
        elif (corners + move).min() >= 0 and (corners + move).max() <= last:
            corners = corners + move
        self._corners = corners = np.clip(corners, 0, last)
        low, high = _BOX_STEP_MS * corners.min(axis=0), _BOX_STEP_MS * (corners.max(axis=0) + 1)
        self._lasso_ms = QPolygonF(QRectF(QPointF(*low.tolist()), QPointF(*high.tolist())))
        self.reveal(*(_BOX_STEP_MS * (corners[1] + 0.5)).tolist())
        self.selected.emit(self.outlined(), Text("In the box"))

    def clicked(self, point: QPointF) -> None:
        self.forget()
        under = self.at(point)
        self.selected.emit(under, Text("At that point") if len(under) else "")

    def dragged(self, path: list[QPointF], *, done: bool) -> None:
        self._lasso_ms, self._corners = self.box.mapSceneToView(QPolygonF(path)), None
        if done:
            self.selected.emit(self.outlined(), Text("In the lasso"))
        else:
            self.draw()

    def right_pressed(self, point: QPointF) -> None:
        if not self._lasso_ms.containsPoint(self.box.value(point), Qt.FillRule.WindingFill):
            super().right_pressed(point)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        super().drawForeground(painter, rect)
        area, how = self.area, (theme.current().muted, theme.font(11), Align.AlignRight)
        draw_text(painter, area.right() - 4, area.bottom() - 9, Text("RR before, ms"), *how)
        painter.save()
        painter.translate(area.left() + 9, area.top() + 4)
        painter.rotate(-90)
        draw_text(painter, 0, 0, Text("RR after, ms"), *how)
        painter.restore()

    @property
    def _size(self) -> tuple[int, int]:
        return int(self.area.width()), int(self.area.height())

    def _ms_of(self, row: int | None) -> QPointF | None:
        if row is None or np.isnan(self._ms[:, row]).any():
            return None
        return QPointF(*self._ms[:, row].tolist())

    def _cells(self, bounds: QRectF, width: int, height: int) -> Integers:
        """Each beat's cell in a grid over `bounds`; -1 outside it, or without both intervals."""
        x, y = self._ms[0] - bounds.left(), self._ms[1] - bounds.top()
        within = (x >= 0) & (x < bounds.width()) & (y >= 0) & (y < bounds.height())
        x = np.minimum(np.floor(x * (width / bounds.width())), width - 1)
        y = np.minimum(np.floor(y * (height / bounds.height())), height - 1)
        return np.where(within, y * width + x, -1).astype(np.int32)

    def _fill(self, item: pg.ImageItem, pixels: Integers, labels: Integers) -> None:
        """Draw the beats: darker where denser (logarithmically), rarer classes on top."""
        (width, height), dot = self._size, 3 if len(self._pixels) <= _LARGE_DOTS_UP_TO else 2
        row = width + 2  # with a border, so that no dot needs cutting at an edge
        reach = [(2 - up) * row + 2 - across for up, across in np.ndindex(dot, dot)]
        image = np.zeros(((height + 2) * row, 4), np.uint8)
        for label in self.intervals.classes:
            filled, counts = np.unique(pixels[labels == label.value], return_counts=True)
            filled, counts = filled[filled >= 0], counts[filled >= 0]
            dots = (filled + 2 * (filled // width))[:, None] + reach
            density = np.bincount(dots.ravel(), counts.repeat(len(reach)))
            covered = np.flatnonzero(density > 0)
            strength = np.log(density[covered]) / np.log(density.max(initial=4))
            lone = _LONE_OPACITY * (0.7 if label is Label.NORMAL else 1)
            clear = (255 - image[covered, 3]) * (1 - lone) * (1 - strength)
            colour = class_colour(label)
            image[covered, :3] = colour.red(), colour.green(), colour.blue()
            image[covered, 3] = 255 - clear
        item.setImage(image.reshape(-1, row, 4)[1:-1, 1:-1].copy(), autoLevels=False)
        item.setRect(self.box.viewRect())

    def _first_corner(self) -> Integers:
        """Where the keyboard's box starts: at the cursor's beat, or else at a beat in sight."""
        if not len(plotted := np.flatnonzero(self._pixels >= 0)):
            return np.zeros(2, np.intp)
        row = plotted[min(int(np.searchsorted(plotted, self.cursor_row or 0)), len(plotted) - 1)]
        return np.asarray(self._ms[:, row] // _BOX_STEP_MS, np.intp)

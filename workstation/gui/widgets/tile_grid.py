"""A scrolling grid that paints only the tiles in sight, so that a million cost no more than ten."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text

_GAP_PX = 6
_GROWTHS = (3.0, 2.4, 1.9, 1.5, 1.2, 1.0)  # a few tiles are larger than many
_FEWEST_PLACES = 4
_MOST_COLUMNS, _MOST_ROWS = 10, 7  # on a large screen the tiles grow instead


class TileGrid(QAbstractScrollArea):
    """A grid that scrolls by whole rows. Tiles grow from `smallest` to fill the space exactly."""

    def __init__(self, smallest: QSize, empty_text: str) -> None:
        super().__init__()
        self._smallest = smallest
        self.empty_text = empty_text
        self.count = 0
        self.columns = self.rows_in_sight = 1
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setMinimumSize(smallest.width() + 12, smallest.height())

    def paint_tiles(self, painter: QPainter, indices: range) -> None:
        raise NotImplementedError

    @property
    def in_sight(self) -> range:
        first = self.verticalScrollBar().value() * self.columns
        return range(first, min(first + self.columns * self.rows_in_sight, self.count))

    def set_count(self, count: int) -> None:
        self.count = count
        self._fit()
        self.viewport().update()

    def tile(self, index: int) -> QRectF:
        width = (self.viewport().width() + _GAP_PX) // self.columns
        height = (self.viewport().height() + _GAP_PX) // self.rows_in_sight
        row, column = divmod(index - self.in_sight.start, self.columns)
        return QRectF(column * width + 0.5, row * height + 0.5, width - 7, height - 7)

    def index_at(self, point: QPointF) -> int | None:
        return next((index for index in self.in_sight if self.tile(index).contains(point)), None)

    def reveal(self, index: int) -> None:
        bar, row = self.verticalScrollBar(), index // self.columns
        bar.setValue(min(max(bar.value(), row - self.rows_in_sight + 1), row))

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, area = theme.current(), self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, colours.panel)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.count:
                self.paint_tiles(painter, self.in_sight)
            else:
                x, y = area.center().x(), area.center().y()
                font = theme.font()
                draw_text(painter, x, y, self.empty_text, colours.muted, font, Align.AlignHCenter)

    def paint_frame(self, painter: QPainter, tile: QRectF, selected: bool, current: bool) -> None:
        colours = theme.current()
        # The tile at the cursor is only grey, as no key acts on it unless it is selected.
        painter.setPen(colours.accent if selected else colours.muted if current else colours.border)
        painter.setBrush(theme.blended(colours.accent, colours.paper, 0.1 if selected else 0))
        painter.drawRoundedRect(tile, 5, 5)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if current and selected:
            painter.drawRoundedRect(tile.adjusted(1, 1, -1, -1), 4, 4)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        for growth in _GROWTHS:
            tile, room = self._smallest * growth, self.viewport().size()
            columns = (room.width() + _GAP_PX) // (tile.width() + _GAP_PX)
            rows = (room.height() + _GAP_PX) // (tile.height() + _GAP_PX)
            if columns * rows >= max(self.count, _FEWEST_PLACES):
                break
        self.columns = min(max(columns, 1), _MOST_COLUMNS)
        self.rows_in_sight = min(max(rows, 1), _MOST_ROWS)
        bar = self.verticalScrollBar()
        bar.setRange(0, max(0, math.ceil(self.count / self.columns) - self.rows_in_sight))
        bar.setPageStep(self.rows_in_sight)
        # stays English: a style sheet
        sheet = "" if bar.maximum() else "QScrollBar::handle { background: none; }"
        if sheet != bar.styleSheet():
            bar.setStyleSheet(sheet)

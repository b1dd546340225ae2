"""A scrolling list that paints only the rows in sight."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text


class RowList(QAbstractScrollArea):
    """A list that scrolls by whole rows, between a header and a footer that stay in place."""

    def __init__(self, row_px: int, head_px: int = 0, foot_px: int = 0) -> None:
        super().__init__()
        self._row_px, self.head_px, self.foot_px = row_px, head_px, foot_px
        self.tallest_row_px = row_px + 2
        """Rows grow to fill the list, up to this."""
        self.count = 0
        self.empty_text = ""
        self._revealed: int | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def paint_row(self, painter: QPainter, index: int, area: QRectF) -> None:
        raise NotImplementedError

    def paint_ends(self, painter: QPainter) -> None:
        """Paint the header and the footer."""

    @property
    def rows_that_fit(self) -> int:
        return max(1, self._room_px // self._row_px)

    @property
    def in_sight(self) -> range:
        first = self.verticalScrollBar().value()
        return range(first, min(first + self.rows_that_fit, self.count))

    def set_count(self, count: int) -> None:
        self.count = count
        self._fit_scroll_bar()
        self.viewport().update()

    def row_area(self, index: int) -> QRectF:
        height = min(
            self._room_px / max(min(self.rows_that_fit, self.count), 1), self.tallest_row_px
        )
        place = index - self.in_sight.start
        top, bottom = (round(self.head_px + edge * height) for edge in (place, place + 1))
        return QRectF(0, top, self.viewport().width(), bottom - top)

    def index_at(self, point: QPointF) -> int | None:
        return next((i for i in self.in_sight if self.row_area(i).contains(point)), None)

    def reveal(self, index: int | None) -> None:
        """Scroll to a row, with one more in sight on either side."""
        self._revealed = index
        if index is not None:
            bar, spare = self.verticalScrollBar(), int(self.rows_that_fit > 2)
            earliest = index + spare - self.rows_that_fit + 1
            bar.setValue(min(max(bar.value(), earliest), index - spare))
        self.viewport().update()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, area = theme.current(), self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, colours.panel)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for index in self.in_sight:
                self.paint_row(painter, index, self.row_area(index))
            self.paint_ends(painter)
            if not self.count:
                x, y, font = area.center().x(), area.center().y(), theme.font()
                draw_text(painter, x, y, self.empty_text, colours.muted, font, Align.AlignHCenter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_scroll_bar()
        self.reveal(self._revealed)

    @property
    def _room_px(self) -> int:
        return max(self.viewport().height() - self.head_px - self.foot_px, 1)

    def _fit_scroll_bar(self) -> None:
        bar = self.verticalScrollBar()
        bar.setRange(0, max(0, self.count - self.rows_that_fit))
        bar.setPageStep(self.rows_that_fit)


def paint_highlight(painter: QPainter, area: QRectF) -> None:
    """Paint the background of a selected row. Nothing else may use this colour."""
    painter.setPen(theme.current().accent)
    painter.setBrush(theme.faded(theme.current().accent, 0.14))
    painter.drawRoundedRect(area.adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def paint_place(painter: QPainter, area: QRectF, strength: float = 0.14) -> None:
    """Paint the background of what is open or was last visited: grey, as no edit acts on it."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.faded(theme.current().muted, strength))
    painter.drawRoundedRect(area, 5, 5)
    painter.setBrush(Qt.BrushStyle.NoBrush)

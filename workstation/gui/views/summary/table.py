"""The hourly table, with its total always in sight."""

from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise

from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFontMetricsF, QImage, QMouseEvent, QPainter
from PySide6.QtWidgets import QWidget

from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, clear_image, draw_text
from workstation.gui.views.summary.columns import Column, columns_for
from workstation.gui.views.summary.numbers import Number
from workstation.gui.widgets.row_list import RowList, paint_place
from workstation.language import Text, translated
from workstation.recall import Recall
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.study import Findings
from workstation.study.findings import Period
from workstation.study.ticks import day_text, hour_text

Cell = tuple[int, int]
"""Row and column. The row after the last period is the total."""

_FONT_PX = 13
_PAD_PX = 5
_SCROLL_BAR_PX = 12


class PeriodTable(RowList):
    picked = Signal(int, int)

    def __init__(self) -> None:
        super().__init__(19, head_px=37, foot_px=23)
        self.tallest_row_px = 52
        self._findings: Findings | None = None
        self.periods: Sequence[Period] = ()
        self.columns: list[Column] = []
        self.current: Cell | None = None
        self.cursor_row: int | None = None
        self._step_s = 3600
        self._hovered: Cell | None = None
        self._numbers: dict[Cell, Number] = {}
        self._needs_px: list[float] = []
        self._largest: list[float] = []
        self._pictures = Recall()
        self._corner: QWidget | None = None
        self.viewport().setMouseTracking(True)

    def set_corner(self, control: QWidget) -> None:
        """Put a control in the top left corner, above the rows' names."""
        control.setParent(self)
        control.move(0, 3)
        self._corner = control

    def show_periods(self, findings: Findings, periods: Sequence[Period], step_s: int) -> None:
        self._findings, self.periods, self._step_s = findings, periods, step_s
        self.columns, self._numbers = columns_for(findings), {}
        self.count = len(periods)
        self._largest = [max(map(c.size, periods)) if c.size else 0 for c in self.columns]
        metrics = QFontMetricsF(theme.font(_FONT_PX, True))

        def advance(text: str) -> float:
            return metrics.horizontalAdvance(translated(text))

        corner_px = self._corner.sizeHint().width() if self._corner else 0
        totals = (column.cell(findings, findings.total).text for column in self.columns)
        self._needs_px = [max(advance(self.row_name(0)) + 3 * _PAD_PX, corner_px)] + [
            max(0.88 * advance(column.title), advance(total), advance("00")) + _PAD_PX
            for column, total in zip(self.columns, totals, strict=True)
        ]
        self.setMinimumWidth(round(sum(self._needs_px)) + _SCROLL_BAR_PX)
        self.set_count(len(periods))

    def clear(self) -> None:
        self._findings, self.periods, self.columns, self._numbers = None, (), [], {}
        self.cursor_row = None
        self.set_count(0)

    def number(self, cell: Cell) -> Number:
        assert self._findings
        if cell not in self._numbers:
            row, column = cell
            period = self.periods[row] if row < self.count else self._findings.total
            self._numbers[cell] = self.columns[column].cell(self._findings, period)
        return self._numbers[cell]

    def row_name(self, row: int) -> str:
        assert self._findings
        if row == self.count:
            return Text("Total")
        review, span = self._findings.review, self.periods[row].span
        day, time = day_text(review.clock, span.start), hour_text(review.clock, span)
        if self._step_s == SECONDS_PER_DAY:
            return day
        return (
            Text("{day} {time}", day=day, time=time)
            if review.clock.needs_day(review.extent)
            else time
        )

    def cell_area(self, cell: Cell) -> QRectF:
        row, column = cell
        area, edges = self._foot if row == self.count else self.row_area(row), self._edges
        return QRectF(edges[column], area.top(), edges[column + 1] - edges[column], area.height())

    def paint_row(self, painter: QPainter, index: int, area: QRectF) -> None:
        """Paint a row from a cached picture, as an edit changes few rows."""
        ratio = self.devicePixelRatioF()

        def picture(*_inputs: object) -> QImage:
            image = clear_image(area.size().toSize(), ratio)
            with QPainter(image) as on_image:
                on_image.setRenderHint(QPainter.RenderHint.Antialiasing)
                on_image.translate(-area.topLeft())
                self._paint_cells(on_image, index, area)
            return image

        numbers = (self.number((index, place)) for place in range(len(self.columns)))
        texts = self.row_name(index), [(number.text, bool(number.locations)) for number in numbers]
        marks = [
            cell if cell and cell[0] == index else None for cell in (self.current, self._hovered)
        ]
        state = index == self.count, index == self.cursor_row, marks
        looks = area, ratio, self._edges, self._largest, theme.current()
        place = -1 if index == self.count else index - self.in_sight.start
        drawn = self._pictures.of(place, picture, texts, state, looks)
        painter.drawImage(area.topLeft(), drawn)

    def _paint_cells(self, painter: QPainter, index: int, area: QRectF) -> None:
        colours, y, edges = theme.current(), area.center().y(), self._edges
        font, here = theme.font(_FONT_PX, index == self.count), index == self.cursor_row
        if here:
            paint_place(painter, area, 0.07)
        colour = colours.text if here or index == self.count else colours.muted
        draw_text(painter, _PAD_PX, y, self.row_name(index), colour, font)
        faint, top, height = theme.faded(colours.muted, 0.55), area.top(), area.height()
        for place, (left, right) in enumerate(pairwise(edges)):
            cell, box = (index, place), QRectF(left + 2, top, right - left - 2, height)
            number = self.number(cell)
            colour = colours.text if number.locations else faint
            if cell in (self.current, self._hovered):
                paint_place(painter, box, 0.2 if cell == self.current else 0.08)
            elif self._largest[place] and index < self.count:
                self._paint_bar(painter, cell, box)
            draw_text(painter, right - _PAD_PX, y, number.text, colour, font, Align.AlignRight)

    def _paint_bar(self, painter: QPainter, cell: Cell, box: QRectF) -> None:
        row, place = cell
        column = self.columns[place]
        if column.size and column.label is not None:
            width = box.width() * column.size(self.periods[row]) / self._largest[place]
            height = min(box.height() - 4, 20)
            bar = QRectF(box.right() - width, box.center().y() - height / 2, width, height)
            painter.fillRect(bar, theme.faded(theme.current().label(column.label), 0.16))

    def paint_ends(self, painter: QPainter) -> None:
        if not self.columns:
            return
        colours, edges, foot = theme.current(), self._edges, self._foot
        small, bold, first = theme.font(12), theme.font(12, True), 0
        for group, members in groupby(self.columns, lambda column: column.group):
            label, *others = (column.label for column in members)
            left, first = edges[first], first + 1 + len(others)
            colour = colours.text if label is None else colours.label(label)
            draw_text(painter, edges[first] - _PAD_PX, 9, group, colour, bold, Align.AlignRight)
            painter.setPen(theme.faded(colours.border, 0.7))
            painter.drawLine(QLineF(round(left) + 1.5, 2, round(left) + 1.5, foot.bottom()))
        for column, right in zip(self.columns, edges[1:], strict=True):
            x = right - _PAD_PX
            draw_text(painter, x, 26, column.title, colours.muted, small, Align.AlignRight)
        painter.setPen(colours.border)
        for y in (self.head_px - 1.5, foot.top() + 0.5):
            painter.drawLine(QLineF(0, y, foot.right(), y))
        self.paint_row(painter, self.count, foot)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            cell := self._link_at(event.position())
        ):
            self.picked.emit(*cell)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self._link_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def _hover(self, cell: Cell | None) -> None:
        if cell != self._hovered:
            self._hovered, shape = cell, Qt.CursorShape
            self.viewport().setCursor(shape.PointingHandCursor if cell else shape.ArrowCursor)
            self.viewport().update()

    def _link_at(self, point: QPointF) -> Cell | None:
        row = self.count if self._foot.contains(point) else self.index_at(point)
        column = sum(edge <= point.x() for edge in self._edges) - 1
        if row is None or not 0 <= column < len(self.columns):
            return None
        return (row, column) if self.number((row, column)).locations else None

    @property
    def _foot(self) -> QRectF:
        """The area of the total, beneath the last row in sight."""
        top = self.row_area(self.in_sight.stop - 1).bottom() + 1
        return QRectF(0, top, self.viewport().width(), self.foot_px - 1)

    @property
    def _edges(self) -> list[float]:
        """The left of each column, and the right of the last."""
        spare = (self.viewport().width() - 2 - sum(self._needs_px)) / len(self._needs_px)
        return list(accumulate(need + spare for need in self._needs_px))

"""One of the report's tables, in which a figure can be chosen."""

from itertools import groupby
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    QRect,
    Qt,
    Signal,
)
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from workstation.evaluation.tables.table import Heading, Stress, Table
from workstation.gui.style import theme
from workstation.gui.style.controls import plain_tip
from workstation.language import translated

Index = QModelIndex | QPersistentModelIndex
Align, Role = Qt.AlignmentFlag, Qt.ItemDataRole

ROW_PX = 22
_PADDING_PX = 7
_WIDEST_PX = 520


def _alignment(heading: Heading) -> Qt.AlignmentFlag:
    return (Align.AlignLeft if heading.text else Align.AlignRight) | Align.AlignVCenter


class _Model(QAbstractTableModel):
    table = Table("", (), ())

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.table.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.table.headings)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:  # noqa: ANN401
        row, colours = self.table.rows[index.row()], theme.current()
        cell = row.cells[index.column()]
        match role:
            case Role.DisplayRole:
                return translated(cell.text)
            case Role.ToolTipRole if self.table.headings[index.column()].text:
                return plain_tip(cell.text)
            case Role.TextAlignmentRole:
                return _alignment(self.table.headings[index.column()])
            case Role.FontRole:
                return theme.font(bold=row.stress is not Stress.NONE)
            case Role.ForegroundRole if row.stress is Stress.ALERT:
                return colours.danger
            case Role.ForegroundRole:
                return colours.accent if cell.behind else colours.text
        return None


class _Header(QHeaderView):
    """A header of two lines. A heading in the upper one spans several columns."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.headings: tuple[Heading, ...] = ()
        self.setFixedHeight(2 * ROW_PX)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, numbered = theme.current(), list(enumerate(self.headings))
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), colours.panel)
            painter.setFont(theme.font(13, True))
            painter.setPen(colours.muted)
            for column, heading in numbered:
                painter.drawText(
                    self._box(column, column, 1), _alignment(heading), translated(heading.title)
                )
            for group, same in groupby(numbered, key=lambda pair: pair[1].group):
                columns = [column for column, _ in same]
                box = self._box(columns[0], columns[-1], 0)
                painter.drawText(box, Align.AlignCenter, translated(group))
                if group:
                    painter.fillRect(box.left(), box.bottom(), box.width(), 1, colours.border)
            painter.fillRect(0, self.height() - 1, self.width(), 1, colours.border)

    def _box(self, first: int, last: int, line: int) -> QRect:
        left = self.sectionViewportPosition(first)
        right = self.sectionViewportPosition(last) + self.sectionSize(last)
        return QRect(left + 3, line * ROW_PX, right - left - 6, ROW_PX)


class FigureTable(QTableView):
    chosen = Signal(object)
    """Gives what is `Behind` the current figure, or None."""

    def __init__(self) -> None:
        super().__init__()
        self._model, self._header = _Model(self), _Header()
        self.setHorizontalHeader(self._header)
        self.setModel(self._model)
        plain_rows(self)
        self.setWordWrap(True)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.selectionModel().currentChanged.connect(self._moved)

    @property
    def table(self) -> Table:
        return self._model.table

    def show_table(self, table: Table) -> None:
        self._model.beginResetModel()
        self._model.table, self._header.headings = table, table.headings
        self._model.endResetModel()
        for column, width in enumerate(self._widths(table)):
            self.setColumnWidth(column, width)
        for row in range(len(table.rows)):
            self.setRowHeight(row, ROW_PX)
        if table.headings and table.headings[-1].text:  # sentences, which may need several lines
            self.resizeRowsToContents()
        self.scrollToTop()
        self._header.viewport().update()

    def _widths(self, table: Table) -> list[int]:
        metrics = QFontMetrics(theme.font(bold=True))

        def room(*texts: str) -> int:
            widest = max(metrics.horizontalAdvance(translated(text)) for text in texts)
            return min(widest + 2 * _PADDING_PX, _WIDEST_PX)

        widths: list[int] = []
        for group, same in groupby(enumerate(table.headings), key=lambda pair: pair[1].group):
            own = [room(h.title, *(row.cells[n].text for row in table.rows)) for n, h in same]
            spare = max(0, room(group) - sum(own)) // len(own)
            widths += [width + spare + _PADDING_PX for width in own]
        return widths

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self.table.rows[index.row()].cells[index.column()].behind)


def plain_rows(view: QTableView) -> None:
    """Give a table compact rows with no grid, and a single selection."""
    view.verticalHeader().hide()
    view.verticalHeader().setDefaultSectionSize(ROW_PX)
    view.setShowGrid(False)
    view.setWordWrap(False)
    view.setTabKeyNavigation(False)
    view.setSelectionMode(QTableView.SelectionMode.SingleSelection)

"""Lists the beats, runs or episodes that the chosen figure counts, the worst first."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtWidgets import QTableView

from workstation.evaluation.cases import Behind, Cases
from workstation.evaluation.figures import MINUTES_AND_SECONDS, minutes_text
from workstation.evaluation.results import RecordResult
from workstation.evaluation.tables.table import RECORD
from workstation.gui.evaluation.test_mode.figure_table import Align, Index, Role, plain_rows
from workstation.gui.style import theme
from workstation.gui.style.controls import plain_tip
from workstation.language import Text, translated
from workstation.recording import Span

_HEADINGS = (RECORD.title, MINUTES_AND_SECONDS, Text("Case", context="evaluation"))
_WIDTHS_PX = (72, 62)


@dataclass(frozen=True)
class Case:
    record: RecordResult
    span: Span
    description: str
    faulty: bool


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.load(None)

    def load(self, behind: Behind | None) -> None:
        self.beginResetModel()
        self._found: list[tuple[RecordResult, Cases]] = (
            [(record, behind.find(record)) for record in behind.records] if behind else []
        )
        faults = np.concatenate([np.zeros(0), *(cases.fault for _, cases in self._found)])
        self._order = np.argsort(-faults, kind="stable")
        self._firsts = np.cumsum([0, *(len(cases) for _, cases in self._found)])
        self.faulty = int(np.count_nonzero(faults))
        self.endResetModel()

    def case(self, row: int) -> Case:
        owner = int(np.searchsorted(self._firsts, self._order[row], side="right")) - 1
        (record, cases), own = self._found[owner], int(self._order[row] - self._firsts[owner])
        span = Span(int(cases.start[own]), int(cases.stop[own]))
        return Case(record, span, cases.describe(own), bool(cases.fault[own]))

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self._order)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:  # noqa: ANN401
        across = orientation is Qt.Orientation.Horizontal
        return translated(_HEADINGS[section]) if across and role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:  # noqa: ANN401
        if role == Role.ForegroundRole and self.case(index.row()).faulty:
            return theme.current().danger
        if role == Role.ToolTipRole:
            return plain_tip(self.case(index.row()).description)
        if role != Role.DisplayRole:
            return None
        case = self.case(index.row())
        time = minutes_text(case.record.recording.clock.seconds(case.span.start))
        return translated((case.record.name, time, case.description)[index.column()])


class CaseList(QTableView):
    chosen = Signal(object)
    """Gives the current `Case`, or None."""

    def __init__(self) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        plain_rows(self)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setDefaultAlignment(Align.AlignLeft | Align.AlignVCenter)
        for column, width in enumerate(_WIDTHS_PX):
            self.setColumnWidth(column, width)
        self.selectionModel().currentRowChanged.connect(self._moved)

    @property
    def summary(self) -> str:
        count = self._model.rowCount()
        return (
            Text("{count:,} in all, {faulty:,} at fault", count=count, faulty=self._model.faulty)
            if count
            else Text("none", context="no cases")
        )

    def show_cases(self, behind: Behind | None) -> None:
        self._model.load(behind)
        if self._model.rowCount():
            self.setCurrentIndex(self._model.index(0, 0))
        else:
            self.chosen.emit(None)

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid():
            self.chosen.emit(self._model.case(index.row()))

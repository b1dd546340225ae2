"""The page of results: the report's tables, with the chosen figure's cases and strip below."""

from collections.abc import Callable

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QSplitter, QTreeWidget, QTreeWidgetItem, QWidget

from workstation.errors import HolterError
from workstation.evaluation.cases import Behind
from workstation.evaluation.caveats import caveats
from workstation.evaluation.report import PDF_FILE
from workstation.evaluation.results import Evaluation
from workstation.evaluation.tables.sections import sections
from workstation.evaluation.tables.summaries import headline
from workstation.evaluation.tables.table import Table
from workstation.gui.evaluation.test_mode.case_list import Case, CaseList
from workstation.gui.evaluation.test_mode.comparison_strip import ComparisonStrip
from workstation.gui.evaluation.test_mode.figure_table import FigureTable
from workstation.gui.style.controls import Panel, button, column, plain_tip, row, text_label
from workstation.language import Text, join_text, tr, translated
from workstation.recording import Span
from workstation.study import Study

_INVITATION = Text("Click a figure to see the beats behind it")
_NUMBER = Qt.ItemDataRole.UserRole


class ResultsPage(QWidget):
    def __init__(
        self,
        evaluation: Evaluation,
        on_new_run: Callable[[], object],
        show_record: Callable[[Study, int], object],
    ) -> None:
        super().__init__()
        self._evaluation, self._show_record = evaluation, show_record
        self._sections = sections(evaluation)
        self._tables: list[Table] = []
        self._items: dict[tuple[str, str], QTreeWidgetItem] = {}
        self.index, self.figures = QTreeWidget(), FigureTable()
        self.cases, self.strip = CaseList(), ComparisonStrip()
        self._note = text_label(role="muted", wrap=True)
        self.table_panel, self.case_panel = (
            Panel(tr("Results", context="evaluation")),
            Panel(_INVITATION),
        )
        self.open_record = button(
            tr("Open record"), self._open_record, tip=tr("In the main window, locked")
        )
        self.case_panel.header.addWidget(self.open_record)
        self.warning = text_label(join_text(" ", caveats(evaluation)), "warning", wrap=True)
        top = row(
            self.warning,
            button(tr("New run…"), on_new_run),
            button(tr("Open report", context="evaluation"), self._open_report, primary=True),
        )
        top.setStretch(0, 1)
        self.setLayout(column(top, self._panels(), margin=10))
        self.index.currentItemChanged.connect(self._show_item)
        self.figures.chosen.connect(self._show_cases)
        self.cases.chosen.connect(self._show_case)
        self._fill_index()
        self.show_table(self._sections[0].title, headline(evaluation).title)

    def show_table(self, section: str, title: str) -> None:
        """Go to a table, by its English title and that of its section."""
        self.index.setCurrentItem(self._items[section, title])

    def _panels(self) -> QSplitter:
        contents = Panel(margin=6)
        contents.body.addWidget(self.index)
        self.table_panel.body.addWidget(self.figures, 1)
        self.table_panel.body.addWidget(self._note)
        strip = QWidget()
        strip.setLayout(column(self.strip, self.strip.bar, spacing=0))
        self.case_panel.body.addWidget(
            _split(Qt.Orientation.Horizontal, (self.cases, 400), (strip, 900)), 1
        )
        upper = _split(Qt.Orientation.Horizontal, (contents, 270), (self.table_panel, 1050))
        panels = _split(Qt.Orientation.Vertical, (upper, 350), (self.case_panel, 280))
        panels.setSizePolicy(self.figures.sizePolicy())
        return panels

    def _fill_index(self) -> None:
        self.index.setHeaderHidden(True)
        self.index.setIndentation(14)
        for section in self._sections:
            parent = QTreeWidgetItem(self.index, [translated(section.title)])
            parent.setData(0, _NUMBER, len(self._tables))
            for table in section.tables:
                item = QTreeWidgetItem(parent, [translated(table.title)])
                item.setData(0, _NUMBER, len(self._tables))
                item.setToolTip(0, plain_tip(table.title))
                self._items[section.title, table.title] = item
                self._tables.append(table)

    def _show_item(self, item: QTreeWidgetItem) -> None:
        table, section = self._tables[item.data(0, _NUMBER)], item.parent() or item
        section.setExpanded(True)
        self.table_panel.heading.setText(
            tr("{title}: {detail}", title=section.text(0), detail=table.title)
        )
        self._note.setText(translated(table.note if table.rows else table.when_empty))
        self.figures.show_table(table)
        self._show_cases(None)

    def _show_cases(self, behind: Behind | None) -> None:
        self.cases.show_cases(behind)
        title = (
            Text("{title}: {detail}", title=behind.title, detail=self.cases.summary)
            if behind
            else _INVITATION
        )
        self.case_panel.heading.setText(translated(title))

    def _show_case(self, case: Case | None) -> None:
        self.open_record.setEnabled(case is not None)
        self.strip.show_span(case.record if case else None, case.span if case else Span(0, 0))

    def _open_record(self) -> None:
        if self.strip.record:
            self._show_record(self.strip.record.study(), self.strip.focus.start)

    def _open_report(self) -> None:
        report = self._evaluation.out / PDF_FILE
        if not (report.is_file() and QDesktopServices.openUrl(QUrl.fromLocalFile(report))):
            raise HolterError(
                Text(
                    "Cannot open {path}; check that it is there, and open it by hand.", path=report
                )
            )


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int]) -> QSplitter:
    """A splitter of these widgets, each given with its share of the room."""
    splitter = QSplitter(orientation)
    splitter.setChildrenCollapsible(False)
    splitter.setHandleWidth(8)
    for widget, _ in parts:
        splitter.addWidget(widget)
    splitter.setSizes([share for _, share in parts])
    return splitter

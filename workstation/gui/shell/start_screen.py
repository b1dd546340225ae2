"""The list of this user's studies, and the ways to begin a new one."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QIcon, QKeyEvent, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QLabel,
    QLineEdit,
    QStackedWidget,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from workstation.bundled import resource_path
from workstation.gui.session.tasks import Task
from workstation.gui.shell.banner import length_text
from workstation.gui.style import theme
from workstation.gui.style.controls import (
    STRETCH,
    Choice,
    Panel,
    button,
    column,
    flat_list,
    plain_tip,
    row,
    text_label,
)
from workstation.study import Status
from workstation.study.library import StudySummary, list_studies

_COLUMNS = ("Patient", "ID", "Recording", "Start", "Length", "Status", "Last change")
_STATUS_COLUMN = _COLUMNS.index("Status")
_WIDEST_PX = 1120
_NO_STUDIES = "No studies yet.\nOpen a recording, drop one on this window, or try the demo patient."


class StartScreen(QWidget):
    study_chosen = Signal(Path)
    recording_wanted = Signal()
    demo_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._task: Task[tuple[StudySummary, ...]] | None = None
        self._summaries: tuple[StudySummary, ...] = ()
        self.search = QLineEdit(placeholderText="Search by name, ID or recording")
        self.search.textChanged.connect(self.refresh)
        self.search.returnPressed.connect(self._open_current)
        self.search.installEventFilter(self)
        self._statuses = {"": None} | {status.value: status for status in Status}
        words = {word: word.capitalize() or "All" for word in self._statuses}
        self.status = Choice(words, "", lambda _: self.refresh())
        self.studies = self._study_list()
        self.empty = text_label(role="muted")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._content = QStackedWidget()
        self._content.addWidget(self.empty)
        self._content.addWidget(self.studies)
        self.setLayout(row(self._page(), margin=28))

    def refresh(self) -> None:
        if self._task:
            self._task.cancel()
        search, status = self.search.text(), self._statuses[self.status.value]
        self._task = Task(self, lambda _: list_studies(search, status), self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self.search.setFocus()
        self.refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Up and Down choose a study without leaving the search."""
        pressed = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if pressed and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):  # type: ignore[attr-defined]
            return QApplication.sendEvent(self.studies, event)
        return False

    def _study_list(self) -> QTreeWidget:
        studies = flat_list(_COLUMNS)
        studies.setStyleSheet("QTreeView::item { padding: 7px 14px 7px 4px; }")
        header = studies.header()
        header.setStretchLastSection(False)
        header.setMaximumSectionSize(380)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        studies.itemActivated.connect(self._open_current)
        return studies

    def _page(self) -> QWidget:
        logo = QLabel()
        logo.setPixmap(QIcon(str(resource_path("icons", "holter.svg"))).pixmap(56, 56))
        names = column(
            text_label("Holter workstation", "display"),
            text_label("Ambulatory ECG, from recording to signed report", "muted"),
            spacing=0,
        )
        demo = button("Demo patient", self.demo_wanted.emit, tip="A simulated day")
        opener = button("Open a recording…", self.recording_wanted.emit, primary=True, tip="Ctrl+O")
        panel = Panel(margin=14)
        panel.body.addLayout(row(self.search, self.status))
        panel.body.addWidget(self._content, 1)
        page = QWidget(maximumWidth=_WIDEST_PX)
        caution = text_label("Not a certified medical device.", "muted")
        layout = column(row(logo, 6, names, STRETCH, demo, opener), 8, spacing=12)
        layout.addWidget(panel, 1)
        layout.addWidget(caution, alignment=Qt.AlignmentFlag.AlignHCenter)
        page.setLayout(layout)
        return page

    def _show(self, summaries: tuple[StudySummary, ...]) -> None:
        self._summaries = summaries
        self.studies.clear()
        self.studies.addTopLevelItems([_item(summary) for summary in summaries])
        if first := self.studies.topLevelItem(0):
            self.studies.setCurrentItem(first)
        narrowed = self.search.text() or self.status.value
        self.empty.setText("No study matches." if narrowed else _NO_STUDIES)
        self._content.setCurrentWidget(self.studies if summaries else self.empty)

    def _open_current(self) -> None:
        if self._task and self._task.running:
            # The list on screen is of an earlier search, and its first line another patient.
            self._task.cancel()
            self._show(list_studies(self.search.text(), self._statuses[self.status.value]))
        if (index := self.studies.currentIndex().row()) >= 0:
            self.study_chosen.emit(self._summaries[index].path)


def _item(summary: StudySummary) -> QTreeWidgetItem:
    colours, patient = theme.current(), summary.patient
    name = " ".join(filter(None, (patient.name, "(simulated)" if summary.simulated else "")))
    item = QTreeWidgetItem(
        [
            name or "Unnamed",
            patient.id,
            summary.recording_name,
            (summary.start_text or "").replace("T", " ")[:16],
            "" if summary.problem else length_text(summary.duration_s),
            "Cannot be read" if summary.problem else summary.status.value.capitalize(),
            f"{summary.changed_at.astimezone():%Y-%m-%d %H:%M}",
        ]
    )
    tones = {Status.NEW: colours.muted, Status.EDITED: colours.accent, Status.SIGNED: colours.good}
    item.setForeground(_STATUS_COLUMN, colours.danger if summary.problem else tones[summary.status])
    item.setForeground(0, colours.text if patient.name else colours.muted)
    for bold in (0, _STATUS_COLUMN):
        item.setFont(bold, theme.font(bold=True))
        item.setToolTip(bold, plain_tip(summary.problem or str(summary.path)))
    return item

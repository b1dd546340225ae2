"""The list of this user's studies, and the ways to begin a new one."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QContextMenuEvent, QIcon, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QApplication,
    QHeaderView,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QStackedWidget,
    QTreeView,
    QWidget,
)

from workstation.bundled import resource_path
from workstation.clinic.inbox.ledger import Setback
from workstation.clinic.inbox.watcher import open_setbacks
from workstation.errors import HolterError
from workstation.gui.dialogs.removal import ask_to_remove
from workstation.gui.session.outbox import Outbox
from workstation.gui.session.tasks import Task, report
from workstation.gui.shell.inbox_panel import InboxPanel
from workstation.gui.shell.study_table import FINDINGS_COLUMN, StudyTable
from workstation.gui.style.controls import (
    STRETCH,
    Choice,
    ElidedLabel,
    Panel,
    button,
    column,
    row,
    text_label,
    toggle,
)
from workstation.gui.widgets import messages
from workstation.language import Text, tr, translated
from workstation.progress import Progress, unreported
from workstation.study import Status
from workstation.study.library import every_study, set_archived
from workstation.study.summary import StudySummary

_Found = tuple[list[StudySummary], list[Setback]]

_WIDEST_PX = 1320
_NO_STUDIES = Text(
    "No studies yet.\nOpen a recording, drop one on this window, or try the demo patient."
)
_REFRESH_MS = 3000  # other windows, and `holter watch`, change the list too


class StartScreen(QWidget):
    study_chosen = Signal(Path)
    recording_wanted = Signal()
    demo_wanted = Signal()
    guide_wanted = Signal()

    def __init__(self, outbox: Outbox) -> None:
        super().__init__()
        self._outbox, self._being_sent = outbox, outbox.paths
        self._task: Task[_Found] | None = None
        self._all: list[StudySummary] | None = None
        """None until the studies have been read."""
        self._last_open: Path | None = None
        self._table, self.inbox = StudyTable(), InboxPanel()
        self._timer = QTimer(self, interval=_REFRESH_MS)
        for news in (self._timer.timeout, self.inbox.looked, outbox.changed):
            news.connect(self._poll)
        self._timer.start()
        self.search = QLineEdit(
            placeholderText=tr("Search by name, ID, order, recording or finding")
        )
        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(self._open_current)
        self.search.installEventFilter(self)
        self._statuses = {"": None} | {status.value: status for status in Status}
        words = {"": tr("All", context="studies")} | {
            status.value: status.title for status in Status
        }
        self.status = Choice(words, "", lambda _: self._narrow())
        self.archived = toggle(tr("Archived"), False, lambda _: self._narrow())
        self.studies = self._study_list()
        self.outcome = ElidedLabel(role="muted")
        self._menu = QMenu(self)
        self._offers: dict[QPushButton, QAction] = {}
        self.open_button = self._offer(tr("Open", context="verb"), "", self._open_current)
        self.archive_button = self._offer(
            tr("Archive", context="verb"), "Ctrl+Shift+A", partial(self._move_current, True)
        )
        self.restore_button = self._offer(
            tr("Restore", context="from the archive"),
            "Ctrl+Shift+R",
            partial(self._move_current, False),
        )
        # stays English: the name of a key
        self.remove_button = self._offer(tr("Remove…"), "Del", self._remove_current)
        self.language_button = QPushButton(QIcon(str(resource_path("icons", "globe.svg"))), "")
        self.language_button.setToolTip(tr("Language", context="of the window"))
        self.language_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.language_button.setProperty("role", "menu")
        self.empty = text_label(role="muted")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._content = QStackedWidget()
        self._content.addWidget(self.empty)
        self._content.addWidget(self.studies)
        self.setLayout(row(self._page(), margin=28))
        for first, second in pairwise((self.search, self.studies, *self._offers)):
            self.setTabOrder(first, second)
        self._enable_actions()

    def refresh(self) -> None:
        if self._task:
            self._task.cancel()
        self.outcome.clear()
        self._task = Task(self, _look_up, partial(self._take, highlight=True))

    def highlight_next(self, path: Path | None) -> None:
        """When the list is next read, the highlight goes to this study."""
        self._last_open = path

    def showEvent(self, event: QShowEvent) -> None:
        self.search.setFocus()
        self.refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Up and Down choose a study without leaving the search."""
        pressed = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress
        if pressed and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):  # type: ignore[attr-defined]
            return QApplication.sendEvent(self.studies, event)
        return False

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        rows = self.studies.viewport()
        on_list = rows.rect().contains(rows.mapFromGlobal(event.globalPos()))
        if on_list and self._highlighted():
            self._menu.popup(event.globalPos())

    def _offer(self, title: str, key: str, act: Callable[[], object]) -> QPushButton:
        """Offer an action as a button, in the list's menu and on a key."""
        action = QAction(title, self, shortcut=QKeySequence(key), autoRepeat=False)
        action.setShortcutVisibleInContextMenu(True)
        action.triggered.connect(partial(self._attempt, act))
        self.addAction(action)
        self._menu.addAction(action)
        made = button(title, action.trigger, tip=key or "Return")  # stays English: a key
        self._offers[made] = action
        return made

    def _study_list(self) -> QTreeView:
        studies = QTreeView(rootIsDecorated=False, uniformRowHeights=True, wordWrap=True)
        studies.setModel(self._table)
        # stays English: a style sheet
        studies.setStyleSheet("QTreeView::item { padding: 0 14px 0 4px; }")
        studies.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        studies.header().setResizeContentsPrecision(0)  # by the rows on screen
        studies.header().setStretchLastSection(False)
        studies.header().setSectionResizeMode(FINDINGS_COLUMN, QHeaderView.ResizeMode.Stretch)
        studies.verticalScrollBar().valueChanged.connect(lambda: studies.header().resizeSections())
        studies.activated.connect(self._open_current)
        studies.selectionModel().selectionChanged.connect(self._enable_actions)
        return studies

    def _page(self) -> QWidget:
        logo = QLabel()
        logo.setPixmap(QIcon(str(resource_path("icons", "holter.svg"))).pixmap(56, 56))
        names = column(
            text_label(tr("Holter workstation"), "display"),
            text_label(tr("Ambulatory ECG, from recording to signed report"), "muted"),
            spacing=0,
        )
        demo = button(tr("Demo patient"), self.demo_wanted.emit, tip=tr("A simulated day"))
        guide = button(tr("Quick guide"), self.guide_wanted.emit)
        opener = button(
            tr("Open a recording…"), self.recording_wanted.emit, primary=True, tip="Ctrl+O"
        )
        panel = Panel(margin=14)
        panel.body.addLayout(row(self.search, self.status, self.archived))
        panel.body.addWidget(self._content, 1)
        panel.body.addLayout(row(*self._offers, 6, self.outcome, STRETCH))
        page = QWidget(maximumWidth=_WIDEST_PX)
        caution = text_label(tr("Not a certified medical device."), "muted")
        layout = column(
            row(logo, 6, names, STRETCH, self.language_button, guide, demo, opener), 8, spacing=12
        )
        layout.addWidget(self.inbox)
        layout.addWidget(panel, 1)
        layout.addLayout(row(self.inbox.state, STRETCH, caution))
        page.setLayout(layout)
        return page

    def _take(self, found: _Found, *, highlight: bool = False) -> None:
        """Show the studies found. Only with `highlight` may the highlight go to another study."""
        studies, setbacks = found
        self.inbox.show_setbacks(setbacks)
        being_sent, was_empty = self._outbox.paths, not self._table.rows
        if highlight or (studies, being_sent) != (self._all, self._being_sent):
            scrolled = self.studies.verticalScrollBar().value()
            self._all, self._being_sent = studies, being_sent
            self._show(highlight=highlight or was_empty)
            if not highlight:
                self.studies.doItemsLayout()
                self.studies.verticalScrollBar().setValue(scrolled)

    def _poll(self) -> None:
        if self.isVisible() and not (self._task and self._task.running):
            self._task = Task(self, _look_up, self._take, on_failed=self._failed)

    def _failed(self, error: Exception) -> None:
        """Show the error in the status line, as it may come again every few seconds."""
        if isinstance(error, HolterError | OSError):
            self.outcome.setText(tr("The list may be out of date. {error}", error=error))
        else:
            self._timer.stop()
            report(error)

    def _narrow(self) -> None:
        self.outcome.clear()
        self._show()

    def _show(self, *, highlight: bool = True) -> None:
        search, status = self.search.text(), self._statuses[self.status.value]
        archived, before = self.archived.isChecked(), self._highlighted()
        found = [summary for summary in self._all or () if summary.matches(search, status)]
        listed = [summary for summary in found if summary.archived == archived]
        self._table.show(listed, self._being_sent)
        wanted = self._last_open or (before and before.path)
        line = next((line for line, one in enumerate(listed) if one.path == wanted), None)
        if listed and (highlight or line is not None):
            self.studies.setCurrentIndex(self._table.index(line or 0, 0))
        self._last_open = None
        in_archive = sum(summary.archived for summary in found)
        self.archived.setText(
            tr("Archived ({count:,})", count=in_archive) if in_archive else tr("Archived")
        )
        self.empty.setText(self._why_empty(in_archive))
        self._content.setCurrentWidget(self.studies if listed else self.empty)
        self._enable_actions()

    def _why_empty(self, in_archive: int) -> str:
        narrowed = self.search.text() or self.status.value
        if self._all is None:
            return tr("Reading the studies…")
        if self.archived.isChecked():
            return tr("No archived study matches.") if narrowed else tr("No study is archived.")
        if in_archive:
            return (
                tr("Only archived studies match.") if narrowed else tr("Every study is archived.")
            )
        return tr("No study matches.") if narrowed else translated(_NO_STUDIES)

    def _enable_actions(self) -> None:
        hidden = self.archive_button if self.archived.isChecked() else self.restore_button
        for offer, action in self._offers.items():
            for control in (offer, action):
                control.setVisible(offer is not hidden)
                control.setEnabled(self._highlighted() is not None)

    def _highlighted(self) -> StudySummary | None:
        rows = self.studies.selectionModel().selectedRows()
        return self._table.rows[rows[0].row()] if rows else None

    def _attempt(self, act: Callable[[], object]) -> None:
        try:
            act()
        except HolterError as error:
            messages.tell(self.window(), str(error))

    def _current(self) -> StudySummary | None:
        if self._all is None:  # a search was typed before the list was there
            self._read_now(highlight=True)
        return self._highlighted()

    def _read_now(self, *, highlight: bool) -> None:
        if self._task:
            self._task.cancel()
        self._take(_look_up(unreported), highlight=highlight)

    def _open_current(self) -> None:
        if summary := self._current():
            self.study_chosen.emit(summary.path)

    def _move_current(self, archived: bool) -> None:
        if summary := self._current():
            if archived and summary.unsent:
                raise HolterError(
                    Text("Its report has not been sent; send it, or give that up, first.")
                )
            set_archived(summary.path, archived)
            whose = _whose(summary)
            self._gone(
                tr("Archived the study of {name}.", name=whose)
                if archived
                else tr("Restored the study of {name}.", name=whose)
            )

    def _remove_current(self) -> None:
        if summary := self._current():
            outcome = tr("Removed the study of {name}.", name=_whose(summary))
            ask_to_remove(self.window(), summary.path, partial(self._gone, outcome))

    def _gone(self, outcome: str) -> None:
        """A study has left the list. Highlight no other, or a second key press would act on it."""
        self.search.setFocus()
        self._read_now(highlight=False)
        self.outcome.setText(outcome)


def _whose(summary: StudySummary) -> str:
    return summary.patient.name or tr("recording {name}", name=summary.recording_name)


def _look_up(_progress: Progress) -> _Found:
    studies = every_study()
    with suppress(HolterError):  # damaged records of the inbox must not hide the studies
        return studies, open_setbacks(studies)
    return studies, []

"""The test-mode window: a permanent banner over the setup, the progress or the results."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QFrame, QStackedWidget, QWidget

from workstation.evaluation.results import Evaluation
from workstation.evaluation.run import run_test_mode
from workstation.gui.evaluation.test_mode.results import ResultsPage
from workstation.gui.evaluation.test_mode.setup import Request, SetupPage, centred
from workstation.gui.session import tasks
from workstation.gui.style.controls import STRETCH, Panel, button, column, row, text_label
from workstation.gui.widgets import messages
from workstation.language import tr
from workstation.paper.colours import ALERT, WHITE
from workstation.study import Study

_SIZE = (1340, 720)


def show_test_mode(
    parent: QWidget, show_record: Callable[[Study, int], object]
) -> "EvaluationWindow":
    """Bring up the one test-mode window. It keeps its results while it is closed."""
    if (window := parent.findChild(EvaluationWindow)) is None:
        window = EvaluationWindow(parent)
        window.record_wanted.connect(show_record)
    window.show()
    window.raise_()
    window.activateWindow()
    return window


class EvaluationWindow(QWidget):
    record_wanted = Signal(object, object)
    """Carries a record's `Study`, and the position to show in it."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(tr("TEST MODE – Holter"))
        self.resize(*_SIZE)
        self._task: tasks.Task[Evaluation] | None = None
        self.setup = SetupPage(self.run)
        self.bar = tasks.ProgressBar()
        self.running = self._running_page()
        self.results: ResultsPage | None = None
        self.pages = QStackedWidget()
        self.pages.addWidget(self.setup)
        self.pages.addWidget(self.running)
        self.setLayout(column(_banner(), self.pages, spacing=0))

    def run(self, request: Request) -> None:
        self.bar.show_share(0)
        self.pages.setCurrentWidget(self.running)
        self._task = tasks.Task(
            self,
            lambda progress: run_test_mode(
                request.folders,
                request.out,
                request.standard,
                language=request.language,
                progress=progress,
            ),
            self.show_results,
            self.bar.show_share,
            self._failed,
        )

    def cancel(self) -> None:
        if self._task:
            self._task.cancel()
        self._show_setup()

    def show_results(self, evaluation: Evaluation) -> None:
        self._task = None
        if self.results:
            self.results.deleteLater()
        self.results = ResultsPage(evaluation, self._show_setup, self._show_record)
        self.pages.addWidget(self.results)
        self.pages.setCurrentWidget(self.results)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._task and not messages.confirm(
            self, tr("Test mode is still running."), tr("Stop it", context="test mode")
        ):
            event.ignore()
        elif self._task:
            self.cancel()

    def _show_record(self, study: Study, position: int) -> None:
        self.lower()
        self.record_wanted.emit(study, position)

    def _failed(self, error: Exception) -> None:
        self._show_setup()
        tasks.report(error)

    def _show_setup(self) -> None:
        self._task = None
        self.pages.setCurrentWidget(self.setup)

    def _running_page(self) -> QWidget:
        panel, page = Panel(tr("Running every record through the engine"), margin=20), QWidget()
        note = tr("Nothing is replaced in the results folder until the whole report is ready.")
        panel.body.setSpacing(14)
        panel.body.addWidget(self.bar)
        panel.body.addLayout(
            row(text_label(note, "muted"), STRETCH, button(tr("Cancel"), self.cancel))
        )
        page.setLayout(centred(panel))
        return page


def _banner() -> QFrame:
    """The banner, which is the same red in both themes."""
    banner = QFrame()
    # stays English: a style sheet
    banner.setStyleSheet(f"QFrame {{ background: {ALERT}; color: {WHITE}; }}")
    rules = tr("Hands off: factory settings, no edits. Not for clinical use.")
    layout = row(text_label(tr("TEST MODE"), "title"), text_label(rules), STRETCH, spacing=16)
    layout.setContentsMargins(15, 6, 15, 6)
    banner.setLayout(layout)
    return banner

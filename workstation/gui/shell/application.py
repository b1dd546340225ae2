"""Starts Qt, and runs the window until it is closed."""

import gc
import os
import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from workstation.gui.session import tasks
from workstation.gui.session.preferences import Preferences
from workstation.gui.shell.error_handling import ErrorHandler
from workstation.gui.shell.languages import start_in, window_language
from workstation.gui.shell.main_window import MainWindow
from workstation.language import Text, system_language, translated

_NO_ANSWER = Text(
    "The window cannot be opened on this display; check that the display is running, and that "
    "Qt's system libraries are installed (packaging/launch.py installs them)."
)


class FinderRequests(QObject):
    """macOS hands over a file that is opened in the Finder as an event, not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        # Started from a terminal, a program gets such an event for each argument too.
        if isinstance(event, QFileOpenEvent) and event.file() and not _is_argument(event.file()):
            self._window.opening.open_path(Path(event.file()))
            return True
        return False


def _is_argument(file: str) -> bool:
    return Path(file).resolve() in {Path(argument).resolve() for argument in sys.argv}


def run_window(
    begin: Callable[[MainWindow], object] | None = None, instead: Callable[[], int] | None = None
) -> int:
    """Run the window and return the exit status. `begin` may open something in it.

    If the display does not answer, `instead` runs, and the process ends with its status.
    """
    application = QApplication.instance() or _started_qt(instead)
    application.setApplicationName("Holter workstation")  # stays English: the system knows it so
    QApplication.setDesktopFileName("holter")
    start_in(window_language(Preferences.load().language))
    window = MainWindow()
    if sys.platform == "darwin":  # elsewhere, it would only slow every event
        application.installEventFilter(FinderRequests(window))
    gc.freeze()  # else each full collection walks all the modules, and stalls a scan for 0.1 s
    handler, usual_hooks = ErrorHandler(window), (sys.excepthook, threading.excepthook)
    sys.excepthook = handler.handle
    threading.excepthook = lambda failed: handler.handle(
        failed.exc_type, failed.exc_value or failed.exc_type(), failed.exc_traceback
    )
    # Python sees no signal while Qt waits. Every edit is on disk, so Ctrl+C may simply end it.
    usual_interrupt = signal.signal(signal.SIGINT, signal.SIG_DFL)
    try:
        window.resize(window.screen().availableSize())
        if begin:
            begin(window)
        window.showMaximized()
        return application.exec()
    finally:
        window.outbox.finish()
        tasks.stop_all()
        signal.signal(signal.SIGINT, usual_interrupt)
        sys.excepthook, threading.excepthook = usual_hooks


def _started_qt(instead: Callable[[], int] | None) -> QApplication:
    """Qt aborts the process if the display does not answer; end with one sentence instead."""

    def hear(kind: QtMsgType, _context: object, _text: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(translated(_NO_ANSWER, system_language()), file=sys.stderr, flush=True)
            os._exit(instead() if instead else 1)

    qInstallMessageHandler(hear)
    try:
        return QApplication(["holter"])
    finally:
        qInstallMessageHandler(None)

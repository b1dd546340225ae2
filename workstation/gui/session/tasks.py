"""Runs slow work off the GUI thread, with progress and Cancel."""

import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Generic, TypeVar

from PySide6.QtCore import QAbstractEventDispatcher, QObject, Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QWidget

from workstation.errors import Cancelled
from workstation.gui.style.controls import STRETCH, button, column, row, text_label
from workstation.language import tr
from workstation.progress import Progress

Result = TypeVar("Result")

_POLL_MS = 10
_THREAD_SWITCH_S = 0.0005  # painting makes many short calls, and each may wait this long
_LONGEST_WAIT_S = 0.5
_BAR_STEPS = 1000


class Task(QObject, Generic[Result]):
    """Runs `work` in a thread, at once. Callbacks run on the GUI thread, never after `cancel`.

    The thread touches no Qt object: a timer polls it. So a task whose parent has been deleted
    is simply cancelled. A failure with no `on_failed` goes to the window's error handler.
    `discard` is given a result that came too late, and may run on either thread.
    """

    def __init__(
        self,
        parent: QObject,
        work: Callable[[Progress], Result],
        on_done: Callable[[Result], object],
        on_progress: Callable[[float], object] | None = None,
        on_failed: Callable[[Exception], object] | None = None,
        discard: Callable[[Result], object] | None = None,
    ) -> None:
        super().__init__(parent)
        self._on_done, self._on_progress, self._on_failed = on_done, on_progress, on_failed
        self._job = job = _Job(work, discard)
        self.running = True
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)
        self._timer.start()
        self.destroyed.connect(lambda: job.cancel())
        sys.setswitchinterval(_THREAD_SWITCH_S)
        job.start()

    def cancel(self) -> None:
        """The work stops when it next reports progress; its result is dropped."""
        self._job.cancel()
        self._finish()

    def wait(self) -> None:
        """Block until the work has ended, and call back at once."""
        self._job.join()
        self._poll()

    def _finish(self) -> None:
        if self.running:
            self.running = False
            self._timer.stop()
            self.deleteLater()

    def _poll(self) -> None:
        job = self._job
        if job.is_alive():
            if self._on_progress:
                self._on_progress(job.share)
            return
        self._finish()
        if job.results:
            self._on_done(job.results.pop())
        elif job.error:
            (self._on_failed or report)(job.error)


class _Job(threading.Thread, Generic[Result]):
    def __init__(
        self, work: Callable[[Progress], Result], discard: Callable[[Result], object] | None
    ) -> None:
        super().__init__()
        self._work, self._discard = work, discard
        self._cancelled = threading.Event()
        self.share = 0.0
        self.results: list[Result] = []
        self.error: Exception | None = None

    def run(self) -> None:
        try:
            self.results.append(self._work(self._progress))
        except Cancelled:
            pass
        except Exception as error:
            self.error = error
        if self._cancelled.is_set():
            self.cancel()

    def cancel(self) -> None:
        self._cancelled.set()
        with suppress(IndexError):
            late = self.results.pop()
            if self._discard:
                self._discard(late)

    def _progress(self, share: float) -> None:
        if self._cancelled.is_set():
            raise Cancelled
        self.share = share


def in_idle_time(work: Callable[[Progress], Result]) -> Callable[[Progress], Result]:
    """The same work, but waiting at each report of progress while the GUI thread is busy."""
    idle = _gui_idle()

    def giving_way(progress: Progress) -> Result:
        def wait_and_report(share: float) -> None:
            progress(share)
            idle.wait(_LONGEST_WAIT_S)

        wait_and_report(0)
        return work(wait_and_report)

    return giving_way


@cache
def _gui_idle() -> threading.Event:
    idle, dispatcher = threading.Event(), QAbstractEventDispatcher.instance()
    dispatcher.aboutToBlock.connect(idle.set)
    dispatcher.awake.connect(idle.clear)
    return idle


def report(error: Exception) -> None:
    """Hand an error to the window's handler, as if it had escaped from a slot."""
    sys.excepthook(type(error), error, error.__traceback__)


def stop_all() -> None:
    """Cancel every task and wait for it, so that none is cut off while it writes a file."""
    jobs = [thread for thread in threading.enumerate() if isinstance(thread, _Job)]
    for job in jobs:
        job.cancel()
    for job in jobs:
        job.join()


class ProgressBar(QProgressBar):
    def __init__(self) -> None:
        super().__init__()
        self.setRange(0, _BAR_STEPS)
        self.setTextVisible(False)

    def show_share(self, share: float) -> None:
        self.setValue(round(share * _BAR_STEPS))


def run_with_progress(
    parent: QWidget,
    title: str,
    work: Callable[[Progress], Result],
    on_done: Callable[[Result], object],
    on_failed: Callable[[Exception], object] = report,
    on_cancelled: Callable[[], object] | None = None,
) -> Task[Result]:
    """Run a task behind a modal bar with Cancel, and return at once."""
    dialog, bar = QDialog(parent), ProgressBar()
    dialog.setWindowTitle(tr("Holter"))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setMinimumWidth(420)
    cancel = row(STRETCH, button(tr("Cancel"), dialog.reject))
    dialog.setLayout(column(text_label(title, "heading"), bar, cancel, spacing=14, margin=20))

    def done(result: Result) -> None:
        dialog.accept()
        on_done(result)

    def failed(error: Exception) -> None:
        dialog.accept()
        on_failed(error)

    task = Task(parent, work, done, bar.show_share, failed)
    dialog.rejected.connect(task.cancel)
    if on_cancelled:
        dialog.rejected.connect(on_cancelled)
    dialog.open()
    return task

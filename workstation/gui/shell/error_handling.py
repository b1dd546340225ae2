"""Shows and logs the errors that nothing else has caught."""

import platform
import time
import traceback
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6 import __version__ as qt_version
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from workstation import __version__
from workstation.errors import HolterError
from workstation.folders import user_folder
from workstation.gui.widgets import messages
from workstation.language import tr, translated

_LARGEST_LOG_BYTES = 1 << 20
_REPEAT_S = 2.0


class ErrorHandler(QObject):
    """Set `handle` as `sys.excepthook`, through which Qt passes what escapes from a slot."""

    _arrived = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._last_fault, self._last_at = "", 0.0
        # Queued, as the error may come from a paint event or from another thread.
        self._arrived.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def handle(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if isinstance(error, HolterError):
            self._arrived.emit(translated(error))
            return
        # A fault in painting comes again with every repaint, and would bury the window.
        fault, now = fault_text(error), time.monotonic()
        repeated = fault == self._last_fault and now - self._last_at < _REPEAT_S
        self._last_fault, self._last_at = fault, now
        if not repeated:
            self._arrived.emit(
                tr(
                    "Something went wrong in the program, and the last action may not have been "
                    "completed. Every edit made before it is saved.\n\n{log}",
                    log=_logged(fault),
                )
            )

    def _show(self, text: str) -> None:
        active = QApplication.activeModalWidget()
        messages.tell(self._window if isinstance(active, QMessageBox | None) else active, text)


def fault_text(error: BaseException) -> str:
    """The error's kind and stack, without its message or any folder, which may name a patient."""
    lines, seen = [], set()
    cause: BaseException | None = error
    while cause is not None and id(cause) not in seen:
        seen.add(id(cause))
        lines.append(f"{type(cause).__module__}.{type(cause).__qualname__}")
        # stays English: the log is for programmers
        lines += [
            f"  {frame.f_globals.get('__name__')}, line {line}, in {frame.f_code.co_qualname}"
            for frame, line in traceback.walk_tb(cause.__traceback__)
        ]
        cause = cause.__cause__ or cause.__context__
    return "\n".join(lines)


def log_path() -> Path:
    return user_folder("logs") / "errors.log"


def _logged(fault: str) -> str:
    """Add the fault to the log, and return a sentence that says where it is."""
    # stays English: the log is for programmers
    heading = (
        f"{datetime.now():%Y-%m-%d %H:%M:%S} holter {__version__}, Qt {qt_version}, "
        f"Python {platform.python_version()}, {platform.system()}"
    )
    try:
        path = log_path()
        if path.exists() and path.stat().st_size > _LARGEST_LOG_BYTES:
            path.replace(path.with_suffix(".old"))
        with path.open("a", encoding="utf-8") as log:
            log.write(f"{heading}\n{fault}\n\n")
    except OSError as error:
        return tr("The log could not be written ({reason}).", reason=error.strerror)
    return tr("The details, without patient data, are in {path}", path=path)

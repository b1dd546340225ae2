"""Watches the inbox while the window is open, and lists the files that need a person."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QListWidget, QWidget

from workstation.clinic.connections import Connections
from workstation.clinic.inbox import watcher
from workstation.clinic.inbox.ledger import Setback
from workstation.errors import HolterError
from workstation.gui.session.tasks import Task, in_idle_time, report
from workstation.gui.style.controls import ElidedLabel, Panel, button, column, plain_tip, set_role
from workstation.gui.widgets.messages import confirm
from workstation.language import tr, translated

_LIST_PX = 76


class InboxPanel(QWidget):
    file_chosen = Signal(Path)
    looked = Signal()
    """The list of studies, or of files that need a person, may have changed."""

    def __init__(self) -> None:
        super().__init__()
        self._inbox: watcher.Inbox | None = None
        self._task: Task[bool] | None = None
        self._setbacks: Sequence[Setback] = ()
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._look)
        self.state = ElidedLabel(role="muted")
        """The start screen places it."""
        self.files = QListWidget()
        self.files.setWordWrap(True)
        self.files.setFixedHeight(_LIST_PX)
        self.files.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.files.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.files.itemActivated.connect(self._open)
        self.open_button = button(tr("Open by hand"), self._open)
        self.dismiss_button = button(tr("Dismiss"), self._dismiss)
        self._panel = Panel(tr("Inbox"), margin=14)
        self._panel.header.addWidget(self.open_button)
        self._panel.header.addWidget(self.dismiss_button)
        self._panel.body.addWidget(self.files)
        self.setLayout(column(self._panel))
        self.hide()
        self.restart()

    def restart(self) -> None:
        """Watch the folder that the connections name, if they name one."""
        self.stop()
        try:
            folder = Connections.load().inbox
        except HolterError as error:
            self._failed(error)
            return
        # It gets one core, so that the operator's own work stays quick.
        self._inbox = watcher.Inbox(Path(folder), watcher.SETTLE_S, workers=1) if folder else None
        self._show_state(0)
        if self._inbox:
            self._timer.start(0)

    def stop(self) -> None:
        self._timer.stop()
        self._inbox = None
        if self._task:
            self._task.cancel()

    def show_setbacks(self, setbacks: Sequence[Setback]) -> None:
        if [one.cause for one in setbacks] != [one.cause for one in self._setbacks]:
            before, paths = self._current(), [one.path for one in setbacks]
            self.files.clear()
            self.files.addItems([translated(setback.cause) for setback in setbacks])
            self.files.setCurrentRow(
                paths.index(before.path) if before and before.path in paths else 0
            )
        self._setbacks = setbacks
        self._panel.heading.setText(
            tr("Inbox: {n:,} file to look at", "Inbox: {n:,} files to look at", n=len(setbacks))
        )
        self.setVisible(bool(setbacks))

    def _look(self) -> None:
        if inbox := self._inbox:
            work = in_idle_time(lambda progress: bool(list(inbox.look(progress))))
            self._task = Task(self, work, self._done, self._show_state, self._failed)

    def _done(self, anything_new: bool) -> None:
        self._show_state(0)
        if self._inbox:
            self._timer.start(round(1000 * self._inbox.rest_s))
        if anything_new:
            self.looked.emit()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, HolterError):
            self._say(translated(error), "warning")
            self._timer.start(round(1000 * watcher.LOOK_EVERY_S))
        else:
            self._say(tr("The inbox is no longer watched; start the program again."), "warning")
            report(error)

    def _show_state(self, share: float) -> None:
        if not (inbox := self._inbox):
            self._say("", "muted")
        elif not inbox.reachable:
            self._say(tr("The inbox {path} cannot be read", path=inbox.folder), "warning")
        elif share:
            doing = tr(
                "Watching {path}, and analysing a recording ({percent:.0f} %)",
                path=inbox.folder,
                percent=100 * share,
            )
            self._say(doing, "muted")
        else:
            self._say(tr("Watching {path}", path=inbox.folder), "muted")

    def _say(self, text: str, role: str) -> None:
        if text != self.state.text():
            self.state.setText(text)
            self.state.setToolTip(plain_tip(text))
            set_role(self.state, role)

    def _current(self) -> Setback | None:
        line = self.files.currentRow()
        return self._setbacks[line] if 0 <= line < len(self._setbacks) else None

    def _open(self) -> None:
        if setback := self._current():
            self.file_chosen.emit(setback.path)

    def _dismiss(self) -> None:
        if not (setback := self._current()):
            return
        consequence = tr(
            "{path} stays where it is. It is no longer listed, and is not analysed unless "
            "it changes.",
            path=setback.path,
        )
        if confirm(self, consequence, tr("Dismiss")):
            watcher.dismiss(setback)
            self.show_setbacks([one for one in self._setbacks if one is not setback])
            self.looked.emit()

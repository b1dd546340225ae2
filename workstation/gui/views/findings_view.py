"""The base of views whose findings, on a long recording, are too slow for the GUI thread."""

from collections.abc import Callable
from typing import Any

from PySide6.QtGui import QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from workstation.gui.session import findings_loader
from workstation.gui.session.session import Session
from workstation.gui.session.tasks import Task, in_idle_time
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text
from workstation.gui.views.view import View
from workstation.language import tr
from workstation.study import Findings


class FindingsView(View):
    """A view that works out new findings in a thread. Meanwhile the old are veiled and inert."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._presented: Findings | None = None
        self._task: Task[object] | None = None
        self._veil = _Veil(self)
        session.changed.connect(self._drop_outdated)

    @staticmethod
    def needs(findings: Findings) -> object:
        """Read the slow findings that `present` uses, to cache them. May run in a thread."""
        raise NotImplementedError

    def present(self) -> None:
        """Show the session's findings."""
        raise NotImplementedError

    def release_findings(self) -> None:
        """Drop every reference to outdated findings: for 14 days, they are over 100 MB."""

    def present_cursor(self) -> None:
        """Like `follow_cursor`, but called only while the findings shown are up to date."""

    def present_selection(self) -> None:
        """Like `follow_selection`, but called only while the findings shown are up to date."""

    @property
    def waiting(self) -> bool:
        return not self._veil.isHidden()

    def refresh(self) -> None:
        findings, needs = self.session.findings, self.needs
        if (
            findings is self._presented
            or len(self.session.beats) <= findings_loader.MOST_BEATS_AT_ONCE
        ):
            self._present()
            return
        self._cancel()
        self._veil.show()
        self._veil.raise_()
        self._task = Task(self, in_idle_time(lambda _: needs(findings)), lambda _: self.settle())

    def settle(self) -> None:
        """Block until the findings are ready and show them, so that a key acts on current ones."""
        if self.waiting:
            self._present()
            self.present_cursor()
            self.present_selection()

    def follow_cursor(self) -> None:
        if not self.waiting:
            self.present_cursor()

    def follow_selection(self) -> None:
        if not self.waiting:
            self.present_selection()

    def rest(self) -> None:
        self._cancel()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self.waiting and self._task is None:
            self.refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._veil.setGeometry(self.rect())

    def _drop_outdated(self) -> None:
        if not self.isVisible() and self._presented not in (None, self.session.findings):
            self._presented = None
            self.release_findings()

    def _cancel(self) -> None:
        if self._task:
            self._task.cancel()
            self._task = None

    def _present(self) -> None:
        self._cancel()
        self._veil.hide()
        self._presented = self.session.findings
        self.present()


def settled(act: Callable[[Any], object]) -> Callable[[FindingsView], object]:
    """Wrap an action of a `FindingsView` so that it first waits for the findings."""

    def run(view: FindingsView) -> object:
        view.settle()
        return act(view)

    return run


class _Veil(QWidget):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, middle = theme.current(), self.rect().center()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.faded(colours.window, 0.75))
            x, y, font = middle.x(), middle.y(), theme.font(15, True)
            draw_text(painter, x, y, tr("Counting…"), colours.muted, font, Align.AlignHCenter)

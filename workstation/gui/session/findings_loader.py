"""Works out slow findings in the background, for the banner, the timeline and the like."""

import weakref
from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject

from workstation.gui.session.session import Session
from workstation.gui.session.tasks import Task, in_idle_time
from workstation.progress import Progress
from workstation.study import Findings

MOST_BEATS_AT_ONCE = 200_000
"""About two days. Up to this, findings are quick enough to work out on the GUI thread."""


class FindingsLoader(QObject):
    """Runs `steps`, each of which reads one slow finding so that it is cached."""

    def __init__(
        self,
        parent: QObject,
        session: Session,
        steps: Sequence[Callable[[Findings], object]],
        on_done: Callable[[], object],
    ) -> None:
        super().__init__(parent)
        self._session, self._steps, self._on_done = session, steps, on_done
        self._findings: weakref.ref[Findings] | None = None
        self._task: Task[None] | None = None

    def is_done(self) -> bool:
        """Whether the findings are ready. If not, this starts the work, and `on_done` follows."""
        findings, steps = self._session.findings, self._steps
        if len(self._session.beats) <= MOST_BEATS_AT_ONCE:
            return True

        def work(progress: Progress) -> None:
            for number, step in enumerate(steps):
                progress(number / len(steps))
                step(findings)

        if self._findings is None or self._findings() is not findings:
            if self._task:
                self._task.cancel()
            self._findings = weakref.ref(findings)
            self._task = Task(self, in_idle_time(work), self._finished)
        return self._task is None

    def _finished(self, _nothing: None) -> None:
        self._task = None
        self._on_done()

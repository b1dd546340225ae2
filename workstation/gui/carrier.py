"""Carries the operator's word through beats and rhythms, off the GUI thread."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject

from workstation.gui.tasks import Task, in_idle_time, report
from workstation.study import Study
from workstation.study.edits import Edit
from workstation.study.evidence import can_carry, carried_through
from workstation.study.review import Review


class Carrier(QObject):
    """No key waits for it: a result that a later edit has outdated is dropped and made anew."""

    def __init__(self, parent: QObject, study: Study, apply: Callable[[Edit], object]) -> None:
        super().__init__(parent)
        self._study, self._apply = study, apply
        self._task: Task[Edit] | None = None

    def start(self) -> None:
        """If there is new evidence. One at a time, as the engine cannot be interrupted."""
        review = self._study.review
        if self._task is None and self._is_due:
            work = in_idle_time(lambda _: carried_through(review))
            self._task = Task(self, work, partial(self._done, review), on_failed=self._failed)

    def stop(self) -> None:
        if self._task:
            self._task.cancel()
            self._task = None

    @property
    def _is_due(self) -> bool:
        return can_carry(self._study.review) and not self._study.refusal

    def _done(self, asked: Review, edit: Edit) -> None:
        self._task, now = None, self._study.review
        if now.table is not asked.table or now.analysis is not asked.analysis:
            self.start()
        elif self._is_due:
            self._apply(edit)

    def _failed(self, error: Exception) -> None:
        self._task = None
        report(error)

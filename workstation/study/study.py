"""A recording with its analysis and the operator's edits."""

from collections.abc import Callable
from dataclasses import dataclass

from workstation.analysis import Analysis
from workstation.errors import HolterError
from workstation.recording import Recording
from workstation.study.edits import Edit
from workstation.study.findings import Findings
from workstation.study.review import Review


class EditRefused(HolterError):
    """The study is locked, or the edit makes no sense for it."""


@dataclass(frozen=True)
class Change:
    """What an edit, undo or redo did. A part that did not change is the same object in both."""

    description: str
    before: Review
    after: Review


class Study:
    def __init__(
        self, recording: Recording, analysis: Analysis, *, test_mode: bool = False
    ) -> None:
        self.recording = recording
        self.analysis = analysis
        self._test_mode = test_mode
        self.review = Review.unedited(recording, analysis)
        self.findings = Findings(recording, analysis, self.review)
        self._done: list[Change] = []
        self._undone: list[Change] = []
        self._listeners: list[Callable[[Change], None]] = []

    def listen(self, listener: Callable[[Change], None]) -> None:
        self._listeners.append(listener)

    def apply(self, edit: Edit) -> None:
        if self._test_mode:
            raise EditRefused("Test mode is hands-off: it takes no edit and no change of settings.")
        self._done.append(Change(edit.describe(), self.review, edit.apply(self.review)))
        self._undone.clear()
        self._show(self._done[-1])

    def undo(self) -> None:
        if self._done:
            self._undone.append(last := self._done.pop())
            self._show(Change(f"Undo: {last.description}", last.after, last.before))

    def redo(self) -> None:
        if self._undone:
            self._done.append(self._undone.pop())
            self._show(self._done[-1])

    def _show(self, change: Change) -> None:
        self.review = change.after
        self.findings = Findings(self.recording, self.analysis, self.review)
        for listener in self._listeners:
            listener(change)

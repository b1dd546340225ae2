"""Unlimited undo and redo in bounded memory."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from workstation.study.edits import Edit
from workstation.study.events import Event
from workstation.study.journal import Entry, Step
from workstation.study.removals import with_removed
from workstation.study.review import Review


@dataclass(frozen=True)
class _Done:
    edit: Edit
    description: str
    removed: tuple[Event, ...]


class History:
    """The edits that can be undone and redone, and the state that they give.

    Edits have no inverse, so an earlier state is rebuilt from the nearest one that was kept. Kept
    states thin out with age: n edits hold about log n of them, and an undo replays about log n
    edits on average.
    """

    def __init__(self, first: Review, entries: Iterable[Entry] = ()) -> None:
        self.first = first
        self._states = {0: first}
        self._steps: list[_Done] = []
        self._count = 0
        self._outside_undo = first
        for entry in entries:
            self._note(entry)
        self.review = self._state(self._count)

    @property
    def undo_text(self) -> str | None:
        return self._steps[self._count - 1].description if self._count else None

    @property
    def redo_text(self) -> str | None:
        return self._steps[self._count].description if self._count < len(self._steps) else None

    def outcome(self, action: Edit | Step) -> Review:
        """The state that the action would give. Nothing changes until it is recorded."""
        if isinstance(action, Edit):
            return action.apply(self.review)
        return self._state(self._count + (1 if action is Step.REDO else -1))

    def record(self, entry: Entry, outcome: Review) -> None:
        self._note(entry)
        self.review = self._states[self._count] = outcome
        self._states = {
            count: state for count, state in self._states.items() if _is_kept(count, self._count)
        }

    def _note(self, entry: Entry) -> None:
        if not isinstance(entry.action, Edit):
            self._count += 1 if entry.action is Step.REDO else -1
        elif entry.action.undoable:
            self._steps[self._count :] = [
                _Done(entry.action, entry.audit.description, entry.removed)
            ]
            self._count += 1
        else:
            self._outside_undo = entry.action.apply(self._outside_undo)

    def _state(self, count: int) -> Review:
        start = max(kept for kept in self._states if kept <= count)
        state = self._states[start]
        for reached, step in enumerate(self._steps[start:count], start + 1):
            state = with_removed(step.edit.apply(state), step.removed)
            if reached <= self._count and _is_kept(reached, count):
                self._states[reached] = state
        kept = self._outside_undo
        return replace(
            state, signature=kept.signature, scanned=kept.scanned, sendings=kept.sendings
        )


def _is_kept(count: int, newest: int) -> bool:
    lowest_bit = count & -count
    return count == 0 or 0 <= newest - count < 2 * lowest_bit

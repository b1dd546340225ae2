"""The record of everything that was done to a study, from which its state is rebuilt."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from enum import Enum

from workstation.language import Text
from workstation.study.edits import Edit
from workstation.study.events import Event


class Status(Enum):
    """How far work on a study has come. Studies store these values, so they never change."""

    NEW = "new"
    EDITED = "edited"
    REVIEWED = "reviewed"
    SIGNED = "signed"
    SENT = "sent"
    """Only `Study.listed_status` gives it: to a program that asks, a sent study is still signed."""

    @property
    def title(self) -> str:
        """The status for showing, with a capital."""
        return _STATUS_TITLES[self]


_STATUS_TITLES = {
    Status.NEW: Text("New", context="status"),
    Status.EDITED: Text("Edited", context="status"),
    Status.REVIEWED: Text("Reviewed", context="status"),
    Status.SIGNED: Text("Signed", context="status"),
    Status.SENT: Text("Sent", context="status"),
}


class Step(Enum):
    """A step through the history of edits."""

    UNDO = "Undo"  # stays English: stored
    REDO = "Redo"  # stays English: stored

    def describe(self, edit: str) -> str:
        """The audit trail's line, given the description of the edit that is undone or redone."""
        if self is Step.UNDO:
            return Text("Undo: {edit}", context="audit trail", edit=edit)
        return Text("Redo: {edit}", context="audit trail", edit=edit)


@dataclass(frozen=True)
class AuditEntry:
    """Who did what to the study, and when."""

    at: datetime
    user: str
    description: str


@dataclass(frozen=True)
class Entry:
    """One line of the journal. Lines are only ever added: an undo is a line too."""

    audit: AuditEntry
    action: Edit | Step
    removed: tuple[Event, ...] = ()
    """The serious findings that the edit took away. Opening a study need not find them again."""


def translatable(entries: Iterable[Entry]) -> Iterator[Entry]:
    """Entries that were read from a file, with descriptions that can be translated again."""
    of_edits: dict[str, str] = {}
    for entry in entries:
        english = entry.audit.description
        if isinstance(entry.action, Edit):
            text = of_edits[english] = entry.action.recalled(english)
        else:
            text = entry.action.describe(of_edits.get(english.partition(": ")[2], ""))
        if text == english:  # the seal covers the English, so that must never change
            entry = replace(entry, audit=replace(entry.audit, description=text))
        yield entry

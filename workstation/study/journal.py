"""The record of everything that was done to a study, from which its state is rebuilt."""

from dataclasses import dataclass
from datetime import datetime
from enum import Enum

from workstation.study.edits import Edit
from workstation.study.events import Event


class Status(Enum):
    NEW = "new"
    EDITED = "edited"
    REVIEWED = "reviewed"
    SIGNED = "signed"
    SENT = "sent"
    """Only `Study.listed_status` gives it: to a program that asks, a sent study is still signed."""


class Step(Enum):
    UNDO = "Undo"
    REDO = "Redo"


@dataclass(frozen=True)
class AuditEntry:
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

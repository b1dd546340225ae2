"""A table of text, in which a figure can lead to the cases that it counts."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from workstation.evaluation.cases import Behind
from workstation.language import Text


@dataclass(frozen=True)
class Heading:
    title: str
    group: str = ""
    """An upper heading, shared with the columns beside it."""
    text: bool = False
    """Whether the column holds words rather than numbers."""


@dataclass(frozen=True)
class Cell:
    text: str
    behind: Behind | None = None


class Stress(Enum):
    NONE = auto()
    TOTAL = auto()
    ALERT = auto()


@dataclass(frozen=True)
class Row:
    cells: tuple[Cell, ...]
    stress: Stress = Stress.NONE

    @classmethod
    def of(cls, cells: Iterable[Cell | str], stress: Stress = Stress.NONE) -> "Row":
        return cls(tuple(Cell(cell) if isinstance(cell, str) else cell for cell in cells), stress)


@dataclass(frozen=True)
class Table:
    title: str
    headings: tuple[Heading, ...]
    rows: tuple[Row, ...]
    note: str = ""
    when_empty: str = Text("None.", context="empty table")


RECORD = Heading(Text("Record", context="of a database"), text=True)
"""The first column of every table that has a row for each record."""

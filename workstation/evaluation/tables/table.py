"""A table of text whose figures know what lies behind them."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto

from workstation.evaluation.cases import Behind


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
    when_empty: str = "None."

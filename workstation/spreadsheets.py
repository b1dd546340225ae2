"""Keeps text in a CSV file from being run by a spreadsheet."""

from typing import TypeVar

Cell = TypeVar("Cell")
_FORMULA_STARTS = ("=", "+", "-", "@")


def inert(cell: Cell) -> Cell | str:
    """Text that starts like a formula gets an apostrophe before it; a number stays a number."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if risky else cell

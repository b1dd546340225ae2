"""Keeps text in a CSV file from being run by a spreadsheet."""

import re
from typing import TypeVar

Cell = TypeVar("Cell")
# A spreadsheet that splits on semicolons or tabs begins a cell there, and a row at a line break.
_FORMULA = re.compile(r"""(^|[;\t\r\n])(?=[^\S\t\r\n]*+["\s]{0,9}[-=+@])""")


def inert(cell: Cell) -> Cell | str:
    """Put an apostrophe before text that could start a formula. A number stays a number."""
    return _FORMULA.sub(r"\1'", cell) if isinstance(cell, str) else cell

"""Splits a line into cells, and reads a cell as a number."""

import csv
import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

SPACES = " "
"""As a separator: any run of spaces."""
UNSEPARATED = "\x1f"
"""As a separator: the whole line is one cell."""

_MISSING = re.compile(r"[-+]?(?:nan|inf(?:inity)?)|#?n/?a|null|none|--?|\?|#[a-z/0]+[!?]", re.I)
_DECORATION = str.maketrans("−–’", "--'")
_NUMBER = re.compile(
    r"[-+]?(?:\d{1,3}(?:[ ',.]\d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+|\.)?|[.,]\d+)(?:[eE][-+]?\d+)?"
)
_LONGEST_NUMBER = 400
_TRAILING_UNIT = re.compile(r"(?<=\d) ?([mµμun]?[Vs])$")


def split(line: str, separator: str) -> list[str]:
    if separator == SPACES:
        return [trimmed(cell) for cell in re.findall(r"\"[^\"]*\"|'[^']*'|\S+", line)]
    cells = line.split(separator)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:  # a cell beyond the module's size limit
            cells = line.split(separator)
    return [trimmed(cell) for cell in cells]


def trimmed(cell: str) -> str:
    """The cell without the spaces and quotes around it, or a spreadsheet's ="..."."""
    return cell.strip().removeprefix('="').strip("\"'\ufeff\u200b\0\x1a").strip()


def is_number(cell: str) -> bool:
    return len(cell) < _LONGEST_NUMBER and _NUMBER.fullmatch(_plain(cell)) is not None


def is_missing(cell: str) -> bool:
    """Whether it is a word for no value, such as NaN, or a spreadsheet's error."""
    return _MISSING.fullmatch(cell) is not None


def unit_in(cell: str) -> str:
    """The unit typed beside a number, if any."""
    found = _TRAILING_UNIT.search(cell)
    return found[1] if found and is_number(cell) else ""


@dataclass(frozen=True)
class NumberStyle:
    """How a column writes its numbers."""

    decimal: str = "."
    whole: bool = False
    """Whether it has only whole numbers, so that both 1,024 and 1.024 mean 1024."""

    @classmethod
    def of(cls, cells: Sequence[str]) -> "NumberStyle":
        numbers = [_plain(cell) for cell in cells if is_number(cell)]
        marked = [number for number in numbers if "," in number or "." in number]
        grouped = all(re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:[.,]\d{3})+", n) for n in marked)
        if grouped and any(re.fullmatch(r"[-+]?\d{3}|.*[.,].*[.,].*", n) for n in numbers):
            mixed = any("," in number and "." in number for number in marked)
            if not mixed:
                return cls(whole=True)
        commas = sum(number.rfind(",") > number.rfind(".") for number in marked)
        return cls("," if commas > len(marked) / 2 else ".")

    def value(self, cell: str) -> float:
        """The cell's number; NaN if it holds none."""
        if not is_number(cell):
            return math.nan
        digits = re.sub("[ ']", "", _plain(cell))
        marks = re.findall("[.,]", digits)
        thousands_only = re.fullmatch(r"[-+]?[1-9]\d{0,2}(?:[.,]\d{3})+", digits) and (
            len(set(marks)) == 1 and (self.whole or len(marks) > 1)
        )
        if not marks or thousands_only:
            return float(re.sub("[.,]", "", digits))
        whole, _, fraction = digits.rpartition(marks[-1])
        return float(f"{re.sub('[.,]', '', whole)}.{fraction}")


def _plain(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).translate(_DECORATION)
    if cell.endswith(("V", "s")):
        cell = _TRAILING_UNIT.sub("", cell)
    if cell.endswith("-"):
        return f"-{cell[:-1]}"
    return f"-{cell[1:-1]}" if cell.startswith("(") and cell.endswith(")") else cell

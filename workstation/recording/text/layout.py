"""Finds the table in a text file: its separator, its first row, and the lines above it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, takewhile
from pathlib import Path

from workstation.language import Text
from workstation.recording.characters import quoted
from workstation.recording.errors import RecordingError
from workstation.recording.limits import check_column_count, no_samples
from workstation.recording.moments import read_moment
from workstation.recording.text.cells import SPACES, UNSEPARATED, is_missing, is_number, split
from workstation.recording.text.markers import markers_in

DIGIT = re.compile(r"\d")

_PROBED_LINES = 60
_PROBED_CHARACTERS = 10_000  # of one line; the widest table that opens has fewer
_NO_VALUE = "nan"
_SAMPLED_CELLS = 40_000
_MOST_LINES_ABOVE = 5000
_RUN_ROWS = 20  # the table begins where most of this many lines fit it, which no preamble does
_LONGEST_STAMP = 48


@dataclass(frozen=True)
class Layout:
    """How a text file's table is laid out."""

    separator: str
    above: tuple[str, ...]
    """Every line before the first row of samples."""
    rows: tuple[list[str], ...]
    """The first rows, all of one width."""
    quoted: bool
    """Whether quotation marks hold a separator within a cell."""
    markers: frozenset[str]
    """The words that stand for a missing sample."""


def find_layout(path: Path, lines: Sequence[str], *, as_released: bool = False) -> Layout:
    """Find the table in the file's first `lines`.

    With `as_released`, words for a lead that is off are not recognised, as in release 0.1.0.
    """
    filled = [line for line in lines if line.strip(' \t,;|"\0\x1a')]
    if not as_released and len(numbered := list(filter(DIGIT.search, filled))) > _PROBED_LINES:
        filled = numbered  # a lead may be off for most of these lines
    later = filled[len(filled) // 3 :]  # clear of any preamble
    probes = later[:: len(later) // _PROBED_LINES + 1]
    separator = _separator([line[:_PROBED_CHARACTERS] for line in probes])
    if separator == "," and _has_decimal_commas(path, filled):
        separator = UNSEPARATED
    widths = Counter(len(split(line, separator)) for line in probes)
    width = max(widths, key=widths.__getitem__, default=0)
    check_column_count(path, width - all(line.endswith(separator) for line in probes))
    markers = frozenset[str]() if as_released else markers_in(lines, probes, separator)

    def cells_of(line: str) -> list[str]:
        cells = [_NO_VALUE if cell in markers else cell for cell in split(line, separator)]
        return cells * width if line.strip() in markers else cells

    probed = list(map(cells_of, probes))
    numeric = [
        column
        for column in range(width)
        if 2 * sum(_is_value(row[column]) for row in probed if len(row) > column) > len(probed)
    ]
    first = _first_row(lines, cells_of, numeric) if numeric else None
    if first is None:
        raise RecordingError(
            Text(
                "{path} is text without a column of samples; "
                "export the ECG with one sample a line.",
                path=path,
            )
        )
    blank = sum(
        1 for _ in takewhile(lambda line: not line.strip(' ,;\t"'), reversed(lines[:first]))
    )
    if (
        blank >= _RUN_ROWS and not as_released
    ):  # too many for spacing: the first samples are missing
        first -= blank
    unmarked = (line for line in islice(lines, first, None) if line.strip() not in markers)
    sampled = list(islice(unmarked, _SAMPLED_CELLS // width))
    rows = [row for row in map(cells_of, sampled) if _fits(row, numeric)]
    if not rows:
        raise no_samples(path)
    holds_separator = any(
        separator in cell for line in sampled if '"' in line for cell in line.split('"')[1::2]
    )
    return Layout(
        UNSEPARATED if width == 1 else separator,
        tuple(lines[:first]),
        tuple((row + [""] * width)[:width] for row in rows),
        quoted=holds_separator and width > 1,
        markers=markers,
    )


def _separator(probes: Sequence[str]) -> str:
    for separator in "\t;|":
        if 2 * sum(separator in line.strip() for line in probes) > len(probes):
            return separator

    def faults(separator: str) -> int:
        rows = [list(filter(None, split(line, separator))) for line in probes]
        words = sum(not _is_value(cell) for row in rows for cell in row)
        return words + sum(not any(map(is_number, row)) for row in rows) * 2

    # "12 345" could be one number, but is two if every row has such a space.
    spaced = all(re.search(r"\d +[-+]?\d", line) and ", " not in line for line in probes)
    return min((SPACES, ",") if spaced else (",", SPACES), key=faults)


def _has_decimal_commas(path: Path, lines: Sequence[str]) -> bool:
    """Whether lines such as 12,345 are one number each rather than two."""
    later = lines[len(lines) // 3 :][:_SAMPLED_CELLS]
    found = [re.fullmatch(r"\s*([-+−]?\d+)(?:,([-+]?\d+)([eE][-+]?\d+)?)?\s*", n) for n in later]
    pairs = [(pair[1], pair[2]) for pair in found if pair and pair[2]]
    if not pairs or 2 * sum(map(bool, found)) < len(later):
        return False
    if any(not second[0].isdigit() or len(second) > 30 for _, second in pairs):
        return False
    if any(first == "-0" or (len(second) > 1 and second[0] == "0") for first, second in pairs):
        return True
    if len(pairs) < 0.98 * sum(map(bool, found)):  # some numbers are whole
        return True
    # The digits after a comma jump about, whereas a second column runs smoothly.
    seconds = [int(second) for _, second in pairs]
    middle = sorted(seconds)[len(seconds) // 2]
    jumps = sum(abs(a - b) for a, b in pairwise(seconds))
    headed = any(re.fullmatch(r"[^,\d][^,]*,[^,]+", line) for line in lines[:1])
    if jumps <= sum(abs(value - middle) for value in seconds) or _counts_up(pairs) or headed:
        return False
    raise RecordingError(
        Text(
            "{path} has lines such as {line}, which may be one number or two; add a heading "
            "to each column, or save it with decimal points.",
            path=path,
            line=quoted(",".join(pairs[0])),
        )
    )


def _counts_up(pairs: Sequence[tuple[str, str]]) -> bool:
    firsts = [float(first.replace("−", "-")) for first, _ in pairs]
    return firsts == sorted(firsts)


def _first_row(
    lines: Sequence[str], cells_of: Callable[[str], list[str]], numeric: Sequence[int]
) -> int | None:
    """The first line that fits the table, and is followed by more that do."""
    for number, line in enumerate(lines[:_MOST_LINES_ABOVE]):
        row = cells_of(line)
        if _fits(row, numeric) and row[numeric[0]]:
            after = map(cells_of, lines[number : number + _RUN_ROWS])
            fitting = [_fits(row, numeric) for row in after if any(row)]
            if all(fitting[:2]) and sum(fitting) >= 0.8 * len(fitting):
                return number
    return None


def _fits(row: Sequence[str], numeric: Sequence[int]) -> bool:
    cells = [row[column] for column in numeric if column < len(row)]
    complete = len(cells) == len(numeric) and any(cells)
    return complete and all(not cell or _is_value(cell) for cell in cells)


def _is_value(cell: str) -> bool:
    if is_number(cell) or is_missing(cell):
        return True
    return len(cell) <= _LONGEST_STAMP and bool(re.search(r"\d", cell) and read_moment(cell))

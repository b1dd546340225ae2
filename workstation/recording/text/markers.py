"""Finds the words, such as "!" or "lead off", that a recorder writes in place of its samples."""

import re
from collections.abc import Sequence
from itertools import groupby, islice

from workstation.recording.text.cells import is_missing, is_number, split

SHORTEST_RUN = 3
"""The rows in a row that make a word, or an empty row, stand for missing samples.

A heading is not repeated so often, and fewer empty rows are a spreadsheet's spacing.
"""

_USUAL = "!"  # as the sample program of the AD8232 chip writes, even for a single sample
_WORDED_LINE = re.compile(r"[^\d\s.,;:|+\"'eE-]|--")
_MOST_LINES = 20_000


def markers_in(lines: Sequence[str], probes: Sequence[str], separator: str) -> frozenset[str]:
    """The words that are repeated down a column in which the `probes` have numbers."""
    rows = (split(line, separator) for line in probes)
    numeric = {column for row in rows for column, cell in enumerate(row) if is_number(cell)}
    runs_cut_short = (line for _, run in groupby(lines) for line in islice(run, SHORTEST_RUN))
    found: set[str] = set()
    run: dict[tuple[int, str], int] = {}
    for line in islice(runs_cut_short, _MOST_LINES):
        cells = split(line, separator) if _WORDED_LINE.search(line) else []
        places = [place for place in enumerate(cells) if place[0] in numeric or len(cells) == 1]
        run = {place: run.get(place, 0) + 1 for place in places}
        found |= {cell for (_, cell), length in run.items() if length == SHORTEST_RUN}
    return frozenset(filter(_is_word, found)) | {_USUAL}


def _is_word(cell: str) -> bool:
    stamp = re.search(r"\d[-:/.]\d", cell)
    return bool(cell.strip("#=*_")) and not (is_number(cell) or is_missing(cell) or stamp)

"""Exports that hold a whole recording in one cell or one line, as some watches write them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from workstation.arrays import Floats
from workstation.recording.limits import MAX_CHANNELS, MAX_LEADS, check_column_count
from workstation.recording.text.cells import NumberStyle, split
from workstation.recording.text.preamble import Preamble, of_pairs, read_preamble

_SAMPLES = re.compile(rf"(?:[-+]?\d[\d.]*+(?:e[-+]?\d++)?+[ ,;\t]*+){{{MAX_CHANNELS + 2},}}+", re.I)
_SHORTEST_LINE = 2 * MAX_CHANNELS
_MOST_BARE_LINES = 16  # a few more than an ECG has leads
_SEPARATORS = str.maketrans(",;", "  ")


@dataclass(frozen=True, eq=False)
class PackedRow:
    """The samples on one line."""

    samples: Floats
    preamble: Preamble
    own_recording: bool
    """Whether they fill one cell among a recording's details, and are not one lead's bare line."""


def is_packed(lines: Sequence[str]) -> bool:
    """Whether the samples run along the lines.

    A very wide table has long lines too, but it has many, and they are not within one cell.
    """
    long = [line for line in lines if len(line) > _SHORTEST_LINE]
    found = _samples_in(long[0]) if long else None
    return found is not None and (len(long) <= MAX_LEADS or _in_a_cell(found))


def check_not_a_table(path: Path, lines: Sequence[str]) -> None:
    """Refuse a table of too many columns, which has far more long lines than an ECG has leads."""
    long = [line for line in lines if len(line) > _SHORTEST_LINE]
    if len(long) > _MOST_BARE_LINES and (found := _samples_in(long[1])) and not _in_a_cell(found):
        check_column_count(path, len(long[1].translate(_SEPARATORS).split()))


def packed_rows(lines: Sequence[str]) -> list[PackedRow]:
    rows: list[PackedRow] = []
    above: list[str] = []
    for line in lines:
        found = _samples_in(line)
        if found is None:
            above += [line] * (not rows and bool(line.strip()))
            continue
        try:
            samples = np.array(_words(found), dtype=np.float64)
        except ValueError:  # twenty times as slow
            samples = np.array(list(map(NumberStyle().value, _words(found))))
        samples[np.abs(samples) > 1e12] = np.nan
        preamble = read_preamble(above)
        if above and _in_a_cell(found):
            separator = max(",;\t", key=above[-1].count)
            details = split(line[: found.start()] + line[found.end() :], separator)
            preamble = of_pairs(zip(split(above[-1], separator), details, strict=False))
        rows.append(PackedRow(samples, preamble, _in_a_cell(found)))
    return rows


def _samples_in(line: str) -> re.Match[str] | None:
    if len(line) > _SHORTEST_LINE:
        for stretch in re.finditer(r"[-+\d][-+\d.eE ,;\t]*", line):
            if found := _SAMPLES.match(line, *stretch.span()):
                return found
    return None


def _words(found: re.Match[str]) -> list[str]:
    return found[0].translate(_SEPARATORS).split()


def _in_a_cell(found: re.Match[str]) -> bool:
    return found.string[: found.start()].rstrip().endswith(('"', "["))

"""Parses a table's rows into spools, a few megabytes at a time."""

import csv
import io
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas
from numpy.typing import NDArray

from workstation.arrays import Floats, Mask
from workstation.progress import Progress
from workstation.recording.model import RecordingError
from workstation.recording.text.cells import SPACES, is_missing, trimmed
from workstation.recording.text.columns import Column
from workstation.recording.text.layout import Layout
from workstation.recording.text.spool import Spool

_CHUNK_CHARACTERS = 4 << 20
_STAMP_TYPE = "S48"
_LARGEST_VALUE = 1e12
_GAP_BLANK_ROWS = 3
"""Fewer empty rows together are a spreadsheet's spacing; this many are missing samples."""


@dataclass(frozen=True)
class Table:
    values: Spool
    stamps: Spool | None
    rows: int
    """Up to the last that holds a value; what follows is a footer."""
    unreadable_cells: int


@dataclass(frozen=True)
class Wanted:
    leads: Sequence[Column]
    time: Column | None
    clock_seconds: Callable[[NDArray[np.bytes_]], Floats] | None
    """Set where the time column is a clock."""


def read_table(
    path: Path, encoding: str, layout: Layout, wanted: Wanted, progress: Progress, *, preview: bool
) -> Table:
    values = Spool(len(wanted.leads), np.float32)
    stamps = Spool(1, np.float64) if wanted.time else None
    rows = unreadable = unconfirmed = 0
    for chunk in _chunks(path, encoding, len(layout.above), progress):
        frame = _parsed(path, chunk, layout, wanted)
        numbers, worded = zip(*(_numbers(frame[c.index], c) for c in wanted.leads), strict=True)
        block, garbled = np.column_stack(numbers), np.column_stack(worded)
        block[~(np.abs(block) < _LARGEST_VALUE)] = np.nan
        empty = np.isnan(block).all(axis=1)
        if wanted.time and stamps:
            cells = frame[wanted.time.index]
            if wanted.clock_seconds:
                times = wanted.clock_seconds(np.asarray(cells.to_numpy(), dtype=_STAMP_TYPE))
            else:
                times = _numbers(cells, wanted.time)[0]
            kept = ~empty | np.isfinite(times)
            stamps.append(times[kept])
            if wanted.time.always_filled:
                empty |= np.isnan(times)  # a row of totals does not carry the recording on
        else:
            kept = ~_is_spacing(frame, empty, wanted.leads)
        held, garbled = np.flatnonzero(~empty[kept]), garbled[kept]
        if len(held):
            rows = values.rows + int(held[-1]) + 1
            unreadable += unconfirmed + int(garbled[: held[-1] + 1].sum())
            unconfirmed, garbled = 0, garbled[held[-1] + 1 :]
        unconfirmed += int(garbled.sum())
        values.append(block[kept])
        if preview and rows:
            break
    return Table(values, stamps, rows, unreadable)


def _chunks(path: Path, encoding: str, skipped_lines: int, progress: Progress) -> Iterator[str]:
    size = path.stat().st_size
    with path.open("rb") as raw, io.TextIOWrapper(raw, encoding, errors="replace") as file:
        for _ in range(skipped_lines):
            file.readline()
        while chunk := file.read(_CHUNK_CHARACTERS):
            yield chunk + file.readline(_CHUNK_CHARACTERS)
            progress(min(1.0, raw.tell() / size))


def _parsed(path: Path, chunk: str, layout: Layout, wanted: Wanted) -> pandas.DataFrame:
    columns = [*wanted.leads, *filter(None, [wanted.time])]
    numeric = columns[: len(wanted.leads)] if wanted.clock_seconds else columns
    commas = any(column.style.decimal == "," for column in numeric)
    types = {column.index: "object" for column in numeric if column.grouped_with_points}
    if wanted.time and wanted.clock_seconds:
        types[wanted.time.index] = _STAMP_TYPE
    # A heading of our own fixes the width, whatever the chunk's first row is.
    heading = layout.separator.join(map(str, range(len(layout.rows[0]))))
    content = f"{heading}\n{chunk}".encode(errors="replace")
    content = content.translate(None, b"\0" if layout.quoted else b'\0"')
    try:
        frame = pandas.read_csv(
            io.BytesIO(content),
            sep=r"\s+" if layout.separator == SPACES else layout.separator,
            usecols=sorted({column.index for column in columns}),
            dtype={str(index): kind for index, kind in types.items()},
            decimal="," if commas else ".",
            quoting=csv.QUOTE_MINIMAL,
            skipinitialspace=layout.separator != "\t",
            skip_blank_lines=False,
            keep_default_na=False,
            na_values=[""],
            index_col=False,
            low_memory=False,
        )
    except (ValueError, OverflowError) as error:
        raise RecordingError(
            f"{path} has a row that cannot be split into columns, as with an unclosed quotation "
            "mark; export it again."
        ) from error
    return frame.rename(columns=int)


def _numbers(cells: pandas.Series, column: Column) -> tuple[Floats, Mask]:
    """The values, and which cells hold something that is neither a number nor a word for none."""
    if cells.dtype.kind in "iuf":
        return cells.to_numpy(np.float64), np.zeros(len(cells), dtype=bool)
    # A recorder's values repeat, so each distinct text is read once, and most of them by pandas.
    codes, distinct = pandas.factorize(cells)
    texts = pandas.Series([*map(str, distinct), ""], dtype=object)
    plain = texts.str.replace(column.style.decimal, ".", regex=False)
    values = np.array(pandas.to_numeric(plain, errors="coerce"), dtype=np.float64)
    worded = np.zeros(len(values), dtype=bool)
    for index in np.flatnonzero(np.isnan(values) | column.grouped_with_points):
        text = trimmed(texts.iat[index])
        values[index] = column.style.value(text)
        worded[index] = bool(text) and not is_missing(text) and text[0] != "#"
    return values[codes], (worded & np.isnan(values))[codes]


def _is_spacing(frame: pandas.DataFrame, empty: Mask, leads: Sequence[Column]) -> Mask:
    """Rows that take up no time: comments, a repeated heading, and a blank line or two."""
    spacing = np.zeros(len(empty), dtype=bool)
    if empty.any():
        first = frame[leads[0].index][empty].astype(object).fillna("").astype(str).str.strip()
        blank = spacing.copy()
        blank[empty] = (first == "").to_numpy()
        edges = np.flatnonzero(np.diff(blank, prepend=False, append=False))
        lengths = edges[1::2] - edges[::2]
        spacing[blank] = np.repeat(lengths < _GAP_BLANK_ROWS, lengths)
        aside = first.str.match("# ") | (first.str.startswith(leads[0].name or "\n"))
        spacing[empty] |= aside.to_numpy()
    return spacing

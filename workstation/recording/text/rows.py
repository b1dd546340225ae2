"""Parses a table's rows into spools, a few megabytes at a time."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np
import pandas

from workstation.arrays import Floats, Mask
from workstation.language import Text
from workstation.progress import Progress
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import read_bytes, read_head
from workstation.recording.lead_off import flag_value
from workstation.recording.spans import runs_of
from workstation.recording.text.cells import SPACES, is_missing, split, trimmed
from workstation.recording.text.clock_stamps import ClockStamps
from workstation.recording.text.columns import Column
from workstation.recording.text.layout import Layout
from workstation.recording.text.markers import SHORTEST_RUN
from workstation.recording.text.preamble import states_a_fact
from workstation.recording.text.spool import Spool

_CHUNK_CHARACTERS = 4 << 20
_STAMP_TYPE = "S48"
_LARGEST_VALUE, _LARGEST_STAMP = 1e12, 1e30  # anything larger is damage, and counts as missing
_WORDED_LINE = re.compile(r"(?m)^[#%/* \"]*[^\W\d_].{0,200}")
_MOST_WORDED_LINES = 1000
_STATUS = r"[^\W\d][\w ]{1,30}[:=] ?\d"  # as "BPM: 72", which is written between two samples
_TAIL_BYTES = 1 << 14
_PLACES_COUNTED = 64


@dataclass(frozen=True)
class Table:
    """The numbers that were read from a text file."""

    values: Spool
    stamps: Spool | None
    rows: int
    """The number of rows up to the last that holds a value; what follows is a footer."""
    unreadable_cells: int
    marked_cells: int = 0
    """The number of cells that hold a word for a lead that is off."""
    joined: bool = False
    """Whether a table without times states another start or rate further down."""


@dataclass(frozen=True)
class Wanted:
    """The columns to read."""

    leads: Sequence[Column]
    time: Column | None
    clock: ClockStamps | None
    """Set where the time column is a clock."""
    flags: Sequence[Column] = ()
    """The lead-off columns. Their values follow those of the leads."""
    counter: Column | None = None
    """Numbers of samples or packets beside the times. They follow those in the stamps."""
    as_released: bool = False


def read_table(
    path: Path, encoding: str, layout: Layout, wanted: Wanted, progress: Progress, *, preview: bool
) -> Table:
    values = Spool(len(wanted.leads) + len(wanted.flags), np.float32)
    stamps = Spool(1 + bool(wanted.counter), np.float64) if wanted.time else None
    rows = unreadable = unconfirmed = marked_cells = 0
    joined = False
    for chunk in _chunks(path, encoding, len(layout.above), progress):
        frame = _parsed(path, chunk, layout, wanted)
        numbers, worded = zip(*(_numbers(frame[c.index], c) for c in wanted.leads), strict=True)
        block, garbled = np.column_stack(numbers), np.column_stack(worded)
        block[~(np.abs(block) < _LARGEST_VALUE)] = np.nan
        empty = np.isnan(block).all(axis=1)
        marked = np.column_stack([_holds(frame[c.index], layout.markers) for c in wanted.leads])
        if wanted.time and stamps:
            times = _times(frame, wanted.time, wanted.clock)
            kept = ~empty | np.isfinite(times)
            counts = [_times(frame, wanted.counter, None)] if wanted.counter else []
            stamps.append(np.column_stack([times, *counts])[kept])
            if wanted.time.always_filled:
                empty |= np.isnan(times)  # a row of totals does not carry the recording on
        else:
            kept = ~_is_spacing(frame, empty, layout, wanted)
            joined = joined or (bool(empty.any()) and _states_anew(chunk, layout))
        held = np.flatnonzero((~empty | marked.any(axis=1))[kept])
        garbled, marked_cells = (garbled & ~marked)[kept], marked_cells + int(marked[kept].sum())
        if len(held):
            rows = values.rows + int(held[-1]) + 1
            unreadable += unconfirmed + int(garbled[: held[-1] + 1].sum())
            unconfirmed, garbled = 0, garbled[held[-1] + 1 :]
        unconfirmed += int(garbled.sum())
        flags = [_flag_values(frame[column.index], column) for column in wanted.flags]
        values.append((np.column_stack([block, *flags]) if flags else block)[kept])
        if preview and rows:
            break
    return Table(values, stamps, rows, unreadable, marked_cells, joined)


def estimated_rows(path: Path) -> float:
    """Estimate a long file's rows from the line ends in a few pieces. Empty lines do not count."""
    size = path.stat().st_size
    places = np.linspace(0, size - _TAIL_BYTES, _PLACES_COUNTED).astype(np.int64).tolist()
    pieces = b"".join(read_bytes(path, place, _TAIL_BYTES).tobytes() for place in places)
    return len(re.findall(rb"[^\r\n\0]\0*[\r\n]", pieces)) * size / len(pieces)


def last_time(path: Path, encoding: str, layout: Layout, wanted: Wanted) -> float:
    """The median of the last stamps of a long file; NaN if it has none."""
    start = (path.stat().st_size - _TAIL_BYTES) // 4 * 4
    # The first bytes say in which order a wide encoding has its bytes.
    tail = read_head(path, 4) + read_bytes(path, start, _TAIL_BYTES).tobytes()
    whole_lines = tail.decode(encoding, errors="replace").splitlines()[2:-1]
    frame = _parsed(path, "\n".join(whole_lines), layout, wanted)
    times = _times(frame, wanted.time, wanted.clock) if wanted.time else np.zeros(0)
    return float(np.nanmedian(times)) if np.isfinite(times).any() else np.nan


def _times(frame: pandas.DataFrame, time: Column, clock: ClockStamps | None) -> Floats:
    if clock:
        return clock.seconds(np.asarray(frame[time.index].to_numpy(), dtype=_STAMP_TYPE))
    times = _numbers(frame[time.index], time)[0]
    return np.where(np.abs(times) < _LARGEST_STAMP, times, np.nan)


def _states_anew(chunk: str, layout: Layout) -> bool:
    """Whether a start or a rate is stated again among the samples."""
    worded = set(_WORDED_LINE.findall(chunk)) - set(layout.above)
    return any(map(states_a_fact, islice(worded, _MOST_WORDED_LINES)))


def _flag_values(cells: pandas.Series, column: Column) -> Floats:
    if cells.dtype.kind in "iufb":
        return np.asarray(cells, dtype=np.float64)
    codes, distinct = pandas.factorize(cells)
    values = [flag_value(trimmed(str(cell)), column.name) for cell in distinct]
    return np.asarray(np.append(values, np.nan)[codes])


def _holds(cells: pandas.Series, words: Collection[str]) -> Mask:
    if cells.dtype.kind in "iuf":
        return np.zeros(len(cells), dtype=bool)
    found: Mask = cells.isin(
        [cell for cell in cells.unique() if trimmed(str(cell)) in words]
    ).to_numpy()
    return found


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
    numeric = wanted.leads if wanted.clock else columns
    commas = any(column.style.decimal == "," for column in numeric)
    types = {column.index: "object" for column in numeric if column.grouped_with_points}
    if wanted.time and wanted.clock:
        types[wanted.time.index] = _STAMP_TYPE
    # A heading of our own fixes the width, whatever the chunk's first row is.
    heading = layout.separator.join(map(str, range(len(layout.rows[0]))))
    content = f"{heading}\n{chunk}".encode(errors="replace")
    content = content.translate(None, b"\0" if layout.quoted else b'\0"')
    try:
        frame = pandas.read_csv(
            io.BytesIO(content),
            sep=r"\s+" if layout.separator == SPACES else layout.separator,
            usecols=sorted(
                {
                    column.index
                    for column in (*columns, *wanted.flags, *filter(None, [wanted.counter]))
                }
            ),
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
            Text(
                "{path} has a row that cannot be split into columns, as with an unclosed "
                "quotation mark; export it again.",
                path=path,
            )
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


def _is_spacing(frame: pandas.DataFrame, empty: Mask, layout: Layout, wanted: Wanted) -> Mask:
    """Rows that take up no time: a comment, a repeated heading, and a blank line or two."""
    if not empty.any():
        return empty
    lead = wanted.leads[0]
    first = frame[lead.index][empty].astype(object).fillna("").astype(str).str.strip()
    blank, aside, repeated = np.zeros((3, len(empty)), dtype=bool)
    blank[empty] = (first == "").to_numpy()
    comment = first.str.match("# ")
    if wanted.as_released:
        aside[empty] = (comment | first.str.startswith(lead.name or "\n")).to_numpy()
        return aside | (blank & ~_in_run(blank, 0))
    above = {cell for line in layout.above for cell in split(line, layout.separator)}
    aside[empty] = (comment | first.str.match(_STATUS)).to_numpy() | _holds(
        first, above - layout.markers
    )
    repeated[empty] = (first == first.shift()).to_numpy()
    repeated[1:] &= empty[:-1]
    # The same words on row after row are a recorder's, whatever they look like.
    return (aside & ~blank & ~_in_run(repeated, 1)) | (blank & ~_in_run(blank, 0))


def _in_run(mask: Mask, lead_in: int) -> Mask:
    """The runs of `SHORTEST_RUN` or more, each counted with `lead_in` rows before it."""
    found = np.zeros(len(mask), dtype=bool)
    starts, stops = runs_of(mask).T
    long = stops - starts + lead_in >= SHORTEST_RUN
    for start, stop in zip(starts[long] - lead_in, stops[long], strict=True):
        found[start:stop] = True
    return found

"""Reads a text file's samples and stamps, whether they stand in columns or along its lines."""

import io
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workstation.language import Text, join_text
from workstation.progress import Progress, stage
from workstation.recording.channels import Channel, LeadChoice, choose_leads
from workstation.recording.characters import encoding_of
from workstation.recording.clock import ClockChange
from workstation.recording.errors import DetailsNeeded, RecordingError
from workstation.recording.file_bytes import read_head
from workstation.recording.limits import (
    MIN_SAMPLING_RATE_HZ,
    check_duration,
    check_sampling_rate,
    no_samples,
)
from workstation.recording.model import OpenOptions
from workstation.recording.text.clock_stamps import ClockStamps
from workstation.recording.text.columns import Column, Role, channels_of, read_columns
from workstation.recording.text.layout import DIGIT, Layout, find_layout
from workstation.recording.text.order import Ordered, in_order
from workstation.recording.text.packed import check_not_a_table, is_packed, packed_rows
from workstation.recording.text.preamble import Preamble
from workstation.recording.text.rows import Table, Wanted, estimated_rows, last_time, read_table
from workstation.recording.text.spool import Spool
from workstation.recording.text.time_column import TimeColumn, choose_time_column, rows_per_count
from workstation.recording.text.timing import Timing, UnevenTimes, measure_timing

LONG_BYTES = 16 << 20
"""A longer file is checked from its start before it is read. A shorter one takes about 1 s."""

_HEAD_BYTES = 1 << 19
_LONGEST_HEAD_BYTES = 4 << 20
_MAX_PACKED_BYTES = 32 << 20  # such a file is read into memory whole
_ESTIMATE_ERROR = 0.02  # allowed for in the estimate of a long file's rows, before refusing it
_FEWEST_ROWS = MIN_SAMPLING_RATE_HZ  # a second of ECG


@dataclass(frozen=True)
class Reading:
    """How a text file is to be read."""

    options: OpenOptions
    preview: bool = False
    """Only the first few megabytes are read."""
    as_released: bool = False
    """Whether to read it with the faults of release 0.1.0, for a study that that release made."""


@dataclass(frozen=True)
class Content:
    """What was read from a text file, before it is put on a time line."""

    columns: Sequence[Column]
    preamble: Preamble
    choice: LeadChoice
    table: Table
    timing: Timing | None = None
    warnings: tuple[str, ...] = ()
    changes: tuple[ClockChange, ...] = ()
    reordered: bool = False


def read_content(path: Path, reading: Reading, progress: Progress) -> Content:
    encoding, lines = _head(path)
    if is_packed(lines):
        return _packed(path, encoding, reading)
    if reading.as_released:
        lines = _lines(path, encoding, _HEAD_BYTES)
    layout = find_layout(path, lines, as_released=reading.as_released)
    return _tabular(path, encoding, layout, reading, progress)


def holds_samples(path: Path) -> bool:
    """Whether a text file has enough rows of numbers to be a recording."""
    _, lines = _head(path)
    try:
        layout = None if is_packed(lines) else find_layout(path, lines)
    except RecordingError:  # its numbers may merely be ambiguous
        return sum(bool(re.fullmatch(r"[-+\d.,;\t ]+", line)) for line in lines) >= _FEWEST_ROWS
    return layout is None or len(layout.rows) >= _FEWEST_ROWS


def _head(path: Path) -> tuple[str, list[str]]:
    """The encoding and the first lines. It reads further if the leads are off in all of them."""
    encoding = encoding_of(read_head(path, _HEAD_BYTES))
    lines = _lines(path, encoding, _HEAD_BYTES)
    if len(lines) > _FEWEST_ROWS and not any(map(DIGIT.search, lines[-_FEWEST_ROWS:])):
        lines = _lines(path, encoding, _LONGEST_HEAD_BYTES)
    return encoding, lines


def _lines(path: Path, encoding: str, most_bytes: int) -> list[str]:
    head = read_head(path, most_bytes)
    lines = io.StringIO(head.decode(encoding, errors="replace"), newline=None).read().split("\n")
    cut = len(head) == most_bytes and len(lines[-1]) < most_bytes / 8
    return lines[:-1] if cut else lines


def _tabular(
    path: Path, encoding: str, layout: Layout, reading: Reading, progress: Progress
) -> Content:
    options, (columns, preamble) = reading.options, read_columns(layout)
    choice = choose_leads(path, channels_of(columns, preamble), options, usually_ecg=True)
    known_hz = options.sampling_rate_hz or preamble.sampling_rate_hz
    others = [column for column in columns if column.index not in choice.indices]
    time = choose_time_column(others, known_hz, as_released=reading.as_released)
    if not (time or known_hz):
        raise rate_needed(path, choice)
    if known_hz:
        check_sampling_rate(path, known_hz)
    wanted = _wanted(columns, choice, time, reading)
    share = stage(progress, 0, 0.9)
    table = read_table(path, encoding, layout, wanted, share, preview=reading.preview)
    if table.rows == 0:
        raise no_samples(path)
    changes = wanted.clock.changes if wanted.clock else ()
    content = Content(
        columns, preamble, choice, table, None, _about_cells(table, timed=bool(time)), changes
    )
    if time:
        content = _timed(path, content, time, reading)
    rate_hz = options.sampling_rate_hz or (content.timing.rate_hz if content.timing else known_hz)
    if not rate_hz:
        raise rate_needed(path, choice)
    if reading.preview and path.stat().st_size > LONG_BYTES:
        check_sampling_rate(path, round(rate_hz))
        check_duration(path, estimated_rows(path) / rate_hz, error=_ESTIMATE_ERROR)
        if time and content.timing and table.stamps:
            first = np.nanmedian(table.stamps.read(0, min(table.rows, _FEWEST_ROWS))[0])
            span_s = (last_time(path, encoding, layout, wanted) - first) * time.seconds_per_unit
            check_duration(path, float(np.nan_to_num(span_s)))
    return content


def _wanted(
    columns: Sequence[Column], choice: LeadChoice, time: TimeColumn | None, reading: Reading
) -> Wanted:
    leads, flags = ([columns[index] for index in own] for own in (choice.indices, choice.lead_off))
    clock = None
    if time and time.column.role is Role.CLOCK and time.column.first_moment:
        clock = ClockStamps(time.column.first_moment, reading.options.day_first)
    beside = [one for one in columns if time and one not in (*leads, time.column)]
    counter = next(filter(rows_per_count, beside), None)
    return Wanted(leads, time.column if time else None, clock, flags, counter, reading.as_released)


def _about_cells(table: Table, *, timed: bool) -> tuple[str, ...]:
    warnings = []
    if table.marked_cells:
        warnings.append(
            Text(
                "Samples in which a word says that a lead is off are shown as gaps: {count:d}.",
                count=table.marked_cells,
            )
        )
    if table.unreadable_cells:
        unreadable = Text(
            "Cells that are not numbers are shown as gaps: {count:d}.", count=table.unreadable_cells
        )
        caveat = Text(
            "Each counts as one sample; if it stands for more or none, later times are wrong."
        )
        warnings.append(unreadable if timed else join_text(" ", [unreadable, caveat]))
    if table.joined:
        warnings.append(
            Text(
                "A start or a rate is stated again among the samples, as where files were joined. "
                "It is not used, so later times and rates may be wrong."
            )
        )
    return tuple(warnings)


def _timed(path: Path, content: Content, time: TimeColumn, reading: Reading) -> Content:
    ordered = (
        Ordered(content.table)
        if reading.as_released
        else in_order(content.table, time.seconds_per_unit)
    )
    warnings: list[str] = []
    if ordered.resent_rows:
        warnings.append(
            Text(
                "Rows that were written twice are read once: {count:d}.", count=ordered.resent_rows
            )
        )
    if ordered.late_rows:
        warnings.append(
            Text(
                "Rows that were written late are put in their places: {count:d}.",
                count=ordered.late_rows,
            )
        )
    table, reordered, timing = ordered.table, bool(warnings), None
    try:
        if table.stamps:
            timing = measure_timing(
                path, table.stamps, table.rows, time.seconds_per_unit, steady=reading.as_released
            )
        warnings += [time.note] * bool(time.note)
        if ordered.wraps_at and timing and len(timing.steps_s):
            warnings.append(
                Text(
                    "Rows are lost or repeated in {count:d} places. The file's count starts "
                    "again at {limit:d}, so it cannot tell how many: later times may be wrong.",
                    count=len(timing.steps_s),
                    limit=ordered.wraps_at,
                )
            )
    except UnevenTimes:
        if reading.options.sampling_rate_hz is None and not time.only_counts:
            raise DetailsNeeded(
                Text(
                    "The times in {path} do not keep to one sampling rate; if its samples do, give "
                    "that with --rate.",
                    path=path,
                ),
                content.choice.channel_names,
            ) from None
        warnings.append(Text("The file's times are uneven and are not used, so no gap is shown."))
    warnings += content.warnings
    return replace(content, table=table, timing=timing, warnings=(*warnings,), reordered=reordered)


def _packed(path: Path, encoding: str, reading: Reading) -> Content:
    lines = _lines(path, encoding, _MAX_PACKED_BYTES)
    if not reading.as_released:
        check_not_a_table(path, lines)
    if path.stat().st_size >= _MAX_PACKED_BYTES:
        raise RecordingError(
            Text(
                "{path} has over 32 MB of samples along its lines; "
                "export it with one sample a line.",
                path=path,
            )
        )
    rows = packed_rows(lines)
    separate = rows[0].own_recording and len(rows) > 1
    channels = [
        # stays English: a channel's name, which --leads takes and a study stores
        Channel(f"Recording {number}" if separate else "", row.preamble.unit, unlikely=separate)
        for number, row in enumerate(rows, 1)
    ]
    channels[0] = replace(channels[0], unlikely=False)
    choice = choose_leads(path, channels, reading.options, usually_ecg=True)
    chosen = [rows[index] for index in choice.indices]
    if len(chosen) > 1 and (separate or len({len(row.samples) for row in chosen}) > 1):
        raise DetailsNeeded(
            Text(
                "The lines of {path} are not leads of one recording; choose one with --leads.",
                path=path,
            ),
            choice.channel_names,
        )
    values = Spool(len(chosen), np.float32)
    values.append(np.column_stack([row.samples for row in chosen]))
    several = Text(
        "The file holds {count:d} recordings; --leads chooses among them by number.",
        count=len(rows),
    )
    table = Table(values, None, values.rows, 0)
    return Content((), chosen[0].preamble, choice, table, warnings=(several,) * separate)


def rate_needed(path: Path, choice: LeadChoice) -> DetailsNeeded:
    """The error for a file that does not show its sampling rate."""
    if None in choice.steps_mv:
        message = Text(
            "{path} does not state its sampling rate; give it with --rate and its unit with "
            "--unit.",
            path=path,
        )
    else:
        message = Text("{path} does not state its sampling rate; give it with --rate.", path=path)
    return DetailsNeeded(message, choice.channel_names)

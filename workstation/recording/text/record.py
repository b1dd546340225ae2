"""A text file as a `Recording`."""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from workstation.progress import Progress, stage, unreported
from workstation.recording.assembly import Placement, Source, assembled
from workstation.recording.channels import Channel, LeadChoice, choose_leads
from workstation.recording.characters import encoding_of
from workstation.recording.clock import Clock
from workstation.recording.file_bytes import read_head
from workstation.recording.limits import check_duration, check_sampling_rate, no_samples
from workstation.recording.model import DetailsNeeded, OpenOptions, Recording, RecordingError
from workstation.recording.patient_details import patient_from
from workstation.recording.text.clock_stamps import ClockStamps
from workstation.recording.text.columns import Column, Role, channels_of, read_columns
from workstation.recording.text.layout import Layout, find_layout
from workstation.recording.text.packed import is_packed, packed_rows
from workstation.recording.text.preamble import Preamble
from workstation.recording.text.rows import Table, Wanted, read_table
from workstation.recording.text.spool import Spool
from workstation.recording.text.time_column import TimeColumn, choose_time_column, find_start
from workstation.recording.text.timing import Timing, UnevenTimes, measure_timing

_HEAD_BYTES = 1 << 19
_LONG_BYTES = 16 << 20
_MAX_PACKED_BYTES = 32 << 20
_SAME_RATE = 0.02
_TOLERATED_DRIFT_S = 1.0


@dataclass(frozen=True)
class _Content:
    columns: Sequence[Column]
    preamble: Preamble
    choice: LeadChoice
    table: Table
    timing: Timing | None = None
    warnings: tuple[str, ...] = ()


def open_text(
    path: Path, options: OpenOptions, progress: Progress, *, preview: bool = False
) -> Recording:
    """A `preview` reads only the first few megabytes."""
    if not preview and path.stat().st_size > _LONG_BYTES:
        open_text(path, options, unreported, preview=True)  # a refusal need not wait for the end
    encoding = encoding_of(read_head(path, _HEAD_BYTES))
    lines = _lines(path, encoding, _HEAD_BYTES)
    if is_packed(lines):
        content = _packed(path, encoding, options)
    else:
        content = _tabular(path, encoding, find_layout(path, lines), options, progress, preview)
    choice, table, timing = content.choice, content.table, content.timing
    rate_hz, rate_warnings = _rate_hz(path, content, options)
    check_sampling_rate(path, rate_hz)
    rows = np.append(0, timing.gap_rows if timing else []).astype(np.int64)
    missing_s = np.cumsum(np.append(0.0, timing.gap_s if timing else []))
    check_duration(path, table.rows / rate_hz + missing_s[-1])
    placement = Placement.of(rows + missing_s * rate_hz, np.append(rows, table.rows))
    source = Source(
        placement.sample_count, placement.reader(table.values.read, len(choice.indices))
    )
    start = find_start(content.columns, content.preamble, options.day_first)
    return Recording(
        path=path,
        files=(path,),
        format="Text",
        signal=assembled(path, choice, [rate_hz] * len(choice.channel_names), lambda _: source),
        clock=Clock(rate_hz, start.time, start.date),
        patient=patient_from(content.preamble.pairs, options.day_first),
        warnings=(*content.warnings, *rate_warnings, *choice.warnings, *start.warnings),
        channel_names=choice.channel_names,
    )


def _lines(path: Path, encoding: str, most_bytes: int) -> list[str]:
    head = read_head(path, most_bytes)
    lines = io.StringIO(head.decode(encoding, errors="replace"), newline=None).read().split("\n")
    cut = len(head) == most_bytes and len(lines[-1]) < most_bytes / 8
    return lines[:-1] if cut else lines


def _tabular(
    path: Path,
    encoding: str,
    layout: Layout,
    options: OpenOptions,
    progress: Progress,
    preview: bool,
) -> _Content:
    columns, preamble = read_columns(layout)
    choice = choose_leads(path, channels_of(columns, preamble), options, usually_ecg=True)
    known_hz = options.sampling_rate_hz or preamble.sampling_rate_hz
    others = [column for column in columns if column.index not in choice.indices]
    time = choose_time_column(others, known_hz)
    if not (time or known_hz):
        raise _rate_needed(path, choice)
    if known_hz:
        check_sampling_rate(path, known_hz)
    wanted = _wanted([columns[index] for index in choice.indices], time, options)
    table = read_table(path, encoding, layout, wanted, stage(progress, 0, 0.9), preview=preview)
    if table.rows == 0:
        raise no_samples(path)
    timing, warnings = None, []
    if time and table.stamps:
        try:
            timing = measure_timing(path, table.stamps, table.rows, time.seconds_per_unit)
            warnings += [time.note] * bool(time.note)
        except UnevenTimes:
            if options.sampling_rate_hz is None:
                raise DetailsNeeded(
                    f"The times in {path} do not keep to one sampling rate; if its samples do, "
                    "give that with --rate.",
                    choice.channel_names,
                ) from None
            warnings.append("The file's times are uneven and are not used, so no gap is shown.")
    if timing is None and not known_hz:
        raise _rate_needed(path, choice)
    if timing and timing.steps_back:
        warnings.append(
            f"The file's times step back {timing.steps_back} times. Its rows are kept in order, "
            "so times of day after the first step may be wrong."
        )
    if table.unreadable_cells:
        warnings.append(f"Cells that are not numbers are shown as gaps: {table.unreadable_cells}.")
    return _Content(columns, preamble, choice, table, timing, tuple(warnings))


def _wanted(leads: Sequence[Column], time: TimeColumn | None, options: OpenOptions) -> Wanted:
    if time and time.column.role is Role.CLOCK and time.column.first_moment:
        clock = ClockStamps(time.column.first_moment, options.day_first)
        return Wanted(leads, time.column, clock.seconds)
    return Wanted(leads, time.column if time else None, None)


def _packed(path: Path, encoding: str, options: OpenOptions) -> _Content:
    if path.stat().st_size >= _MAX_PACKED_BYTES:
        raise RecordingError(
            f"{path} has over 32 MB of samples along its lines; export it with one sample a line."
        )
    rows = packed_rows(_lines(path, encoding, _MAX_PACKED_BYTES))
    separate = rows[0].own_recording and len(rows) > 1
    channels = [
        Channel(f"Recording {number}" if separate else "", row.preamble.unit, unlikely=separate)
        for number, row in enumerate(rows, 1)
    ]
    channels[0] = replace(channels[0], unlikely=False)
    choice = choose_leads(path, channels, options, usually_ecg=True)
    chosen = [rows[index] for index in choice.indices]
    if len(chosen) > 1 and (separate or len({len(row.samples) for row in chosen}) > 1):
        raise DetailsNeeded(
            f"The lines of {path} are not leads of one recording; choose one with --leads.",
            choice.channel_names,
        )
    values = Spool(len(chosen), np.float32)
    values.append(np.column_stack([row.samples for row in chosen]))
    several = f"The file holds {len(rows)} recordings; --leads chooses among them by number."
    table = Table(values, None, values.rows, 0)
    return _Content((), chosen[0].preamble, choice, table, warnings=(several,) * separate)


def _rate_hz(path: Path, content: _Content, options: OpenOptions) -> tuple[float, list[str]]:
    """The user's word comes first. The file's two sources must agree."""
    timing, stated_hz = content.timing, content.preamble.sampling_rate_hz
    own_hz = timing.rounded_rate_hz() if timing else stated_hz
    if given_hz := options.sampling_rate_hz:
        if own_hz and not math.isclose(given_hz, own_hz, rel_tol=_SAME_RATE):
            return given_hz, [f"It is read at {given_hz:g} Hz, but the file says {own_hz:g} Hz."]
        return given_hz, []
    if own_hz is None:
        raise _rate_needed(path, content.choice)
    if timing and stated_hz:
        if timing.allows(stated_hz):
            return stated_hz, []
        if not math.isclose(stated_hz, own_hz, rel_tol=_SAME_RATE):
            raise DetailsNeeded(
                f"{path} states {stated_hz:g} Hz, but its times step at {own_hz:g} Hz; "
                "give the true rate with --rate.",
                content.choice.channel_names,
            )
        # Over many hours only a recorder's true rate keeps the time of day.
        if abs(content.table.rows * (1 / stated_hz - 1 / own_hz)) < _TOLERATED_DRIFT_S:
            return stated_hz, []
    return own_hz, []


def _rate_needed(path: Path, choice: LeadChoice) -> DetailsNeeded:
    unit = " and its unit with --unit" if None in choice.steps_mv else ""
    return DetailsNeeded(
        f"{path} does not state its sampling rate; give it with --rate{unit}.", choice.channel_names
    )

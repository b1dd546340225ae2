"""Chooses the column that times the samples, and finds the time of day at which they start."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

import numpy as np

from workstation.language import Text
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.limits import MAX_SAMPLING_RATE_HZ, MIN_SAMPLING_RATE_HZ
from workstation.recording.moments import SAYS_UTC, ZONE_NAME, Moment
from workstation.recording.text.columns import Column, Role
from workstation.recording.text.preamble import Preamble

_UNITS_S = (1.0, 1e-3, 1e-6, 1e-9)
_UNIX_SECONDS = (1.1e9, 4.1e9)  # the years 2005 to 2100
_SPREADSHEET_DAYS = (36_526, 73_050)  # the years 2000 to 2100
_SPREADSHEET_DAY_ZERO = datetime(1899, 12, 30)
_SAME_RATE = 0.05  # the step is only estimated, and the next unit is a thousand times off
# A column is a counter if it steps this often, and by one in this share of its steps.
_FEWEST_COUNTS, _MOSTLY = 10, 0.85


@dataclass(frozen=True)
class TimeColumn:
    """The column that times the samples, and its unit."""

    column: Column
    seconds_per_unit: float
    note: str = ""
    """Tells the user of a unit that the file does not state."""
    only_counts: bool = False
    """Whether it only numbers the samples or their packets, and so shows gaps but no rate."""


@dataclass(frozen=True)
class Start:
    time: time | None
    date: date | None
    utc_offset_s: int | None = None
    warnings: tuple[str, ...] = ()


def choose_time_column(
    columns: Sequence[Column], rate_hz: float | None, *, as_released: bool
) -> TimeColumn | None:
    """The best column of times, if any. `rate_hz` is what the user or the preamble states."""
    times = [column for column in columns if column.role is Role.TIME]
    for column in times:  # a sensor's own stamps are steadier than a phone's clock
        if unit_s := column.seconds_per_unit or _epoch_unit_s(column):
            return TimeColumn(column, unit_s)
    for column in columns:
        unread = as_released and re.search(ZONE_NAME, column.cells[0])
        if column.role is Role.CLOCK and len(set(column.cells)) > 2 * bool(rate_hz) and not unread:
            return TimeColumn(column, 1.0)
    for column in times:
        if inferred := _inferred(column, rate_hz):
            return inferred
    for column in columns:
        rising = column.role is Role.COUNTER and (np.diff(column.values) > 0).all()
        if rate_hz and (rows := 1 if rising else 0 if as_released else rows_per_count(column)):
            return TimeColumn(column, rows / rate_hz, only_counts=True)
    return None


def rows_per_count(column: Column) -> int:
    """How many rows share each number in a counter of samples or packets; 0 if it is no counter.

    The counter may start again.
    """
    firsts = np.flatnonzero(np.diff(column.values)) + 1
    if len(firsts) < _FEWEST_COUNTS or not column.always_filled:
        return 0
    lengths = np.diff(firsts)
    usual = int(np.median(lengths))
    regular = (np.diff(column.values[firsts]) == 1) & (lengths == usual)
    return usual if regular.mean() > _MOSTLY else 0


def _step(column: Column) -> float:
    """The rough step from one row to the next. A packet's stamp is spread over all its rows."""
    lag = max(1, min(len(column.values) // 4, 1000))
    spans = column.values[lag:] - column.values[:-lag]
    filled = len(column.values) / len(column.cells)
    return abs(float(np.median(spans))) / lag * filled if len(spans) else 0.0


def _epoch_unit_s(column: Column) -> float | None:
    first = column.values[0]
    if _SPREADSHEET_DAYS[0] < first < _SPREADSHEET_DAYS[1] and 0 < _step(column) < 1e-6:
        return SECONDS_PER_DAY
    # A device's own count may be as large as a date; its step then gives it away.
    return next(
        (
            unit_s
            for unit_s in _UNITS_S
            if _UNIX_SECONDS[0] < first * unit_s < _UNIX_SECONDS[1]
            and 0 < _step(column) * unit_s < 0.1
        ),
        None,
    )


def _inferred(column: Column, rate_hz: float | None) -> TimeColumn | None:
    """Infer the unit of a time column that states none.

    The possible rates span a factor of 100 and the units differ by 1000, so at most one fits.
    """
    step = _step(column)
    for unit_s in _UNITS_S if step else ():
        implied_hz = 1 / (step * unit_s)
        if rate_hz:
            if abs(implied_hz / rate_hz - 1) < _SAME_RATE:
                return TimeColumn(column, unit_s)
        elif 0.9 * MIN_SAMPLING_RATE_HZ < implied_hz < 1.1 * MAX_SAMPLING_RATE_HZ:
            steps = np.diff(column.values)
            could_be_ticks = unit_s == 1e-6 or (steps == round(step)).mean() > 0.98
            if column.named_as_time or not could_be_ticks:
                obvious = column.named_as_time and unit_s == 1
                return TimeColumn(column, unit_s, "" if obvious else _unit_note(column, unit_s))
    return None


def _unit_note(column: Column, unit_s: float) -> Text:
    """Tells the user which unit was assumed for the column."""
    name, number = column.name, column.index + 1
    named = (
        Text("The rate comes from {name}, read as seconds.", name=name),
        Text("The rate comes from {name}, read as milliseconds.", name=name),
        Text("The rate comes from {name}, read as microseconds.", name=name),
        Text("The rate comes from {name}, read as nanoseconds.", name=name),
    )
    numbered = (
        Text("The rate comes from column {number:d}, read as seconds.", number=number),
        Text("The rate comes from column {number:d}, read as milliseconds.", number=number),
        Text("The rate comes from column {number:d}, read as microseconds.", number=number),
        Text("The rate comes from column {number:d}, read as nanoseconds.", number=number),
    )
    return (named if name else numbered)[_UNITS_S.index(unit_s)]


def find_start(columns: Sequence[Column], preamble: Preamble, day_first: bool | None) -> Start:
    """The start of the recording, from the first stamps or else from the preamble."""
    dated, timed = preamble.start
    for column in columns:
        if (moment := column.first_moment) and not _counts_from_zero(column, moment):
            dated = moment if moment.month_and_day else dated
            if moment.time:
                in_utc = Moment(utc_offset_s=0 if SAYS_UTC.search(column.name) else None)
                timed = in_utc.with_parts_of(moment)
    if timed is None:
        for column in columns:
            if column.role is Role.TIME and (unit_s := _epoch_unit_s(column)):
                return _epoch_start(float(column.values[0]) * unit_s, unit_s)
    dates = dated.dates(day_first) if dated else ()
    warnings = []
    if len(dates) > 1:
        warnings.append(
            Text(
                "The start date is ambiguous, {first} or {second}, and is left out; settle it "
                "with --date-order dmy or mdy.",
                first=dates[0],
                second=dates[1],
            )
        )
    timed = Moment(utc_offset_s=preamble.utc_offset_s).with_parts_of(timed) if timed else Moment()
    return Start(
        timed.time, dates[0] if len(dates) == 1 else None, timed.utc_offset_s, (*warnings,)
    )


def _counts_from_zero(column: Column, first: Moment) -> bool:
    """Whether the column is elapsed time written like a clock, which gives no time of day."""
    if first.month_and_day:
        return False
    without_hours = next(filter(None, column.cells)).count(":") < 2
    return without_hours or (first.seconds or 0) < 1 or "elapsed" in column.name.lower()


def _epoch_start(seconds: float, unit_s: float) -> Start:
    if unit_s == SECONDS_PER_DAY:
        start = _SPREADSHEET_DAY_ZERO + timedelta(seconds=round(seconds, 3))
        return Start(start.time(), start.date())
    start = datetime.fromtimestamp(round(seconds, 3), UTC)
    return Start(start.time(), start.date(), 0)

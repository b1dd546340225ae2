"""What each column of a table is: a clock, a time, a counter, or values."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from workstation.arrays import Floats
from workstation.recording.channels import Channel, is_other_unit, says_ecg
from workstation.recording.characters import one_line
from workstation.recording.moments import Moment, read_moment
from workstation.recording.text.cells import (
    SPACES,
    UNSEPARATED,
    NumberStyle,
    is_number,
    split,
    trimmed,
    unit_in,
)
from workstation.recording.text.layout import Layout
from workstation.recording.text.preamble import Preamble, read_preamble, states_a_fact
from workstation.recording.units import millivolts_per

_SECONDS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "秒"), 1.0),
    **dict.fromkeys(("ms", "msec", "msecs", "millis", "milliseconds", "毫秒"), 1e-3),
    **dict.fromkeys(("us", "µs", "μs", "usec", "micros", "microseconds"), 1e-6),
    **dict.fromkeys(("ns", "nsec", "nanos", "nanoseconds"), 1e-9),
    **dict.fromkeys(("min", "minutes"), 60.0),
}
_TIME_HEADING = re.compile(r"time|stamp|elapsed|epoch|zeit|temps|tiempo|时间|время|^ts?$", re.I)
_RAW_UNITS = ("adu", "counts", "no_units", "a.u.")
_BRACKETED = re.compile(r"[(\[{](?:in )?([^()\[\]{}]*)[)\]}]")
_SUFFIXED = re.compile(r"(?:(.*?)(?:[ _/.,-]+(?:in[ _])?|(?<=[a-z])(?=[A-Z])))?([^\W_]+)")
_MOST_HEADING_LINES = 5
_MOSTLY = 0.85  # the share of rows that must agree; it leaves room for lost and damaged ones
_SWITCH_LEVELS = 2  # a column with no more distinct values is a switch, not an ECG


class Role(Enum):
    VALUES = auto()
    CLOCK = auto()
    DATE = auto()
    TIME = auto()
    COUNTER = auto()
    OTHER = auto()


@dataclass(frozen=True, eq=False)
class Column:
    """One column of a table, with its first cells to judge it by."""

    index: int
    name: str
    unit: str
    cells: Sequence[str]

    @cached_property
    def style(self) -> NumberStyle:
        return NumberStyle.of(self.cells)

    @cached_property
    def always_filled(self) -> bool:
        return sum(map(bool, self.cells)) > _MOSTLY * len(self.cells)

    @cached_property
    def grouped_with_points(self) -> bool:
        return self.style.whole and any("." in cell for cell in self.cells)

    @cached_property
    def values(self) -> Floats:
        """The numbers among its first cells."""
        values: Floats = np.array([self.style.value(cell) for cell in self.cells])
        return values[np.abs(values) < 1e30]

    @cached_property
    def first_moment(self) -> Moment | None:
        first = next(filter(None, self.cells), "")
        return None if is_number(first) else read_moment(first)

    @property
    def named_as_time(self) -> bool:
        return bool(_TIME_HEADING.search(self.name) or (not self.name and self.seconds_per_unit))

    @property
    def seconds_per_unit(self) -> float | None:
        return _SECONDS_PER_UNIT.get(self.unit.lower())

    @cached_property
    def role(self) -> Role:
        if self.first_moment:
            return Role.DATE if self.first_moment.seconds is None else Role.CLOCK
        steps = np.diff(self.values)
        moves = steps[steps != 0]
        could_time = self.named_as_time or self.always_filled  # not so a short list of RR intervals
        if len(moves) >= 3 and could_time and not millivolts_per(self.unit):
            stated_time = self.seconds_per_unit or self.values[0] > 1e9
            if np.mean(steps == 1) > _MOSTLY and not stated_time:
                return Role.COUNTER
            # Between its beats an ECG may creep one way, but it comes back.
            one_way = abs(moves.sum()) > np.abs(moves).sum() / 2
            steady = np.mean(np.sign(moves) == np.sign(np.median(moves))) > 0.98
            if (one_way and (steady or self.named_as_time)) or (steady and self.named_as_time):
                return Role.TIME
        if self.named_as_time and len(self.values) and not millivolts_per(self.unit):
            return Role.TIME
        return Role.VALUES if len(self.values) or not any(self.cells) else Role.OTHER


def read_columns(layout: Layout) -> tuple[tuple[Column, ...], Preamble]:
    names, units, above = _headings(layout)
    preamble = read_preamble(above)
    if len(preamble.headings) >= len(names) - 1 > 0:
        names = [*preamble.headings, ""]
    columns = []
    for index, cells in enumerate(zip(*layout.rows, strict=True)):
        name, unit = _name_and_unit(names[index])
        stated = (units[index], unit, unit_in(cells[0]))
        known = next(filter(_is_unit, stated), units[index] or unit)
        columns.append(Column(index, name, known, cells))
    while not (columns[-1].name or any(columns[-1].cells)):  # each line ends with a separator
        columns.pop()
    return tuple(columns), preamble


def channels_of(columns: Sequence[Column], preamble: Preamble) -> list[Channel]:
    """A channel for every column, so that a channel's number is its column's."""
    valued = [column for column in columns if column.role is Role.VALUES and len(column.values)]
    varied = [
        column
        for column in valued
        if len(np.unique(column.values)) > _SWITCH_LEVELS
        and 2 * len(column.values) > len(column.cells)
    ]
    likely, sensors = varied or valued, dict(preamble.sensors)
    channels = []
    for column in columns:
        name, sensor = column.name, sensors.get(column.name, "")
        if not name:
            # stays English: a channel's name, which --leads takes and a study stores
            name = (preamble.lead or "ECG") if likely == [column] else f"Column {column.index + 1}"
        # A lead that is off at the start is flat or empty there, but its heading tells.
        plausible = column in likely or (column.role is Role.VALUES and says_ecg(Channel(name)))
        wrong_sensor = bool(sensors) and not re.search("ecg|raw|custom", sensor, re.I)
        unit = column.unit or preamble.unit
        unlikely, worded = wrong_sensor or not plausible, column.role is Role.OTHER
        channels.append(Channel(name, unit, None, sensor, unlikely, worded))
    return channels


def _headings(layout: Layout) -> tuple[list[str], list[str], list[str]]:
    """The row of names, the row of units below it, and the other lines above the table."""
    blank = [""] * len(layout.rows[0])
    above = [line for line in layout.above if re.search(r"[^\s,;|\"=_-]", line)]
    rows = [_heading_row(line, layout) for line in above[-_MOST_HEADING_LINES:]]
    # The first row of samples may be damaged, and must not pass for headings then.
    while len(rows) > 1 and rows[-1] and rows[-2] and _holds_samples(rows[-1]):
        rows.pop()
        above.pop()
    numbers = [cell for cell in (rows and rows[-1]) or () if is_number(cell)]
    numbered = [str(number) for number in range(len(numbers) + 1)]
    if not rows or rows[-1] is None or numbers not in (numbered[:-1], numbered[1:]):
        return blank, blank, above
    if len(rows) > 1 and rows[-2] and _are_units(rows[-1]):
        return rows[-2], [cell.strip("()[]") for cell in rows[-1]], above[:-2]
    return rows[-1], blank, above[:-1]


def _holds_samples(cells: Sequence[str]) -> bool:
    return any(is_number(cell) or re.search(r"\d[.:]\d| -\d", cell) for cell in cells)


def _heading_row(line: str, layout: Layout) -> list[str] | None:
    width, bare = len(layout.rows[0]), line.strip(" ").lstrip("#% ")
    if states_a_fact(line) or line.lower().startswith(("sep=", '"sep=')):
        return None
    if layout.separator == SPACES:
        cells = [trimmed(cell) for cell in re.split(r"\s{2,}|\t", bare.strip())]
        if len(cells) != width:
            cells = split(re.sub(r"(?<!\s)\s++(?=[(\[])", "", bare), SPACES)
    else:
        cells = split(bare, layout.separator)
    if layout.separator == UNSEPARATED and re.search(r"[,;\t:=]\s*\w|^#.*header", line, re.I):
        return None
    filled = max(index for row in layout.rows for index, cell in enumerate(row) if cell)
    if len(cells) <= filled or (filled > 0 and not any(cells[1:])):
        return None
    return [one_line(unicodedata.normalize("NFKC", cell))[:80] for cell in cells + [""] * width][
        :width
    ]


def _are_units(cells: Sequence[str]) -> bool:
    bare = [cell.strip("()[]") for cell in cells if cell]
    known = [
        millivolts_per(cell) or cell.lower() in (*_SECONDS_PER_UNIT, *_RAW_UNITS) for cell in bare
    ]
    return any(known)


def _name_and_unit(heading: str) -> tuple[str, str]:
    for found in _BRACKETED.finditer(heading):
        unit = found[1].strip()
        if _is_unit(unit) or is_other_unit(unit) or unit.lower() in _RAW_UNITS:
            return one_line(heading.replace(found[0], " ")), unit
    if suffixed := _SUFFIXED.fullmatch(heading):
        name, unit = suffixed[1] or "", suffixed[2]
        # "Lead V" and "E-S" are leads, not volts and seconds.
        voltage = millivolts_per(unit) and (unit != "V" or re.search("volt|_V$", heading, re.I))
        if voltage or (unit.lower() in _SECONDS_PER_UNIT and _TIME_HEADING.search(name or "t")):
            return name, unit
    return heading, ""


def _is_unit(text: str) -> bool:
    return millivolts_per(text) is not None or text.lower() in _SECONDS_PER_UNIT

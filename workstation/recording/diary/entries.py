"""Reads a diary's lines into entries: what each says of its time, and its text."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, timedelta
from pathlib import Path

from workstation.recording.characters import encoding_of, is_text, one_line
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.diary import workbook
from workstation.recording.file_bytes import read_head, unreadable
from workstation.recording.model import RecordingError
from workstation.recording.moments import Moment, leading_moment
from workstation.recording.text.cells import UNSEPARATED, NumberStyle, trimmed

_MAX_BYTES = 1 << 20
_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_SERIAL_TIME = re.compile(r"(?P<day>[3-6]\d{4})(?P<part>[.,]\d+)?|0(?P<alone>[.,]\d{3,})")
_WHEN = re.compile(
    r"(?<![a-z])(?:(?:date)?time(?:stamp)?|date|day|when|start|elapsed|(?:uhr)?zeit|datum|tag"
    r"|heure|hora|fecha)(?![a-z])|时间|日期",
    re.I,
)
_NOT_WHEN = re.compile(r"\b(?:end|until|duration|dauer|birth)", re.I)
_ELAPSED = re.compile(r"elapsed|since|offset|from start", re.I)
_SECONDS = re.compile(r"(?<![a-z:])(?:s|secs?|seconds)(?![a-z])", re.I)
_NUMBERING = re.compile(r"#|no\.?|nr\.?|n|id|entry", re.I)
_LONGEST_HEADING = 40

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Entry:
    line: int
    moment: Moment
    day: Moment
    """Its own day or else the last one written: people leave it out until it changes."""
    text: str
    written: str
    """The time as it was typed."""


@dataclass(frozen=True)
class Sheet:
    entries: tuple[Entry, ...]
    untimed_lines: tuple[int, ...]
    elapsed: bool
    warnings: tuple[str, ...] = ()

    @property
    def may_mean_afternoon(self) -> list[int]:
        """The lines such as 2:30, in a diary where nothing shows a 24-hour clock or am and pm."""
        hours = [(entry.moment.seconds or 0) / 3600 for entry in self.entries]
        if max(hours) >= 13 or any(entry.moment.twelve_hour for entry in self.entries):
            return []
        return [e.line for e in self.entries if re.search(r"(?<![\d:.])[1-7][:.]\d\d", e.written)]


def read_entries(path: Path) -> Sheet:
    content = _content(path)
    if content.startswith(workbook.MAGIC):
        sheet = _sheet(_filled(enumerate(workbook.workbook_rows(path, content), 1)))
    else:
        encoding = encoding_of(content)
        sheet = _text_sheet(content.decode(encoding, errors="replace"))
        if not encoding.startswith("utf"):
            guess = (
                f"The diary was read as {encoding}; if its letters look wrong, save it as UTF-8."
            )
            sheet = replace(sheet, warnings=(guess,))
    if not sheet.entries:
        raise RecordingError(
            f"{path} has no line with a time, such as 14:30; give each entry a time and a text."
        )
    return sheet


def _text_sheet(text: str) -> Sheet:
    sheets = [(_sheet(_rows(text, separator)), separator) for separator in "\t;|,"]
    lines = re.split(r"\r\n?|\n", text)

    def merit(sheet: Sheet, separator: str) -> tuple[bool, int]:
        # A separator must be on most entries' lines; otherwise it is only punctuation.
        used = sum(separator in "".join(lines[e.line - 1 : e.line]) for e in sheet.entries)
        return 2 * used > len(sheet.entries), len(sheet.entries)

    sheet, separator = max(sheets, key=lambda pair: merit(*pair))
    unseparated = _sheet(_rows(text, UNSEPARATED))
    separated = merit(sheet, separator)[0] and len(sheet.entries) >= len(unseparated.entries)
    return sheet if separated else unseparated


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise RecordingError(f"Cannot find the diary {path}; check its name and folder.")
        content = read_head(path, _MAX_BYTES + 1)
    except OSError as error:
        raise unreadable(path, error) from error
    readable = not content or content.startswith(workbook.MAGIC) or is_text(content)
    if len(content) > _MAX_BYTES or not readable:
        raise RecordingError(
            f"{path} is not a diary of at most 1 MB; save the sheet as .xlsx or CSV."
        )
    return content


def _rows(text: str, separator: str) -> list[Row]:
    """With the line on which each starts."""
    source = io.StringIO(text, newline=None)
    reader = csv.reader(source, delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    try:
        line = 1
        for cells in reader:
            rows.append((line, cells))
            line = reader.line_num + 1
    except csv.Error:  # a stray quotation mark must not swallow the lines after it
        source.seek(0)
        rows = [(line, content.split(separator)) for line, content in enumerate(source, 1)]
    return _filled(rows)


def _filled(rows: Iterable[Row]) -> list[Row]:
    cleaned = [(line, [one_line(cell) for cell in cells]) for line, cells in rows]
    return [(line, cells) for line, cells in cleaned if any(cells)]


def _sheet(rows: Sequence[Row]) -> Sheet:
    headings, rows = _headed(rows)
    entries, untimed = [], []
    last_day = Moment()
    for line, cells in rows:
        moment, written, text = _moment(cells, headings)
        if moment.names_a_day:
            last_day = moment
        if moment.seconds is not None:
            entries.append(Entry(line, moment, last_day, text, written))
        elif text and (entries or headings) and not cells[0].startswith("#"):
            untimed.append(line)
    when = " ".join(heading for heading in headings if _WHEN.search(heading))
    elapsed = bool(_ELAPSED.search(when) or _SECONDS.search(when))
    return Sheet(tuple(entries), tuple(untimed), elapsed)


def _headed(rows: Sequence[Row]) -> tuple[list[str], Sequence[Row]]:
    """The headings, if any, and the rows below them. A title above may hold a time too."""
    for number, (_, cells) in enumerate(rows):
        if _is_heading(cells):
            return cells, [row for row in rows[number + 1 :] if row[1] != cells]
        first = leading_moment(trimmed(cells[0]))[0]
        if first and first.seconds is not None:
            break
    return [], rows


def _is_heading(cells: Sequence[str]) -> bool:
    named = any(_WHEN.search(cell) and len(cell) < _LONGEST_HEADING for cell in cells)
    undated = not any(re.search(r"\d[:./-]\d|^\d", cell) for cell in cells)
    return named and undated and (len(list(filter(None, cells))) > 1 or len(cells) == 1)


def _moment(cells: Sequence[str], headings: Sequence[str]) -> tuple[Moment, str, str]:
    """What a row says of its time, those words, and its other words."""
    moment, written, words = Moment(), [], []
    titled = len(headings) > 1
    # Without headings, a plain time such as 14:30 is preferred to a number that could be one.
    plain = any(leading_moment(trimmed(cell))[0] and ":" in cell for cell in cells)
    for column, cell in enumerate(_with_halves_joined(cells)):
        heading = headings[column] if column < len(headings) else ""
        timely = bool(_WHEN.search(heading) and not _NOT_WHEN.search(heading))
        part, rest = None, cell
        if timely or not titled:
            part, rest = _part(trimmed(cell), heading, loosely=timely or not plain)
        if part and not _adds_to(moment, part, rest):
            part, rest = None, cell
        if part:
            moment = _combined(moment, part)
            written.append(cell.removesuffix(rest).strip())
            rest = rest.lstrip(" ,;:-–")
        numbering = _NUMBERING.fullmatch(heading) or (
            column == 0 and cell.isdigit() and not heading
        )
        if (part and rest) or (not part and cell and not numbering):
            words.append(rest if part else cell)
    return moment, " ".join(written), ", ".join(words)


def _with_halves_joined(cells: Sequence[str]) -> list[str]:
    """Where am or pm has a column of its own."""
    joined = list(cells)
    for column, cell in enumerate(cells[1:]):
        if re.fullmatch(r"[ap]\.?m\.?", cell, re.I) and joined[column][-1:].isdigit():
            joined[column : column + 2] = f"{joined[column]} {cell}", ""
    return joined


def _adds_to(moment: Moment, part: Moment, rest: str) -> bool:
    """A second time, or words that merely start like a date ("sat down"), are text."""
    if part.seconds is not None:
        # A spreadsheet writes a date by itself as its midnight.
        return moment.seconds is None or (moment.seconds == 0 and moment.names_a_day and not rest)
    return not rest and not (moment.month_and_day and part.month_and_day)


def _part(cell: str, heading: str, *, loosely: bool) -> tuple[Moment | None, str]:
    number = NumberStyle().value(cell)
    if _SECONDS.search(heading) and math.isfinite(number):
        return Moment(seconds=number), ""
    if re.fullmatch(r"day|tag", heading, re.I) and re.fullmatch(r"\d\d?", cell):
        return Moment(day_number=int(cell)), ""
    if serial := _SERIAL_TIME.fullmatch(cell):
        fraction = serial["part"] or serial["alone"]
        moment = Moment(
            round(NumberStyle().value(fraction) * SECONDS_PER_DAY) if fraction else None
        )
        if serial["day"]:
            day = _SPREADSHEET_DAY_ZERO + timedelta(days=int(serial["day"]))
            moment = replace(moment, year=day.year, month_and_day=(day.month, day.day))
        return moment, ""
    # A spreadsheet writes a time by itself on its day zero.
    return leading_moment(re.sub(r"^(?:1899|190[04])-\d\d-\d\d[ T]", "", cell), loosely=loosely)


def _combined(moment: Moment, part: Moment) -> Moment:
    blank = Moment()
    stated = (f.name for f in fields(part) if getattr(part, f.name) != getattr(blank, f.name))
    return replace(moment, **{name: getattr(part, name) for name in stated})

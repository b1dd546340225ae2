"""Reads a diary's lines into entries: what each says of its time, and its text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from workstation.language import Text
from workstation.recording.characters import encoding_of, is_text, one_line
from workstation.recording.diary import workbook
from workstation.recording.diary.headings import Heading, is_heading, read_headings
from workstation.recording.diary.lines import Line, read_line
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import read_head, unreadable
from workstation.recording.moments import Moment, leading_moment
from workstation.recording.text.cells import UNSEPARATED, trimmed

_MAX_BYTES = 1 << 20  # far more than any diary; a larger file was chosen by mistake
_OF_A_ZONE = re.compile(r"(?<![a-z])(?:UTC|GMT|CST|IST|(?i:time.?(?:zone|offset)))(?![a-z])")
_ZONE_NOT_USED = Text(
    "The diary names a time zone, but a time without its own offset from UTC is read "
    "as on the patient's watch."
)
_DECORATION = re.compile(r"^[-=*]{2,9} | [-=*]{2,9}$")  # as around a date that heads a day
_SMALL_HOUR = re.compile(r"(?<![\d:.])[1-7][:.]\d\d")

Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Entry:
    """A line that has a time."""

    number: int
    """The number of its line in the file."""
    line: Line
    day: Moment
    """Its own day or else the last one written: people leave it out until it changes."""


@dataclass(frozen=True)
class Sheet:
    """A diary's entries, before they are placed in the recording."""

    entries: tuple[Entry, ...]
    untimed_lines: tuple[int, ...]
    elapsed: bool
    """Whether its times count from the start of the recording."""
    warnings: tuple[str, ...] = ()

    @property
    def may_mean_afternoon(self) -> list[int]:
        """The lines with a time like 2:30, if the diary shows neither a 24-hour clock nor am/pm."""
        moments = [entry.line.moment for entry in self.entries]
        if any(moment.twelve_hour or (moment.seconds or 0) >= 13 * 3600 for moment in moments):
            return []
        return [entry.number for entry in self.entries if _SMALL_HOUR.search(entry.line.written)]


def read_entries(path: Path) -> Sheet:
    content = _content(path)
    if content.startswith(workbook.MAGIC):
        sheet = _sheet(_filled(enumerate(workbook.workbook_rows(path, content), 1)))
    else:
        encoding = encoding_of(content)
        sheet = _text_sheet(content.decode(encoding, errors="replace"))
        if not encoding.startswith("utf"):
            guess = Text(
                "The diary was read as {encoding_name}; "
                "if its letters look wrong, save it as UTF-8.",
                encoding_name=encoding,
            )
            sheet = replace(sheet, warnings=(guess, *sheet.warnings))
    if not sheet.entries:
        raise RecordingError(
            Text(
                "{path} has no line with a time, such as 14:30; give each entry a time and a text.",
                path=path,
            )
        )
    return sheet


def _text_sheet(text: str) -> Sheet:
    """Read a text diary with the separator that fits it best, or with none."""
    separators = [separator for separator in "\t;|" if separator in text] + [","]
    sheets = [(_sheet(_rows(text, separator)), separator) for separator in separators]
    lines = re.split(r"\r\n?|\n", text)

    def merit(sheet: Sheet, separator: str) -> tuple[bool, int]:
        # A separator must be on most entries' lines; otherwise it is only punctuation.
        used = sum(separator in "".join(lines[e.number - 1 : e.number]) for e in sheet.entries)
        return 2 * used > len(sheet.entries), len(sheet.entries)

    sheet, separator = max(sheets, key=lambda pair: merit(*pair))
    unseparated = _sheet(_rows(text, UNSEPARATED))
    separated = merit(sheet, separator)[0] and len(sheet.entries) >= len(unseparated.entries)
    return sheet if separated else unseparated


def _content(path: Path) -> bytes:
    try:
        if not path.is_file():
            raise RecordingError(
                Text("Cannot find the diary {path}; check its name and folder.", path=path)
            )
        content = read_head(path, _MAX_BYTES + 1)
    except OSError as error:
        raise unreadable(path, error) from error
    readable = not content or content.startswith(workbook.MAGIC) or is_text(content)
    if len(content) > _MAX_BYTES or not readable:
        raise RecordingError(
            Text(
                "{path} is not a diary of at most 1 MB; save the sheet as .xlsx or CSV.", path=path
            )
        )
    return content


def _rows(text: str, separator: str) -> list[Row]:
    """The rows of cells, each with the number of the line on which it starts."""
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
    cleaned = [
        (line, [_DECORATION.sub("", one_line(cell)) for cell in cells]) for line, cells in rows
    ]
    return [(line, cells) for line, cells in cleaned if any(cells)]


def _sheet(rows: Sequence[Row]) -> Sheet:
    titles, below = _headed(rows)
    headings = read_headings(titles)
    sheet = _under(headings, below)
    # The time's heading may be in a language that is not known here.
    if not (sheet.entries or any(one.elapsed for one in headings)):
        sheet = _under([], below)
    zoned = any(_OF_A_ZONE.search(cell) for _, cells in rows for cell in cells)
    if zoned and any(entry.line.moment.utc_offset_s is None for entry in sheet.entries):
        return replace(sheet, warnings=(_ZONE_NOT_USED,))
    return sheet


def _under(headings: Sequence[Heading], rows: Sequence[Row]) -> Sheet:
    """The entries in the rows under these headings."""
    lines = [(number, read_line(cells, headings), cells[0]) for number, cells in rows]
    timed = [(number, line) for number, line, _ in lines if line.moment.seconds is not None]
    # A title's time is no entry, unless the entries themselves are written that way.
    time_first = any(not line.inner for _, line in timed) and not headings
    first = next((number for number, line in timed if not (line.may_be_title and time_first)), 0)
    entries, untimed, last_day = [], [], Moment()
    for number, line, first_cell in lines:
        remark = first_cell.startswith("#")
        if line.inner and (number < first or remark):
            continue
        # A date among other words, with no time, may be a date of birth.
        if line.moment.names_a_day and (
            headings or not line.text or line.moment.seconds is not None
        ):
            last_day = line.moment
        if line.moment.seconds is not None:
            entries.append(Entry(number, line, last_day))
        elif line.text and (entries or headings) and not remark:
            untimed.append(number)
    return Sheet(tuple(entries), tuple(untimed), any(entry.line.elapsed for entry in entries))


def _headed(rows: Sequence[Row]) -> tuple[list[str], Sequence[Row]]:
    """The headings, if any, and the rows below them. A title above may hold a time too."""
    for number, (_, cells) in enumerate(rows):
        if is_heading(cells):
            return cells, [row for row in rows[number + 1 :] if row[1] != cells]
        first = leading_moment(trimmed(cells[0]))[0]
        if first and first.seconds is not None:
            break
    return [], rows

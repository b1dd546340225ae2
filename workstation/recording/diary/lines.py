"""One line of a diary: what it says of its time, and its other words."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from itertools import chain, repeat

from workstation.language import Text
from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.diary.headings import Heading, Role
from workstation.recording.diary.hints import with_hints
from workstation.recording.diary.phrases import Phrase, before, inner_phrase, leading_phrase
from workstation.recording.moments import SAYS_UTC, Moment, leading_moment
from workstation.recording.text.cells import NumberStyle, trimmed

_SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
_SERIAL_TIME = re.compile(r"(?P<day>[3-6]\d{4})(?P<part>[.,]\d+)?|0(?P<alone>[.,]\d{3,})")
_HALF = re.compile(r"[ap]\.?m\.?", re.I)
_RANGE = Text("a range of times, so the mark is at its start")
_TIMED_BY_FORM = Text("put at the time of the form, for want of a time of its own")
_DATED_BY_FORM = Text("put at the last such time before the form was sent; add a date to be sure")

Cell = tuple[str, Heading]


@dataclass(frozen=True)
class Line:
    moment: Moment
    written: str
    """The time as it was typed."""
    text: str
    elapsed: bool = False
    """Whether its time counts from the start of the recording."""
    days_back: int = 0
    """How many days before the date in `moment` it happened."""
    remarks: tuple[str, ...] = ()
    """Warnings for the user about how the line was read."""
    inner: bool = False
    """Whether its time follows other words."""
    may_be_title: bool = False
    """Whether it reads like "Printed 10:00" rather than "Dizzy at 10:00"."""


def read_line(texts: Sequence[str], headings: Sequence[Heading]) -> Line:
    cells = list(
        zip(_with_halves_joined(texts, headings), chain(headings, repeat(Heading())), strict=False)
    )
    entered = [(text, replace(of, role=Role.WHEN)) for text, of in cells if of.role is Role.ENTERED]
    cells = [cell for cell in cells if cell[1].role is not Role.ENTERED]
    line = _of_cells(cells, titled=len(headings) > 1)
    if line.moment.seconds is None:
        line = _with_inner_time(line, cells)
    for text, heading in cells:
        if heading.role is Role.END and (end := leading_phrase(trimmed(text), loosely=True)):
            line = replace(line, moment=before(line.moment, end.moment))
    if line.moment.seconds is not None and not line.elapsed:
        # What stands under a heading such as "End" or "Duration" is not a second time.
        apart = [text for text, heading in cells if not _may_be_the_time(heading)]
        words = ", ".join(part for part in line.text.split(", ") if part not in apart)
        moment, remarks = with_hints(line.moment, line.written, words)
        line = replace(line, moment=moment, remarks=(*line.remarks, *remarks))
    return _completed_by_form(line, _of_cells(entered, titled=True)) if entered else line


def _of_cells(cells: Sequence[Cell], *, titled: bool) -> Line:
    """Read the line from the dates and times that its cells begin with."""
    moment, written, words, remarks, elapsed = Moment(), [], [], [], False
    # Without headings, a plain time such as 14:30 is preferred to a number that could be one.
    plain = any(":" in text and leading_moment(trimmed(text))[0] for text, _ in cells)
    for column, (text, heading) in enumerate(cells):
        timely = heading.role is Role.WHEN
        part = (
            _part(trimmed(text), heading, loosely=timely or not plain)
            if timely or not titled
            else None
        )
        if part and _adds_to(moment, part):
            in_utc = Moment(utc_offset_s=0 if SAYS_UTC.search(heading.text) else None)
            moment = moment.with_parts_of(in_utc).with_parts_of(part.moment)
            elapsed |= heading.elapsed or _counted_s(text, heading) is not None
            written.append(part.written)
            words.append(part.rest)
            remarks += [_RANGE] * part.is_range
        elif heading.role is not Role.NUMBER and (column or heading.text or not text.isdigit()):
            words.append(text)
    text = ", ".join(filter(None, words))
    return Line(moment, " ".join(written), text, elapsed, remarks=tuple(remarks))


def _may_be_the_time(heading: Heading) -> bool:
    of_length = re.search(r"durat|dauer|long|last", heading.text, re.I)
    return not (heading.role is Role.END or heading.elapsed or of_length)


def _with_inner_time(line: Line, cells: Sequence[Cell]) -> Line:
    """Look for a time among the words, where no cell begins with one."""
    phrase = inner_phrase(line.text)
    if phrase is None or any(heading.elapsed for _, heading in cells):
        return line
    remarks = [_RANGE] * phrase.is_range
    return Line(
        line.moment.with_parts_of(phrase.moment),
        f"{line.written} {phrase.written}".strip(),
        phrase.rest,
        remarks=tuple(remarks),
        inner=True,
        may_be_title=not phrase.announced,
    )


def _completed_by_form(line: Line, form: Line) -> Line:
    """Fill in a missing time or date from the moment at which the form was sent."""
    own_s, form_s = line.moment.seconds, form.moment.seconds
    if own_s is None and form_s is not None:
        return replace(form, text=line.text, remarks=(_TIMED_BY_FORM,))
    if own_s is None or line.moment.names_a_day or not form.moment.names_a_day:
        return line
    return replace(
        line,
        moment=replace(form.moment, twelve_hour=False).with_parts_of(line.moment),
        days_back=int(form_s is not None and own_s > form_s),
        remarks=(*line.remarks, _DATED_BY_FORM),
    )


def _with_halves_joined(cells: Sequence[str], headings: Sequence[Heading]) -> list[str]:
    """Join am or pm to its time, where it has a column of its own or a column to tick."""
    joined = list(cells)
    for column, cell in enumerate(cells):
        title = headings[column].text if cell and column < len(headings) else ""
        half = next(filter(_HALF.fullmatch, (cell, title)), None)
        timed = [n for n in range(column) if re.search(r"\d[:.]\d\d$|^\d\d?$", joined[n])]
        if half and timed:
            joined[timed[-1]], joined[column] = f"{joined[timed[-1]]} {half}", ""
    return joined


def _adds_to(moment: Moment, part: Phrase) -> bool:
    """Whether the part belongs to the moment.

    A second time does not, and nor do words that merely start like a date ("sat down").
    """
    if part.moment.seconds is not None:
        # A spreadsheet writes a date by itself as its midnight.
        at_midnight = moment.seconds == 0 and moment.names_a_day and not part.rest
        return moment.seconds is None or at_midnight
    return not part.rest and not (moment.month_and_day and part.moment.month_and_day)


def _part(cell: str, heading: Heading, *, loosely: bool) -> Phrase | None:
    if (seconds := _counted_s(cell, heading)) is not None:
        return Phrase(Moment(seconds=seconds), cell, "")
    if heading.elapsed:  # a bare number could be in any unit
        without_hours = re.search(r"(?<![:hm])m+:ss", heading.text, re.I) and cell.count(":") == 1
        return leading_phrase(f"0:{cell}" if without_hours else cell, loosely=False)
    if re.fullmatch(r"day|tag", heading.text, re.I) and re.fullmatch(r"\d\d?", cell):
        return Phrase(Moment(day_number=int(cell)), cell, "")
    if re.fullmatch(r"1\d{9}(?:\d{3}|\.\d+)?", cell) and heading.role is Role.WHEN:
        at = datetime.fromtimestamp(int(cell[:10]), UTC)  # Unix time, in seconds or milliseconds
        return leading_phrase(at.isoformat(), loosely=False)
    if serial := _SERIAL_TIME.fullmatch(cell):
        fraction = serial["part"] or serial["alone"]
        moment = Moment(
            round(NumberStyle().value(fraction[:20]) * SECONDS_PER_DAY) if fraction else None
        )
        if serial["day"]:
            day = _SPREADSHEET_DAY_ZERO + timedelta(days=int(serial["day"]))
            moment = replace(moment, year=day.year, month_and_day=(day.month, day.day))
        return Phrase(moment, cell, "")
    # A spreadsheet writes a time by itself on its day zero.
    return leading_phrase(re.sub(r"^(?:1899|190[04])-\d\d-\d\d[ T]", "", cell), loosely=loosely)


def _counted_s(cell: str, heading: Heading) -> float | None:
    """A number under a heading that gives it a unit of time."""
    seconds = NumberStyle().value(cell) * heading.unit_s
    return seconds if math.isfinite(seconds) else None

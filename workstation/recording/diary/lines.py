"""One line of a diary: what it says of its time, and its other words."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from datetime import date, timedelta

from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.moments import Moment, leading_moment
from workstation.recording.text.cells import NumberStyle, trimmed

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
_MINUTES = re.compile(r"(?<![a-z:])(?:min|mins|minutes)(?![a-z])", re.I)
_LONGEST_HEADING = 40


@dataclass(frozen=True)
class Line:
    moment: Moment
    written: str
    """The time as it was typed."""
    text: str
    elapsed: bool
    """Whether its time counts from the start of the recording."""


def is_heading(cells: Sequence[str]) -> bool:
    named = any(_WHEN.search(cell) and len(cell) < _LONGEST_HEADING for cell in cells)
    undated = not any(re.search(r"\d[:./-]\d|^\d", cell) for cell in cells)
    return named and undated and (len(list(filter(None, cells))) > 1 or len(cells) == 1)


def says_elapsed(headings: Sequence[str]) -> bool:
    return any(map(_ELAPSED.search, headings))


def read_line(cells: Sequence[str], headings: Sequence[str]) -> Line:
    moment, written, words, elapsed = Moment(), [], [], False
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
            elapsed |= bool(_ELAPSED.search(heading) or _counted_s(cell, heading) is not None)
            written.append(cell.removesuffix(rest).strip())
            rest = rest.lstrip(" ,;:-–")
        numbering = _NUMBERING.fullmatch(heading) or (
            column == 0 and cell.isdigit() and not heading
        )
        if (part and rest) or (not part and cell and not numbering):
            words.append(rest if part else cell)
    return Line(moment, " ".join(written), ", ".join(words), elapsed)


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
    if (seconds := _counted_s(cell, heading)) is not None:
        return Moment(seconds=seconds), ""
    if _ELAPSED.search(heading):  # a bare number could be in any unit
        without_hours = re.search(r"(?<![:hm])m+:ss", heading, re.I) and cell.count(":") == 1
        return leading_moment(f"0:{cell}" if without_hours else cell)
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


def _counted_s(cell: str, heading: str) -> float | None:
    """A number under a heading that gives it a unit of time."""
    unit_s = 1 if _SECONDS.search(heading) else 60 if _MINUTES.search(heading) else math.nan
    seconds = NumberStyle().value(cell) * unit_s
    return seconds if math.isfinite(seconds) else None


def _combined(moment: Moment, part: Moment) -> Moment:
    blank = Moment()
    stated = (f.name for f in fields(part) if getattr(part, f.name) != getattr(blank, f.name))
    return replace(moment, **{name: getattr(part, name) for name in stated})

"""Parses dates and times as devices and people write them.

An ambiguous date keeps both readings.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from datetime import date, datetime, time, timedelta

from workstation.recording.clock import SECONDS_PER_DAY

_MONTHS = (
    "jan|jän|ene|gen", "feb|fév|fev", "mar|mär|mrz|mrt", "apr|avr|abr", "may|mai|mag|mei",
    "jun|juin|giu", "jul|juil|lug", "aug|aoû|aou|ago", "sep|set", "oct|okt|ott", "nov",
    "dec|dez|déc|dic",
)  # fmt: skip
_MONTH_ENDING = (
    r"(?:r?uary?|[cz]h?|ch|il|[eiy]|ust|t|t?emb(?:er|re)|ob(?:er|re)|vier|rier|s|let)?\b\.?"
)
_MONTH = rf"(?P<name>{'|'.join(_MONTHS)}){_MONTH_ENDING}"
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_ORDINAL = r"(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)(?![\d:]|[.h]\d| ?[ap]\.?m\b)"
# stays English: a pattern for what diaries say
_HALF = (
    r"(?: ?(?P<half>[ap])\.? ?m\b\.?"
    r"| (?:in the|this|at) (?P<when>morning|afternoon|evening|night)\b)"
)
_NO_QUANTITY = r"(?! ?(?:[mµ]?g|mcg|ml|bpm|k?m|steps|units)\b)"
_DAY_PART = r"(?:(?P<part>上午|下午|晚上|凌晨|早上) ?)?"
_AFTER_NOON = ("p", "下午", "晚上", "afternoon", "evening")
_END = r"(?![\d:])"
_FILLER = re.compile(
    r"(?:[\s,;_'\"\[\]()@~]|T(?=\d)|-(?= )|(?:at|on|about|around|ca|um|uhr|hrs?)\b\.?)*", re.I
)
# CST and IST are left out, as each is the name of several zones.
_ZONE_HOURS = {
    "CET": 1, "CEST": 2, "MEZ": 1, "MESZ": 2, "BST": 1, "EET": 2, "EEST": 3, "MSK": 3, "EST": -5,
    "EDT": -4, "CDT": -5, "MST": -7, "MDT": -6, "PST": -8, "PDT": -7,
}  # fmt: skip
ZONE_NAME = rf"(?-i:{'|'.join(_ZONE_HOURS)})\b"
SAYS_UTC = re.compile(r"(?<![a-z])(?:utc|gmt)(?![a-z]|[-+]\d)", re.I)
_TWO_DIGIT_YEAR_PIVOT = 85  # as in EDF


@dataclass(frozen=True)
class Moment:
    """Whatever a text states of a date and a time. The parts that it leaves out are None."""

    seconds: float | None = None
    """From midnight, or from the start: it may pass 24 hours."""
    year: int | None = None
    month_and_day: tuple[int, int] | None = None
    order_known: bool = True
    """False where `month_and_day` may be the other way round."""
    day_number: int | None = None
    """As in "day 2"."""
    weekday: int | None = None
    utc_offset_s: int | None = None
    twelve_hour: bool = False
    """Whether it says am or pm."""
    seconds_field: tuple[int, int] | None = None
    """Where in the text the seconds and their fraction stand."""

    @property
    def names_a_day(self) -> bool:
        return (self.month_and_day, self.day_number, self.weekday) != (None, None, None)

    @property
    def time(self) -> time | None:
        if self.seconds is None or self.seconds >= SECONDS_PER_DAY:
            return None
        return (datetime.min + timedelta(seconds=self.seconds)).time()

    def with_parts_of(self, other: "Moment") -> "Moment":
        """This moment, with every part that the other states taken from the other."""
        stated = (f.name for f in fields(other) if getattr(other, f.name) != f.default)
        return replace(self, **{name: getattr(other, name) for name in stated})

    def dates(self, day_first: bool | None = None, year: int | None = None) -> tuple[date, ...]:
        """Every date that it can mean. `year` stands in for one that is not written."""
        year = year if self.year is None else self.year
        if self.month_and_day is None or year is None:
            return ()
        written, swapped = self.month_and_day, self.month_and_day[::-1]
        if self.order_known or day_first is False:
            readings = [written]
        else:
            readings = [swapped] if day_first else [written, swapped]
        possible = set()
        for month, day in readings:
            with suppress(ValueError):
                if 1850 < year < 2300:
                    possible.add(date(year, month, day))
        return tuple(sorted(possible))


def read_moment(text: str) -> Moment | None:
    """Parse a text that is a date or time and nothing else; else None."""
    moment, rest = leading_moment(text)
    return None if rest else moment


def leading_moment(text: str, *, loosely: bool = False) -> tuple[Moment | None, str]:
    """The moment that a text starts with, and the rest. `loosely` admits 8.30, 0830 and 8h30."""
    moment, position = Moment(), 0
    unused = [*_PARTS, *(_LOOSE_PARTS if loosely else ())]
    while True:
        filler = _FILLER.match(text, position)
        start = filler.end() if filler else position
        for pattern, read in unused:
            if read is _day and moment.seconds is not None:
                continue  # "14:30 sat down" is not on Saturday
            if (found := pattern.match(text, start)) and (extended := read(moment, found)):
                moment, position = extended, found.end()
                unused = [part for part in unused if part[1] is not read]
                break
        else:
            rest = text[position:] if text[start:] else ""
            return (None, text) if moment == Moment() else (moment, rest)


def _date(moment: Moment, found: re.Match[str]) -> Moment | None:
    groups = found.groupdict()
    year = int(groups["year"]) if groups.get("year") else None
    if year is not None and len(groups["year"]) == 2:
        year += 1900 if year >= _TWO_DIGIT_YEAR_PIVOT else 2000
    if name := groups.get("name"):
        month = next(n for n, names in enumerate(_MONTHS, 1) if re.fullmatch(names, name, re.I))
        return replace(moment, year=year, month_and_day=(month, int(groups["day"])))
    if groups.get("month"):
        return replace(moment, year=year, month_and_day=(int(groups["month"]), int(groups["day"])))
    pair = int(groups["first"]), int(groups["second"])
    return replace(moment, year=year, month_and_day=pair, order_known=False)


def _time(moment: Moment, found: re.Match[str]) -> Moment | None:
    groups = found.groupdict()
    if word := groups.get("word"):
        noon = word.lower() != "midnight"
        return replace(moment, seconds=noon * SECONDS_PER_DAY / 2, twelve_hour=True)
    hour, minute = int(groups.get("hour") or 0), int(groups.get("minute") or 0)
    second = float(re.sub("[,:]", ".", groups.get("second") or "0"))
    half = (groups.get("half") or groups.get("part") or groups.get("when") or "").lower()
    if half and hour <= 12:
        late = half in _AFTER_NOON or (half == "night" and hour % 12 >= 6)
        late &= (half, hour) != ("晚上", 12)
        hour = hour % 12 + 12 * late
    if second >= 61 or (minute >= 60 and "hour" in groups):
        return None
    return replace(
        moment,
        seconds=hour * 3600 + minute * 60 + second,
        twelve_hour=bool(half),
        seconds_field=found.span("second") if groups.get("second") else None,
    )


def _zone(moment: Moment, found: re.Match[str]) -> Moment | None:
    offset_s = int(found["hours"] or 0) * 3600 + int(found["minutes"] or 0) * 60
    signed_s = -offset_s if found["sign"] == "-" else offset_s
    # Without seconds or a date, "10:00-11:00" is a range of times.
    sure = moment.seconds_field or found["utc"] or (moment.year and not re.search(":", found[0]))
    return replace(moment, utc_offset_s=signed_s) if sure and moment.seconds is not None else None


def _named_zone(moment: Moment, found: re.Match[str]) -> Moment | None:
    offset_s = 3600 * _ZONE_HOURS[found[0]]
    return None if moment.seconds is None else replace(moment, utc_offset_s=offset_s)


def _day(moment: Moment, found: re.Match[str]) -> Moment | None:
    if name := found["weekday"]:
        known = (n for n, day in enumerate(_WEEKDAYS) if re.fullmatch(day, name, re.I))
        return replace(moment, weekday=next(known))
    return replace(moment, day_number=int(found["number"] or found["chinese"]))


_Reader = Callable[[Moment, re.Match[str]], Moment | None]


def _compiled(*parts: tuple[str, _Reader]) -> list[tuple[re.Pattern[str], _Reader]]:
    return [(re.compile(pattern, re.I), read) for pattern, read in parts]


_PARTS = _compiled(
    (rf"(?P<year>\d{{4}})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?){_END}[日.]?", _date),
    (r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?=[T_ ]\d+:)", _date),
    (r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d(?=,? +\d))(?![\d:])", _date),
    (rf"(?P<first>\d\d?)[-/](?P<second>\d\d?)[-/](?P<year>\d{{4}}|\d\d){_END}", _date),
    (rf"(?P<day>\d\d?){_ORDINAL}[-/ ]?(?:of )?{_MONTH}(?:[-/, ]+{_YEAR})?", _date),
    (rf"{_MONTH}[- ]?(?P<day>\d\d?){_END}{_ORDINAL}(?:[-, ]+{_YEAR})?", _date),
    (rf"(?P<minute>\d{{1,5}}):(?P<second>\d\d[.,]\d{{1,9}}){_END}", _time),
    (
        rf"{_DAY_PART}(?P<hour>\d{{1,3}})[:：](?P<minute>\d\d?)"  # noqa: RUF001
        rf"(?:[:：](?P<second>\d\d?(?:[.,:]\d{{1,9}})?))?{_END}{_HALF}?",  # noqa: RUF001
        _time,
    ),
    (
        r"Z\b|(?P<utc>UTC|GMT)?(?:(?P<sign>[-+])(?P<hours>[01]\d|(?<=[CT].)\d):?"
        r"(?P<minutes>00|30|45)?(?(utc)\b|$)|(?(utc)\b(?![-+])|(?!)))",
        _zone,
    ),
    (ZONE_NAME, _named_zone),
    (
        rf"(?P<weekday>{'|'.join(_WEEKDAYS)})(?:s|rs?|(?:s|nes|rs|ur)?day)?\b\.?"
        r"|(?:day|tag|jour|d)[ ]?(?P<number>\d\d?)\b|第(?P<chinese>\d\d?)天",
        _day,
    ),
)  # fmt: skip
_LOOSE_PARTS = _compiled(
    (rf"(?P<first>\d\d?)/(?P<second>\d\d?){_END}(?!/)", _date),
    (r"(?P<day>\d\d?)\.(?P<month>0?\d|1[0-2])(?:\.(?!\d)|(?<=\d\d)(?=,? +\d\d?:\d\d))", _date),
    (r"(?P<month>\d\d?)月(?P<day>\d\d?)日", _date),
    (
        rf"(?P<hour>\d\d?)[.](?P<minute>\d\d)(?:\.(?P<second>\d\d))?{_END}{_NO_QUANTITY}"
        rf"(?:{_HALF}| ?h\b)?",
        _time,
    ),
    (rf"{_DAY_PART}(?P<hour>\d\d?) ?[h时時点] ?(?:(?P<minute>\d\d)分?)?(?![a-z\d半])", _time),
    (rf"(?P<hour>\d\d?)(?P<minute>\d\d)?{_HALF}", _time),
    (rf"(?P<hour>[01]?\d|2[0-4])(?P<minute>\d\d)(?![\d:./,-]){_NO_QUANTITY}(?:h\b)?", _time),
    (r"(?P<hour>\d\d?) ?uhr\b(?: (?P<minute>\d\d)\b)?", _time),
    (r"(?:12 )?(?P<word>noon|midday|midnight)\b", _time),
)

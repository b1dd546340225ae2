"""Times as they stand in a sentence: in a range, or after other words."""

import re
from dataclasses import dataclass, replace

from workstation.recording.clock import SECONDS_PER_DAY
from workstation.recording.moments import Moment, leading_moment

_HALF_DAY_S = SECONDS_PER_DAY / 2
_HALF = r" ?[ap]\.? ?m\b\.?"
_RANGE = re.compile(
    r"(?:\b(?:from|von|(?P<between>between)) )?(?<![\d:./-])"
    rf"(?P<hour>\d\d?)(?P<minutes>(?:(?P<mark>[:.])\d\d){{1,2}})?(?P<half>{_HALF})?"
    r" ?(?:->|[-–—~至到]|to|thru|through|bis|(?(between)and|to)|(?P<until>until|till)) ?"
    rf"(?P<end>\d\d?(?:[:.]\d\d){{0,2}}{_HALF}|\d\d?(?:(?P=mark)\d\d){{1,2}}(?![\d:.])|noon|midnight)",
    re.I,
)
# Within a sentence, a bare 8.30 is a time only after "at".
_SURELY_A_TIME = re.compile(
    rf"\d[:：]\d\d|\d{_HALF}|\d ?uhr|\d[点时]|^(?:at|um|around|about) .*(?:\d[.h]\d\d|noon|night)",  # noqa: RUF001
    re.I,
)
_STARTS = re.compile(r"(?<![a-z\d:./-])(?!sat\b|sun\b)[\w@(\[]", re.I)
_NOT_A_START = re.compile(r"\b(?:for|lasted|lasting|until|till|of|bis|past|to|halb)\W*$", re.I)
_ANNOUNCED = re.compile(r"(?:at|um|around|about|from|between)\b|@", re.I)
_LONGEST_SEARCHED = 500
_AROUND_A_TIME = " ,;:-–"


@dataclass(frozen=True)
class Phrase:
    moment: Moment
    written: str
    """The time as it was typed."""
    rest: str
    """The other words."""
    is_range: bool = False

    @property
    def announced(self) -> bool:
        """Whether a word such as "at" introduces the time."""
        return bool(_ANNOUNCED.match(self.written))


def leading_phrase(text: str, *, loosely: bool) -> Phrase | None:
    """The moment that a text starts with. A range stands for its start."""
    if (found := _RANGE.search(text)) and not _is_utc_offset(found):
        start = (
            found["hour"] + (found["minutes"] or ":00").replace(".", ":") + (found["half"] or "")
        )
        moment, more = leading_moment(text[: found.start()] + start, loosely=loosely)
        end, _ = leading_moment(found["end"], loosely=True)
        if moment and end and not more:
            # "Until 10:30" reads well as the entry's text.
            edge = found.start("until") if found["until"] else found.end()
            rest = text[edge:].lstrip(_AROUND_A_TIME + ")]")
            return Phrase(before(moment, end), text[:edge], rest, is_range=not found["until"])
    moment, rest = leading_moment(text, loosely=loosely)
    written = text.removesuffix(rest).strip()
    return Phrase(moment, written, rest.lstrip(_AROUND_A_TIME)) if moment else None


def inner_phrase(text: str) -> Phrase | None:
    """The first time of day that follows other words, as in "Dizzy at 14:05"."""
    if not re.search(r"\d|noon|night", text, re.I):
        return None
    for start in _STARTS.finditer(text, 1, _LONGEST_SEARCHED):
        words, phrase = text[: start.start()], leading_phrase(text[start.start() :], loosely=True)
        if phrase is None or phrase.moment.time is None or _NOT_A_START.search(words):
            continue
        # Among words, 4/10 is likelier a score of pain than a date.
        if _SURELY_A_TIME.search(phrase.written) and not re.match(
            r"\d\d?/\d\d?\b(?!/)", phrase.written
        ):
            day, undated = _with_day_taken(words)
            rest = f"{undated.rstrip(_AROUND_A_TIME)} {phrase.rest.lstrip(')]. ')}"
            return replace(phrase, moment=day.with_parts_of(phrase.moment), rest=rest.strip())
    return None


def before(start: Moment, end: Moment) -> Moment:
    """The start of a range, in the half of the day that its end's am or pm implies."""
    if start.seconds is None or end.seconds is None or start.twelve_hour or not end.twelve_hour:
        return start
    if not 3600 <= start.seconds < _HALF_DAY_S + 3600:  # it is on the 24-hour clock
        return start
    length_s = (end.seconds - start.seconds) % _HALF_DAY_S
    return replace(start, seconds=(end.seconds - length_s) % SECONDS_PER_DAY, twelve_hour=True)


def _is_utc_offset(found: re.Match[str]) -> bool:
    return re.fullmatch(r"\d\d:\d\d:\d\d-\d\d:\d\d", found[0]) is not None


def _with_day_taken(words: str) -> tuple[Moment, str]:
    """The day that the words begin with, and the rest. "Sat down" names no day."""
    day, rest = leading_moment(words)
    named = day and (day.weekday is None or re.search(r"day|[:,]", words[: -len(rest) + 1], re.I))
    return (day, rest.lstrip(_AROUND_A_TIME)) if day and named else (Moment(), words)

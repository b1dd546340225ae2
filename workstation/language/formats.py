"""Numbers and dates as each language writes them. English keeps the dates of ISO 8601."""

import re
from datetime import date
from functools import cache

from workstation.language.catalogue import ENGLISH, Entry, catalogue_of
from workstation.language.choice import current_language

# stays English: it is what studies store
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
# The patterns are Unicode's (UTS 35). Each catalogue gives its own.
_WHOLE_DATE = Entry("yyyy-MM-dd", context="date pattern")
_DAY_AND_MONTH = Entry("d MMM", context="date pattern")


def local_number(english: str, language: str) -> str:
    """Exchange the decimal point and the commas between thousands. No digit changes."""
    return english.translate(_separators(language))


@cache
def _separators(language: str) -> dict[int, str]:
    from babel.numbers import get_decimal_symbol, get_group_symbol

    return {ord("."): get_decimal_symbol(language), ord(","): get_group_symbol(language)}


def local_date(day: date, spec: str, language: str) -> str:
    """Like `format(day, spec)`, with "%Y-%m-%d" and "%b" in the language's own way.

    "%b" stands for the day and the month together, as their order differs between languages.
    """
    patterns = {"%Y-%m-%d": _WHOLE_DATE, "%b": _DAY_AND_MONTH}
    return "".join(
        _patterned(day.year, day.month, day.day, patterns[part], language)
        if part in patterns
        else part and format(day, part)
        for part in re.split("(%Y-%m-%d|%b)", spec or "%Y-%m-%d")
    )


@cache
def _patterned(year: int, month: int, day: int, pattern: Entry, language: str) -> str:
    from babel.dates import format_date

    return format_date(date(year, month, day), catalogue_of(language).template(pattern), language)


def iso_date(typed: str) -> str:
    """Rewrite a date that was typed in the current language's pattern as 2026-03-28.

    Whatever else was typed, such as a time after the date, stays as it is.
    """
    if (language := current_language()) == ENGLISH:
        return typed
    fields = {"y": r"(?P<y>\d{4})", "M": r"(?P<M>\d\d?)", "d": r"(?P<d>\d\d?)"}
    parts = re.findall(r"y+|M+|d+|.", catalogue_of(language).template(_WHOLE_DATE))
    pattern = "".join(fields.get(part[0]) or re.escape(part) for part in parts)
    return re.sub(
        rf"(?<!\d){pattern}(?!\d)", lambda at: f"{at['y']}-{at['M']:0>2}-{at['d']:0>2}", typed
    )

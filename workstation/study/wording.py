"""Quantities as the window, paper and the audit trail write them."""

import math

from workstation.language import Text, derived_text, numeral

DASH = "–"
"""What could not be measured. It is never written as a zero."""

_UNITS = {
    "ms": Text("ms", context="unit"),
    "ms²": Text("ms²", context="unit"),
    "s": Text("s", context="unit"),
    "min": Text("min", context="unit"),
    "h": Text("h", context="unit"),
    "bpm": Text("bpm", context="unit"),
    "Hz": Text("Hz", context="unit"),
    "µV": Text("µV", context="unit"),
    "mV": Text("mV", context="unit"),
    "mm": Text("mm", context="unit"),
    "mm/s": Text("mm/s", context="unit"),
    "mm/mV": Text("mm/mV", context="unit"),
}
_SEXES = (
    Text("F", context="sex"),
    Text("M", context="sex"),
    Text("female"),
    Text("male"),
    Text("other", context="sex"),
)


def sex_text(sex: str) -> str:
    """Translatable if it is one of the words that files and the patient form use."""
    return next((word for word in _SEXES if word == sex), sex)


def in_sentence(title: str) -> Text:
    """Without its capital, unless it begins with an abbreviation such as VT."""
    return derived_text(_without_capital, title)


def _without_capital(title: str) -> str:
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]


def capitalized(text: str) -> Text:
    return derived_text(_with_capital, text)


def _with_capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def with_minus(number: str) -> Text:
    """A true minus sign in place of the hyphen."""
    return derived_text(str.replace, number, "-", "−")


def unit_text(unit: str) -> str:
    """A unit's symbol, which Russian writes in its own letters."""
    return _UNITS.get(unit, unit)


def with_unit(value: str, unit: str) -> str:
    """A written number or range, and its unit if it has one."""
    return Text("{value} {unit}", value=value, unit=unit_text(unit)) if unit else value


def figure(value: float | None, decimals: int = 0, unit: str = "") -> str:
    """A number and its unit, or a dash if there is no number."""
    if value is None or not math.isfinite(value):
        return DASH
    digits = numeral(value, f"z,.{decimals}f")
    digits = with_minus(digits) if value < 0 else digits
    return with_unit(digits, unit)


def signed(value: float, decimals: int = 0) -> str:
    """With a plus or a minus. Zero has no sign."""
    text = figure(value, decimals)
    is_positive = math.isfinite(value) and round(value, decimals) > 0
    return Text("+{value}", value=text) if is_positive else text


def lasting(seconds: float) -> str:
    """A duration in its two largest units, such as "3 min 20 s"."""
    if seconds < 59.95:
        return Text("{seconds:.1f} s", seconds=seconds)
    if round(seconds) < 3600:
        whole, rest = divmod(round(seconds), 60)
        if rest:
            return Text("{minutes:d} min {seconds:d} s", minutes=whole, seconds=rest)
        return Text("{minutes:d} min", minutes=whole)
    hours, rest = divmod(round(seconds / 60), 60)
    if rest:
        return Text("{hours:d} h {minutes:d} min", hours=hours, minutes=rest)
    return Text("{hours:d} h", hours=hours)


def share(percent: float) -> str:
    """Something that occurred is never rounded to none, nor a part to the whole."""
    if 0 < percent < 0.1:
        return Text("under 0.1 %")
    if 99.9 < percent < 100:
        return Text("over 99.9 %")
    return Text("{percent:.1f} %", context="share", percent=percent)


def short_share(percent: float) -> str:
    """`share` for a narrow place: no per cent sign, and "<" or ">" in place of a word."""
    if 0 < percent < 0.1:
        return Text("<{limit}", limit=0.1)
    return Text(">{limit}", limit=99.9) if 99.9 < percent < 100 else numeral(percent, ".1f")


def percent(value: float | None) -> str:
    return DASH if value is None else share(value)


def minutes(seconds: float) -> str:
    """Something that occurred is never rounded to none."""
    if 0 < seconds < 3:
        return Text("<{least}", least=0.1)
    return numeral(seconds / 60, ",.1f") if seconds else "0"

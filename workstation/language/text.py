"""English strings that can be said again in another language."""

from collections.abc import Callable, Iterable
from datetime import date
from numbers import Real
from string import Formatter
from typing import Any, Self

from workstation.language.catalogue import ENGLISH, Entry, catalogue_of
from workstation.language.choice import current_language
from workstation.language.formats import MONTHS, local_date, local_number


class Text(str):
    """The English of a template, filled in as by `str.format`.

    With a `plural`, the value `n` chooses the form. Values that are numbers, dates, other `Text`s
    or errors follow the language too; plain strings, such as a user's words, never do. Any method
    of `str` gives a plain string, which can no longer be translated.
    """

    _recipe: tuple[Any, ...]

    def __new__(
        cls, template: str, plural: str = "", /, context: str = "", **values: object
    ) -> Self:
        english = plural if plural and values["n"] != 1 else template
        for name, value in values.items():
            if isinstance(value, BaseException):
                values[name] = str(value)  # an error would keep its whole stack alive
        return cls._made(english.format_map(values), (template, plural, context, values))

    @classmethod
    def _made(cls, english: str, recipe: tuple[Any, ...]) -> Self:
        text = str.__new__(cls, english)
        text._recipe = recipe
        return text

    @property
    def english(self) -> str:
        """As a plain string."""
        return str.__str__(self)

    def in_language(self, language: str) -> str:
        """`translated` is the way to call this, and never for English."""
        template, plural, context, values = self._recipe
        entry, count = Entry(template, plural, context), int(values["n"]) if plural else 1
        translation = catalogue_of(language).template(entry, count)
        return _LocalFormatter(language).vformat(translation, (), values)

    def __str__(self) -> str:
        return self  # so that `str(error)` can still be translated

    def __reduce__(self) -> tuple[Any, ...]:
        return self._made, (self.english, self._recipe)


class _Derived(Text):
    def in_language(self, language: str) -> str:
        function, parts = self._recipe
        return str(function(*(translated(part, language) for part in parts)))


class _LocalFormatter(Formatter):
    def __init__(self, language: str) -> None:
        self._language = language

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Text):
            return format(value.in_language(self._language), format_spec)
        if isinstance(value, date):
            return local_date(value, format_spec, self._language)
        english = format(value, format_spec)
        return local_number(english, self._language) if isinstance(value, Real) else english


def translated(text: str | BaseException, language: str = "") -> str:
    """A `Text` or an error in the current language, or in that given. A plain string stays."""
    text, language = str(text), language or current_language()
    if not isinstance(text, Text):
        return text
    return text.english if language == ENGLISH else text.in_language(language)


def tr(template: str, plural: str = "", /, context: str = "", **values: object) -> str:
    """`Text`, shown at once. Not for constants, as the language is not yet known at import."""
    return translated(Text(template, plural, context, **values))


def derived_text(function: Callable[..., str], *parts: str) -> Text:
    """What the function makes of the parts, once they are in the reader's language."""
    english = function(*(translated(part, ENGLISH) for part in parts))
    return _Derived._made(english, (function, parts))


SEPARATORS = {
    " ": Text("{first} {second}", context="two sentences", first="", second=""),
    ", ": Text("{first}, {second}", context="a list", first="", second=""),
    "; ": Text("{first}; {second}", context="a list", first="", second=""),
}


def join_text(separator: str, parts: Iterable[str]) -> Text:
    """`separator.join(parts)` for whole sentences or the items of a list. Empty parts drop out.

    A space, a comma and a semicolon become the language's own.
    """
    return derived_text(_join, SEPARATORS.get(separator, separator), *filter(None, parts))


def _join(separator: str, *parts: str) -> str:
    return separator.join(parts)


def numeral(value: float, spec: str = "g") -> Text:
    """`format(value, spec)`, with the language's decimal sign and its groups of thousands."""
    return Text._made(format(value, spec), (f"{{value:{spec}}}", "", "", {"value": value}))


def day_and_month(day: date) -> Text:
    """Such as "3 Mar". Python's own "%b" would follow the system, and not the reader."""
    return Text._made(f"{day.day} {MONTHS[day.month - 1]}", ("{day:%b}", "", "", {"day": day}))

"""Translates English that was read back from a file, by finding the template that it came from.

A study stores its warnings and its audit trail in English, whatever the language of the window.
Digits are copied and never computed. What is not recognised stays English.
"""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property, lru_cache
from string import Formatter

from workstation.language.catalogue import Entry, catalogue_of
from workstation.language.formats import MONTHS, local_date, local_number
from workstation.language.text import SEPARATORS, Text, translated

_NUMBER = r"[-+−]?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[-+]\d+)?"
_TIME = r"((?: \d\d:\d\d(?::\d\d)?)?)"
_LEAP_YEAR = 2000
_BREAKS = {"\n": "\n", " ": r"(?<=\.) ", " · ": " · ", "; ": "; ", ", ": ", "}
# Trying every reading takes time that grows steeply with length. No stored text is so long.
_LONGEST, _MOST_SENTENCES = 2000, 8
# A shorter template fits unrelated sentences by chance, so it counts only if all its values are
# recognised too. A longer one may hold words that are not ours, such as the system's error.
_FEWEST_TELLING_WORDS = 3


class _Stored(Text):
    def in_language(self, language: str) -> str:
        with suppress(RecursionError):  # a server's answer may nest like hundreds of templates
            if len(self) <= _LONGEST:
                return _reading(self.english, language).text
        return self.english


def stored_text(english: str) -> Text:
    """The product's own words, read back from a file. Never pass what a user has typed."""
    return english if isinstance(english, Text) else _Stored._made(english, ())


@dataclass(frozen=True)
class _Reading:
    letters_left: int
    """How many were copied and not translated. The reading with the fewest wins."""
    text: str
    is_whole: bool = True
    """Whether no English word is left, but for a user's own."""
    templates: int = 0
    """How many it is made of. Of equal readings, the simplest wins."""


@dataclass(frozen=True)
class _Form:
    """The singular or the plural of an entry."""

    entry: Entry
    english: str

    @cached_property
    def fixed_part(self) -> str:
        return max((part[0] for part in Formatter().parse(self.english)), key=len, default="")

    @cached_property
    def word_count(self) -> int:
        return len(re.findall("[A-Za-z]+", re.sub("{.*?}", "", self.english)))

    @cached_property
    def pattern(self) -> re.Pattern[str]:
        pattern, named = "", set()
        for fixed, name, spec, _ in Formatter().parse(self.english):
            pattern += re.escape(fixed)
            if name:
                numeric = name == "n" or (spec and "%" not in spec[:-1])
                value = f"(?P<{name}>{_NUMBER if numeric else '.*?'})"
                pattern += f"(?P={name})" if name in named else value
                named.add(name)
        return re.compile(pattern, re.DOTALL)

    def holds_users_words(self, name: str) -> bool:
        """By convention they stand in quotes, or their placeholder is a path or a name.

        A quoted title of our own is therefore written with a colon, as “{title:}”.
        """
        return name.endswith(("path", "name", "names")) or f"“{{{name}}}”" in self.english


@cache
def _forms(language: str) -> list[_Form]:
    """In order of preference. One that begins with its own words is the likelier whole sentence."""
    entries = catalogue_of(language).translations
    forms = (_Form(one, form) for one in entries for form in (one.template, one.plural))
    return sorted(
        (form for form in forms if form.fixed_part.strip()),
        key=lambda one: (
            one.english.startswith("{"),
            -len(one.fixed_part),
            not one.entry.plural,
            one.entry.context,
        ),
    )


@lru_cache(maxsize=8192)  # the study list shows the same few findings in thousands of rows
def _reading(english: str, language: str) -> _Reading:
    if re.fullmatch(_NUMBER, english):
        return _Reading(0, local_number(english, language))
    if len(english) == 1 and english.isupper():  # a class of beats, though V is volts too
        return _as_it_is(english)
    with suppress(ValueError):  # it only looks like a date
        if found := re.fullmatch(rf"(\d{{4}}-\d\d-\d\d){_TIME}", english):
            return _Reading(0, local_date(date.fromisoformat(found[1]), "", language) + found[2])
        if found := re.fullmatch(rf"(\d\d?) ([A-Z][a-z][a-z]){_TIME}", english):
            day = date(_LEAP_YEAR, MONTHS.index(found[2]) + 1, int(found[1]))
            return _Reading(0, local_date(day, "%b", language) + found[3])
    readings = [*_by_template(english, language), *_in_parts(english, language)]
    if not readings and english[:1].isalpha():  # a title within a sentence, or the reverse
        change = str.upper if english[0].isupper() else str.lower
        readings = [
            replace(one, text=change(one.text[:1]) + one.text[1:])
            if one.text[1:2].islower()
            else one
            for one in _by_template(english[0].swapcase() + english[1:], language)
        ]
    return min(
        readings, key=lambda one: (one.letters_left, one.templates), default=_as_it_is(english)
    )


def _as_it_is(english: str, is_users: bool = False) -> _Reading:
    is_whole = is_users or not re.search(r"\b[A-Za-z][a-z]+\b", english)
    return _Reading(sum(map(str.isalpha, english)), english, is_whole)


def _by_template(english: str, language: str) -> Iterator[_Reading]:
    for form in _forms(language):
        if form.fixed_part in english and (found := form.pattern.fullmatch(english)):
            values = {
                name: _as_it_is(value, is_users=True)
                if form.holds_users_words(name)
                else _reading(value, language)
                for name, value in found.groupdict().items()
            }
            count = int(re.sub(r"\D", "", found["n"])) if "n" in values else 1
            template = catalogue_of(language).template(form.entry, count)
            text = "".join(
                fixed + (values[name].text if name in values else str(count) if name else "")
                for fixed, name, _, _ in Formatter().parse(template)
            )
            reading = _made_of(text, values.values(), templates=1)
            if reading.is_whole or form.word_count >= _FEWEST_TELLING_WORDS:
                yield reading


def _in_parts(english: str, language: str) -> Iterator[_Reading]:
    """As sentences or items that were joined. A user's words in quotes are never split."""
    for separator, where in _BREAKS.items():
        parts = re.split(f"{where}(?![^“]*”)", english)
        # A template may hold two sentences, so these are also split at one place at a time.
        halves = [
            [" ".join(parts[:n]), " ".join(parts[n:])]
            for n in range(1, len(parts))
            if separator == " " and len(parts) <= _MOST_SENTENCES
        ]
        for split in halves or [parts] * (len(parts) > 1):
            readings = [_reading(part, language) for part in split]
            local = translated(SEPARATORS.get(separator, separator), language)
            reading = _made_of(local.join(one.text for one in readings), readings)
            if reading.is_whole or separator not in (", ", "; "):  # never half of a sentence
                yield reading


def _made_of(text: str, parts: Collection[_Reading], templates: int = 0) -> _Reading:
    left = sum(part.letters_left for part in parts)
    templates += sum(part.templates for part in parts)
    return _Reading(left, text, all(part.is_whole for part in parts), templates)

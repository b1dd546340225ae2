"""Reads the gettext catalogue of each language. Babel is imported only when one is needed."""

import gettext
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from workstation.bundled import resource_path

ENGLISH = "en"
"""The language of the source. It has no catalogue."""


@dataclass(frozen=True)
class Entry:
    """One template of the source. `context` tells apart equal words with different meanings."""

    template: str
    plural: str = ""
    context: str = ""


@dataclass(frozen=True, eq=False)
class Catalogue:
    language: str
    translations: dict[Entry, tuple[str, ...]]
    """One string, or one for each plural form."""
    plural_form: Callable[[int], int]

    def template(self, entry: Entry, count: int = 1) -> str:
        """The translation that suits the count, or the English if there is none."""
        if forms := self.translations.get(entry):
            return forms[self.plural_form(abs(count)) if entry.plural else 0]
        return entry.plural if entry.plural and count != 1 else entry.template


def catalogue_folder() -> Path:
    return resource_path("languages")


def languages() -> list[str]:
    """The codes of English and of every language that has a catalogue."""
    return [ENGLISH, *sorted(path.stem for path in catalogue_folder().glob("*.po"))]


def own_name(language: str) -> str:
    """What the language's readers call it, such as "Русский"."""
    from babel import Locale

    return (Locale.parse(language).display_name or language).capitalize()


@cache
def catalogue_of(language: str) -> Catalogue:
    """Entries that are empty or marked as fuzzy are left out."""
    from babel.messages.pofile import read_po

    with (catalogue_folder() / f"{language}.po").open("rb") as file:
        messages = read_po(file, language)
    translations = {
        Entry(*as_tuple(message.id), context=message.context or ""): forms  # type: ignore[misc]
        for message in messages
        if message.id and not message.fuzzy and all(forms := as_tuple(message.string or ""))
    }
    return Catalogue(language, translations, gettext.c2py(messages.plural_expr))


def as_tuple(forms: str | tuple[str, ...] | list[str]) -> tuple[str, ...]:
    """Babel gives a string for an entry without plural forms, and a sequence for one with them."""
    return (forms,) if isinstance(forms, str) else tuple(forms)

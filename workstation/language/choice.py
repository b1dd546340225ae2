"""Which language text is shown in: the window's, unless a document is being written in another."""

import ctypes
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from locale import windows_locale

from workstation.errors import HolterError
from workstation.language.catalogue import ENGLISH, languages

_default = ENGLISH
_of_this_thread: ContextVar[str] = ContextVar("language")


def current_language() -> str:
    """The code of the language in which this thread shows text."""
    return _of_this_thread.get(_default)


def set_default_language(language: str) -> None:
    """Set the language of every thread that is not within `speaking`."""
    global _default
    _default = known_language(language)


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Show text in this language, in this thread only."""
    token = _of_this_thread.set(known_language(language))
    try:
        yield
    finally:
        _of_this_thread.reset(token)


def system_language(preferred: Iterable[str] | None = None) -> str:
    """The first of these locales, such as "ru_RU" or "zh-Hans-CN", that we have; else English.

    By default they come from the environment, in gettext's order, or else from Windows.
    """
    if preferred is None:
        names = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
        preferred = next(filter(None, map(os.environ.get, names)), "").split(":")
        if sys.platform == "win32" and preferred == [""]:
            preferred = [windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")]
    known = languages()
    for locale in preferred:
        whole = locale.partition(".")[0].replace("-", "_")
        for code in (whole, whole.partition("_")[0]):
            if code in known:
                return code
    return ENGLISH


def known_language(language: str) -> str:
    """Give the code back, or refuse it if there is no such catalogue."""
    if language != ENGLISH and language not in (known := languages()):
        from workstation.language.text import Text  # it imports this module

        raise HolterError(
            Text(
                "There is no language “{typed}”; choose from {codes}.",
                typed=language,
                codes=", ".join(known),
            )
        )
    return language

"""The buttons that choose the language of a PDF."""

from collections.abc import Callable

from workstation.gui.style.controls import Choice
from workstation.language import languages, own_name


def language_choice(language: str, on_change: Callable[[str], object]) -> Choice[str]:
    return Choice({code: own_name(code) for code in languages()}, language, on_change)

"""Marks the stored English that is the product's own, so that it is translated when read back."""

from typing import Annotated

from workstation.language import Text, derived_text, stored_text

OwnWords = Annotated[str, "ours"]
"""The type of a stored field that the product wrote. The codec reads it with `stored_text`."""

_STAND_IN = "\N{OBJECT REPLACEMENT CHARACTER}"


def stored_text_quoting(english: str, users_words: str) -> Text:
    """Like `stored_text`, for a sentence that quotes a user where it might quote one of our titles.

    The English alone cannot tell an event that the operator named “Pause” from a pause.
    """
    masked = english.replace(f"“{users_words}”", f"“{_STAND_IN}”")
    return derived_text(_restored, stored_text(masked), users_words)


def _restored(text: str, users_words: str) -> str:
    return text.replace(_STAND_IN, users_words)

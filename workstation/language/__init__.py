"""Text in the reader's language. The catalogues are in resources/languages.

A `Text` is an ordinary English string that also remembers its template and values. Whatever is
stored, exported or compared is therefore English in every language. Only the window, paper and
the command line's failures translate, with `translated`, or with `tr` for a template of their own.
"""

from workstation.language.catalogue import ENGLISH, languages, own_name
from workstation.language.choice import (
    current_language,
    known_language,
    set_default_language,
    speaking,
    system_language,
)
from workstation.language.formats import iso_date
from workstation.language.recognition import stored_text
from workstation.language.text import (
    Text,
    day_and_month,
    derived_text,
    join_text,
    numeral,
    tr,
    translated,
)

__all__ = [
    "ENGLISH",
    "Text",
    "current_language",
    "day_and_month",
    "derived_text",
    "iso_date",
    "join_text",
    "known_language",
    "languages",
    "numeral",
    "own_name",
    "set_default_language",
    "speaking",
    "stored_text",
    "system_language",
    "tr",
    "translated",
]

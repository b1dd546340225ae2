"""Text in the reader's language. The catalogues are in resources/languages.

A `Text` is an ordinary English string that also remembers its template and values. Whatever is
stored, exported or compared is therefore English in every language. Only the window, paper and
the command line's failures translate, with `translated`, or with `tr` for a template of their own.

- Write whole sentences. A placeholder holds a number, a time, a name, or an item that stands
  after a colon or in a list. Pass numbers and dates as values, so that they follow the language.
- Russian uses the singular form for 21 too. Wording that suits only one needs its own template.
- Give a `context` to a short word that has two meanings, or that needs a shorter translation.
- An f-string or a method of `str` gives plain English. Use `join_text` or `derived_text`.
- English that was read back from a study goes through `stored_text`, which finds its template by
  its wording. If you change a stored sentence, older studies show theirs in English.
- A test finds words that are not marked. For a keyword or a key, add the comment
  "# stays English", with the reason.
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

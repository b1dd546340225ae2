"""Where a line may end: at a space, or between Chinese characters (GB/T 15834, 5.1)."""

import re
from unicodedata import category, east_asian_width

from workstation.paper.direction import MARKS

_OPENING, _CLOSING = ("Ps", "Pi"), ("Pe", "Pf", "Po", "Pd")
# A number keeps its unit, and a dash at the start of a line could pass for a minus sign.
_UNBROKEN_SPACE = re.compile(r" —|(?<=\d) (%|[^\W\d]{1,3}\b)")


def is_wide(character: str) -> bool:
    """Whether it is a Chinese, Japanese or Korean character, or their punctuation."""
    return east_asian_width(character) in ("W", "F")


def last_break(line: str, fitting: int) -> int:
    """How many characters the first line takes, if at most `fitting` have room.

    A word that fills the line alone is cut where the room ends.
    """
    for cut in range(fitting, 0, -1):
        if _may_break(line[cut - 1], line[cut]) and not _UNBROKEN_SPACE.match(line, cut):
            return cut if line[:cut].strip(MARKS) else fitting
    return fitting


def unbreakable_parts(text: str) -> list[str]:
    """The words, and in Chinese the characters with their punctuation."""
    marked = (
        f"{before}\n" if _may_break(before, after) else before
        for before, after in zip(text, f"{text[1:]} ", strict=False)
    )
    return [part.strip(" ") for part in "".join(marked).splitlines()]


def _may_break(before: str, after: str) -> bool:
    if after == " ":
        return True
    # A number keeps the unit that follows it, as in 3秒.
    if category(before) in _OPENING or category(after) in _CLOSING or before.isdigit():
        return False
    return is_wide(before) or is_wide(after)

"""The order in which a line's characters stand, where some are written from right to left."""

import re
from itertools import groupby
from unicodedata import bidirectional

from bidi import algorithm
from bidi.mirror import MIRRORED

LEFT_TO_RIGHT, RIGHT_TO_LEFT = "\N{LEFT-TO-RIGHT MARK}", "\N{RIGHT-TO-LEFT MARK}"
MARKS = LEFT_TO_RIGHT + RIGHT_TO_LEFT
JOINERS = "\N{ZERO WIDTH NON-JOINER}\N{ZERO WIDTH JOINER}"
# What it separates stays in its order, so that an Arabic name does not move the ID beside it.
_BETWEEN_FIELDS = " · "
_QUOTATION = re.compile("“[^”]*”")
# The library drops joiners, which Persian needs, and fails on characters newer than Python.
_TYPES = {"BN": "NSM", "": "L"}


def _is_mixed(text: str) -> bool:
    return not text.isascii() and any(bidirectional(one) in ("R", "AL") for one in text)


def _level(field: str) -> int:
    """1 if its first letter is of right-to-left text. A patient's quoted words do not count."""
    unquoted = _QUOTATION.sub("", field)
    return int(algorithm.get_base_level(unquoted if any(map(str.isalpha, unquoted)) else field))


def stretches(line: str) -> list[tuple[str, bool]]:
    """From left to right: each text of one direction, as typed, and whether it runs leftwards."""
    found = [(line, False)]
    if _is_mixed(line):
        fields = line.split(_BETWEEN_FIELDS)
        found = [one for field in fields for one in [(_BETWEEN_FIELDS, False), *_ordered(field)]][
            1:
        ]
    unmarked = dict.fromkeys(map(ord, MARKS))
    return [(text.translate(unmarked), leftwards) for text, leftwards in found]


def _ordered(field: str) -> list[tuple[str, bool]]:
    """The steps of the library's get_display, which does not tell the levels that it finds."""
    storage = algorithm.get_empty_storage()
    level = _level(field)
    storage.update(base_level=level, base_dir="LR"[level])
    algorithm.get_embedding_levels(field, storage)
    for one in storage["chars"]:
        one["type"] = _TYPES.get(one["type"], one["type"])
    algorithm.explicit_embed_and_overrides(storage, False)
    algorithm.resolve_weak_types(storage, False)
    algorithm.resolve_neutral_types(storage, False)
    algorithm.resolve_implicit_levels(storage, False)
    algorithm.reorder_resolved_levels(storage, False)
    return [
        ("".join(one["ch"] for one in run)[:: -1 if leftwards else 1], leftwards)
        for leftwards, run in groupby(storage["chars"], lambda one: one["level"] % 2 == 1)
    ]


def turned(punctuation: str) -> str:
    """Spaces and signs as they stand within right-to-left text: reversed, brackets mirrored."""
    return "".join(MIRRORED.get(one, one) for one in reversed(punctuation))


def continuation_mark(line: str, rest: str) -> str:
    """What the rest of a broken line must begin with, to keep the direction in which it began."""
    begun = f"{line} ".rpartition(_BETWEEN_FIELDS)[2]
    field = begun + f" {rest}".partition(_BETWEEN_FIELDS)[0]
    if not (rest and _is_mixed(field)):
        return ""
    return RIGHT_TO_LEFT if _level(field) else LEFT_TO_RIGHT

"""What the heading of a diary's column says of the times beneath it."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

_TIME_OF_DAY = (
    r"(?:date)?time(?:stamp)?|when|start(?:ed)?|onset|occurred|happened|(?:uhr)?zeit|heure|hora"
)
_DAY = r"date|day|datum|tag|fecha"
_NAMES_A_TIME = re.compile(rf"(?<![a-z])(?:{_TIME_OF_DAY})(?![a-z])|时间|время", re.I)
_WHEN = re.compile(
    rf"{_NAMES_A_TIME.pattern}|(?<![a-z])(?:{_DAY}|elapsed|zeitstempel)(?![a-z])|日期|дата"
    r"|от начала|с начала|开始后",
    re.I,
)
_END = re.compile(r"\b(?:end|until|stop|finish)|^(?:to|bis)$|结束|оконч|конец|конца|^до$", re.I)
_NOT_WHEN = re.compile(
    r"\b(?:duration|dauer|birth|zone|длительн|продолжительн|рожден)|持续|时长|出生", re.I
)
_ENTERED = re.compile(
    r"time ?stamp|zeitstempel|submi[st]|enter|entry|creat|logg|record|saved|modif|updat|upload"
    r"|sync|complet|receiv|report|export|提交|отметка",
    re.I,
)
_ELAPSED = re.compile(r"elapsed|since|offset|from start|от начала|с начала|开始后", re.I)
_SECONDS = re.compile(r"(?<![a-z:])(?:s|secs?|seconds)(?![a-z])|\bсек|[(,] ?с\)?$|秒", re.I)
_MINUTES = re.compile(r"(?<![a-z:])(?:min|mins|minutes)(?![a-z])|\bмин|分钟", re.I)
_NUMBERING = re.compile(r"#|№|序号|no\.?|nr\.?|n|id|entry", re.I)
_LONGEST_HEADING = 40


class Role(Enum):
    """What a column holds."""

    WHEN = auto()
    END = auto()
    ENTERED = auto()
    """When a form or an app took the entry, in a diary that also says when it happened."""
    NUMBER = auto()
    WORDS = auto()


@dataclass(frozen=True)
class Heading:
    text: str = ""
    role: Role = Role.WORDS

    @property
    def elapsed(self) -> bool:
        return bool(_ELAPSED.search(self.text))

    @property
    def unit_s(self) -> float:
        """The seconds that a bare 1 in this column stands for; NaN if the heading gives no unit."""
        return 1 if _SECONDS.search(self.text) else 60 if _MINUTES.search(self.text) else math.nan


def is_heading(cells: Sequence[str]) -> bool:
    named = any(_WHEN.search(_spaced(cell)) and len(cell) < _LONGEST_HEADING for cell in cells)
    undated = not any(re.search(r"\d[:./-]\d|^\d|\d ?[ap]\.?m\b", cell) for cell in cells)
    return named and undated and (len(list(filter(None, cells))) > 1 or len(cells) == 1)


def read_headings(cells: Sequence[str]) -> list[Heading]:
    cells = list(map(_spaced, cells))
    roles = list(map(_role, cells))
    # Microsoft Forms begins each row with the times at which the form was opened and sent.
    # stays English: headings in the file
    of_form = ("Start time",) * ("Completion time" in cells)
    entered = [
        (role is Role.WHEN or (role is Role.WORDS and bool(re.search(r" (?:at|on)$", cell))))
        and bool(_ENTERED.search(cell) or cell in of_form)
        for cell, role in zip(cells, roles, strict=True)
    ]
    has_own_time = any(
        role is Role.WHEN
        and not of_entry
        and _NAMES_A_TIME.search(cell)
        and not _ELAPSED.search(cell)
        for cell, role, of_entry in zip(cells, roles, entered, strict=True)
    )
    return [
        Heading(cell, Role.ENTERED if of_entry and has_own_time else role)
        for cell, role, of_entry in zip(cells, roles, entered, strict=True)
    ]


def _spaced(cell: str) -> str:
    """Apps write "start date" as startDate or start_date."""
    return re.sub(r"_|(?<=[a-z])(?=[A-Z][a-z])", " ", cell)


def _role(cell: str) -> Role:
    if _END.search(cell):
        return Role.END
    if _WHEN.search(cell) and not _NOT_WHEN.search(cell):
        return Role.WHEN
    return Role.NUMBER if _NUMBERING.fullmatch(cell) else Role.WORDS

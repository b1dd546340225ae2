"""Headings, paragraphs and lists of facts. Their text wraps, and is never read as markup."""

import io
import math
import re
from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeAlias

from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Image, PageBreak, Spacer, Table

from workstation.language import translated
from workstation.paper.colours import ACCENT, ALERT, ALERT_WASH, INK, MUTED, RULE
from workstation.paper.fonts import font_name, wrapped
from workstation.paper.pen import Pen

Block: TypeAlias = Flowable
Facts: TypeAlias = list[tuple[str, str]]

_LEADING = 1.25
_FEWEST_LINES_ON_A_PAGE = 2
_ROOM_UNDER_HEADING_MM = 32
_EVERY_CELL = ((0, 0), (-1, -1))


class _Paragraph(Flowable):  # type: ignore[misc]
    """Text that wraps and turns pages. ReportLab's own cannot set it from right to left."""

    outline_title = ""

    def __init__(self, text: str, size_pt: float, colour: str, bold: bool, after_mm: float) -> None:
        super().__init__()
        self._text, self._size_pt, self._colour, self._bold = text, size_pt, colour, bold
        self._leading = size_pt * _LEADING
        self.spaceAfter = after_mm * mm

    def wrap(self, available_width: float, _available_height: float) -> tuple[float, float]:
        lines = wrapped(self._text, available_width / mm, self._size_pt, self._bold)
        self._lines = lines if self._text else []
        self.width, self.height = available_width, len(self._lines) * self._leading
        return self.width, self.height

    def split(self, available_width: float, available_height: float) -> list[Block]:
        if self.wrap(available_width, available_height)[1] <= available_height:
            return [self]
        fitting = int(available_height / self._leading)
        if fitting < _FEWEST_LINES_ON_A_PAGE:
            return []
        style = self._size_pt, self._colour, self._bold, self.spaceAfter / mm
        parts = self._lines[:fitting], self._lines[fitting:]
        return [_Paragraph("\n".join(lines), *style) for lines in parts]

    def draw(self) -> None:
        pen = Pen(self.canv, self.width / mm, self.height / mm)
        for number, line in enumerate(self._lines):
            y = (self._size_pt + number * self._leading) / mm
            pen.text(0, y, line, self._size_pt, self._colour, bold=self._bold)
        if self.outline_title:
            key = f"heading-{id(self)}"
            self.canv.bookmarkHorizontal(key, 0, self.height + 5 * mm)
            self.canv.addOutlineEntry(self.outline_title, key)


def paragraph(
    text: str, size_pt: float = 9, colour: str = INK, *, bold: bool = False, after_mm: float = 1.5
) -> Block:
    lines = (re.sub(r"[ \t]+", " ", line).strip(" ") for line in translated(text).splitlines())
    return _Paragraph("\n".join(lines), size_pt, colour, bold, after_mm)


def note(text: str) -> Block:
    """Small print: a method, a legend, a limit."""
    return paragraph(text, 7.5, MUTED)


def heading(text: str, level: int = 1, room_mm: float = _ROOM_UNDER_HEADING_MM) -> list[Block]:
    """A heading that moves to the next page unless `room_mm` are left on this one."""
    size_pt, before_mm = (12.5, 6) if level == 1 else (9.5, 3.5)
    title = paragraph(text, size_pt, ACCENT, bold=True)
    title.spaceBefore = before_mm * mm
    title.outline_title = translated(text) if level == 1 else ""
    return [CondPageBreak((room_mm + before_mm) * mm), title]


def space(height_mm: float) -> Block:
    return Spacer(0, height_mm * mm)


def page_break() -> Block:
    return PageBreak()


def picture(png: bytes, most_width_mm: float, most_height_mm: float) -> Block:
    """A picture as large as fits, in its own proportions, aligned to the right."""
    size = most_width_mm * mm, most_height_mm * mm
    image = Image(io.BytesIO(png), *size, kind="proportional")
    return Table([[image]], ["100%"], style=[*_padding(0, 0), ("ALIGN", *_EVERY_CELL, "RIGHT")])


class _AsRoomAllows(Flowable):  # type: ignore[misc]
    """Chooses its blocks by the room that is left. ReportLab tells that only to a block that it
    asks to split, so this one claims to be too tall.
    """

    def __init__(self, choose: Callable[[int, float, float], list[Block]]) -> None:
        super().__init__()
        self._choose = choose

    def wrap(self, available_width: float, available_height: float) -> tuple[float, float]:
        return available_width, available_height + 1

    def split(self, available_width: float, available_height: float) -> list[Block]:
        page = self.canv.getPageNumber()
        return [space(0), *self._choose(page, available_width / mm, available_height / mm)]


def as_room_allows(
    groups: Sequence[Sequence[Block]],
    last_page: int,
    page_mm: float,
    remark: Callable[[int], Block],
) -> Block:
    """The groups that fit whole up to `last_page`, then `remark` of how many were left out."""

    def choose(page: int, width_mm: float, left_mm: float) -> list[Block]:
        kept: list[Block] = [space(4)]
        left_out = 0

        def fits(blocks: Sequence[Block]) -> bool:
            number, room_mm = page, left_mm
            for height_mm in (height_of([block], width_mm) + 0.1 for block in blocks):
                if height_mm > room_mm:
                    number, room_mm = number + 1, page_mm
                room_mm -= height_mm
            return number <= last_page

        for group in groups:
            if fits([*kept, *group, remark(len(groups))]):
                kept += group
            else:
                left_out += 1
        return [*kept, remark(left_out)]

    return _AsRoomAllows(choose)


def _padding(across_mm: float, down_mm: float) -> list[tuple[Any, ...]]:
    sides = {"LEFT": across_mm, "RIGHT": across_mm, "TOP": down_mm, "BOTTOM": down_mm}
    return [(f"{side}PADDING", *_EVERY_CELL, size * mm) for side, size in sides.items()] + [
        ("FONTNAME", *_EVERY_CELL, font_name()),
        ("VALIGN", *_EVERY_CELL, "TOP"),
    ]


def _shares(weights: Sequence[float]) -> list[str]:
    return [f"{100 * weight / sum(weights)}%" for weight in weights]


def columns(*stacks: Sequence[Block], weights: Sequence[float] = (), gap_mm: float = 6) -> Block:
    """Stacks of blocks side by side, on one page."""
    last = len(stacks) - 1
    style = _padding(0, 0)
    for column in range(len(stacks)):
        left_mm = gap_mm * column / len(stacks)
        right_mm = gap_mm * (last - column) / len(stacks)
        style.append(("LEFTPADDING", (column, 0), (column, 0), left_mm * mm))
        style.append(("RIGHTPADDING", (column, 0), (column, 0), right_mm * mm))
    cells = [[b for b in stack if not isinstance(b, CondPageBreak)] for stack in stacks]
    return Table([cells], _shares(weights or [1] * len(stacks)), style=style)


def alert(lines: Sequence[str], size_pt: float = 9.5) -> Block:
    """Lines that must not be missed; the heavy bar survives a black-and-white printer."""
    rows = [[paragraph(line, size_pt, ALERT, bold=True, after_mm=0)] for line in lines]
    style = [
        *_padding(3, 0.2),
        ("TOPPADDING", (0, 0), (0, 0), 1.2 * mm),
        ("BOTTOMPADDING", (0, -1), (0, -1), 1.6 * mm),
        ("BACKGROUND", *_EVERY_CELL, ALERT_WASH),
        ("LINEBEFORE", *_EVERY_CELL, 1.1 * mm, ALERT, "butt"),
    ]
    return Table(rows, ["100%"], style=style, spaceAfter=1.5 * mm)


def facts(
    pairs: Sequence[tuple[str, str]],
    size_pt: float = 8.5,
    name_share: float = 0.4,
    alert_rows: Collection[int] = (),
) -> Block:
    """Names beside their values. `alert_rows` are red, and bold for a black-and-white printer."""
    rows = [
        [
            paragraph(name, size_pt, ALERT if alarming else MUTED, bold=alarming, after_mm=0),
            paragraph(value, size_pt, ALERT if alarming else INK, bold=alarming),
        ]
        for number, (name, value) in enumerate(pairs)
        for alarming in [number in alert_rows]
    ]
    style = [
        *_padding(0, 0.25),
        ("RIGHTPADDING", (0, 0), (0, -1), 2 * mm),
        ("BOTTOMPADDING", *_EVERY_CELL, 0.55 * mm),
        ("LINEABOVE", *_EVERY_CELL, 0.1 * mm, RULE),
    ]
    return Table(rows, _shares([name_share, 1 - name_share]), style=style, splitInRow=1)


def height_of(blocks: Sequence[Block], width_mm: float) -> float:
    """The millimetres that these blocks take, one under the other."""
    heights = (
        block.wrap(width_mm * mm, math.inf)[1] + block.getSpaceBefore() + block.getSpaceAfter()
        for block in blocks
    )
    return float(sum(heights) / mm)

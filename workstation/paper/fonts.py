"""The embedded fonts, and which of them sets each character."""

import re
import unicodedata
from bisect import bisect
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby

from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from workstation.language import ENGLISH, current_language, translated
from workstation.paper.direction import (
    JOINERS,
    LEFT_TO_RIGHT,
    MARKS,
    continuation_mark,
    stretches,
    turned,
)
from workstation.paper.font_files import BOLD, REGULAR, font_file
from workstation.paper.line_breaks import is_wide, last_break
from workstation.paper.typefaces import EM, Glyph, Typeface, typeface_for

_LONGEST_LINE = 400  # characters; no page holds more, and measuring more would be slow


@dataclass(frozen=True)
class Shaped:
    """Part of a line, in a font other than Source Sans Pro."""

    typeface: Typeface
    glyphs: list[Glyph]


@cache
def _characters(name: str) -> frozenset[int]:
    """The code points that a bundled font has. The first call registers it with ReportLab."""
    font = TTFont(name, font_file(name))
    pdfmetrics.registerFont(font)
    return frozenset(font.face.charToGlyph)


def font_name(bold: bool = False) -> str:
    name = BOLD if bold else REGULAR
    _characters(name)
    return name


def _printable(line: str, bold: bool) -> str:
    if line.isascii() and line.isprintable():
        return line
    return "".join(_printed(one, bold) for one in unicodedata.normalize("NFC", line))


@cache
def _printed(character: str, bold: bool) -> str:
    category = unicodedata.category(character)
    if character.isspace() or category == "Cc":
        return character if character == "\N{NO-BREAK SPACE}" else " "
    if category == "Cf":
        return character if character in MARKS + JOINERS else ""
    if ord(character) in _characters(font_name(bold)):
        return character
    # A character for private use means something else in every font.
    if category != "Co" and typeface_for(character, bold):
        return character
    # An empty box would make two patients' names look alike.
    return f"{LEFT_TO_RIGHT}[U+{ord(character):04X}]{LEFT_TO_RIGHT}"


def font_runs(line: str, bold: bool = False) -> list[str | Shaped]:
    """Split a line by font, from left to right. Plain strings are set in Source Sans Pro."""
    if line.isascii() and line.isprintable():
        return [line]
    usual = _characters(font_name(bold))
    runs: list[str | Shaped] = []
    for stretch, leftwards in stretches(_printable(line, bold)):
        parts: list[str | Shaped] = []
        for is_usual, run in groupby(stretch, lambda one: ord(one) in usual and one not in JOINERS):
            text = "".join(run)
            if is_usual:
                parts.append(turned(text) if leftwards else text)
            elif text.strip(JOINERS):
                # A Chinese report needs one face with a true bold, which a system may not have.
                bundled_first = current_language() != ENGLISH and any(map(is_wide, text))
                parts += _shaped(text, leftwards, bold, bundled_first)
        runs += reversed(parts) if leftwards else parts
    return runs


@lru_cache(maxsize=4096)  # wrapping measures each word many times
def _shaped(word: str, leftwards: bool, bold: bool, bundled_first: bool) -> list[Shaped]:
    """A word's glyphs. One font is preferred, as letters join only within a font."""
    whole, parts = typeface_for(word, bold, bundled_first), []
    for typeface, letters in groupby(word, lambda one: whole or typeface_for(one, bold)):
        assert typeface
        parts.append(Shaped(typeface, typeface.shaped("".join(letters), leftwards)))
    return parts


def run_width_pt(run: str | Shaped, size_pt: float, bold: bool) -> float:
    if isinstance(run, Shaped):
        return sum(glyph.advance for glyph in run.glyphs) * size_pt / EM
    return float(pdfmetrics.stringWidth(run, font_name(bold), size_pt))


def width_mm(line: str, size_pt: float, bold: bool = False) -> float:
    return float(
        sum(run_width_pt(run, size_pt, bold) for run in font_runs(translated(line), bold)) / mm
    )


def one_line(text: str) -> str:
    """Translated, with single spaces. The no-break space within a Russian number stays."""
    return re.sub(r"[^\S\xa0]+", " ", translated(text)).strip()


def fitting_pt(line: str, limit_mm: float, size_pt: float, bold: bool = False) -> float:
    """This size of type, or the smaller one at which the line fits."""
    return size_pt * limit_mm / max(limit_mm, width_mm(line, size_pt, bold))


def wrapped(text: str, limit_mm: float, size_pt: float, bold: bool = False) -> list[str]:
    """Translate text, and break it into lines that fit."""
    lines = []
    for rest in translated(text).splitlines() or [""]:
        while (fitting := _fitting_characters(rest, limit_mm, size_pt, bold)) < len(rest):
            cut = last_break(rest, fitting)
            lines.append(rest[:cut].rstrip())
            rest = rest[cut:].lstrip()
            around = (_printable(part, bold) for part in (lines[-1], rest[:_LONGEST_LINE]))
            rest = continuation_mark(*around) + rest
        lines.append(rest)
    return lines


def _fitting_characters(line: str, limit_mm: float, size_pt: float, bold: bool) -> int:
    if width_mm(line[:_LONGEST_LINE], size_pt, bold) <= limit_mm and len(line) <= _LONGEST_LINE:
        return len(line)
    counts = range(1, min(len(line), _LONGEST_LINE) + 1)
    least = 2 if line.startswith(tuple(MARKS)) else 1  # a line of a mark alone would never end
    return max(least, bisect(counts, limit_mm, key=lambda n: width_mm(line[:n], size_pt, bold)))

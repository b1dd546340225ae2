"""The embedded fonts, and which of them sets each character."""

import unicodedata
from bisect import bisect
from functools import cache
from itertools import groupby
from xml.sax.saxutils import escape

from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from workstation.paper.font_files import BOLD, CHINESE, REGULAR, font_file

_LONGEST_LINE = 400


@cache
def _characters(name: str) -> frozenset[int]:
    """Register the font at its first use; the Chinese one takes a tenth of a second."""
    font = TTFont(name, font_file(name))
    pdfmetrics.registerFont(font)
    return frozenset(font.face.charToGlyph)


def font_name(bold: bool = False) -> str:
    name = BOLD if bold else REGULAR
    _characters(name)
    return name


def _printable(character: str) -> str:
    if character.isspace() or unicodedata.category(character) == "Cc":
        return character if character == "\N{NO-BREAK SPACE}" else " "
    if unicodedata.category(character) == "Cf":
        return ""
    if ord(character) in _characters(REGULAR) or ord(character) in _characters(CHINESE):
        return character
    # An empty box would make two patients' names look alike.
    return f"[U+{ord(character):04X}]"


def font_runs(line: str, bold: bool = False) -> list[tuple[str, str]]:
    """Split one line into (font, text), each in a font that has its characters."""
    usual = font_name(bold)
    if line.isascii() and line.isprintable():
        return [(usual, line)]
    printable = "".join(map(_printable, unicodedata.normalize("NFC", line)))
    runs = groupby(printable, lambda character: ord(character) in _characters(usual))
    return [(usual if is_usual else CHINESE, "".join(run)) for is_usual, run in runs]


def width_mm(line: str, size_pt: float, bold: bool = False) -> float:
    runs = font_runs(line, bold)
    return float(sum(pdfmetrics.stringWidth(run, font, size_pt) for font, run in runs) / mm)


def markup(text: str, bold: bool = False) -> str:
    """Any text as ReportLab paragraph markup that shows exactly that text."""
    return "<br/>".join(
        "".join(f'<font name="{font}">{escape(run)}</font>' for font, run in font_runs(line, bold))
        for line in text.splitlines()
    )


def wrapped(text: str, limit_mm: float, size_pt: float, bold: bool = False) -> list[str]:
    """Break text into lines that fit: at spaces, or within a word that fills a line alone."""
    lines = []
    for rest in text.splitlines() or [""]:
        while (fitting := _fitting_characters(rest, limit_mm, size_pt, bold)) < len(rest):
            last_space = rest.rfind(" ", 0, fitting + 1)
            cut = last_space if last_space > 0 else fitting
            lines.append(rest[:cut].rstrip())
            rest = rest[cut:].lstrip()
        lines.append(rest)
    return lines


def _fitting_characters(line: str, limit_mm: float, size_pt: float, bold: bool) -> int:
    if width_mm(line[:_LONGEST_LINE], size_pt, bold) <= limit_mm and len(line) <= _LONGEST_LINE:
        return len(line)
    counts = range(1, min(len(line), _LONGEST_LINE) + 1)
    return max(1, bisect(counts, limit_mm, key=lambda n: width_mm(line[:n], size_pt, bold)))

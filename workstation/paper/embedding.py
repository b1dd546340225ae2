"""Puts shaped glyphs into a PDF, with a subset of their font.

ReportLab's own fonts know characters and not glyphs, and one weight of a variable font.
"""

# stays English: PDF keywords

import re
import struct
from collections.abc import Sequence
from itertools import groupby

from reportlab.pdfbase.pdfdoc import (
    BasicFonts,
    PDFArray,
    PDFDictionary,
    PDFDocument,
    PDFName,
    PDFObjectReference,
    PDFStream,
    PDFString,
    PDFZCompress,
)
from reportlab.pdfgen.canvas import Canvas

from workstation.paper.typefaces import EM, Glyph, Typeface

_SYMBOLIC = 4
_TO_UNICODE = """/CIDInit /ProcSet findresource begin 12 dict begin begincmap
/CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def
/CMapName /Adobe-Identity-UCS def /CMapType 2 def
1 begincodespacerange <0000> <FFFF> endcodespacerange
{}
endcmap CMapName currentdict /CMap defineresource pop end end"""


def draw_glyphs(
    canvas: Canvas, x: float, y: float, typeface: Typeface, glyphs: Sequence[Glyph], size_pt: float
) -> None:
    """Set glyphs from a point on their baseline, in the canvas's units and its fill colour."""
    font, operators = _font_in(canvas._doc, typeface), []
    for up, level in groupby(glyphs, lambda glyph: glyph.up):
        # TJ's numbers move the pen to the left, and each glyph moves it on by its own width.
        shown = (
            f"{-one.right} <{font.code(one):04X}> "
            f"{one.right + typeface.width(one.number) - one.advance}"
            for one in level
        )
        operators.append(f"{up * size_pt / EM:.3f} Ts [{' '.join(shown)}] TJ")
    start = f"/{font.key} {size_pt:.3f} Tf {x:.3f} {y:.3f} Td"
    canvas.addLiteral(f"q BT {start} {' '.join(operators)} ET Q")


class _Font:
    """The glyphs of one typeface that one document uses."""

    def __init__(self, typeface: Typeface, index: int) -> None:
        self.typeface, self.key = typeface, f"Shaped{index}"
        tag = "".join(chr(ord("A") + int(digit)) for digit in f"{index:06}")
        self._name = PDFName(f"{tag}+{re.sub('[^A-Za-z0-9]', '', typeface.name)}")
        # One glyph can be the body of several letters, and each must be found as itself.
        self._codes = {(0, ""): 0}

    def code(self, glyph: Glyph) -> int:
        return self._codes.setdefault((glyph.number, glyph.text), len(self._codes))

    def addObjects(self, document: PDFDocument) -> None:
        """ReportLab calls this as it saves."""
        texts = "\n".join(
            f"1 beginbfchar <{code:04X}> <{text.encode('utf-16-be').hex()}> endbfchar"
            for (_, text), code in self._codes.items()
        )
        font = {
            "Type": "/Font",
            "Subtype": "/Type0",
            "BaseFont": self._name,
            "Encoding": "/Identity-H",
            "DescendantFonts": PDFArray([self._outlines(document)]),
            "ToUnicode": _stream(document, _TO_UNICODE.format(texts).encode()),
        }
        document.idToObject[BasicFonts].dict[self.key] = document.Reference(PDFDictionary(font))

    def _outlines(self, document: PDFDocument) -> PDFObjectReference:
        numbers = [number for number, _ in self._codes]
        file, renumbered = self.typeface.subset(numbers)
        widths = [self.typeface.width(number) for number in numbers]
        extents = self.typeface.font.get_font_extents("ltr")
        descriptor = {
            "Type": "/FontDescriptor",
            "FontName": self._name,
            "Flags": _SYMBOLIC,
            "FontBBox": PDFArray([0, extents.descender, max(widths), extents.ascender]),
            "Ascent": extents.ascender,
            "CapHeight": extents.ascender,
            "Descent": extents.descender,
            "ItalicAngle": 0,
            "StemV": 0,
            "FontFile2": _stream(document, file, Length1=len(file)),
        }
        system = {"Registry": PDFString("Adobe"), "Ordering": PDFString("Identity")}
        glyph_of_code = b"".join(struct.pack(">H", renumbered[number]) for number in numbers)
        font = {
            "Type": "/Font",
            "Subtype": "/CIDFontType2",
            "BaseFont": self._name,
            "CIDSystemInfo": PDFDictionary({**system, "Supplement": 0}),
            "FontDescriptor": document.Reference(PDFDictionary(descriptor)),
            "W": PDFArray([0, PDFArray(widths)]),
            "CIDToGIDMap": _stream(document, glyph_of_code),
        }
        return document.Reference(PDFDictionary(font))


def _font_in(document: PDFDocument, typeface: Typeface) -> _Font:
    for font in document.delayedFonts:
        if isinstance(font, _Font) and font.typeface is typeface:
            return font
    font = _Font(typeface, len(document.delayedFonts))
    document.delayedFonts.append(font)
    return font


def _stream(document: PDFDocument, content: bytes, **entries: int) -> PDFObjectReference:
    return document.Reference(PDFStream(PDFDictionary(entries), content, [PDFZCompress]))

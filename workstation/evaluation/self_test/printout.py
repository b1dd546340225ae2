"""Reads the lines and the text of a finished PDF back, in millimetres, to measure them."""

import ctypes
from collections.abc import Collection, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from workstation.arrays import Floats
from workstation.paper.pdfium_lock import PDFIUM

_MM_PER_POINT = 25.4 / 72


@dataclass(frozen=True, eq=False)
class Stroke:
    """One stroked path. y grows upwards."""

    colour: str
    weight_mm: float
    x_mm: Floats
    y_mm: Floats


@dataclass(frozen=True)
class Sheet:
    text: str
    """The text of the page, with every run of white space as one space."""
    strokes: tuple[Stroke, ...]

    def drawn_in(self, colour: str) -> list[Stroke]:
        return [stroke for stroke in self.strokes if stroke.colour == colour]


def read_printout(path: Path, colours: Collection[str]) -> list[Sheet]:
    """Read every page, but only the strokes of these colours: a trace has very many points."""
    sheets = []
    with PDFIUM, closing(pdfium.PdfDocument(path)) as document:
        for number in range(len(document)):
            with closing(document[number]) as page, closing(page.get_textpage()) as words:
                text = " ".join(words.get_text_bounded().split())
                sheets.append(Sheet(text, tuple(_strokes(page, colours))))
    return sheets


def _strokes(page: pdfium.PdfPage, colours: Collection[str]) -> Iterator[Stroke]:
    fill, stroked, weight = ctypes.c_int(), ctypes.c_int(), ctypes.c_float()
    channels = [ctypes.c_uint() for _ in "rgba"]
    for path in page.get_objects([raw.FPDF_PAGEOBJ_PATH]):
        raw.FPDFPath_GetDrawMode(path, fill, stroked)
        raw.FPDFPageObj_GetStrokeColor(path, *channels)
        colour = "#" + "".join(f"{channel.value:02x}" for channel in channels[:3])
        if stroked.value and colour in colours:
            raw.FPDFPageObj_GetStrokeWidth(path, weight)
            a, b, c, d, e, f = (_MM_PER_POINT * term for term in path.get_matrix().get())
            x, y = _points(path.raw).T
            yield Stroke(colour, weight.value * abs(a), a * x + c * y + e, b * x + d * y + f)


def _points(path: object) -> Floats:
    x, y, points = ctypes.c_float(), ctypes.c_float(), []
    segment_of, locate = raw.FPDFPath_GetPathSegment, raw.FPDFPathSegment_GetPoint
    for index in range(raw.FPDFPath_CountSegments(path)):
        locate(segment_of(path, index), x, y)
        points.append((x.value, y.value))
    return np.array(points)

"""Draws in millimetres, measured right and down from the top left of a figure."""

from collections.abc import Callable, Iterable, Sequence
from enum import Enum
from functools import cache

import numpy as np
from numpy.typing import NDArray
from reportlab.lib.colors import toColor
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable

from workstation.arrays import Floats, Integers
from workstation.language import translated
from workstation.paper.colours import INK
from workstation.paper.embedding import draw_glyphs
from workstation.paper.fonts import Shaped, font_name, font_runs, run_width_pt, width_mm

Point = tuple[float, float]
Segment = tuple[float, float, float, float]

_ROUND = 1
_DIGITS = 5
_parsed = cache(toColor)


class Align(Enum):
    """The share of a text's width that lies left of its position."""

    LEFT = 0.0
    CENTRE = 0.5
    RIGHT = 1.0


class Pen:
    def __init__(self, canvas: Canvas, width_mm: float, height_mm: float) -> None:
        self._canvas = canvas
        self.width_mm = width_mm
        self.height_mm = height_mm

    def _point(self, x: float, y: float) -> Point:
        return x * mm, (self.height_mm - y) * mm

    def text(
        self,
        x: float,
        y: float,
        line: str,
        size_pt: float = 7.5,
        colour: str = INK,
        *,
        bold: bool = False,
        align: Align = Align.LEFT,
    ) -> float:
        """Set one line on the baseline `y`, and give its width."""
        line = translated(line)
        width = width_mm(line, size_pt, bold)
        left, baseline = self._point(x - width * align.value, y)
        self._canvas.setFillColor(_parsed(colour))
        for run in font_runs(line, bold):
            if isinstance(run, Shaped):
                draw_glyphs(self._canvas, left, baseline, run.typeface, run.glyphs, size_pt)
            else:
                text = self._canvas.beginText(left, baseline)
                text.setFont(font_name(bold), size_pt)
                text.textOut(run)
                self._canvas.drawText(text)
            left += run_width_pt(run, size_pt, bold)
        return width

    def letters(self, x: Floats, y: float, letter: str, size_pt: float, colour: str) -> None:
        """One bold letter centred on each of many places."""
        text, half_width = self._canvas.beginText(), width_mm(letter, size_pt, bold=True) / 2
        text.setFillColor(_parsed(colour))
        text.setFont(font_name(bold=True), size_pt)
        for middle in x.tolist():
            text.setTextOrigin(*self._point(middle - half_width, y))
            text.textLine(letter)
        self._canvas.drawText(text)

    def lines(self, segments: Iterable[Segment], colour: str, weight_mm: float) -> None:
        height = self.height_mm
        path = "".join(
            f"{x0 * mm:.3f} {(height - y0) * mm:.3f} m {x1 * mm:.3f} {(height - y1) * mm:.3f} l\n"
            for x0, y0, x1, y1 in segments
        )
        if path:
            self._stroke_with(colour, weight_mm)
            self._canvas.addLiteral(path + "S")

    def box(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        fill: str | None = None,
        outline: str | None = None,
    ) -> None:
        if fill:
            self._canvas.setFillColor(_parsed(fill))
        if outline:
            self._stroke_with(outline, 0.2)
        corner = self._point(x, y + height)
        self._canvas.rect(*corner, width * mm, height * mm, stroke=bool(outline), fill=bool(fill))

    def shape(self, corners: Sequence[Point], fill: str) -> None:
        path = self._canvas.beginPath()
        path.moveTo(*self._point(*corners[0]))
        for corner in corners[1:]:
            path.lineTo(*self._point(*corner))
        path.close()
        self._canvas.setFillColor(_parsed(fill))
        self._canvas.drawPath(path, stroke=0, fill=1)

    def dots(self, x: Floats, y: Floats, colour: str, diameter_mm: float) -> None:
        self._canvas.saveState()
        self._canvas.setLineCap(_ROUND)
        spots = zip(x.tolist(), y.tolist(), strict=True)
        self.lines(((left, top, left + 0.002, top) for left, top in spots), colour, diameter_mm)
        self._canvas.restoreState()

    def curve(
        self, x: Floats, y: Floats, colour: str, weight_mm: float, step_mm: float = 0.005
    ) -> None:
        """One plain path through the points, broken at NaN, on a lattice of `step_mm`."""
        known = np.isfinite(y)
        if not known.any():
            return
        starts = (known & ~np.concatenate([[False], known[:-1]]))[known]
        x, y = x[known].astype(np.float64), y[known].astype(np.float64)
        left, top = float(x.min()), float(y.min())
        canvas = self._canvas
        canvas.saveState()
        # ReportLab's own transform() keeps six decimals: too few for so small a scale.
        scale, (origin_x, origin_y) = step_mm * mm, self._point(left, top)
        canvas.addLiteral(f"{scale:.10f} 0 0 {-scale:.10f} {origin_x:.4f} {origin_y:.4f} cm")
        canvas.setStrokeColor(_parsed(colour))
        canvas.setLineWidth(weight_mm / step_mm)
        canvas.setLineJoin(_ROUND)
        canvas.setLineCap(_ROUND)
        columns, rows = (np.rint(v / step_mm).astype(np.intp) for v in (x - left, y - top))
        canvas.addLiteral(_path_operators(columns, rows, starts) + "S")
        canvas.restoreState()

    def _stroke_with(self, colour: str, weight_mm: float) -> None:
        self._canvas.setStrokeColor(_parsed(colour))
        self._canvas.setLineWidth(weight_mm * mm)


@cache
def _numerals() -> NDArray[np.uint64]:
    """Item n spells n and a space in its first six bytes, padded with zero bytes."""
    numbers = np.arange(10**_DIGITS)[:, None]
    powers = 10 ** np.arange(_DIGITS - 1, -1, -1)
    spelt = np.zeros((len(numbers), 8), dtype=np.uint8)
    spelt[:, :_DIGITS] = ((numbers >= powers) | (powers == 1)) * (numbers // powers % 10 + ord("0"))
    spelt[:, _DIGITS] = ord(" ")
    return spelt.view(np.uint64).ravel()


def _path_operators(columns: Integers, rows: Integers, starts: NDArray[np.bool_]) -> str:
    """Spell a path with NumPy: a day's disclosure has millions of points."""
    characters = _numerals().take(np.column_stack([columns, rows])).view(np.uint8)
    characters[:, -2], characters[:, -1] = ord("l") + starts, ord("\n")  # "m" follows "l"
    return characters.tobytes().translate(None, b"\0").decode("ascii")


class Figure(Flowable):  # type: ignore[misc]
    """A block that `draw` fills. With no width it is as wide as its column."""

    def __init__(
        self, draw: Callable[[Pen], None], height_mm: float, width_mm: float | None = None
    ) -> None:
        super().__init__()
        self._draw, self._height_mm, self._width_mm = draw, height_mm, width_mm

    def wrap(self, available_width: float, _available_height: float) -> tuple[float, float]:
        self.width = available_width if self._width_mm is None else self._width_mm * mm
        self.height = self._height_mm * mm
        return self.width, self.height

    def draw(self) -> None:
        self._draw(Pen(self.canv, self.width / mm, self._height_mm))

"""The test page: rulers and a grid by which to check that a printer keeps the scale."""

from pathlib import Path

import numpy as np

from workstation.paper import colours
from workstation.paper.blocks import heading, paragraph
from workstation.paper.document import Page, PageFrame, write_document
from workstation.paper.pen import Align, Figure, Pen
from workstation.paper.size import PaperSize
from workstation.paper.strip.drawing import TRACE_WEIGHT_MM, draw_grid, draw_pulse
from workstation.paper.strip.style import GAINS_MM_MV

ACROSS_MM, DOWN_MM = 175, 150

_ORIGIN_MM = 5.0
_CHECKS = (
    f"The upper ruler is {ACROSS_MM} mm long, which is seven seconds at 25 mm/s, and the left "
    f"ruler is {DOWN_MM} mm. Lay a steel rule on each. Neither should be out by more than 1 mm; "
    "EC38 allows the grid 2 %.",
    "The three 1 mV pulses are 5, 10 and 20 mm high.",
    "Every ruling of the grid can be seen, every fifth is heavier, and the 50 µV ripple shows.",
    "If both rulers are short, the page was shrunk: choose “Actual size” or 100 % in place of "
    "“Fit to page”, and the size of paper that is in the tray.",
)


def write_test_page(target: Path | str, *, paper: PaperSize = PaperSize.A4) -> None:
    name = "A4" if paper is PaperSize.A4 else "Letter"
    frame = PageFrame("Printer test page", "Is this printer true to scale?", f"For {name} paper")
    blocks = [
        Figure(_draw, DOWN_MM + 2 * _ORIGIN_MM),
        heading("What to check"),
        *(paragraph(f"{number}. {check}") for number, check in enumerate(_CHECKS, 1)),
    ]
    write_document(target, blocks, Page(frame, paper))


def _draw(pen: Pen) -> None:
    start = _ORIGIN_MM
    lengths = [5 if n % 10 == 0 else 3.5 if n % 5 == 0 else 2 for n in range(ACROSS_MM + 1)]
    across = [(start + n, start, start + n, start + size) for n, size in enumerate(lengths)]
    down = [(start, start + n, start + size, start + n) for n, size in enumerate(lengths)]
    spines = [(start, start, start + ACROSS_MM, start), (start, start, start, start + DOWN_MM)]
    pen.lines([*spines, *across, *down[: DOWN_MM + 1]], colours.TRACE, 0.15)
    for n in (*range(10, ACROSS_MM, 10), ACROSS_MM):
        pen.text(start + n, start - 1.2, str(n), 7, align=Align.CENTRE)
    for n in range(10, DOWN_MM + 1, 10):
        pen.text(start - 0.8, start + n + 0.8, str(n), 7, align=Align.RIGHT)
    pen.text(start - 0.8, start - 1.2, "mm", 7, align=Align.RIGHT)

    left, top = start + 20, start + 20
    draw_grid(pen, left, top, 150, top + 130)
    for number, gain in enumerate(GAINS_MM_MV):
        draw_pulse(pen, left + 13 + 45 * number, top + 40, gain)
        pen.text(left + 13 + 45 * number, top + 44, f"1 mV at {gain:g} mm/mV", 8, bold=True)
    time_s = np.arange(0, 5.2, 0.002)
    x = left + 10 + 25 * time_s
    for baseline, height_mm, hertz, name in ((75, 10, 1, "2 mV"), (110, 0.25, 10, "50 µV")):
        y = top + baseline - height_mm * np.sin(2 * np.pi * hertz * time_s)
        pen.curve(x, y, colours.CALIBRATION, TRACE_WEIGHT_MM)
        caption = f"{name} from peak to valley, {hertz} Hz, at 25 mm/s and 10 mm/mV"
        pen.text(left + 10, top + baseline + height_mm + 4, caption, 8, bold=True)

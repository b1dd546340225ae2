"""The test page: rulers and a grid by which to check that a printer keeps the scale."""

from pathlib import Path

import numpy as np

from workstation.language import ENGLISH, Text, speaking, tr, translated
from workstation.paper import colours
from workstation.paper.blocks import heading, paragraph
from workstation.paper.document import Page, PageFrame, write_document
from workstation.paper.pen import Align, Figure, Pen
from workstation.paper.size import PaperSize
from workstation.paper.strip.drawing import TRACE_WEIGHT_MM, draw_grid, draw_pulse
from workstation.paper.strip.style import GAINS_MM_MV
from workstation.study.wording import figure, unit_text

ACROSS_MM, DOWN_MM = 175, 150

_ORIGIN_MM = 5.0
_CHECKS = (
    Text(
        "The upper ruler is {across:d} mm long, which is seven seconds at 25 mm/s, and the left "
        "ruler is {down:d} mm. Lay a steel rule on each. Neither should be out by more than 1 mm; "
        "EC38 allows the grid 2 %.",
        across=ACROSS_MM,
        down=DOWN_MM,
    ),
    Text("The three 1 mV pulses are 5, 10 and 20 mm high."),
    Text(
        "Every ruling of the grid can be seen, every fifth is heavier, and the 50 µV ripple shows."
    ),
    Text(
        "If both rulers are short, the page was shrunk: choose “Actual size” or 100 % in place of "
        "“Fit to page”, and the size of paper that is in the tray."
    ),
)


def write_test_page(
    target: Path | str, *, paper: PaperSize = PaperSize.A4, language: str = ENGLISH
) -> None:
    with speaking(language):
        size = tr("For {size} paper", size=paper.value.capitalize())
        frame = PageFrame(tr("Printer test page"), tr("Is this printer true to scale?"), size)
        blocks = [
            Figure(_draw, DOWN_MM + 2 * _ORIGIN_MM),
            heading(tr("What to check")),
            *(paragraph(f"{n}. {translated(check)}") for n, check in enumerate(_CHECKS, 1)),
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
    pen.text(start - 0.8, start - 1.2, unit_text("mm"), 7, align=Align.RIGHT)

    left, top = start + 20, start + 20
    draw_grid(pen, left, top, 150, top + 130)
    for number, gain in enumerate(GAINS_MM_MV):
        draw_pulse(pen, left + 13 + 45 * number, top + 40, gain)
        caption = tr("1 mV at {gain:g} mm/mV", gain=gain)
        pen.text(left + 13 + 45 * number, top + 44, caption, 8, bold=True)
    time_s = np.arange(0, 5.2, 0.002)
    x = left + 10 + 25 * time_s
    for baseline, height_mm, hertz, size in (
        (75, 10, 1, figure(2, unit="mV")),
        (110, 0.25, 10, figure(50, unit="µV")),
    ):
        y = top + baseline - height_mm * np.sin(2 * np.pi * hertz * time_s)
        pen.curve(x, y, colours.CALIBRATION, TRACE_WEIGHT_MM)
        caption = tr(
            "{size} from peak to valley, {hertz:d} Hz, at 25 mm/s and 10 mm/mV",
            size=size,
            hertz=hertz,
        )
        pen.text(left + 10, top + baseline + height_mm + 4, caption, 8, bold=True)

"""Lines of notes above and below a strip's grid, so that no text lies on the ECG."""

from dataclasses import dataclass

from workstation.paper.fonts import width_mm
from workstation.paper.pen import Pen
from workstation.study.text_bands import spread

LINE_MM = 3.2
NOTE_PT = 7.0

_BETWEEN_MM = 2.0


@dataclass(frozen=True)
class Note:
    text: str
    colour: str
    left_mm: float
    """Where it would best begin."""

    @property
    def width_mm(self) -> float:
        return width_mm(self.text, NOTE_PT, bold=True) + _BETWEEN_MM


def in_lines(notes: list[Note], room_mm: float) -> list[list[Note]]:
    lines: list[list[Note]] = []
    for note in notes:
        if not lines or sum(one.width_mm for one in lines[-1]) + note.width_mm > room_mm:
            lines.append([])
        lines[-1].append(note)
    return lines


def draw_lines(pen: Pen, lines: list[list[Note]], top: float, room_mm: float) -> None:
    for number, line in enumerate(lines):
        wanted, widths = [note.left_mm for note in line], [note.width_mm for note in line]
        for note, x in zip(line, spread(wanted, widths, 0, room_mm), strict=True):
            pen.text(x, top + 2.3 + number * LINE_MM, note.text, NOTE_PT, note.colour, bold=True)

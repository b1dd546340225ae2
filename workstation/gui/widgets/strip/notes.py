"""The band under a strip, which holds the times and every note, so that none lies on the ECG."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from workstation.gui.style import theme
from workstation.gui.style.drawing import draw_text, elided, text_width
from workstation.gui.widgets.strip.layout import FOOTER_PX, StripLayout
from workstation.language import tr, translated
from workstation.recording import Clock
from workstation.study.text_bands import spread, widest_allowed

CROSS_PX = 16

_PADDING_PX = 6
_ROOM_FOR_TIME_PX = 170
_TIME_STEPS_S = (1, 2, 5, 10, 20, 30, 60)


@dataclass(frozen=True)
class Note:
    """A short text in the band under the strip."""

    x: float
    """Where the thing that it describes is."""
    text: str
    colour: QColor
    centred: bool = False
    select: Callable[[], object] | None = None
    """Called when either mouse button is pressed on the note."""
    remove: Callable[[], object] | None = None
    """If given, a cross follows the text, and a click on it calls this."""

    @property
    def shown_text(self) -> str:
        return " ".join(translated(self.text).split())

    @property
    def padding_px(self) -> int:
        return _PADDING_PX + (CROSS_PX if self.remove else _PADDING_PX)


def placed(layout: StripLayout, notes: Sequence[Note]) -> list[tuple[Note, QRectF]]:
    """Each note with its box. The longest are cut short if the band is crowded."""
    widths = [text_width(note.shown_text, theme.font(12, True)) + note.padding_px for note in notes]
    widest = widest_allowed(widths, layout.width - layout.left)
    boxes = [QRectF(0, layout.bottom + 1, min(width, widest), FOOTER_PX - 1) for width in widths]
    wanted = [n.x - n.centred * box.width() / 2 for n, box in zip(notes, boxes, strict=True)]
    lefts = spread(wanted, [box.width() for box in boxes], layout.left, layout.width)
    return [(n, box.translated(x, 0)) for n, box, x in zip(notes, boxes, lefts, strict=True)]


def paint_footer(
    painter: QPainter, layout: StripLayout, clock: Clock, notes: Sequence[Note] = ()
) -> None:
    """Paint the speed, the notes and the times. A time is left out where a note needs its room."""
    colours, small, bold = theme.current(), theme.font(11), theme.font(12, True)
    y, boxes = layout.bottom + FOOTER_PX / 2, placed(layout, notes)
    draw_text(painter, 8, y, tr("{speed:g} mm/s", speed=layout.speed_mm_s), colours.muted, small)
    for note, box in boxes:
        painter.fillRect(box.adjusted(1, 0, -1, 0), theme.faded(note.colour, 0.1))
        text = elided(note.shown_text, bold, box.width() - note.padding_px)
        draw_text(painter, box.left() + _PADDING_PX, y, text, note.colour, bold)
        if note.remove:
            draw_text(painter, box.right() - CROSS_PX + 4, y, "×", note.colour, bold)
    px_per_s = layout.speed_mm_s * layout.px_per_mm
    step_s = next((s for s in _TIME_STEPS_S if s * px_per_s >= _ROOM_FOR_TIME_PX), 60)
    first_s = math.ceil((clock.start_of_day_s + clock.seconds(max(layout.start, 0))) / step_s)
    for step in range(first_s, first_s + int(layout.width / (step_s * px_per_s)) + 1):
        position = math.ceil((step * step_s - clock.start_of_day_s) * clock.sampling_rate_hz)
        x, text = layout.x(position), clock.time_text(position)
        room = QRectF(x, layout.bottom, text_width(text, small) + 8, FOOTER_PX)
        if room.right() < layout.width and not any(box.intersects(room) for _, box in boxes):
            draw_text(painter, x + 4, y, text, colours.muted, small)
            painter.drawLine(QLineF(x, layout.bottom, x, layout.bottom + 6))

"""Calibrates the screen with a ruler, so that the ECG grid shows true millimetres."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QLineF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workstation.gui.dialogs.form import Form, number_field
from workstation.gui.session.preferences import HIGHEST_PX_PER_MM, LOWEST_PX_PER_MM, Preferences
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text
from workstation.language import Text, tr

_BAR_PX = 480


class _Bar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedSize(_BAR_PX + 1, 56)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(0, 32, _BAR_PX, 6, colours.accent)
            painter.setPen(colours.text)
            painter.drawLines([QLineF(x, 18, x, 52) for x in (0, _BAR_PX)])
            text, font = tr("from line to line"), theme.font(12)
            draw_text(painter, _BAR_PX / 2, 20, text, colours.muted, font, Align.AlignHCenter)


def calibrate_screen(
    parent: QWidget, preferences: Preferences, prefer: Callable[[Preferences], object]
) -> None:
    """Ask for the measured length of a bar, and give `prefer` the resulting scale."""
    limits = _BAR_PX / HIGHEST_PX_PER_MM, _BAR_PX / LOWEST_PX_PER_MM
    length = number_field(_BAR_PX / preferences.px_per_mm, *limits, 0.5, "mm", decimals=1)

    def save() -> None:
        prefer(replace(preferences, calibrated_px_per_mm=_BAR_PX / length.value()))

    def forget() -> None:
        prefer(replace(preferences, calibrated_px_per_mm=None))
        form.reject()

    note = Text(
        "Hold a ruler to the screen and enter the length of the bar. The strip's grid is then in "
        "true millimetres. Paper is true to scale without this."
    )
    form = Form(parent, Text("Calibrate the screen"), save, note=note)
    form.body.addWidget(_Bar())
    form.add_fields({Text("The bar measures"): length})
    form.add_button(Text("Use the screen's own figure"), forget)
    form.open()

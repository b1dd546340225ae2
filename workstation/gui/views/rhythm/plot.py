"""What the Lorenz plot and the histograms share."""

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QWidget

from workstation.analysis import Label
from workstation.arrays import Integers
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text
from workstation.gui.views.rhythm.intervals import Intervals

FAINT = 0.3
"""The opacity of all other beats while some are picked out."""


def class_colour(label: Label) -> QColor:
    """Normal beats are the many, and stand back."""
    colours = theme.current()
    colour = colours.label(label)
    return theme.blended(colour, colours.panel, 0.8) if label is Label.NORMAL else colour


class Plot(QWidget):
    """The beats are drawn once; the cursor and what the operator draws are laid over them."""

    selected = Signal(object, str)
    """The beats' positions, and a name for them."""

    def __init__(self, intervals: Intervals) -> None:
        super().__init__()
        self.intervals = intervals
        self.picked_out: Integers = np.empty(0, np.intp)
        self.cursor_row: int | None = None
        self._picture: QPixmap | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    @property
    def area(self) -> QRectF:
        raise NotImplementedError

    def paint_beats(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paint_overlay(self, painter: QPainter) -> None:
        raise NotImplementedError

    def step(self, across: int, up: int, *, extend: bool = False) -> None:
        """An arrow key, with or without Shift."""
        raise NotImplementedError

    def forget(self) -> None:
        """Take away the lasso or the range."""
        raise NotImplementedError

    def drop_layout(self) -> None:
        """The beats have changed, so what was worked out from them no longer holds."""
        raise NotImplementedError

    def show_beats(self, intervals: Intervals, picked_out: Integers) -> None:
        if intervals is not self.intervals:
            self.cursor_row = None
            self.drop_layout()
        self.intervals, self.picked_out, self._picture = intervals, picked_out, None
        self.update()

    def show_cursor(self, row: int | None) -> None:
        self.cursor_row = row
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        ratio = self.devicePixelRatioF()
        if self._picture is None or self._picture.size() != self.size() * ratio:
            self._picture = QPixmap(self.size() * ratio)
            self._picture.setDevicePixelRatio(ratio)
            self._picture.fill(theme.current().panel)
            with QPainter(self._picture) as painter:
                self.paint_beats(painter)
                self._paint_legend(painter)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.paint_overlay(painter)

    def _paint_legend(self, painter: QPainter) -> None:
        """A colour never stands without its letter."""
        colours, x, y = theme.current(), self.area.right() + 8, self.area.top() + 6
        font = theme.font(11, True)
        for place, label in enumerate(self.intervals.classes):
            colour = colours.label(label)
            draw_text(painter, x, y + 12 * place, label.letter, colour, font, Align.AlignHCenter)

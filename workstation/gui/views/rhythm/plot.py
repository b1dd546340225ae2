"""What the Lorenz plot and the histograms share."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Signal
from PySide6.QtGui import QColor, QPainter

from workstation.analysis import Label
from workstation.arrays import Integers, Positions
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text
from workstation.gui.views.rhythm.intervals import Intervals
from workstation.gui.widgets.plot import Plot, Ticks, round_values

FAINT = 0.3
"""The opacity of all other beats while several are selected."""


def class_colour(label: Label) -> QColor:
    """The colour of a class. That of normal beats is paler, so that the few others stand out."""
    colours = theme.current()
    colour = colours.label(label)
    return theme.blended(colour, colours.panel, 0.8) if label is Label.NORMAL else colour


class BeatPlot(Plot):
    """A plot of beats by their timing. It shows the selection, and the outline that made it."""

    selected = Signal(object, object)
    """The beats' positions, and a name for them."""
    MARGINS = (35, 6, 16, 18)

    def __init__(self, levels: Ticks | None = None) -> None:
        super().__init__(bottom=self._ticks, left=levels or self._ticks)
        self.intervals = Intervals.empty()
        self.highlighted: Positions = self.intervals.position
        self.cursor_row: int | None = None
        self.end = 0
        """Where the axis ends. Larger values are drawn at the end."""
        self.moved.connect(self.draw)

    def lay_out(self) -> None:
        """Work out what the drawing needs from new intervals, and call `set_end`."""
        raise NotImplementedError

    def draw_beats(self, rows: Integers) -> None:
        """Draw all the beats, with those of `rows` standing out, and the outline."""
        raise NotImplementedError

    def mark(self, key: str, row: int | None, filled: bool) -> None:
        """Put a marker on one beat, or remove the marker if `row` is None."""
        raise NotImplementedError

    def outlined(self) -> Positions | None:
        """The beats within the lasso or the range, if there is one."""
        raise NotImplementedError

    def forget(self) -> None:
        """Take away the lasso or the range."""
        raise NotImplementedError

    def at(self, point: QPointF) -> Positions:
        """The beats that are drawn under the pointer."""
        raise NotImplementedError

    def step(self, across: int, up: int, *, extend: bool = False) -> None:
        """Handle an arrow key; `extend` means with Shift."""
        raise NotImplementedError

    @property
    def automatic(self) -> bool:
        return not self.box.rescaled and self.box.viewRect().width() > self.end - 1e-6

    def set_end(self, end: int, least: int) -> None:
        whole, self.end = self.box.viewRect().width() > self.end - 1e-6, end
        self.box.setLimits(xMin=0, xMax=end, minXRange=least)
        if whole:
            self.box.setXRange(0, end)

    def show_whole(self) -> None:
        self.box.rescaled = False
        self.box.setXRange(0, self.end)
        self.moved.emit()

    def show_beats(self, intervals: Intervals) -> None:
        self.intervals, self.cursor_row = intervals, None
        self.lay_out()

    def highlight(self, positions: Positions) -> None:
        self.highlighted = positions
        self.draw()

    def show_cursor(self, row: int | None) -> None:
        self.cursor_row = row
        self.mark("cursor", row, filled=False)

    def draw(self) -> None:
        """Draw the plot. A lone selected beat gets a marker, or it would be lost in the crowd."""
        rows, alone = self.intervals.rows_of(self.highlighted), len(self.highlighted) == 1
        self.box.wipe()
        self.draw_beats(rows[:0] if alone else rows)
        self.mark("selected", int(rows[0]) if alone and len(rows) else None, filled=True)
        self.show_cursor(self.cursor_row)
        self.viewport().update()

    def right_pressed(self, point: QPointF) -> None:
        if not self.area.contains(point) or not len(under := self.at(point)):
            return
        held = np.isin(under, self.highlighted)
        if not held.all() and not (held.any() and len(self.highlighted) > 1):
            self.clicked(point)

    def reveal(self, x: float, y: float | None = None) -> None:
        """Pan to a value that a key has reached."""
        sight = self.box.viewRect()
        to = QPointF(x, sight.center().y() if y is None else y)
        if not sight.contains(to):
            self.box.translateBy(to - sight.center())
            self.moved.emit()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, theme.current().panel)

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        """Draw the classes' letters as a legend, so that colour is never the only sign."""
        x, y, font = self.area.right() + 9, self.area.top() + 6, theme.font(11, True)
        for place, label in enumerate(self.intervals.classes):
            colour = theme.current().label(label)
            draw_text(painter, x, y + 12 * place, label.letter, colour, font, Align.AlignHCenter)

    def _ticks(self, low: float, high: float, px: float) -> list[tuple[float, str]]:
        values = round_values(low, high, px / 42)
        if high > self.end - 1e-6:
            clear_of_end = self.end - 34 * (high - low) / px
            return [(v, str(v)) for v in values if v < clear_of_end] + [(high, f"{self.end}+")]
        return [(value, str(value)) for value in values]

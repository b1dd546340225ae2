"""Fits a line of text into its room, as a translation may be longer than the English."""

import re

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent

from workstation.gui.style import theme
from workstation.gui.style.controls import ElidedLabel
from workstation.gui.style.drawing import draw_text, elided, text_width
from workstation.language import translated

# Smaller type keeps more words whole, but is harder to read and looks unlike its neighbours.
_MOST_SHRINKING_PX, _SMALLEST_PX = 3, 11
_REST_OF_NUMBER = re.compile(r"[.,\xa0]?\d")
_LAST_NUMBER = re.compile(r"\d[\d.,\xa0]*$")


def fitted(text: str, font: QFont, width: float) -> tuple[str, QFont]:
    """The text on one line, and its font, made a little smaller if the text is too wide.

    If that is not enough, the text is cut short with an ellipsis, but never within a number.
    """
    line, px = " ".join(translated(text).splitlines()), font.pixelSize()
    smallest_px = max(px - _MOST_SHRINKING_PX, _SMALLEST_PX)
    while text_width(line, font) > width:
        if px <= smallest_px:
            kept = elided(line, font, max(width, 0)).removesuffix("…")
            if _REST_OF_NUMBER.match(line, len(kept)):
                kept = _LAST_NUMBER.sub("", kept)
            return kept and f"{kept}…", font
        font = theme.font(px := px - 1, font.bold())
    return line, font


def draw_within(
    painter: QPainter, left: float, right: float, y: float, text: str, colour: QColor, font: QFont
) -> QRectF:
    """Draw any text on one line that ends by `right`, and return its box."""
    line, font = fitted(text, font, right - left)
    return draw_text(painter, left, y, line, colour, font)


class FittedLabel(ElidedLabel):
    """A label whose text gets a little smaller before it is cut short."""

    def paintEvent(self, event: QPaintEvent) -> None:
        area, own = QRectF(self.contentsRect()), self.font()
        font, colour = theme.font(own.pixelSize(), own.bold()), self.palette().windowText().color()
        with QPainter(self) as painter:
            y = area.center().y()
            draw_within(painter, area.left(), area.right() + 1, y, self.text(), colour, font)

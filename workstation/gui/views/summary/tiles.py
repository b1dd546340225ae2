"""The row of tiles with the headline figures."""

from dataclasses import dataclass

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFont, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from workstation.gui.style import theme
from workstation.gui.style.drawing import text_width
from workstation.gui.views.summary.numbers import Number
from workstation.gui.views.summary.topics import Phrase, Topic
from workstation.gui.widgets.fitted_text import draw_within
from workstation.gui.widgets.row_list import paint_place
from workstation.language import translated

_HEIGHT_PX = 94
_GAP_PX, _PAD_PX = 6, 11
_SQUEEZE_PX = 8  # of its right margin, a tile can spare this much
_BASELINES_PX = (47, 67, 84)
_FONTS_PX = ((25, 13), (23, 12), (20, 11))
"""For the main number and for the rest. The first pair with which all tiles fit is used."""


@dataclass(frozen=True)
class _Word:
    text: str
    font: QFont
    baseline: QPointF
    box: QRectF
    number: Number | None
    index: int | None
    """Its place among the numbers that link to the ECG."""


class Tiles(QWidget):
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.topics: list[Topic] = []
        self.links: list[Number] = []
        self.current: int | None = None
        self._hovered: int | None = None
        self._laid_out: tuple[int, list[tuple[QRectF, list[_Word]]]] | None = None
        self.setFixedHeight(_HEIGHT_PX)
        self.setMouseTracking(True)

    def show_topics(self, topics: list[Topic]) -> None:
        self.topics, self._laid_out = topics, None
        self.links = [number for topic in topics for number in topic.numbers if number.locations]
        spoken = (
            " ".join([translated(topic.title), *map(_text, (topic.headline, *topic.lines))])
            for topic in topics
        )
        self.setAccessibleDescription("; ".join(spoken))
        self.update()

    def box_of(self, index: int) -> QRectF:
        return next(word.box for _, words in self._tiles for word in words if word.index == index)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for topic, (tile, words) in zip(self.topics, self._tiles, strict=True):
                painter.setClipping(False)
                painter.setPen(colours.danger if topic.alarming else colours.border)
                painter.setBrush(
                    theme.blended(colours.danger, colours.panel, 0.08 * topic.alarming)
                )
                painter.drawRoundedRect(tile.adjusted(0.5, 0.5, -0.5, -0.5), 8, 8)
                colour = colours.of(topic.colour) if topic.colour else colours.muted
                left, right, bold = tile.left() + _PAD_PX, tile.right() - 3, theme.font(13, True)
                draw_within(painter, left, right, 15, topic.title, colour, bold)
                for word in words:
                    self._paint_word(painter, word, right)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        index = self._index_at(event.position())
        if index is not None and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(index)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(self._index_at(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)

    def _hover(self, index: int | None) -> None:
        if index != self._hovered:
            self._hovered, shape = index, Qt.CursorShape
            self.setCursor(shape.ArrowCursor if index is None else shape.PointingHandCursor)
            self.update()

    def _index_at(self, point: QPointF) -> int | None:
        links = (word for _, words in self._tiles for word in words if word.index is not None)
        return next((word.index for word in links if word.box.contains(point)), None)

    def _paint_word(self, painter: QPainter, word: _Word, right: float) -> None:
        colours, lit = theme.current(), word.index is not None
        lit &= word.index in (self.current, self._hovered)
        if lit:
            paint_place(painter, word.box, 0.18 if word.index == self.current else 0.08)
        painter.setFont(word.font)
        painter.setPen(colours.text if word.number else colours.muted)
        text, room = word.text, int(right - word.baseline.x())
        if painter.fontMetrics().horizontalAdvance(text) > room:
            # Half a number would be a wrong number.
            elided = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room)
            text = "…" * (room > 0) if word.number else elided
        painter.drawText(word.baseline, text)

    @property
    def _tiles(self) -> list[tuple[QRectF, list[_Word]]]:
        """Tiles are as alike in width as their text allows."""
        if self._laid_out and self._laid_out[0] == self.width():
            return self._laid_out[1]
        room = self.width() - _GAP_PX * (len(self.topics) - 1)
        for fonts_px in _FONTS_PX:
            needs = [_needed_px(topic, fonts_px) for topic in self.topics]
            if sum(needs) - _SQUEEZE_PX * len(needs) <= room:
                break
        spare, tiles, left, links = room - sum(needs), [], 0.0, 0
        for topic, need in zip(self.topics, needs, strict=True):
            evenly = spare >= -_SQUEEZE_PX * len(needs)
            width = need + spare / len(needs) if evenly else need * room / sum(needs)
            tile = QRectF(round(left), 0, round(left + width) - round(left), _HEIGHT_PX)
            tiles.append((tile, _words(topic, tile.left(), links, fonts_px)))
            links += sum(number.locations is not None for number in topic.numbers)
            left += width + _GAP_PX
        self._laid_out = self.width(), tiles
        return tiles


def _needed_px(topic: Topic, fonts_px: tuple[int, int]) -> float:
    title = _PAD_PX + text_width(topic.title, theme.font(fonts_px[1], True))
    return max(title, *(word.box.right() for word in _words(topic, 0, 0, fonts_px))) + _PAD_PX


def _words(topic: Topic, left: float, first_link: int, fonts_px: tuple[int, int]) -> list[_Word]:
    words, link = [], first_link
    for phrase, y in zip((topic.headline, *topic.lines), _BASELINES_PX, strict=False):
        x = left + _PAD_PX
        for place, part in enumerate(phrase):
            number, text = (
                (part, translated(part.text)) if isinstance(part, Number) else (None, part)
            )
            large = phrase is topic.headline and place == 0
            font = theme.font(fonts_px[0 if large else 1], number is not None)
            width, size = QFontMetricsF(font).horizontalAdvance(text), font.pixelSize()
            box = QRectF(x - 3, y - 0.72 * size - 3.5, width + 6, 0.72 * size + 8)
            leads = number is not None and number.locations is not None
            words.append(_Word(text, font, QPointF(x, y), box, number, link if leads else None))
            x, link = x + width + 2 * large, link + leads
    return words


def _text(phrase: Phrase) -> str:
    return "".join(translated(part.text) if isinstance(part, Number) else part for part in phrase)

"""Draws ECG traces, millimetre grids and text on a QPainter. A `Text` is translated."""

import math
from functools import lru_cache
from typing import Any

import numpy as np
import shiboken6
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QImage,
    QPainter,
    QPen,
    QPolygonF,
    QStaticText,
    QTextLayout,
)

from workstation.arrays import Floats
from workstation.gui.style import theme
from workstation.language import translated
from workstation.recording.spans import Span, merged, spans_where
from workstation.study.display import decimated

Align = Qt.AlignmentFlag

_SHARE_TO_THE_LEFT = {Align.AlignLeft: 0.0, Align.AlignHCenter: 0.5, Align.AlignRight: 1.0}
_FAR_PX = 20_000  # Qt's rasteriser slows down, then overflows, far outside the widget
_FINEST_GRID_PX = 3.0
_WORTH_THINNING = 1000
_FIRST_CJK = "\u2e80"
_VoidPtr: Any = shiboken6.VoidPtr  # its stub lacks the form that takes a size


def polygon(x: Floats, y: Floats) -> QPolygonF:
    points, pairs = _writable_polygon(len(x))
    pairs[:, 0], pairs[:, 1] = x, np.minimum(np.maximum(y, -_FAR_PX), _FAR_PX)
    return points


def _writable_polygon(count: int) -> tuple[QPolygonF, Floats]:
    """A polygon and a (count, 2) view of its memory. A loop over points is 100 times slower."""
    points = QPolygonF()
    points.resize(count)
    if not count:
        return points, np.empty((0, 2))
    memory = _VoidPtr(points.data(), 16 * count, True)
    return points, np.frombuffer(memory, dtype=np.float64).reshape(-1, 2)


def draw_trace(
    painter: QPainter,
    samples_mv: Floats,
    x0: float,
    px_per_sample: float,
    y0: float,
    px_per_mv: float,
    colour: QColor,
    width: float = 1.0,
) -> None:
    """Draw one lead with 0 mV at `y0`, leaving a gap at missing samples."""
    ratio = painter.device().devicePixelRatioF()
    per_pixel = int(1 / (px_per_sample * ratio)) if len(samples_mv) > _WORTH_THINNING else 1
    indices, values = decimated(samples_mv, per_pixel)
    x, y = x0 + indices * px_per_sample, y0 - values * px_per_mv
    painter.setPen(QPen(colour, 0))
    # A pen wider than one pixel is thirty times slower than a hairline drawn several times.
    spread = max(0.0, width - 1 / ratio) / 2
    offsets = [(-spread, -spread), (spread, -spread), (0.0, spread)] if spread else [(0.0, 0.0)]
    known = np.isfinite(y)
    for piece in (Span(0, len(y)),) if known.all() else spans_where(known):
        line = polygon(x[piece.start : piece.stop], y[piece.start : piece.stop])
        for dx, dy in offsets:
            painter.drawPolyline(line.translated(dx, dy) if spread else line)


def draw_held_trace(
    painter: QPainter,
    samples_mv: Floats,
    x0: float,
    px_per_sample: float,
    y0: float,
    px_per_mv: float,
    colour: QColor,
    edges: tuple[float, float],
    width: float = 1.0,
) -> None:
    """As `draw_trace`, between a top and a bottom edge. A bar shows where it is cut."""
    top, bottom = edges
    highest_mv, lowest_mv = (y0 - top) / px_per_mv, (y0 - bottom) / px_per_mv
    held_mv = np.clip(samples_mv, lowest_mv, highest_mv)
    draw_trace(painter, held_mv, x0, px_per_sample, y0, px_per_mv, colour, width)
    for beyond, y in ((samples_mv > highest_mv, top), (samples_mv < lowest_mv, bottom - 2)):
        if beyond.any():
            for cut in merged(spans_where(beyond), int(1 / px_per_sample)):
                bar = QRectF(x0 + cut.start * px_per_sample, y, cut.length * px_per_sample, 2)
                painter.fillRect(bar.adjusted(-2, 0, 2, 0), theme.current().danger)


def draw_traces(
    painter: QPainter,
    traces_mv: Floats,
    x0: float,
    px_per_sample: float,
    y0: float,
    px_per_mv: float,
    colour: QColor,
) -> None:
    """Draw each row as `draw_trace` would with a hairline, and several times as quickly."""
    heights = np.clip(y0 - traces_mv * px_per_mv, -_FAR_PX, _FAR_PX)
    whole = np.isfinite(heights).all(axis=1)
    line, pairs = _writable_polygon(heights.shape[1])
    pairs[:, 0] = x0 + np.arange(len(pairs)) * px_per_sample
    painter.setPen(QPen(colour, 0))
    for y in heights[whole]:
        pairs[:, 1] = y
        painter.drawPolyline(line)
    for broken_mv in traces_mv[~whole]:
        draw_trace(painter, broken_mv, x0, px_per_sample, y0, px_per_mv, colour)


def draw_grid(
    painter: QPainter, area: QRect | QRectF, px_per_mm: float, origin: QPointF | None = None
) -> None:
    """Draw millimetre paper, with a heavy line through `origin` and every 5 mm from it."""
    area, ratio = QRectF(area), painter.device().devicePixelRatioF()
    origin = area.topLeft() if origin is None else origin
    picture = _grid(
        (area.x(), area.y(), area.width(), area.height()),
        (origin.x(), origin.y()),
        px_per_mm,
        ratio,
        theme.current().dark,
    )
    painter.drawImage(area.toAlignedRect().topLeft(), picture)


@lru_cache(maxsize=8)
def _grid(
    rect: tuple[float, float, float, float],
    origin: tuple[float, float],
    px_per_mm: float,
    ratio: float,
    _dark: bool,
) -> QImage:
    area, colours = QRectF(*rect), theme.current()
    pixels = area.toAlignedRect()
    picture = clear_image(pixels.size(), ratio)
    with QPainter(picture) as painter:
        painter.translate(-pixels.topLeft())
        painter.fillRect(area, colours.paper)
        for step, colour in ((px_per_mm, colours.grid_minor), (5 * px_per_mm, colours.grid_major)):
            if step < _FINEST_GRID_PX:
                continue
            across = _multiples(area.left(), area.right(), origin[0], step)
            down = _multiples(area.top(), area.bottom(), origin[1], step)
            painter.setPen(QPen(colour, 1 if step > px_per_mm else 0))
            painter.drawLines([QLineF(x, area.top(), x, area.bottom() - 1) for x in across])
            painter.drawLines([QLineF(area.left(), y, area.right() - 1, y) for y in down])
    return picture


def clear_image(size: QSize, ratio: float) -> QImage:
    image = QImage(size * ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    return image


def _multiples(low: float, high: float, origin: float, step: float) -> list[float]:
    first, last = math.ceil((low - origin) / step), math.ceil((high - origin) / step)
    return [origin + number * step for number in range(first, last)]


def draw_text(
    painter: QPainter,
    x: float,
    y: float,
    text: str,
    colour: QColor,
    font: QFont,
    align: Align = Align.AlignLeft,
    backing: QColor | None = None,
) -> QRectF:
    """Draw one line centred on `y`, and return its box. `align` says which part is at `x`."""
    painter.setFont(font)
    shaped, width, height, rise = _shaped(translated(text), font.pixelSize(), font.bold())
    left, top = x - _SHARE_TO_THE_LEFT[align] * width, y - height / 2
    box = QRectF(left, top, width, height)
    if backing is not None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(backing)
        painter.drawRoundedRect(box.adjusted(-4, 0, 4, 0), 3, 3)
        painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(colour)
    painter.drawStaticText(QPointF(left, top - rise), shaped)
    return box


def text_width(text: str, font: QFont) -> int:
    return _shaped(translated(text), font.pixelSize(), font.bold())[1]


def elided(text: str, font: QFont, width: float) -> str:
    """The text, translated, and cut short with an ellipsis if it is wider than `width`."""
    text = translated(text)
    if text_width(text, font) <= width:
        return text
    return QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, int(width))


@lru_cache(maxsize=4096)
def _shaped(text: str, px: int, bold: bool) -> tuple[QStaticText, int, int, int]:
    """The text laid out, its width and height, and by how much to raise it onto the baseline.

    It is cached, as layout is most of the cost of drawing text.
    """
    shaped, metrics = QStaticText(text), QFontMetrics(theme.font(px, bold))
    shaped.setTextFormat(Qt.TextFormat.PlainText)
    rise = 0
    if max(text, default="") >= _FIRST_CJK:  # its font is taller, which lowers the whole line
        layout = QTextLayout(text, theme.font(px, bold))
        layout.beginLayout()
        line = layout.createLine()
        layout.endLayout()
        rise = round(line.ascent() - metrics.ascent())
    return shaped, metrics.horizontalAdvance(text), metrics.height(), rise


def tinted(opacity: Floats, colour: QColor) -> QImage:
    """An image of one colour, with each pixel's opacity given from 0 to 1."""
    pixels = (255 * opacity).astype(np.uint32) << 24 | np.uint32(colour.rgb() & 0xFFFFFF)
    height, width = opacity.shape
    image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_ARGB32)
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)

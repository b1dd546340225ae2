"""Draws one lane of the trends."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPen

from workstation.arrays import Floats, Mask
from workstation.gui.style import theme
from workstation.gui.style.axes import Scale, paint_level
from workstation.gui.style.drawing import Align, draw_text, polygon
from workstation.gui.views.trends.series import Lane, Mark, Series, Shade
from workstation.gui.widgets.row_list import draw_within
from workstation.recording import Span
from workstation.recording.spans import spans_where
from workstation.study.display import decimated
from workstation.study.ticks import round_step
from workstation.study.wording import figure

_PAD_PX = 7
_ROOM_FOR_LEVEL_PX = 15
_THINNEST_SHADE_PX = 2
_BRIEF_PX = 5


@dataclass(frozen=True)
class Plotted:
    """A lane in its place."""

    lane: Lane
    area: QRectF
    across: Scale
    up: Scale | None
    """None where it has no figure in sight."""

    @classmethod
    def at(cls, lane: Lane, area: QRectF, span: Span) -> "Plotted":
        across = Scale(span.start, span.stop, area.left(), area.right())
        shown = [s.side(sign)[s.rows_in(span)] for s in lane.series for sign in (-1, 0, 1)]
        known = [values for values in shown if not np.isnan(values).all()]
        if not known:
            return cls(lane, area, across, None)
        least = lane.least or (math.inf, -math.inf)
        low = min(least[0], *(float(np.nanmin(values)) for values in known))
        high = max(least[1], *(float(np.nanmax(values)) for values in known))
        step = round_step((high - low) / 10)
        low, high = step * math.floor(low / step), step * math.ceil(high / step)
        top, bottom = area.top() + _PAD_PX, max(area.bottom() - _PAD_PX, area.top() + _PAD_PX + 1)
        return cls(lane, area, across, Scale(low, high, bottom, top))

    @property
    def span(self) -> Span:
        return Span(int(self.across.low), int(self.across.high))


def paint_lane(painter: QPainter, plotted: Plotted) -> None:
    colours, lane, area, up = theme.current(), plotted.lane, plotted.area, plotted.up
    _paint_title(painter, lane, area)
    if up:
        for value in _levels(up):
            paint_level(painter, area, up.px(value), figure(value))
    painter.save()
    painter.setClipRect(area)
    shaded = _paint_shades(painter, plotted)
    if up:
        for place, series in reversed(list(enumerate(lane.series))):
            if series.mark is Mark.BARS:
                _paint_bars(painter, plotted, up, series, place)
            else:
                _paint_line(painter, plotted, up, series)
    elif not shaded:
        x, y, font = area.center().x(), area.center().y(), theme.font(12)
        draw_text(
            painter, x, y, lane.absent, colours.muted, font, Align.AlignHCenter, colours.panel
        )
    painter.restore()


def _levels(up: Scale) -> list[float]:
    """Whole numbers, and two at least, or else the scale could not be read."""
    room_px = max(_ROOM_FOR_LEVEL_PX, abs(up.high_px - up.low_px) / 7, abs(up.px_per_unit))
    ticks = up.ticks(room_px)
    return ticks if len(ticks) > 1 else [up.low, up.high]


def _paint_title(painter: QPainter, lane: Lane, area: QRectF) -> None:
    colours, y, right = theme.current(), area.center().y(), area.left() - 32
    two_lines = bool(lane.unit) and area.height() >= 28
    bold, small = theme.font(13, True), theme.font(11)
    draw_within(
        painter, 2, right + 28 * (not lane.unit), y - 7 * two_lines, lane.title, colours.text, bold
    )
    if two_lines:
        draw_within(painter, 2, right, y + 7, lane.unit, colours.muted, small)


def _paint_shades(painter: QPainter, plotted: Plotted) -> bool:
    """Gives whether any is in sight. Each is named once, where there is room."""
    area, behind, font = plotted.area, bool(plotted.lane.series), theme.font(11, True)
    covers = [(shade, _covered(plotted, shade)) for shade in plotted.lane.shades]
    uppermost = np.full(int(area.width()), -1)
    for place, (shade, covered) in enumerate(covers):
        for run in spans_where(covered):
            brief = run.length < _BRIEF_PX
            colour = theme.faded(shade.colour, 0.13 if behind else 1 if brief else 0.75)
            inset = 1 if behind or brief else 4
            block = QRectF(area.left() + run.start, area.top(), run.length, area.height())
            painter.fillRect(block.adjusted(0, inset, 0, -inset), colour)
        uppermost[covered] = place
    taken = uppermost >= 0
    any_in_sight, y = bool(taken.any()), area.top() + 8 if behind else area.center().y()
    for place, (shade, _) in reversed(list(enumerate(covers))):
        width = QFontMetrics(font).horizontalAdvance(shade.name) + 8
        runs = spans_where(uppermost == place)
        beside = (left for run in runs for left in (run.stop, run.start - width))
        free = (
            x for x in beside if 0 <= x <= len(taken) - width and not taken[x : x + width].any()
        )
        if (within := next((run for run in runs if run.length > width), None)) is not None:
            colour = shade.colour if behind else theme.current().panel
            draw_text(painter, area.left() + within.start + 4, y, shade.name, colour, font)
        elif (left := next(free, None)) is not None:
            draw_text(painter, area.left() + left + 4, y, shade.name, shade.colour, font)
            taken[left : left + width] = True
    return any_in_sight


def _covered(plotted: Plotted, shade: Shade) -> Mask:
    """The pixels across that a shade covers. No episode is too short to be seen."""
    span, across = plotted.span, plotted.across
    covered = np.zeros(int(plotted.area.width()), dtype=np.bool_)
    for one in shade.spans:
        if one.start < span.stop and one.stop > span.start:
            left, right = (across.px(end) - across.low_px for end in (one.start, one.stop))
            first = min(max(int(left), 0), len(covered) - _THINNEST_SHADE_PX)
            covered[first : max(round(right), first + _THINNEST_SHADE_PX)] = True
    return covered


def _paint_bars(painter: QPainter, plotted: Plotted, up: Scale, series: Series, place: int) -> None:
    """The bars of a lane's series stand side by side."""
    rows, count = series.rows_in(plotted.span), len(plotted.lane.series)
    edges = plotted.across.pixels(series.edges[rows.start : rows.stop + 1].astype(np.float64))
    values, floor = series.values[rows], round(up.low_px) + 1
    for index in np.flatnonzero(values > 0).tolist():
        start, stop = round(edges[index]), round(edges[index + 1])
        width = max((stop - start - 1) // count, 1)
        height = max(floor - round(up.px(values[index])), 2)
        painter.fillRect(start + place * width, floor - height, width, height, series.colour)


def _paint_line(painter: QPainter, plotted: Plotted, up: Scale, series: Series) -> None:
    rows = series.rows_in(plotted.span)
    rows = slice(max(rows.start - 1, 0), rows.stop + 1)  # so that it runs out to both edges
    x = plotted.across.pixels((series.edges[:-1][rows] + series.edges[1:][rows]) / 2)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    if series.band:
        _paint_band(painter, series, x, *(up.pixels(side[rows]) for side in series.band))
    kept, values = decimated(series.values[rows], int(len(x) / plotted.area.width()))
    x, y = x[kept], up.pixels(values)
    painter.setPen(QPen(series.colour, 0))
    for piece in spans_where(np.isfinite(y)):
        first = piece.start
        if piece.length == 1:
            painter.fillRect(QRectF(x[first] - 1.25, y[first] - 1.25, 2.5, 2.5), series.colour)
        else:
            line = polygon(x[first : piece.stop], y[first : piece.stop])
            painter.drawPolyline(line)
            painter.drawPolyline(line.translated(0.2, 0.4))


def _paint_band(painter: QPainter, series: Series, x: Floats, low: Floats, high: Floats) -> None:
    """An upright stroke for each stretch, which keeps a brief extreme at its full height."""
    known = np.isfinite(low + high)
    width = float(np.median(np.diff(x))) if len(x) > 1 else 2.0
    colour = theme.faded(series.colour, 0.3)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    for middle, bottom, top in zip(*(part[known].tolist() for part in (x, low, high)), strict=True):
        left, right = round(middle - width / 2), round(middle + width / 2)
        painter.fillRect(left, round(top), right - left, max(round(bottom - top), 1), colour)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def paint_readout(painter: QPainter, plotted: Plotted, position: int, right: float) -> None:
    """Beside the lane, its figures at one moment. The names are the legend too."""
    colours, lane, area = theme.current(), plotted.lane, plotted.area
    left, bold = area.right() + 12, theme.font(12, True)
    if not lane.series:
        here = [s for s in lane.shades if any(o.start <= position < o.stop for o in s.spans)]
        text, colour = (here[-1].name, here[-1].colour) if here else ("–", colours.text)
        draw_text(painter, right, area.center().y(), text, colour, bold, Align.AlignRight)
    pitch = min(15.0, area.height() / max(len(lane.series), 1))
    for place, series in enumerate(lane.series):
        y = area.center().y() + (place - (len(lane.series) - 1) / 2) * pitch
        text = series.text_at(position)
        box = draw_text(painter, right, y, text, colours.text, bold, Align.AlignRight)
        draw_within(painter, left, box.left() - 4, y, series.name, series.colour, bold)


def paint_rule(painter: QPainter, line: QLineF, *, hovering: bool) -> None:
    colours = theme.current()
    style = Qt.PenStyle.DashLine if hovering else Qt.PenStyle.SolidLine
    painter.setPen(QPen(colours.muted if hovering else colours.accent, 1, style))
    painter.drawLine(line)

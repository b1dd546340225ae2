"""Draws one lane of the trends."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from workstation.arrays import Floats, Mask, Positions
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text, text_width
from workstation.gui.views.trends.series import Lane, Mark, Series
from workstation.gui.widgets.fitted_text import draw_within
from workstation.gui.widgets.plot import Box, round_values
from workstation.language import Text
from workstation.recording import Span
from workstation.recording.spans import edges_of, spans_where
from workstation.study.display import decimated
from workstation.study.wording import figure

_PAD_PX = 7
_ROOM_FOR_LEVEL_PX = 15
_THINNEST_PX, _BRIEF_PX = 2, 5
_NO_LANE = Lane("", "")


def covered(edges: Positions, span: Span, width: int) -> Mask:
    """Which pixel columns the (start, stop) pairs cover. Each pair gets two at least."""
    edges = edges[(edges[:, 0] < span.stop) & (edges[:, 1] > span.start)]
    left, right = (edges.T - span.start) * (width / span.length)
    first = np.clip(left, 0, width - _THINNEST_PX).astype(np.intp)
    last = np.clip(right.round(), first + _THINNEST_PX, width).astype(np.intp)
    opened, closed = (np.bincount(ends, minlength=width + 1) for ends in (first, last))
    return np.asarray(np.cumsum(opened - closed)[:width] > 0)


class LaneBox(Box):
    """The plot of one lane, with its own vertical axis."""

    def __init__(self, scene: pg.GraphicsScene) -> None:
        super().__init__(scene, left=self._levels)
        self.setLimits(minYRange=4, maxYRange=1e6)
        self.lane, self.span = _NO_LANE, Span(0, 1)
        self.figures: Floats = np.empty(0)
        """The values that are in sight."""
        self._uppermost = np.empty(0, np.intp)
        """For each pixel across, the index of the shade that shows there, or -1."""

    def empty(self) -> None:
        self.wipe()
        self.lane, self.figures = _NO_LANE, np.empty(0)

    def draw(self, lane: Lane, area: QRectF, span: Span) -> None:
        self.empty()
        self.lane, self.span = lane, span
        shown = [s.side(sign)[s.rows_in(span)] for s in lane.series for sign in (-1, 0, 1)]
        figures = np.concatenate([self.figures, *shown])
        self.figures = figures[np.isfinite(figures)]
        self.place(area)
        self.setXRange(span.start, span.stop)
        if not self.rescaled:
            ends = np.append(self.figures, lane.least or (0, 1))
            self.setYRange(ends.min(), ends.max(), _PAD_PX / max(area.height() - 2 * _PAD_PX, 1))
        self._draw_shades()
        for place, series in enumerate(lane.series):
            (self._draw_bars if series.mark is Mark.BARS else self._draw_line)(series, place)

    def moment_near(self, point: QPointF, near: Span, reach_px: float = np.inf) -> int | None:
        """The position in the recording of the drawn point that is nearest to `point`."""
        at, (wide, tall) = self.value(point), self.pixel
        candidates: list[tuple[float, int]] = []
        for series in self.lane.series:
            rows = series.rows_in(near)
            edges = series.edges[rows.start : rows.stop + 1]
            aside = (np.clip(at.x(), edges[:-1], edges[1:]) - at.x()) / wide
            for sign in (0, -1, 1) if series.band else (0,):
                values = series.side(sign)[rows]
                above = (at.y() - values) / tall
                if series.mark is Mark.BARS:
                    above = np.where(values > 0, np.maximum(above, 0), np.nan)
                distances = np.hypot(aside, above)
                if (distances <= reach_px).any():
                    index = int(np.nanargmin(distances))
                    candidates.append((distances[index], series.moment(rows.start + index, sign)))
        return min(candidates, key=lambda candidate: candidate[0])[1] if candidates else None

    def paint_words(self, painter: QPainter, position: int, right: float) -> None:
        """Paint the title, the names of the shades, and the values at `position`, as plain text."""
        colours, lane, area = theme.current(), self.lane, self.geometry()
        y, end, bold = area.center().y(), area.left() - 32, theme.font(12, True)
        lines = [lane.unit] * bool(lane.unit) + [Text("rescaled")] * self.rescaled
        lines = lines[: max(int(area.height() // 14) - 1, 0)]
        top = y - 7 * len(lines)
        draw_within(painter, 7, end, top, lane.title, colours.text, theme.font(13, True))
        for place, line in enumerate(lines, 1):
            colour = colours.muted if line == lane.unit else colours.warning
            draw_within(painter, 7, end, top + 14 * place, line, colour, theme.font(11))
        self._name_shades(painter)
        if not len(self.figures) and (self._uppermost < 0).all():
            x, font = area.center().x(), theme.font(12)
            draw_text(painter, x, y, lane.absent, colours.muted, font, Align.AlignHCenter)
        if not lane.series:
            here = [s for s in lane.shades if any(o.start <= position < o.stop for o in s.spans)]
            text, colour = (here[-1].name, here[-1].colour) if here else ("–", colours.text)
            draw_text(painter, right, y, text, colour, bold, Align.AlignRight)
        pitch = min(15.0, area.height() / max(len(lane.series), 1))
        for place, series in enumerate(lane.series):
            at, text = y + (place - (len(lane.series) - 1) / 2) * pitch, series.text_at(position)
            box = draw_text(painter, right, at, text, colours.text, bold, Align.AlignRight)
            left = area.right() + 12
            draw_within(painter, left, box.left() - 4, at, series.name, series.colour, bold)

    def _levels(self, low: float, high: float, px: float) -> list[tuple[float, str]]:
        """The vertical ticks: two at least, and none close to the neighbouring lanes."""
        if not len(self.figures):
            return []
        edge = (high - low) / max(px, 1) * (_PAD_PX - 1)
        low, high, most = low + edge, high - edge, min(px / _ROOM_FOR_LEVEL_PX, 7)
        values = round_values(low, high, most)
        if len(values) < 2 and (finer := round_values(low, high, 8)):
            values = [finer[0], finer[-1]]
        return [(value, figure(value)) for value in values]

    def _draw_shades(self) -> None:
        (wide, tall), (low, high), behind = self.pixel, self.viewRange()[1], bool(self.lane.series)
        self._uppermost = np.full(int(self.width()), -1)
        for place, shade in enumerate(self.lane.shades):
            cover = covered(edges_of(shade.spans), self.span, len(self._uppermost))
            self._uppermost[cover] = place
            left, right = edges_of(spans_where(cover)).T
            inset = tall * np.where(behind | (right - left < _BRIEF_PX), 1, 4)
            x0, x1 = (self.span.start + wide * px for px in (left, right))
            colour = theme.faded(shade.colour, 0.13 if behind else 0.85)
            self.bars(("shade", place), colour, x0, x1, low + inset, high - inset, z=place - 20)

    def _name_shades(self, painter: QPainter) -> None:
        """Write each shade's name once, inside it or beside it, where there is room."""
        area, behind, font = self.geometry(), bool(self.lane.series), theme.font(11, True)
        taken, y = self._uppermost >= 0, area.top() + 8 if behind else area.center().y()
        for place, shade in reversed(list(enumerate(self.lane.shades))):
            width = text_width(shade.name, font) + 8
            runs = spans_where(self._uppermost == place)
            beside = (left for run in runs for left in (run.stop, run.start - width))
            free = (x for x in beside if 0 <= x <= len(taken) - width)
            if (within := next((run for run in runs if run.length > width), None)) is not None:
                colour = shade.colour if behind else theme.current().panel
                draw_text(painter, area.left() + within.start + 4, y, shade.name, colour, font)
            elif (x := next((x for x in free if not taken[x : x + width].any()), None)) is not None:
                draw_text(painter, area.left() + x + 4, y, shade.name, shade.colour, font)
                taken[x : x + width] = True

    def _draw_bars(self, series: Series, place: int) -> None:
        """Draw a series as bars beside those of the others. Any count above zero is visible."""
        rows, (wide, tall) = series.rows_in(self.span), self.pixel
        index = rows.start + np.flatnonzero(series.values[rows] > 0)
        start, stop = series.edges[index], series.edges[index + 1]
        width = np.maximum((stop - start - wide) / len(self.lane.series), wide)
        left, height = start + place * width, np.maximum(series.values[index], 2 * tall)
        self.bars(place, series.colour, left, left + width, 0, height)

    def _draw_line(self, series: Series, place: int) -> None:
        rows, (wide, tall) = series.rows_in(self.span), self.pixel
        rows = slice(max(rows.start - 1, 0), rows.stop + 1)  # so that it runs out to both edges
        start, stop = series.edges[:-1][rows], series.edges[1:][rows]
        if series.band:  # a bar for each stretch keeps a brief extreme at its full height
            low, high = (side[rows] for side in series.band)
            edges = np.array([start, stop, low, np.maximum(high, low + tall)])
            colour = theme.faded(series.colour, 0.25)
            self.bars("band", colour, *edges[:, np.isfinite(low + high)], z=-10)
        kept, y = decimated(series.values[rows], int(len(start) / self.width()))
        x, known = (start[kept] + stop[kept]) / 2, np.pad(np.isfinite(y), 1)
        self.curve(place, series.colour, x, y, z=-place)
        lone = known[1:-1] & ~known[:-2] & ~known[2:]  # a line needs two points
        x, y, wide, tall = x[lone], y[lone], 1.25 * wide, 1.25 * tall
        self.bars(place, series.colour, x - wide, x + wide, y - tall, y + tall, z=-place)

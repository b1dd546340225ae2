"""The chart of the Trends view: lanes, one above another, on a common time axis."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPen

from workstation.gui.session.navigation import visit
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text
from workstation.gui.views.trends.lane_box import LaneBox, covered
from workstation.gui.views.trends.series import Lane, Mark
from workstation.gui.widgets.plot import Plot
from workstation.language import Text, tr
from workstation.paper.colours import PATIENT_MARK_COLOUR
from workstation.recording import Span
from workstation.recording.spans import edges_of, spans_where
from workstation.study.locations import Location
from workstation.study.ticks import moment_text, time_ticks

_SNAP_PX = 4
# The closest zoom: one segment of HRV. Anything finer is read on the strip.
_SHORTEST_S = 300
# A right click on a point selects a beat only if there is one this near.
_NEAR_BEAT_S = 2


class Chart(Plot):
    """A click goes to the ECG of the nearest point, and a drag selects a range.

    Its own box lies over all the lanes, and draws the time axis, the cursor and the selection.
    """

    MARGINS = (148, 0, 122, 18)

    def __init__(self, session: Session) -> None:
        clock, stop = session.recording.clock, session.review.extent.stop
        super().__init__(
            bottom=lambda low, high, px: time_ticks(
                session.recording.clock, Span(round(low), round(high)), px / 70
            )
        )
        self._session = session
        self.lanes: list[LaneBox] = []
        self._boxes: list[LaneBox] = []
        self.active = 0
        """The lane that the keys act on."""
        self.hovered: int | None = None
        self.box.setZValue(0)
        self.box.setLimits(xMin=0, xMax=stop, minXRange=min(clock.position(_SHORTEST_S), stop))
        self.box.setRange(xRange=(0, stop), yRange=(0, 1))

    @property
    def span(self) -> Span:
        return Span(*map(round, self.box.viewRange()[0]))

    @property
    def highlighted(self) -> tuple[Span, ...]:
        """The runs of pixel columns that the selection covers."""
        span, beats = self._session.selection.span, self._session.selection.positions
        edges = edges_of([span]) if span else np.column_stack([beats, beats + 1])
        return spans_where(covered(edges, self.span, int(self.area.width())))

    def show_span(self, start: int, stop: int) -> None:
        self.box.setXRange(start, stop)
        self.moved.emit()

    def rescale_automatically(self) -> None:
        for box in self._boxes:
            box.rescaled = False

    def show_lanes(self, lanes: list[Lane]) -> None:
        area, weights = self.area, np.cumsum([0, *(lane.weight for lane in lanes)])
        edges = np.round(area.height() * weights / (weights[-1] or 1)).tolist()
        self._boxes += [LaneBox(self.scene()) for _ in lanes[len(self._boxes) :]]
        self.lanes = self._boxes[: len(lanes)]
        for box in self._boxes[len(lanes) :]:
            box.empty()
        for box, lane, top, bottom in zip(self.lanes, lanes, edges, edges[1:], strict=False):
            box.draw(lane, QRectF(area.left(), top, area.width(), max(bottom - top, 1)), self.span)
        self.box.wipe()
        y, colour = 1 - 4 * self.box.pixel[1], theme.current().of(PATIENT_MARK_COLOUR)
        marks = [(mark.position, y) for mark in self._session.review.marks]
        self.box.marks("patient", marks, symbol="t", size=8, pen=None, brush=colour)
        self.show_cursor_and_selection()

    def show_cursor_and_selection(self) -> None:
        colours, (wide, tall) = theme.current(), self.box.pixel
        left, right = self.span.start + wide * edges_of(self.highlighted).T
        self.box.bars("selection", colours.selection, left, right, 0, 1)
        self.box.bars("selection_foot", colours.accent, left, right, 0, 3 * tall)
        line = self.box.item(pg.InfiniteLine, "cursor")
        line.setPen(colours.accent)
        line.setValue(self._session.cursor)
        self.viewport().update()

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        colours = theme.current()
        painter.fillRect(rect, colours.panel)
        for box in self.lanes[::2]:
            band = QRectF(0, box.y(), self.width(), box.height())
            painter.fillRect(band, theme.blended(colours.muted, colours.panel, 0.05))

    def drawForeground(self, painter: QPainter, rect: QRectF) -> None:
        session, colours, area = self._session, theme.current(), self.area
        read_at, right = session.cursor if self.hovered is None else self.hovered, self.width() - 4
        for box in self.lanes:
            box.paint_words(painter, read_at, right)
        for box in self.lanes[self.active : self.active + 1]:
            painter.fillRect(QRectF(0, box.y() + 4, 2, box.height() - 8), colours.muted)
        if self.hovered is not None:
            x = self.box.point(self.hovered, 0).x()
            painter.setPen(QPen(colours.muted, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, 0, x, area.bottom()))
        time = moment_text(session.recording.clock, session.review.extent, read_at)
        text = tr("at {time}", context="under the values of the trends", time=time)
        y, font = area.bottom() + 9, theme.font(11)
        draw_text(painter, right, y, text, colours.muted, font, Align.AlignRight)

    def centre(self) -> QPointF:
        """The keys zoom about the cursor, and about the median of a line or the zero of bars."""
        span, cursor, box = self.span, self._session.cursor, self.upright()
        lines = len(box.figures) and box.lane.series[0].mark is Mark.LINE
        x = cursor if span.start <= cursor < span.stop else (span.start + span.stop) / 2
        return QPointF(x, float(np.median(box.figures)) if lines else 0)

    def upright(self, point: QPointF | None = None) -> LaneBox:
        if point is None:
            return self.lanes[min(self.active, len(self.lanes) - 1)]
        return next((b for b in self.lanes if point.y() < b.geometry().bottom()), self.lanes[-1])

    def clicked(self, point: QPointF) -> None:
        """Go to the nearest drawn point, as one pixel can stand for a minute or more."""
        position, near, box = self._position(point), self._near(point), self.upright(point)
        if point.y() < self.area.bottom():
            self.active = self.lanes.index(box)
            if box.lane.series:
                position = box.moment_near(point, near) or position
            else:
                position = _episode_moment(box.lane, position, near)
        visit(self._session, Location(position))

    def dragged(self, path: list[QPointF], *, done: bool) -> None:
        start, last = sorted(map(self._position, (path[0], path[-1])))
        self._session.select_span(Span(start, last + 1), follow=done)
        if done:
            self._session.say(Text("Z zooms to the range."))

    def right_pressed(self, point: QPointF) -> None:
        session, x = self._session, point.x() - self.area.left()
        on_selection = any(run.start - 1 <= x <= run.stop + 1 for run in self.highlighted)
        if on_selection or not self.area.contains(point):
            return
        box, near = self.upright(point), self._near(point)
        if not box.lane.series:
            spans = [o for shade in box.lane.shades for o in shade.spans if o.overlap(near)]
            events = (event for event in session.findings.events if event.span in spans[-1:])
            if spans and (event := next(events, None)):
                session.select_entry(event)
                session.place_cursor(event.span.start)
            elif spans:
                session.select_span(spans[-1])
        elif (moment := box.moment_near(point, near, 2 * _SNAP_PX)) is not None:
            row, reach = session.nearest_row(moment), session.recording.clock.position(_NEAR_BEAT_S)
            if row is not None and abs(int(session.beats.position[row]) - moment) <= reach:
                session.go_to_beat(row)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at = event.position()
        self.hovered = self._position(at) if self.area.contains(at) else None
        self.viewport().update()

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered = None
        self.viewport().update()

    def _position(self, point: QPointF) -> int:
        return min(max(round(self.box.value(point).x()), self.span.start), self.span.stop - 1)

    def _near(self, point: QPointF) -> Span:
        first, last = (self._position(point + QPointF(dx, 0)) for dx in (-_SNAP_PX, _SNAP_PX))
        return Span(first, last + 1)


def _episode_moment(lane: Lane, position: int, near: Span) -> int:
    """The onset of an episode that starts close by, or else the nearest moment within one."""
    spans = [span for shade in lane.shades for span in shade.spans if span.overlap(near)]
    onsets = [span.start for span in spans if span.start >= near.start]
    moments = onsets or [min(position, span.stop - 1) for span in spans] or [position]
    return min(moments, key=lambda moment: abs(moment - position))

"""Lanes above one another on one axis of time."""

import numpy as np
from PySide6.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPixmap, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from workstation.gui.session.navigation import visit
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.axes import Scale, paint_upright
from workstation.gui.style.drawing import Align, draw_text
from workstation.gui.views.trends import painting
from workstation.gui.views.trends.painting import Plotted
from workstation.gui.views.trends.series import Lane, Mark
from workstation.paper.colours import PATIENT_MARK_COLOUR
from workstation.recording import Span
from workstation.study.locations import Location
from workstation.study.ticks import moment_text, time_ticks

_LEFT_PX, _RIGHT_PX, _BOTTOM_PX = 116, 122, 17
_SNAP_PX = 4
_DRAG_PX = 5


class Chart(QWidget):
    """A click goes to the ECG of the nearest point, and a drag selects a range."""

    resized = Signal()
    wheeled = Signal(int, int)
    """Notches, and the position under the pointer."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.span = session.review.extent
        self.plotted: list[Plotted] = []
        self.hovered: int | None = None
        self._picture: QPixmap | None = None
        self._pressed: QPointF | None = None
        self._dragging = False
        self._wheel = 0
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.CrossCursor)

    @property
    def area(self) -> QRectF:
        width = max(self.width() - _LEFT_PX - _RIGHT_PX, 10)
        return QRectF(_LEFT_PX, 0, width, max(self.height() - _BOTTOM_PX, 10))

    @property
    def across(self) -> Scale:
        return Scale(self.span.start, self.span.stop, self.area.left(), self.area.right())

    def show_lanes(self, lanes: list[Lane], span: Span) -> None:
        area, weights = self.area, np.cumsum([0, *(lane.weight for lane in lanes)])
        edges = np.round(area.height() * weights / weights[-1]).tolist()
        self.span, self._picture = span, None
        self.plotted = [
            Plotted.at(lane, QRectF(area.left(), top, area.width(), bottom - top), span)
            for lane, top, bottom in zip(lanes, edges, edges[1:], strict=False)
        ]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        session, colours, area, across = self._session, theme.current(), self.area, self.across
        if self._picture is None:
            self._picture = self._drawn()
        read_at = session.cursor if self.hovered is None else self.hovered
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            if span := session.selection.span:
                left, right = across.px(span.start), across.px(span.stop)
                painter.fillRect(
                    QRectF(left, 0, right - left, area.height()) & area, colours.selection
                )
            for position in {session.cursor, read_at}:
                if self.span.start <= position < self.span.stop:
                    x = int(across.px(position))
                    line = QLineF(x, 0, x, area.bottom())
                    painting.paint_rule(painter, line, hovering=position != session.cursor)
            for plotted in self.plotted:
                painting.paint_readout(painter, plotted, read_at, self.width() - 4)
            text = f"at {moment_text(session.recording.clock, session.review.extent, read_at)}"
            x, y, font = self.width() - 4, area.bottom() + 9, theme.font(11)
            draw_text(painter, x, y, text, colours.muted, font, Align.AlignRight)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.area.adjusted(-_SNAP_PX, 0, _SNAP_PX, _BOTTOM_PX).contains(event.position()):
            self._pressed, self._dragging = event.position(), False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at, pressed = event.position(), self._pressed
        self.hovered = self._position(at) if self.area.contains(at) else None
        self._dragging |= pressed is not None and abs(at.x() - pressed.x()) > _DRAG_PX
        if pressed is not None and self._dragging:
            start, last = sorted(map(self._position, (pressed, at)))
            self._session.select_span(Span(start, last + 1), follow=False)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        session, pressed, self._pressed = self._session, self._pressed, None
        if pressed is not None and not self._dragging:
            visit(session, self._place_at(pressed))
        elif pressed is not None and session.selection.span:
            session.place_cursor(session.selection.span.start)
            session.say("Z zooms to the range.")

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered = None
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._wheel += event.angleDelta().y()
        if notches := int(self._wheel / 120):
            self._wheel -= 120 * notches
            self.wheeled.emit(notches, self._position(event.position()))

    def _position(self, point: QPointF) -> int:
        return min(max(round(self.across.value(point.x())), self.span.start), self.span.stop - 1)

    def _place_at(self, point: QPointF) -> Location:
        """A pixel is a minute or more, so the click takes the drawn point that is nearest."""
        first, last = (self._position(point + QPointF(dx, 0)) for dx in (-_SNAP_PX, _SNAP_PX))
        position, near = self._position(point), Span(first, last + 1)
        plotted = next((p for p in self.plotted if point.y() < p.area.bottom()), None)
        if plotted is None:
            return Location(position)
        if not plotted.lane.series:
            return Location(_episode_moment(plotted.lane, position, near))
        return Location(_nearest_moment(plotted, point, near) or position)

    def _drawn(self) -> QPixmap:
        session, colours, area = self._session, theme.current(), self.area
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(colours.panel)
        with QPainter(picture) as painter:
            for plotted in self.plotted[::2]:
                band = QRectF(0, plotted.area.top(), self.width(), plotted.area.height())
                painter.fillRect(band, theme.blended(colours.muted, colours.panel, 0.05))
            for position, text in time_ticks(session.recording.clock, self.span, area.width() / 70):
                paint_upright(painter, area, self.across.px(position), text)
            for plotted in self.plotted:
                painting.paint_lane(painter, plotted)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colours.of(PATIENT_MARK_COLOUR))
            for mark in session.review.marks:
                if self.span.start <= mark.position < self.span.stop:
                    x = self.across.px(mark.position)
                    painter.drawPolygon([QPointF(x - 4, 0), QPointF(x + 4, 0), QPointF(x, 7)])
        return picture


def _episode_moment(lane: Lane, position: int, near: Span) -> int:
    """The onset of an episode that starts close by, or else the nearest moment within one."""
    spans = [span for shade in lane.shades for span in shade.spans if span.overlap(near)]
    onsets = [span.start for span in spans if span.start >= near.start]
    moments = onsets or [min(position, span.stop - 1) for span in spans] or [position]
    return min(moments, key=lambda moment: abs(moment - position))


def _nearest_moment(plotted: Plotted, point: QPointF, near: Span) -> int | None:
    candidates: list[tuple[float, int]] = []
    if plotted.up is None:
        return None
    for series in plotted.lane.series:
        rows = series.rows_in(near)
        edges = plotted.across.pixels(series.edges[rows.start : rows.stop + 1].astype(np.float64))
        aside = np.abs(np.clip(point.x(), edges[:-1], edges[1:]) - point.x())
        for sign in (0, -1, 1) if series.band else (0,):
            values = series.side(sign)[rows]
            above = plotted.up.pixels(values) - point.y()
            if series.mark is Mark.BARS:
                above = np.where(values > 0, np.maximum(above, 0), np.nan)
            distances = np.hypot(aside, above)
            if not np.isnan(distances).all():
                index = int(np.nanargmin(distances))
                candidates.append((distances[index], series.moment(rows.start + index, sign)))
    return min(candidates, key=lambda candidate: candidate[0])[1] if candidates else None

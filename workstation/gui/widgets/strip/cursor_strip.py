"""The strip at the cursor, on which beats are picked, moved and measured."""

from dataclasses import replace
from enum import Enum, auto

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPen, QResizeEvent, QWheelEvent

from workstation.gui.session import editing
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import draw_text
from workstation.gui.widgets.strip.calipers import Calipers
from workstation.gui.widgets.strip.ecg_strip import EcgStrip
from workstation.gui.widgets.strip.layout import HEADER_PX, StripLayout
from workstation.recording import Span

_GRAB_PX = 7
_DRAG_PX = 5
_SCROLL_PX_PER_DEGREE = 0.8


class _Drag(Enum):
    RANGE = auto()
    BEAT = auto()
    CALIPER_LEG = auto()
    CALIPERS = auto()


class CursorStrip(EcgStrip):
    """A drag on the trace selects a range, or sets the calipers; one on a letter moves the beat."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.calipers: Calipers | None = None
        self._drag: _Drag | None = None
        self._pressed_at = 0
        self._moved_to: int | None = None
        self._holding_still = False
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setCursor(Qt.CursorShape.CrossCursor)
        session.cursor_moved.connect(self.follow_cursor)
        session.appearance_changed.connect(self.follow_cursor)

    def show_at(self, position: int) -> None:
        super().show_at(position)
        span = self.strip_layout.span
        self.session.strip_span = Span(
            span.start, min(span.stop, self.session.recording.signal.sample_count)
        )

    def follow_cursor(self) -> None:
        self.show_at(self.middle if self._holding_still else self.session.cursor)

    def show_calipers(self, shown: bool) -> None:
        """They open on the interval that ends at the cursor's beat, or else on one second."""
        session, row = self.session, self.session.beat_row
        if not shown:
            self.calipers = None
        elif row:
            self.calipers = Calipers(*session.beats.position[row - 1 : row + 1].tolist())
        else:
            self.calipers = Calipers(
                session.cursor, session.cursor + session.recording.clock.position(1)
            )
        self.update()

    def paint_overlay(self, painter: QPainter, layout: StripLayout) -> None:
        session, accent = self.session, theme.current().accent
        self.paint_line(painter, layout, session.cursor)
        for position, text in ((session.range_start, "Range from here"), (self._moved_to, "Move")):
            if position is not None and (x := layout.x(position)) >= layout.left:
                painter.setPen(QPen(accent, 1.5, Qt.PenStyle.DashLine))
                painter.drawLine(QLineF(x, HEADER_PX, x, layout.bottom))
                draw_text(painter, x + 5, HEADER_PX + 10, text, accent, theme.font(12, True))
        if self.calipers:
            self.calipers.paint(painter, layout, self.calipers.reading(session))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.follow_cursor()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta().x() or event.angleDelta().y()
        by = round(turn * _SCROLL_PX_PER_DEGREE / self.strip_layout.px_per_sample)
        self.session.move_to(self.session.cursor - by)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, layout, session = event.position(), self.strip_layout, self.session
        if point.x() < layout.left:
            return
        self._pressed_at = position = self._position(point)
        self._holding_still = True
        if event.button() == Qt.MouseButton.RightButton:
            if not (
                session.selection.span
                and session.selection.span.overlap(Span(position, position + 1))
            ):
                self._pick(position)
            self._holding_still = False
        elif self.calipers and point.y() >= HEADER_PX:
            self._grab_calipers(self.calipers, point)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._select_range(session.cursor, position)
        else:
            self._pick(position)
            on_letter = point.y() < HEADER_PX and session.beat_row is not None
            self._drag = _Drag.BEAT if on_letter else _Drag.RANGE

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position, calipers = self._position(event.position()), self.calipers
        moved = position - self._pressed_at
        far = abs(moved) * self.strip_layout.px_per_sample >= _DRAG_PX
        if calipers and self._drag is _Drag.CALIPER_LEG:
            self.calipers = replace(calipers, second=position)
        elif calipers and self._drag is _Drag.CALIPERS:
            self.calipers = Calipers(calipers.first + moved, calipers.second + moved, calipers.lead)
            self._pressed_at = position
        elif self._drag is _Drag.BEAT:
            self._moved_to = position if far else None
        elif self._drag is _Drag.RANGE and far:
            self._select_range(self._pressed_at, position)
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        target, self._moved_to, self._drag = self._moved_to, None, None
        if target is not None:
            editing.move_beat_to(self.session, target)
        self._holding_still = False
        self.update()

    def _position(self, point: QPointF) -> int:
        position = self.strip_layout.position(point.x())
        return min(max(position, 0), self.session.recording.signal.sample_count - 1)

    def _pick(self, position: int) -> None:
        row = self.session.row_at(position)
        self.session.move_to(position if row is None else int(self.session.beats.position[row]))

    def _select_range(self, one_end: int, other_end: int) -> None:
        start, last = sorted((one_end, other_end))
        self.session.select_span(Span(start, last + 1), follow=False)

    def _grab_calipers(self, calipers: Calipers, point: QPointF) -> None:
        layout, position = self.strip_layout, self._pressed_at
        lead = layout.lead_at(point.y())
        near, far = sorted((calipers.first, calipers.second), key=lambda leg: abs(leg - position))
        if abs(near - position) * layout.px_per_sample <= _GRAB_PX:
            self.calipers, self._drag = Calipers(far, near, lead), _Drag.CALIPER_LEG
        elif min(near, far) < position < max(near, far):
            self.calipers, self._drag = replace(calipers, lead=lead), _Drag.CALIPERS
        else:
            self.calipers, self._drag = Calipers(position, position, lead), _Drag.CALIPER_LEG
        self.update()

"""The strip at the cursor, on which beats are picked, moved and measured."""

from dataclasses import replace
from enum import Enum, auto

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPen, QResizeEvent, QWheelEvent

from workstation.arrays import Floats
from workstation.gui.session import editing
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.widgets.pointing import select_for_menu
from workstation.gui.widgets.strip.calipers import Calipers
from workstation.gui.widgets.strip.ecg_strip import EcgStrip
from workstation.gui.widgets.strip.layout import HEADER_PX, StripLayout
from workstation.gui.widgets.strip.notes import CROSS_PX, Note, placed
from workstation.gui.widgets.strip.painting import paint_p_waves
from workstation.language import Text
from workstation.recording import Span
from workstation.study.strip_marks import p_waves_to_mark

_GRAB_PX = 7
_DRAG_PX = 5
# A right click within about a QRS width of a beat means that beat.
_ON_BEAT_S = 0.1
_FINE_STEP_S = 0.004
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
        self.p_waves_shown = False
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
        span = self.time_layout.span
        self.session.strip_span = Span(
            span.start, min(span.stop, self.session.recording.signal.sample_count)
        )

    def follow_cursor(self) -> None:
        self.show_at(self.middle if self._holding_still else self.session.cursor)

    def show_calipers(self, shown: bool) -> None:
        """Show or hide them. They open on the RR that ends at the cursor's beat, or else on 1 s."""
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

    def nudge_caliper(self, steps: int) -> None:
        """Move the leg that was set last, in steps of 4 ms or of one sample if that is longer."""
        if calipers := self.calipers:
            signal = self.session.recording.signal
            moved = calipers.held + steps * max(int(_FINE_STEP_S * signal.sampling_rate_hz), 1)
            moved = min(max(moved, 0), signal.sample_count - 1)
            self.calipers = calipers.with_leg(moved, first=calipers.first_is_held)
            self.update()

    def show_p_waves(self, shown: bool) -> None:
        self.p_waves_shown = shown
        self.update()

    def notes(self, layout: StripLayout) -> list[Note]:
        notes = super().notes(layout) + self._pending(layout)
        return [*notes, self.calipers.note(layout, self.session)] if self.calipers else notes

    def paint_overlay(self, painter: QPainter, layout: StripLayout, samples_mv: Floats) -> None:
        session = self.session
        self.paint_line(painter, layout, session.cursor)
        for note in self._pending(layout):
            painter.setPen(QPen(note.colour, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(note.x, HEADER_PX, note.x, layout.bottom))
        if self.p_waves_shown:
            inputs = session.recording.signal, session.review.episodes, layout.span
            peaks = self._recall.of("p_waves", p_waves_to_mark, *inputs)
            paint_p_waves(painter, layout, peaks, samples_mv)
        if self.calipers:
            self.calipers.paint(painter, layout)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.follow_cursor()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta().x() or event.angleDelta().y()
        by = round(turn * _SCROLL_PX_PER_DEGREE / self.time_layout.px_per_sample)
        self.session.move_to(self.session.cursor - by)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, layout, session = event.position(), self.time_layout, self.session
        if point.x() < layout.left:
            return
        self._pressed_at = position = self._position(point)
        self._holding_still = True
        notes = placed(layout, self.notes(layout)) if point.y() >= layout.bottom else []
        note, box = next((pair for pair in notes if pair[1].contains(point)), (None, QRectF()))
        if note and note.select:
            note.select()
        elif event.button() != Qt.MouseButton.LeftButton:
            select_for_menu(session, position, session.recording.clock.position(_ON_BEAT_S))
        elif note:
            if note.remove and point.x() > box.right() - CROSS_PX:
                note.remove()
        elif self.calipers and point.y() >= HEADER_PX:
            self._grab_calipers(self.calipers, point)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._select_range(session.cursor, position)
        else:
            self._pick(position)
            on_letter = point.y() < HEADER_PX and session.beat_row is not None
            self._drag = _Drag.BEAT if on_letter else _Drag.RANGE
        # Only during a drag: after a right click, the release goes to the menu and not here.
        self._holding_still = self._drag is not None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position, calipers = self._position(event.position()), self.calipers
        moved = position - self._pressed_at
        far = abs(moved) * self.time_layout.px_per_sample >= _DRAG_PX
        if calipers and self._drag is _Drag.CALIPER_LEG:
            self.calipers = calipers.with_leg(position, first=False)
        elif calipers and self._drag is _Drag.CALIPERS:
            self.calipers = Calipers(calipers.first + moved, calipers.second + moved, calipers.lead)
            self._pressed_at = position
        elif self._drag is _Drag.BEAT:
            self._moved_to = position if far else None
        elif self._drag is _Drag.RANGE and far:
            self._select_range(self._pressed_at, position)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        # After a click on a cross, the cross of another note may have come under the pointer.
        if event.position().y() < self.time_layout.bottom:
            self.mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        target, self._moved_to, self._drag = self._moved_to, None, None
        if target is not None:
            editing.move_beat_to(self.session, target)
        self._holding_still = False
        self.update()

    def _pending(self, layout: StripLayout) -> list[Note]:
        """Notes for the start of an unfinished range, and for where a dragged beat would go."""
        places = (
            (self.session.range_start, Text("Range from here")),
            (self._moved_to, Text("Move to here")),
        )
        return [
            Note(layout.x(position), text, theme.current().text)
            for position, text in places
            if position is not None and layout.span.start <= position < layout.span.stop
        ]

    def _position(self, point: QPointF) -> int:
        position = self.time_layout.position(point.x())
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

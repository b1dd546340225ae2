"""Rows of ECG with the cursor and the selection on them."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QResizeEvent
from PySide6.QtWidgets import QWidget

from workstation.arrays import Floats
from workstation.gui.session import navigation
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.widgets import page_rows
from workstation.gui.widgets.page_rows import BAND_PX, GAINS_MM_MV, PageLayout
from workstation.gui.widgets.pointing import select_for_menu
from workstation.gui.widgets.usual_reach import usual_reach_mv
from workstation.language import translated
from workstation.recall import Recall
from workstation.recording import RecordingError, Span
from workstation.recording.spans import positions_in
from workstation.study.lanes import ROW_OVER_STRIP, fitting_gain, needed_mm

_GRAB_PX = 8
_DRAG_PX = 5


class PageSheet(QWidget):
    """A page of rows. A click goes to the nearest beat; a drag selects a range, across rows too."""

    resized = Signal()

    def __init__(self, session: Session, row_s: float, lane_px: int) -> None:
        super().__init__()
        self._session = session
        self.start = 0
        self.row_s, self.lane_px = row_s, lane_px
        self.leads: tuple[int, ...] = (0,)
        self.chosen_gain_mm_mv: float | None = None
        """Rows grow to hold the usual ECG at this gain. With None, the gain suits the rows."""
        self._recall = Recall()
        self._picture: tuple[PageLayout, QPixmap] | None = None
        self._pressed: QPointF | None = None
        self._dragging = False
        for signal in (session.cursor_moved, session.selection_changed):
            signal.connect(self._repaint)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def rows(self) -> int:
        rows = round(self.height() / (self.lane_px * len(self.leads)))
        if gain := self.chosen_gain_mm_mv:
            lanes_px = needed_mm(self._usual_mv, gain).sum() * self._session.px_per_mm
            rows = min(rows, int(self.height() / (BAND_PX + lanes_px)))
        return max(1, rows)

    @property
    def row_samples(self) -> float:
        return self.row_s * self._session.recording.signal.sampling_rate_hz

    @property
    def page(self) -> PageLayout:
        width, height = self.width(), max(self.height(), 20 * len(self.leads))
        page = PageLayout(width, height, self.start, self.row_samples, self.rows, self.leads)
        if self.chosen_gain_mm_mv:
            return replace(page, gain_mm_mv=self.chosen_gain_mm_mv, automatic=False)
        room_mm = page.lanes_px / self._session.px_per_mm
        return replace(page, gain_mm_mv=fitting_gain(self._usual_mv, room_mm, GAINS_MM_MV))

    def shows_selection(self) -> bool:
        selection, span = self._session.selection, self.page.span
        if selection.span:
            return bool(selection.span.overlap(span))
        return len(positions_in(selection.positions, span)) > 0

    def redraw(self) -> None:
        self._picture = None
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        page = self.page
        if self._picture is None or self._picture[0] != page:
            self._picture = page, self._drawn(page)
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture[1])
            self._paint_selection(painter, page)
            if page.start <= self._session.cursor < page.span.stop:
                top = page.point(self._session.cursor)
                painter.setPen(QPen(theme.faded(theme.current().accent, 0.6), 2))
                painter.drawLine(QLineF(top + QPointF(0, BAND_PX), top + QPointF(0, page.row_px)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton:
            self._pressed, self._dragging = event.position(), False
        elif event.button() is Qt.MouseButton.RightButton:
            page, x = self.page, event.position().x()
            if page_rows.LEFT_PX <= x <= page.width - page_rows.RIGHT_PX:
                reach = round(_GRAB_PX / page.px_per_sample)
                select_for_menu(self._session, page.position(event.position()), reach)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            return
        self._dragging |= (event.position() - self._pressed).manhattanLength() > _DRAG_PX
        if self._dragging:
            self._select_between(*map(self.page.position, (self._pressed, event.position())))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        session, page, pressed, self._pressed = self._session, self.page, self._pressed, None
        if pressed is None:
            return
        if self._dragging:
            if session.selection.span:
                session.place_cursor(session.selection.span.start)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self._select_between(session.cursor, page.position(pressed))
        else:
            navigation.go_near(
                session, page.position(pressed), round(_GRAB_PX / page.px_per_sample)
            )

    @property
    def _usual_mv(self) -> Floats:
        """The leads' usual range over the whole recording, so that every page has the same gain."""
        return ROW_OVER_STRIP * usual_reach_mv(self._session, self._recall)[list(self.leads)]

    def _repaint(self) -> None:
        self.update()

    def _select_between(self, one: int, other: int) -> None:
        span = Span(min(one, other), max(one, other) + 1)
        if span.overlap(self._session.review.extent):
            self._session.select_span(span, follow=False)

    def _drawn(self, page: PageLayout) -> QPixmap:
        colours, picture = theme.current(), QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(colours.paper)
        with QPainter(picture) as painter:
            try:
                page_rows.paint_page(painter, page, self._session, self._usual_mv, self._recall)
            except RecordingError as error:
                painter.setPen(colours.danger)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), flags, translated(error))
        return picture

    def _paint_selection(self, painter: QPainter, page: PageLayout) -> None:
        selection, colours = self._session.selection, theme.current()
        if selection.span:
            # Faint and underlined, as it often lies on the tint of an episode.
            for area in page.areas(selection.span):
                painter.fillRect(area, theme.faded(colours.accent, 0.06))
                painter.fillRect(area.adjusted(0, area.height() - 2, 0, 0), colours.accent)
            return
        first, last = np.searchsorted(selection.positions, [page.start, page.span.stop])
        half = max(0.15 * page.row_samples / self.row_s * page.px_per_sample, 2.5)
        for top in map(page.point, selection.positions[first:last].tolist()):
            area = QRectF(top.x() - half, top.y(), 2 * half, page.row_px)
            painter.fillRect(area, colours.selection)

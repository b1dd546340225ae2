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
from workstation.gui.widgets.page_rows import PageLayout
from workstation.recording import RecordingError, Span
from workstation.recording import Signal as Ecg
from workstation.study.beat_windows import BeatWindows, evenly, extent_mv
from workstation.study.display import DisplayFilter

_GAINS_MM_MV = (0.25, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5, 7.5, 10, 15, 20, 30, 40)
_BEATS_TO_FIT = 12
_GRAB_PX = 8
_DRAG_PX = 5


class PageSheet(QWidget):
    """A click goes to the nearest beat, and a drag selects a range, across rows too."""

    resized = Signal()

    def __init__(self, session: Session, row_s: float, lane_px: int) -> None:
        super().__init__()
        self._session = session
        self.start = 0
        self.row_s, self.lane_px = row_s, lane_px
        self.leads: tuple[int, ...] = (0,)
        self.gain_steps = 0
        """Up or down from the gain at which the usual beat fills its lane."""
        self._extent: tuple[Ecg, Floats] | None = None
        self._picture: tuple[PageLayout, QPixmap] | None = None
        self._pressed: QPointF | None = None
        self._dragging = False
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    @property
    def rows(self) -> int:
        return max(1, round(self.height() / (self.lane_px * len(self.leads))))

    @property
    def row_samples(self) -> float:
        return self.row_s * self._session.recording.signal.sampling_rate_hz

    @property
    def page(self) -> PageLayout:
        return replace(self._unscaled, px_per_mv=self.gain_mm_mv * self._session.px_per_mm)

    @property
    def gain_mm_mv(self) -> float:
        """Judged on the whole recording, so that it stays the same from page to page."""
        height_mv = float(np.diff(self._usual_beat_mv()).max())
        fitting = 1.1 * self._unscaled.lane_px / self._session.px_per_mm / height_mv
        index = max(int(np.searchsorted(_GAINS_MM_MV, fitting)) - 1, 0) + self.gain_steps
        return _GAINS_MM_MV[min(max(index, 0), len(_GAINS_MM_MV) - 1)]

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
                painter.drawLine(QLineF(top, top + QPointF(0, page.row_px)))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() is Qt.MouseButton.LeftButton:
            self._pressed, self._dragging = event.position(), False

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
    def _unscaled(self) -> PageLayout:
        width, height = self.width(), max(self.height(), 20 * len(self.leads))
        return PageLayout(width, height, self.start, self.row_samples, self.rows, self.leads)

    def _select_between(self, one: int, other: int) -> None:
        span = Span(min(one, other), max(one, other) + 1)
        if span.overlap(self._session.review.extent):
            self._session.select_span(span, follow=False)

    def _usual_beat_mv(self) -> Floats:
        """Its lowest and highest level in each shown lead."""
        session, signal = self._session, self._session.recording.signal
        if self._extent is None or self._extent[0] is not signal:
            source = BeatWindows(signal, DisplayFilter.DIAGNOSTIC, 0.2, 0.4)
            try:
                windows = source.read(evenly(session.beats.position, _BEATS_TO_FIT))
            except RecordingError:
                windows = source.read(session.beats.position[:0])
            self._extent = signal, extent_mv(windows)
        return self._extent[1][list(self.leads)]

    def _drawn(self, page: PageLayout) -> QPixmap:
        colours, picture = theme.current(), QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(colours.paper)
        with QPainter(picture) as painter:
            try:
                samples_mv = page_rows.read_page(self._session, page)
            except RecordingError as error:
                painter.setPen(colours.danger)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), flags, str(error))
            else:
                middles_mv = self._usual_beat_mv().mean(axis=1)
                page_rows.paint_page(painter, page, self._session, samples_mv, middles_mv)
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

"""Successive beats stacked on their QRS, so that a change of timing or shape shows as a break."""

from enum import Enum

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QWidget

from workstation.analysis import Beats, Label
from workstation.arrays import Floats
from workstation.gui.session import navigation
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text, draw_trace, polygon
from workstation.language import Text
from workstation.recording import RecordingError
from workstation.recording.spans import spans_where
from workstation.study.beat_windows import BeatWindows
from workstation.study.wording import figure

_BEFORE_S, _AFTER_S = 0.4, 1.4
_OWN_WAVES_S = (-0.12, 0.36)
_LEFT_PX, _RIGHT_PX, _BOTTOM_PX = 48, 15, 18
_TRACE_ROWS = 2.6  # the height of a usual QRS
_TIME_EVERY_PX = 60
_GRID_MS = (0, 500, 1000)


class Style(Enum):
    TRACES = Text("Traces", context="waterfall")
    MAP = Text("Map", context="waterfall")


_ROW_PX = {Style.TRACES: 10, Style.MAP: 2}
_HEAD_PX = {Style.TRACES: 28, Style.MAP: 6}


class Waterfall(QWidget):
    """Time runs downwards. A click selects a beat, and a drag all the beats that it crosses."""

    selected = Signal(object, object)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.style_shown, self.lead = (
            Style.TRACES,
            (session.study.analysis.settings.leads or (0,))[0],
        )
        self._first = 0
        self._dragged: tuple[int, int] | None = None
        self._picture: tuple[range, QPixmap] | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)

    @property
    def rows(self) -> range:
        """The indices of the session's beats that are in sight."""
        total = len(self._session.beats)
        first = max(min(self._first, total - self._room), 0)
        return range(first, min(first + self._room, total))

    def y_of(self, row: int) -> float:
        """The middle of a beat's row."""
        return self._top + (row - self.rows.start + 0.5) * _ROW_PX[self.style_shown]

    def redraw(self) -> None:
        self._picture = None
        self.follow_cursor()

    def follow_cursor(self) -> None:
        row = self._session.nearest_row(self._session.cursor) or 0
        if row not in self.rows:
            self._first = row - self._room // 3
        self.update()

    def step(self, across: int, up: int, *, extend: bool = False) -> None:
        """Up and Down go by one beat, and Left and Right by a screenful."""
        session = self._session
        if across:
            row = session.nearest_row(session.cursor) or 0
            self._first = self.rows.start + across * self._room
            session.go_to_beat(row + across * self._room)
        else:
            (navigation.extend_selection if extend else navigation.step_beat)(session, -up)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self.rows:
            return
        row, at = self._row_at(event.position()), event.position()
        beat = self._session.beats.position[row : row + 1]
        self._dragged = (row, row) if event.button() == Qt.MouseButton.LeftButton else None
        under = abs(at.y() - self.y_of(row)) <= _ROW_PX[self.style_shown] / 2
        right = event.button() == Qt.MouseButton.RightButton
        if right and under and not self._session.selection.holds(beat)[0]:
            self.selected.emit(beat, Text("From the waterfall"))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged:
            self._dragged = self._dragged[0], self._row_at(event.position())
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._dragged:
            (first, last), self._dragged = sorted(self._dragged), None
            self.selected.emit(
                self._session.beats.position[first : last + 1], Text("From the waterfall")
            )

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._first = self.rows.start - round(event.angleDelta().y() / 120 * self._room / 4)
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        session, colours, rows = self._session, theme.current(), self.rows
        if self._picture is None or self._picture[0] != rows:
            self._picture = rows, self._drawn()
        chosen = session.selection.holds(session.beats.position[rows.start : rows.stop])
        if self._dragged:
            first, last = (row - rows.start for row in sorted(self._dragged))
            chosen = (np.arange(len(rows)) >= first) & (np.arange(len(rows)) <= last)
        pitch = _ROW_PX[self.style_shown]
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture[1])
            for run in spans_where(chosen):
                top = self._top + run.start * pitch
                area = QRectF(_LEFT_PX, top, self._width, run.length * pitch)
                painter.fillRect(area, colours.selection)
                painter.fillRect(QRectF(_LEFT_PX - 3, top, 2, area.height()), colours.accent)
            if (row := session.beat_row) is not None and row in rows:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(colours.accent)
                x, y = _LEFT_PX - 2, self.y_of(row)
                painter.drawPolygon([QPointF(x, y - 4), QPointF(x, y + 4), QPointF(x + 6, y)])

    @property
    def _top(self) -> int:
        return _HEAD_PX[self.style_shown]

    @property
    def _room(self) -> int:
        return max((self.height() - self._top - _BOTTOM_PX - 2) // _ROW_PX[self.style_shown], 1)

    @property
    def _width(self) -> int:
        return max(self.width() - _LEFT_PX - _RIGHT_PX, 2)

    def _x_of(self, seconds: float) -> float:
        return _LEFT_PX + self._width * (_BEFORE_S + seconds) / (_BEFORE_S + _AFTER_S)

    def _row_at(self, point: QPointF) -> int:
        place = int((point.y() - self._top) // _ROW_PX[self.style_shown])
        return self.rows[min(max(place, 0), len(self.rows) - 1)]

    def _drawn(self) -> QPixmap:
        session, colours, rows = self._session, theme.current(), self.rows
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(colours.panel)
        signal = session.recording.signal.with_leads([self.lead])
        source = BeatWindows(signal, session.display_filter, _BEFORE_S, _AFTER_S)
        beats = session.beats[rows.start : rows.stop]
        try:
            windows_mv = source.read(beats.position)[:, 0]
        except RecordingError:
            return picture  # the strip says why
        with QPainter(picture) as painter:
            area = QRectF(_LEFT_PX, 6, self._width, self.height() - _BOTTOM_PX - 6)
            for ms in _GRID_MS:
                x, y = self._x_of(ms / 1000), area.bottom()
                text = str(ms) if ms else figure(0, unit="ms")
                painter.setPen(theme.faded(colours.border, 0.6))
                painter.drawLine(QLineF(x, area.top(), x, y))
                draw_text(
                    painter, x, y + 9, text, colours.muted, theme.font(11), Align.AlignHCenter
                )
            if len(beats):
                own = np.nan_to_num(
                    windows_mv[:, np.abs(source.offsets) < 0.1 * signal.sampling_rate_hz]
                )
                heights = windows_mv / max(float(np.median(np.ptp(own, axis=1))), 0.2)
                painter.setClipRect(area)
                paint = self._paint_map if self.style_shown is Style.MAP else self._paint_traces
                paint(painter, heights, beats)
                painter.setClipping(False)
                self._paint_margins(painter, beats)
        return picture

    def _paint_traces(self, painter: QPainter, heights: Floats, beats: Beats) -> None:
        """Each trace hides what lies behind it, and its own beat has its class's colour."""
        colours, pitch = theme.current(), _ROW_PX[Style.TRACES]
        x = np.linspace(_LEFT_PX, _LEFT_PX + self._width, heights.shape[1])
        first, last = np.searchsorted(x, [self._x_of(at_s) for at_s in _OWN_WAVES_S])
        step_px, tall_px = x[1] - x[0], _TRACE_ROWS * pitch
        plain, skirt = theme.faded(colours.trace, 0.75), np.r_[x[0], x, x[-1]]
        skirts = np.pad(np.fmax(heights, 0), ((0, 0), (1, 1)))
        for place, (label, trace) in enumerate(zip(beats.label, heights, strict=True)):
            y = self._top + (place + 0.5) * pitch
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colours.panel)
            painter.drawPolygon(polygon(skirt, y - skirts[place] * tall_px))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw_trace(painter, trace, _LEFT_PX, step_px, y, tall_px, plain)
            if label != Label.NORMAL:
                own, colour = trace[first:last], colours.label(label)
                draw_trace(painter, own, x[first], step_px, y, tall_px, colour, 1.6)

    def _paint_map(self, painter: QPainter, heights: Floats, beats: Beats) -> None:
        """A line per beat. The larger the wave, up or down, the stronger its class's colour."""
        colours, session = theme.current(), self._session
        strength = np.minimum(np.abs(np.nan_to_num(heights)) * 1.6, 1) ** 0.7  # lifts the P wave
        clock = session.recording.clock
        offsets = np.arange(heights.shape[1]) - clock.position(_BEFORE_S + _OWN_WAVES_S[0])
        around = session.beats[max(self.rows.start - 3, 0) : self.rows.stop + 8]
        latest = np.searchsorted(around.position, beats.position[:, None] + offsets) - 1
        inks = np.array([colours.label(label).rgb() & 0xFFFFFF for label in Label], np.uint32)
        pixels = (
            inks[around.label[np.maximum(latest, 0)]] | (255 * strength).astype(np.uint32) << 24
        )
        image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_ARGB32)
        width, height = self._width, len(beats) * _ROW_PX[Style.MAP]
        narrowed = image.scaled(width, len(beats), mode=Qt.TransformationMode.SmoothTransformation)
        painter.drawImage(QRectF(_LEFT_PX, self._top, width, height), narrowed)

    def _paint_margins(self, painter: QPainter, beats: Beats) -> None:
        """Paint times on the left, and on the right the letter of each beat that is not normal."""
        colours, clock, rows = theme.current(), self._session.recording.clock, self.rows
        pitch, font = _ROW_PX[self.style_shown], theme.font(11)
        for index in range(0, len(beats), _TIME_EVERY_PX // pitch):
            text, y = clock.time_text(int(beats.position[index])), self.y_of(rows[index])
            draw_text(painter, _LEFT_PX - 6, y, text, colours.muted, font, Align.AlignRight)
        x, last_y, bold = _LEFT_PX + self._width, -100.0, theme.font(10, True)
        for index in np.flatnonzero(beats.label).tolist():
            label, y = Label(beats.label[index]), self.y_of(rows[index])
            painter.fillRect(QRectF(x + 1, y - pitch / 2, 2, pitch), colours.label(label))
            if y - last_y >= _ROW_PX[Style.TRACES]:
                draw_text(painter, x + 6, last_y := y, label.letter, colours.label(label), bold)

"""The whole recording at a glance: rate, ectopy, episodes, marks and what has been scanned."""

import math
from operator import attrgetter

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap, QPolygonF
from PySide6.QtWidgets import QToolTip, QWidget

from workstation.analysis import Label
from workstation.arrays import Integers, Positions
from workstation.gui.session import navigation
from workstation.gui.session.findings_loader import FindingsLoader
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.controls import plain_tip
from workstation.gui.style.drawing import Align, draw_text, polygon, text_width, tinted
from workstation.language import join_text, tr
from workstation.paper.colours import PATIENT_MARK_COLOUR, PAUSE_COLOUR
from workstation.recall import Recall
from workstation.recording import Span
from workstation.recording.spans import edges_of, spans_where
from workstation.study.episode_names import EPISODE_NAMES
from workstation.study.ticks import time_ticks
from workstation.study.wording import figure

_LEAST_LEFT_PX, _RIGHT_PX = 62, 16
_RATE_TOP_PX = 7
_LANE_PX = 9
_AXIS_PX = 19
_PX_PER_BIN = 2
_SHORTEST_BIN_S = 12
_ROOM_FOR_TIME_PX = 80
_SNAP_PX = 4
_SLOW_FINDINGS = ("series", "pauses", "ventricular", "supraventricular", "heart_rate.bpm")


class Timeline(QWidget):
    """A click or a drag moves the cursor; with Shift, it selects from the cursor to there."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        widest_rate = text_width(figure(300, unit="bpm"), theme.font(11))
        self._left = max(_LEAST_LEFT_PX, widest_rate + 14)
        self._picture: QPixmap | None = None
        self.is_outdated = True
        self._recall = Recall()
        self._loader = FindingsLoader(
            self, session, [*map(attrgetter, _SLOW_FINDINGS)], self._redraw
        )
        self.setMouseTracking(True)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        for signal in (session.changed, session.appearance_changed):
            signal.connect(self._redraw)
        for signal in (session.cursor_moved, session.selection_changed):
            signal.connect(self._repaint)

    def x_of(self, position: float) -> float:
        return self._left + position * self._scale

    def position_at(self, x: float) -> int:
        total = self._session.recording.signal.sample_count
        return min(max(round((x - self._left) / self._width * total), 0), total - 1)

    @property
    def _width(self) -> int:
        return max(self.width() - self._left - _RIGHT_PX, 1)

    @property
    def _scale(self) -> float:
        return self._width / self._session.recording.signal.sample_count

    @property
    def _axis_top(self) -> int:
        return self.height() - _AXIS_PX

    @property
    def _rate_bottom(self) -> int:
        return self._axis_top - 2 * _LANE_PX - 1

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        session, x = self._session, event.position().x()
        position = self.position_at(x)
        near = [m for m in session.review.marks if abs(self.x_of(m.position) - x) <= _SNAP_PX]
        if not event.buttons():
            notes = [
                tr("Patient mark: {words}", words=mark.text) if mark.text else tr("Patient mark")
                for mark in near[:5]
            ]
            here = Span(self.position_at(x - 1), self.position_at(x + 1) + 1)
            kinds = {
                episode.kind for episode in session.review.episodes if episode.span.overlap(here)
            }
            notes += [name for kind, name in EPISODE_NAMES.items() if kind in kinds]
            notes += [tr("Pause")] * any(
                pause.span.overlap(here) for pause in session.findings.pauses
            )
            notes += [tr("Scanned", context="a stretch of time")] * any(
                span.overlap(here) for span in session.review.scanned
            )
            text = join_text("\n", [session.recording.clock.full_text(position), *notes])
            QToolTip.showText(event.globalPosition().toPoint(), plain_tip(text), self)
        elif not event.buttons() & Qt.MouseButton.LeftButton:
            return
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            start, last = sorted((session.cursor, position))
            session.select_span(Span(start, last + 1), follow=False)
        elif near and event.position().y() < 2 * _RATE_TOP_PX:
            session.move_to(near[0].position)
        else:
            navigation.go_near(session, position, session.recording.clock.position(2))

    def paintEvent(self, event: QPaintEvent) -> None:
        session, colours, ratio = self._session, theme.current(), self.devicePixelRatioF()
        counted = self._loader.is_done()  # until then, the last picture stays
        if (
            self._picture is None
            or self._picture.size() != self.size() * ratio
            or (self.is_outdated and counted)
        ):
            self._picture, self.is_outdated = self._drawn(ratio, counted), not counted
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._picture)
            for span in session.review.scanned:
                painter.fillRect(self._area(span, self._axis_top, 3), colours.good)
            if session.selection.span:
                area = self._area(session.selection.span, 0, self._axis_top)
                painter.fillRect(area, colours.selection)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            x = round(self.x_of(session.cursor))
            painter.setPen(QPen(colours.accent, 2))
            painter.drawLine(QLineF(x, 2, x, self._axis_top + 1))
            painter.setBrush(colours.accent)
            painter.drawEllipse(QPointF(x, self._axis_top + 1.5), 2.5, 2.5)

    def _area(self, span: Span, top: float, height: float, thinnest: float = 1.5) -> QRectF:
        left = self.x_of(span.start)
        return QRectF(left, top, max(self.x_of(span.stop) - left, thinnest), height)

    def _drawn(self, ratio: float, with_findings: bool) -> QPixmap:
        """The whole picture. Most edits change only the lanes of ectopy, so the rest is cached."""
        review, findings = self._session.review, self._session.findings
        shown = (review.episodes, findings.pauses, findings.heart_rate) if with_findings else None
        inputs = self.size(), ratio, theme.current(), review.clock, review.marks, shown
        ground = self._recall.of("ground", lambda *_: self._ground(ratio, with_findings), *inputs)
        picture = ground.copy()
        if with_findings:
            with QPainter(picture) as painter:
                self._paint_ectopy(painter)
        return picture

    def _ground(self, ratio: float, with_findings: bool) -> QPixmap:
        colours, picture = theme.current(), QPixmap(self.size() * ratio)
        picture.setDevicePixelRatio(ratio)
        picture.fill(colours.panel)
        with QPainter(picture) as painter:
            painter.fillRect(self._left, self._axis_top, self._width, 3, colours.border)
            self._paint_axis(painter)
            if with_findings:
                self._paint_episodes(painter)
                self._paint_rate(painter)
            self._paint_marks(painter)
        return picture

    def _paint_axis(self, painter: QPainter) -> None:
        recording, colours, font = self._session.recording, theme.current(), theme.font(11)
        whole = Span(0, recording.signal.sample_count)
        for position, text in time_ticks(recording.clock, whole, self._width / _ROOM_FOR_TIME_PX):
            x = self.x_of(position)
            painter.setPen(theme.faded(colours.border, 0.55))
            painter.drawLine(QLineF(x, _RATE_TOP_PX, x, self._axis_top))
            draw_text(painter, x, self.height() - 8, text, colours.muted, font, Align.AlignHCenter)

    def _paint_episodes(self, painter: QPainter) -> None:
        colours, session = theme.current(), self._session
        height = self._rate_bottom - _RATE_TOP_PX
        for episode in session.review.episodes:
            colour = colours.episode(episode.kind)
            area = self._area(episode.span, _RATE_TOP_PX, height, 0.5)
            painter.fillRect(area, theme.faded(colour, 0.14))
            painter.fillRect(self._area(episode.span, self._rate_bottom - 2, 2), colour)
        colour, top = colours.of(PAUSE_COLOUR), self._rate_bottom - 8
        edges = self._left + edges_of(pause.span for pause in session.findings.pauses) * self._scale
        # In a recording of weeks, thousands of pauses share a few hundred pixels.
        for left, right in np.unique(np.round(edges), axis=0).tolist():
            painter.fillRect(QRectF(left, top, max(right - left, 2), 8), colour)

    def _paint_ectopy(self, painter: QPainter) -> None:
        """A lane per class, darker where beats are denser; a run is a full-height stroke."""
        session, colours = self._session, theme.current()
        for lane, (label, runs) in enumerate(
            (
                (Label.VENTRICULAR, session.findings.ventricular_runs),
                (Label.SUPRAVENTRICULAR, session.findings.supraventricular_runs),
            )
        ):
            colour, top = colours.label(label), self._rate_bottom + 1 + lane * _LANE_PX
            font = theme.font(10, True)
            draw_text(
                painter, self._left - 7, top + 4, label.letter, colour, font, Align.AlignRight
            )
            counts = self._per_pixel(session.findings.counted_beats(label))
            opacity = np.zeros((_LANE_PX - 1, self._width))
            opacity[2:-2] = (counts > 0) * (0.3 + 0.6 * counts / max(counts.max(), 1))
            in_run = self._per_pixel(np.array([run.span.start for run in runs], np.int64)) > 0
            opacity[:, in_run | np.r_[False, in_run[:-1]]] = 1
            painter.drawImage(self._left, top, tinted(opacity, colour))

    def _per_pixel(self, positions: Positions) -> Integers:
        total = self._session.recording.signal.sample_count
        return np.bincount(positions * self._width // total, minlength=self._width)

    def _paint_rate(self, painter: QPainter) -> None:
        session, colours = self._session, theme.current()
        step_s = max(
            session.recording.signal.duration_s * _PX_PER_BIN / self._width, _SHORTEST_BIN_S
        )
        trend = session.findings.rate_trend(step_s)
        known = np.isfinite(trend.mean_bpm + trend.lowest_bpm + trend.highest_bpm)
        if not known.any():
            return
        low = 10 * math.floor(np.minimum(trend.lowest_bpm, trend.mean_bpm)[known].min() / 10)
        high = max(
            10 * math.ceil(np.maximum(trend.highest_bpm, trend.mean_bpm)[known].max() / 10),
            low + 30,
        )
        top, bottom, font = _RATE_TOP_PX, self._rate_bottom - 2, theme.font(11)
        for y, text in ((top + 3, figure(high, unit="bpm")), (bottom - 5, f"{low}")):
            draw_text(painter, self._left - 7, y, text, colours.muted, font, Align.AlignRight)
        middles = trend.position + session.recording.clock.position(step_s / 2)
        total = session.recording.signal.sample_count
        x = self._left + np.minimum(middles / total, 1) * self._width
        lowest, mean, highest = (
            bottom - (bpm - low) / (high - low) * (bottom - top)
            for bpm in (trend.lowest_bpm, trend.mean_bpm, trend.highest_bpm)
        )
        for piece in (slice(span.start, span.stop) for span in spans_where(known)):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.faded(colours.accent, 0.2))
            around = np.r_[x[piece], x[piece][::-1]], np.r_[highest[piece], lowest[piece][::-1]]
            # Smooth edges on so faint a band would take longer than all the rest.
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            painter.drawPolygon(polygon(*around))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(colours.accent, 0))
            painter.drawPolyline(polygon(x[piece], mean[piece]))

    def _paint_marks(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(theme.current().of(PATIENT_MARK_COLOUR))
        for mark in self._session.review.marks:
            x = self.x_of(mark.position)
            painter.drawPolygon(QPolygonF([QPointF(x - 4, 1), QPointF(x + 4, 1), QPointF(x, 8)]))

    def _redraw(self) -> None:
        self.is_outdated = True
        self.update()

    def _repaint(self) -> None:
        self.update()

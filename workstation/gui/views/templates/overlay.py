"""All the members of a template drawn over each other, darker where more of them pass."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from workstation.analysis import Label
from workstation.arrays import Floats, Integers
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_held_trace, draw_text, tinted
from workstation.language import tr
from workstation.study.beat_shapes import AFTER_S, BEFORE_S, Box, Survey

_CAPTION_PX = 16
_SMALLEST_BOX_PX = 3
_LONE_TRACE_OPACITY = 0.15  # one odd beat among a hundred thousand must still be seen
_GRID_S, _GRID_MV = 0.2, 0.5


class Overlay(QWidget):
    boxed = Signal(object)
    """Carries the `Box` that was dragged."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.survey: Survey | None = None
        self.leads: tuple[int, ...] = ()
        self.box: Box | None = None
        self.highlighted_mv: Floats | None = None
        """The cursor's beat, as (leads, samples)."""
        self._images: dict[tuple[int, int], QImage] = {}
        self._colour = QColor()
        self._highlight = QColor()
        self._corner: QPointF | None = None
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setToolTip(tr("Drag a box to pull out the beats that pass through it"))

    def show_survey(self, survey: Survey | None, leads: tuple[int, ...], label: Label) -> None:
        self.survey, self.leads = survey, leads
        colours = theme.current()
        colour = colours.label(label)
        self._highlight = colours.accent if label is Label.NORMAL else colours.text
        self._images, self._colour = {}, colour
        self.update()

    def lane(self, lead: int) -> QRectF:
        height = self.height() / len(self.leads)
        top = self.leads.index(lead) * height + _CAPTION_PX
        return QRectF(0, top, self.width(), max(height - _CAPTION_PX, 1))

    def point_of(self, lead: int, at_s: float, level_mv: float) -> QPointF:
        assert self.survey
        lane, (low, high) = self.lane(lead), self.survey.extent_mv[lead].tolist()
        x = (at_s + BEFORE_S) / (BEFORE_S + AFTER_S) * lane.width()
        return QPointF(x, lane.top() + (high - level_mv) / (high - low) * lane.height())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            self._corner, self.box = event.position() if self.survey else None, None
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._corner is None or self.survey is None:
            return
        place = int(self._corner.y() / self.height() * len(self.leads))
        lead = self.leads[min(place, len(self.leads) - 1)]
        lane, (low, high) = self.lane(lead), self.survey.extent_mv[lead].tolist()
        area = QRectF(self._corner, event.position()).normalized()
        if max(area.width(), area.height()) < _SMALLEST_BOX_PX:
            return
        start_s, stop_s = (
            x / lane.width() * (BEFORE_S + AFTER_S) - BEFORE_S for x in (area.left(), area.right())
        )
        mv_per_px = (high - low) / lane.height()
        low_mv, high_mv = (high - (y - lane.top()) * mv_per_px for y in (area.bottom(), area.top()))
        # Traces beyond the lane are drawn along its edge, so a box on the edge takes them too.
        self.box = Box(
            *(lead, start_s, stop_s),
            low_mv if low_mv > low else -np.inf,
            high_mv if high_mv < high else np.inf,
        )
        self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._corner is not None:
            self._corner = None
            self.boxed.emit(self.box)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.current().paper)
            if self.survey:
                painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
                for lead in self.leads:
                    painter.setClipping(False)
                    self._paint_caption(painter, lead)
                    painter.setClipRect(self.lane(lead))
                    self._paint_lane(painter, lead, *self.survey.extent_mv[lead].tolist())

    def _paint_caption(self, painter: QPainter, lead: int) -> None:
        colours, described = theme.current(), self._session.recording.signal.leads[lead]
        y = self.lane(lead).top() - _CAPTION_PX / 2
        draw_text(painter, 2, y, described.name, colours.text, theme.font(13, True))
        grid = (
            tr("grid 200 ms × 0.5 mV") if described.calibrated else tr("grid 200 ms, uncalibrated")
        )
        x = self.width() - 2
        draw_text(painter, x, y, grid, colours.muted, theme.font(11), Align.AlignRight)

    def _paint_lane(self, painter: QPainter, lead: int, low_mv: float, high_mv: float) -> None:
        colours, lane, origin = theme.current(), self.lane(lead), self.point_of(lead, 0, 0)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(theme.faded(colours.grid_major, 0.7))
        for step in range(-int(BEFORE_S / _GRID_S), int(AFTER_S / _GRID_S) + 1):
            x = self.point_of(lead, step * _GRID_S, 0).x()
            painter.drawLine(QLineF(x, lane.top(), x, lane.bottom()))
        for step in range(max(int(low_mv / _GRID_MV), -40), min(int(high_mv / _GRID_MV), 40) + 1):
            y = self.point_of(lead, 0, step * _GRID_MV).y()
            painter.drawLine(QLineF(0, y, lane.right(), y))
        key = lead, max(round(lane.height() * self.devicePixelRatioF()), 1)
        if self.survey and key not in self._images:
            self._images[key] = _image(self.survey.density[lead], key[1], self._colour)
        painter.drawImage(lane, self._images[key])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.highlighted_mv is not None:
            beat_mv, px_per_mv = self.highlighted_mv[lead], lane.height() / (high_mv - low_mv)
            step_px = lane.width() / (len(beat_mv) - 1)
            scales, edges = (step_px, origin.y(), px_per_mv), (lane.top(), lane.bottom())
            draw_held_trace(painter, beat_mv, 0, *scales, self._highlight, edges, 1.5)
        if (box := self.box) and box.lead == lead:
            # Not in the selection's colours: the box stays when the selection moves on.
            painter.setPen(QPen(colours.text, 1.5, Qt.PenStyle.DashLine))
            top_left = self.point_of(lead, box.start_s, min(box.high_mv, high_mv))
            painter.drawRect(
                QRectF(top_left, self.point_of(lead, box.stop_s, max(box.low_mv, low_mv)))
            )


def _image(density: Integers, height: int, colour: QColor) -> QImage:
    if height < len(density):  # Qt would shrink it by leaving out rows, and their traces with them
        density = np.maximum.reduceat(density, np.arange(height) * len(density) // height)
    most = max(int(density.max()), 2)
    strength = (np.log(np.maximum(density, 1, dtype=np.float32)) / np.log(most)) ** 2
    lone = max(_LONE_TRACE_OPACITY, 0.9 / np.sqrt(most))
    return tinted((density > 0) * (lone + (1 - lone) * strength), colour)

"""A strip of the study that shows a given moment."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from workstation.arrays import Floats
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import clear_image
from workstation.gui.widgets.strip import painting
from workstation.gui.widgets.strip.layout import FOOTER_PX, HEADER_PX, StripLayout, lanes_that_fit
from workstation.recall import Recall
from workstation.recording import RecordingError, Signal
from workstation.study.beat_windows import BeatWindows, evenly, extent_mv
from workstation.study.display import DisplayFilter

_LEAD_BAR_PX = 10
_BEATS_TO_FIT = 16
_TOLERATED_OVERLAP = 1.25


class EcgStrip(QWidget):
    """All leads at the chosen speed and gains. Leads that do not fit are reached by scrolling."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.middle = 0
        self._beat_height: tuple[Signal, float] | None = None
        self._recall = Recall()
        self._lead_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self._lead_bar.setToolTip("More leads")
        self.setMinimumHeight(110)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        for signal in (session.changed, session.selection_changed, self._lead_bar.valueChanged):
            signal.connect(self._repaint)
        session.appearance_changed.connect(self._fit_leads)

    def show_at(self, position: int) -> None:
        """Put this position in the middle, or as near to it as the recording's ends allow."""
        self.middle = int(position)
        self.update()

    @property
    def strip_layout(self) -> StripLayout:
        session, signal = self.session, self.session.recording.signal
        lanes, first = lanes_that_fit(self.height(), session.px_per_mm), self._lead_bar.value()
        layout = StripLayout(
            self.width(),
            self.height(),
            session.px_per_mm,
            session.strip_speed_mm_s,
            signal.sampling_rate_hz,
            0,
            tuple(range(len(signal.leads)))[first : first + lanes],
            session.strip_gains_mm_mv or (self._automatic_gain(),) * len(signal.leads),
        )
        length = layout.span.length
        return replace(
            layout, start=max(min(self.middle - length // 2, signal.sample_count - length), 0)
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        session, layout, ratio = self.session, self.strip_layout, self.devicePixelRatioF()
        with QPainter(self) as painter:
            painting.paint_paper(painter, layout, session.recording.clock)
            try:
                samples_mv = session.shown(layout.span.start, layout.span.stop + 1)
            except RecordingError as error:
                painter.setPen(theme.current().danger)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), flags, str(error))
                return
            painting.paint_episodes(painter, layout, session)
            if session.selection.span:
                area = painting.area_of(layout, session.selection.span)
                painter.fillRect(area, theme.current().selection)
            painting.paint_marks(painter, layout, session)
            looks = layout, ratio, session.recording, theme.current()
            traces = self._recall.of("traces", self._traces, samples_mv, *looks)
            painter.drawImage(0, 0, painting.dyed(traces, layout, session.beats))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painting.paint_beats(painter, layout, session)
            self.paint_overlay(painter, layout)

    def paint_overlay(self, painter: QPainter, layout: StripLayout) -> None:
        """Mark the moment that was asked for."""
        self.paint_line(painter, layout, self.middle)

    def paint_line(self, painter: QPainter, layout: StripLayout, position: int) -> None:
        if (x := layout.x(position)) >= layout.left:
            painter.setPen(theme.faded(theme.current().accent, 0.55))
            painter.drawLine(QLineF(x, HEADER_PX - 5, x, layout.bottom))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_leads()

    def _traces(self, samples_mv: Floats, layout: StripLayout, ratio: float, *_: object) -> QImage:
        picture = clear_image(self.size(), ratio)
        with QPainter(picture) as painter:
            painting.paint_leads(painter, layout, self.session.recording, samples_mv)
        return picture

    def _automatic_gain(self) -> float:
        """10 mm/mV, or 5 if the usual beats would run far into each other's lanes.

        It is judged on the whole recording, so that it does not change from strip to strip.
        """
        session, signal = self.session, self.session.recording.signal
        if self._beat_height is None or self._beat_height[0] is not signal:
            windows = BeatWindows(signal, DisplayFilter.DIAGNOSTIC, 0.2, 0.4)
            try:
                extent = extent_mv(windows.read(evenly(session.beats.position, _BEATS_TO_FIT)))
            except RecordingError:
                return 10.0
            self._beat_height = signal, float(np.diff(extent).mean())
        lanes = min(lanes_that_fit(self.height(), session.px_per_mm), len(signal.leads))
        lane_mm = (self.height() - HEADER_PX - FOOTER_PX) / lanes / session.px_per_mm
        return 10.0 if 10 * self._beat_height[1] <= _TOLERATED_OVERLAP * lane_mm else 5.0

    def _fit_leads(self) -> None:
        lanes = lanes_that_fit(self.height(), self.session.px_per_mm)
        hidden = max(0, len(self.session.recording.signal.leads) - lanes)
        bar = self._lead_bar
        bar.setRange(0, hidden)
        bar.setPageStep(lanes)
        bar.setGeometry(self.width() - _LEAD_BAR_PX, 0, _LEAD_BAR_PX, self.height())
        bar.setVisible(hidden > 0)
        self.update()

    def _repaint(self) -> None:
        self.update()

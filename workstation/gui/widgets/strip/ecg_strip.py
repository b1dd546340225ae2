"""A strip of the study that shows a given moment."""

from dataclasses import replace

from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QImage, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from workstation.arrays import Floats
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import clear_image
from workstation.gui.widgets.strip import measurements, painting
from workstation.gui.widgets.strip.layout import HEADER_PX, StripLayout, lanes_that_fit
from workstation.gui.widgets.strip.notes import Note, paint_footer
from workstation.gui.widgets.usual_reach import usual_reach_mv
from workstation.language import tr, translated
from workstation.recall import Recall
from workstation.recording import RecordingError, Span
from workstation.study.lanes import counted_samples, reach_mv

_LEAD_BAR_PX = 10


class EcgStrip(QWidget):
    """A strip of all leads at the chosen speed and gains. It scrolls if the leads do not fit."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.middle = 0
        self._recall = Recall()
        self._lead_bar = QScrollBar(Qt.Orientation.Vertical, self)
        self._lead_bar.setToolTip(tr("More leads"))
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
        """The whole layout. It reads the samples, to fit each lead's lane to its trace."""
        try:
            return self._read()[0]
        except RecordingError:
            usual_mv = usual_reach_mv(self.session, self._recall)
            return self.time_layout.fitted(usual_mv, usual_mv, self.session.strip_gains_mm_mv)

    @property
    def time_layout(self) -> StripLayout:
        """The layout along the time axis only. It has no lanes, and reads no samples."""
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
        )
        length = layout.span.length
        return replace(
            layout, start=max(min(self.middle - length // 2, signal.sample_count - length), 0)
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        session, layout, ratio = self.session, self.time_layout, self.devicePixelRatioF()
        with QPainter(self) as painter:
            painting.paint_paper(painter, layout)
            try:
                layout, samples_mv = self._read()
            except RecordingError as error:
                painter.setPen(theme.current().danger)
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.rect(), flags, translated(error))
                return
            painting.paint_stretches(painter, layout, session)
            if session.selection.span:
                area = painting.area_of(layout, session.selection.span)
                painter.fillRect(area, theme.current().selection)
            painting.paint_marks(painter, layout, session)
            looks = layout, ratio, session.recording, theme.current()
            traces = self._recall.of("traces", self._traces, samples_mv, *looks)
            painter.drawImage(0, 0, painting.dyed(traces, layout, session.beats))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painting.paint_beats(painter, layout, session)
            measurements.paint_kept(painter, layout, session)
            self.paint_overlay(painter, layout, samples_mv)
            paint_footer(painter, layout, session.recording.clock, self.notes(layout))

    def notes(self, layout: StripLayout) -> list[Note]:
        """What the band under the strip says: episodes, patient marks and kept measurements."""
        return painting.notes_of(layout, self.session) + measurements.notes_of(layout, self.session)

    def paint_overlay(self, painter: QPainter, layout: StripLayout, samples_mv: Floats) -> None:
        """Paint over the finished strip: here, a line at the position given to `show_at`."""
        self.paint_line(painter, layout, self.middle)

    def paint_line(self, painter: QPainter, layout: StripLayout, position: int) -> None:
        """Paint a vertical line at a position, unless it falls in the gutter."""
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

    def _read(self) -> tuple[StripLayout, Floats]:
        session, layout = self.session, self.time_layout
        span = Span(layout.span.start, layout.span.stop + 1)
        samples_mv = session.shown(span.start, span.stop)
        spikes = session.study.analysis.measurements.spikes
        reach = reach_mv(samples_mv, counted_samples(span, layout.sampling_rate_hz, spikes))
        usual = usual_reach_mv(session, self._recall)
        return layout.fitted(reach, usual, session.strip_gains_mm_mv), samples_mv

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

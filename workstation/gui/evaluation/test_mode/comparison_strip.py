"""A read-only strip with the reference's labels above the engine's."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from workstation.analysis import EpisodeKind, Label
from workstation.arrays import Floats
from workstation.evaluation.comparators.beats import MATRIX_LABELS, NO_BEAT
from workstation.evaluation.comparators.episodes import EpisodeComparison, FlutterRule
from workstation.evaluation.comparators.record import Comparison
from workstation.evaluation.results import RecordResult
from workstation.gui.session.preferences import Preferences
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_text
from workstation.gui.widgets.strip.layout import HEADER_PX, StripLayout, lanes_that_fit
from workstation.gui.widgets.strip.notes import Note, paint_footer
from workstation.gui.widgets.strip.painting import area_of, paint_leads, paint_paper
from workstation.language import Text, tr, translated
from workstation.recording import Clock, Span
from workstation.recording.spans import without
from workstation.study.display import filtered
from workstation.study.lanes import reach_mv

_SPEED_MM_S = 25.0
_LEAD_IN_S = 2.0
_LINES = {"reference": 9, "test": 25}
_SIDE_TITLES = {
    "reference": Text("Reference", context="evaluation"),
    "test": Text("Test", context="evaluation"),
}
_LINE_PX = 15
_LABELS = (
    Label.NORMAL,
    Label.SUPRAVENTRICULAR,
    Label.VENTRICULAR,
    Label.FUSION,
    Label.UNCLASSIFIED,
)


class ComparisonStrip(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setMinimumSize(320, 170)
        self.record: RecordResult | None = None
        self.focus = Span(0, 0)
        self.bar = QScrollBar(Qt.Orientation.Horizontal)
        self.bar.setRange(0, 0)
        self.bar.valueChanged.connect(self._read)
        self._px_per_mm = Preferences.load().px_per_mm
        self._shown: tuple[StripLayout, Floats] | None = None

    @property
    def span(self) -> Span | None:
        return self._shown[0].span if self._shown else None

    def show_span(self, record: RecordResult | None, focus: Span) -> None:
        """Centre the span if it fits; else begin just before it."""
        self.record, self.focus = record, focus
        self.bar.setVisible(record is not None)
        if record:
            signal = record.recording.signal
            room, rate_hz = self._layout(record, 0).span.length, signal.sampling_rate_hz
            self.bar.blockSignals(True)
            self.bar.setRange(0, max(0, signal.sample_count - room // 2))
            self.bar.setSingleStep(round(rate_hz))
            self.bar.setPageStep(room)
            self.bar.setValue(
                focus.start - max((room - focus.length) // 2, round(_LEAD_IN_S * rate_hz))
            )
            self.bar.blockSignals(False)
        self._read()

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = (event.angleDelta().y() + event.angleDelta().x()) / 120
        self.bar.setValue(self.bar.value() - round(notches * self.bar.singleStep()))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.show_span(self.record, self.focus)

    def _layout(self, record: RecordResult, start: int) -> StripLayout:
        signal = record.recording.signal
        leads = tuple(range(min(len(signal.leads), lanes_that_fit(self.height(), self._px_per_mm))))
        size = (self.width(), self.height(), self._px_per_mm)
        return StripLayout(*size, _SPEED_MM_S, signal.sampling_rate_hz, start, leads)

    def _read(self) -> None:
        self._shown = None
        self.update()
        if self.record is None:
            return
        layout = self._layout(self.record, self.bar.value())
        samples_mv = filtered(self.record.recording.signal, layout.span.start, layout.span.stop)
        reach = reach_mv(samples_mv)
        self._shown = layout.fitted(reach, reach), samples_mv

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            if not (self.record and self._shown):
                painter.fillRect(self.rect(), colours.paper)
                return
            layout, samples_mv = self._shown
            paint_paper(painter, layout)
            reach = self.record.comparison.period.match_window
            focus = Span(self.focus.start - reach, self.focus.stop + reach)
            painter.fillRect(
                area_of(layout, self.focus if self.focus.length else focus), colours.selection
            )
            paint_leads(painter, layout, self.record.recording, samples_mv)
            learning = layout.start < self.record.comparison.period.start
            notes = [Note(layout.left, tr("Learning period: not scored"), colours.muted)] * learning
            paint_footer(painter, layout, Clock(layout.sampling_rate_hz), notes)
            _paint_labels(painter, layout, self.record.comparison)


def _paint_labels(painter: QPainter, layout: StripLayout, comparison: Comparison) -> None:
    colours, span, bold = theme.current(), layout.span, theme.font(13, True)
    for side, y in _LINES.items():
        names = []
        for name, colour, stretch in _stretches(comparison, side):
            if stretch.overlap(span):
                area = area_of(layout, stretch)
                band = QRectF(area.left(), y - _LINE_PX / 2, area.width(), _LINE_PX)
                painter.fillRect(band, theme.faded(colour, 0.22))
                names.append(name)
        title = " ".join([translated(_SIDE_TITLES[side]), *dict.fromkeys(names)])
        draw_text(painter, 8, y, title, colours.muted, theme.font(11, bool(names)))
        track = getattr(comparison, side)
        rows = slice(*np.searchsorted(track.position, [span.start, span.stop]))
        for position, number in zip(track.position[rows], track.beat_class[rows], strict=True):
            colour = colours.label(_LABELS[number])
            draw_text(
                painter,
                layout.x(position),
                y,
                MATRIX_LABELS[number],
                colour,
                bold,
                Align.AlignHCenter,
            )
    _paint_disagreements(painter, layout, comparison)


def _paint_disagreements(painter: QPainter, layout: StripLayout, comparison: Comparison) -> None:
    """A line under each pair of labels that differ, with O or X where one file has no beat."""
    colours, beats, span = theme.current(), comparison.beats, layout.span
    differing = beats.reference_class != beats.test_class
    for row in np.flatnonzero(
        differing & (beats.position >= span.start) & (beats.position < span.stop)
    ):
        x = layout.x(beats.position[row])
        for y, number in zip(
            _LINES.values(), (beats.reference_class[row], beats.test_class[row]), strict=True
        ):
            if number >= NO_BEAT:
                letter, font = MATRIX_LABELS[number], theme.font(13, True)
                draw_text(painter, x, y, letter, colours.danger, font, Align.AlignHCenter)
        painter.setPen(QPen(colours.danger, 2))
        painter.drawLine(QLineF(x - 8, HEADER_PX, x + 8, HEADER_PX))


def _stretches(comparison: Comparison, side: str) -> Iterator[tuple[str, QColor, Span]]:
    def spans(episodes: EpisodeComparison) -> list[Span]:
        matches = getattr(episodes, f"early_{side}") + getattr(episodes, side)
        return [Span(match.onset, match.span.stop) for match in matches]

    colours, track = theme.current(), getattr(comparison, side)
    af = spans(comparison.af[FlutterRule.NOT_AF])
    flutter = without(spans(comparison.af[FlutterRule.AF]), af)
    for name, colour, stretches in (
        ("VF", colours.episode(EpisodeKind.VENTRICULAR_FIBRILLATION), track.fibrillation),
        ("AF", colours.episode(EpisodeKind.ATRIAL_FIBRILLATION), af),
        ("AFL", colours.episode(EpisodeKind.ATRIAL_FLUTTER), flutter),
        ("ST", colours.warning, spans(comparison.st)),
        ("X", colours.episode(EpisodeKind.UNREADABLE), track.unreadable),
    ):
        yield from ((name, colour, stretch) for stretch in stretches)

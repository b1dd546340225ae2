"""Paints minutes of ECG as rows, like lines of text: for the Page view, and around an event."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from workstation.analysis import Label
from workstation.arrays import Floats
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import (
    Align,
    clear_image,
    draw_held_trace,
    draw_text,
    elided,
    text_width,
)
from workstation.gui.widgets.strip.painting import PACEMAKER_MARK_MM
from workstation.language import Text, tr, translated
from workstation.paper.colours import PATIENT_MARK_COLOUR, PAUSE_COLOUR
from workstation.paper.stretches import Stretch, stretches_in
from workstation.recall import Recall
from workstation.recording import Span
from workstation.recording.spans import positions_in
from workstation.study.display import filtered
from workstation.study.findings.annotation import overlapping
from workstation.study.lanes import (
    Lane,
    counted_samples,
    fitting_gain,
    gain_text,
    reach_mv,
    stacked_lanes,
    up_to,
)
from workstation.study.text_bands import SharedBand

LEFT_PX, RIGHT_PX = 58, 74
BAND_PX = 11
"""Above each row's lanes, for letters and notes."""
GAINS_MM_MV = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.5, 3, 4, 5, 6, 7.5, 10, 15, 20)

# A beat's QRS and most of its T wave take its colour: in so small a trace, the QRS alone is a line.
_COLOURED_S = (-0.12, 0.3)
_LETTER_PX = 6
_LONGEST_NOTE_PX = 240


@dataclass(frozen=True)
class PageLayout:
    """Where each sample of a page of rows falls on the screen."""

    width: int
    height: int
    start: int
    row_samples: float
    rows: int
    leads: tuple[int, ...]
    gain_mm_mv: float = 1.0
    automatic: bool = True
    """Whether a row that is too tall for the gain gets a lower one."""

    @property
    def span(self) -> Span:
        return Span(self.start, self.row_span(self.rows - 1).stop)

    @property
    def row_px(self) -> float:
        return self.height / self.rows

    @property
    def lanes_px(self) -> float:
        """The height that the leads of a row share."""
        return self.row_px - BAND_PX

    @property
    def px_per_sample(self) -> float:
        return max(self.width - LEFT_PX - RIGHT_PX, 1) / self.row_samples

    def row_span(self, row: int) -> Span:
        return Span(*(self.start + math.ceil(r * self.row_samples) for r in (row, row + 1)))

    def point(self, position: int) -> QPointF:
        """Where a sample is, at the top of its row."""
        row = int((position - self.start) // self.row_samples)
        x = LEFT_PX + (position - self.row_span(row).start) * self.px_per_sample
        return QPointF(x, row * self.row_px)

    def position(self, point: QPointF) -> int:
        row = self.row_span(min(max(int(point.y() / self.row_px), 0), self.rows - 1))
        along = round((point.x() - LEFT_PX) / self.px_per_sample)
        return row.start + min(max(along, 0), row.length - 1)

    def areas(self, span: Span) -> Iterator[QRectF]:
        """The part of each row that a span covers."""
        if span.start >= self.span.stop or span.stop <= self.start:
            return
        for row in range(self.rows):
            if samples := (whole := self.row_span(row)).overlap(span):
                corner = self.point(max(span.start, whole.start))
                yield QRectF(corner.x(), corner.y(), samples * self.px_per_sample, self.row_px)


def paint_page(
    painter: QPainter, layout: PageLayout, session: Session, usual_mv: Floats, recall: Recall
) -> None:
    """Paint the rows, with their margins, letters and notes.

    `usual_mv` is the usual range of the layout's leads. `recall` caches the traces, as few edits
    change them.
    """
    colours, page, ratio = theme.current(), layout.span, painter.device().devicePixelRatioF()
    signal, unreadable = session.recording.signal, session.findings.unreadable
    samples_mv = filtered(
        signal.with_leads(layout.leads), page.start, page.stop + 1, session.display_filter
    )
    looks = layout, ratio, session.px_per_mm, colours, session.study.analysis, unreadable
    rows = recall.of("rows", partial(_traced_rows, session), samples_mv, usual_mv, *looks)
    painter.fillRect(0, 0, layout.width, layout.height, colours.paper)
    stretches = stretches_in(session.review, page) + [
        Stretch(pause.span, Text("Pause"), PAUSE_COLOUR)
        for pause in overlapping(session.findings.pauses, page)
    ]
    for row in range(1, layout.rows, 2):
        shade = theme.blended(colours.muted, colours.paper, 0.045)
        painter.fillRect(QRectF(0, row * layout.row_px, layout.width, layout.row_px), shade)
    for stretch in stretches:
        for area in layout.areas(stretch.span):
            painter.fillRect(area, theme.faded(colours.of(stretch.colour), 0.09))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    gain_above = None
    for row, gain, traces in rows:
        goes_without_saying = gain == gain_above == layout.gain_mm_mv
        _paint_margins(painter, layout, session, row, None if goes_without_saying else gain)
        _paint_traces(painter, layout, session, row, traces)
        _paint_band(painter, layout, session, row, stretches)
        gain_above = gain
    _paint_pacemaker_marks(painter, layout, session)


def _row_lanes(
    layout: PageLayout, session: Session, row: Span, samples_mv: Floats, usual_mv: Floats
) -> tuple[Lane, ...]:
    """Share a row's height among its leads. Artefact is ignored, or it would shrink the ECG."""
    counted = counted_samples(
        Span(row.start, row.start + samples_mv.shape[1]),
        session.recording.signal.sampling_rate_hz,
        session.study.analysis.measurements.spikes,
        session.findings.unreadable,
    )
    reach, gain = reach_mv(samples_mv, counted if counted.any() else None), layout.gain_mm_mv
    room_mm = layout.lanes_px / session.px_per_mm
    if layout.automatic:
        gain = fitting_gain(reach, room_mm, up_to(gain, GAINS_MM_MV))
    return stacked_lanes(reach, usual_mv, gain, room_mm)


def _paint_margins(
    painter: QPainter, layout: PageLayout, session: Session, row: int, gain_mm_mv: float | None
) -> None:
    colours, span, small = theme.current(), layout.row_span(row), theme.font(11)
    y, clock = (row + 0.5) * layout.row_px, session.recording.clock
    # The first row may begin before the recording, and elapsed time cannot be negative.
    named = span.start if clock.start_time else max(span.start, 0)
    draw_text(painter, 6, y + BAND_PX / 2, clock.time_text(named), colours.muted, small)
    x, right = layout.width - 2, Align.AlignRight
    if gain_mm_mv is not None:
        leads = session.recording.signal.leads
        text = gain_text(gain_mm_mv, (leads[lead] for lead in layout.leads))
        colour = colours.muted if gain_mm_mv == layout.gain_mm_mv else colours.warning
        draw_text(painter, x, y - 6, text, colour, theme.font(10), right)
    # A row with VF gets no rate: it would cover only the other beats, with no room to say so.
    with_vf = any(span.overlap(vf) for vf in session.findings.vf)
    if not with_vf and (bpm := session.findings.rate_in(span)) is not None:
        text = tr("mean {bpm:.0f} bpm", context="margin of a row", bpm=bpm)
        draw_text(painter, x, y + BAND_PX / 2, text, colours.muted, small, right)


def _traced_rows(
    session: Session,
    samples_mv: Floats,
    usual_mv: Floats,
    layout: PageLayout,
    ratio: float,
    mm: float,
    colours: theme.Theme,
    *_: object,
) -> list[tuple[int, float, QImage]]:
    """For each row that has ECG: its index, its gain, and its traces on a transparent image."""
    rows = []
    for row in range(layout.rows):
        if not (span := layout.row_span(row)).overlap(session.review.extent):
            continue
        pieces_mv = samples_mv[:, span.start - layout.start : span.stop - layout.start + 1]
        lanes = _row_lanes(layout, session, span, pieces_mv, usual_mv)
        layer = clear_image(QSize(layout.width, math.ceil(layout.lanes_px)), ratio)
        with QPainter(layer) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for lane, lead_mv in zip(lanes, pieces_mv, strict=True):
                scales = LEFT_PX, layout.px_per_sample, lane.baseline_mm * mm, lane.gain_mm_mv * mm
                edges = lane.top_mm * mm, lane.bottom_mm * mm
                draw_held_trace(painter, lead_mv, *scales, colours.trace, edges)
        rows.append((row, lanes[0].gain_mm_mv, layer))
    return rows


def _paint_traces(
    painter: QPainter, layout: PageLayout, session: Session, row: int, traces: QImage
) -> None:
    """Paint a row's traces, with each beat that is not normal in the colour of its class."""
    colours, layer = theme.current(), traces.copy()
    with QPainter(layer) as on_layer:
        on_layer.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceAtop)
        for area, label in _dyed(layout, session, layout.row_span(row), math.ceil(layout.lanes_px)):
            on_layer.fillRect(area, colours.label(label))
    painter.drawImage(0, int(row * layout.row_px) + BAND_PX, layer)


def _dyed(
    layout: PageLayout, session: Session, row: Span, height: int
) -> Iterator[tuple[QRectF, int]]:
    """The area and label of each beat that is not normal. An area ends where the next begins."""
    before, after = map(session.recording.clock.position, _COLOURED_S)
    beats = session.beats[session.beats.rows_between(row.start - after, row.stop + after)]
    starts = beats.position + before - row.start
    lengths = np.minimum(np.diff(starts, append=row.length + 2 * after), after - before)
    for index in np.flatnonzero(beats.label != Label.NORMAL).tolist():
        x, width = (float(samples[index]) * layout.px_per_sample for samples in (starts, lengths))
        yield QRectF(LEFT_PX + x, 0, width, height), int(beats.label[index])


def _paint_pacemaker_marks(painter: QPainter, layout: PageLayout, session: Session) -> None:
    spikes = positions_in(session.study.analysis.measurements.spikes, layout.span)
    band = QPointF(0, BAND_PX)
    drop = band + QPointF(0, PACEMAKER_MARK_MM * session.px_per_mm)
    painter.setPen(QPen(theme.current().label(Label.PACED), 1))
    painter.drawLines(
        [QLineF(top + band, top + drop) for top in map(layout.point, spikes.tolist())]
    )


def _paint_band(
    painter: QPainter, layout: PageLayout, session: Session, row: int, stretches: list[Stretch]
) -> None:
    """Paint the patient's marks, the names of episodes that begin here, and beats' letters."""
    colours, font, span = theme.current(), theme.font(11, True), layout.row_span(row)
    top = int(row * layout.row_px)
    beats = session.beats[session.beats.rows_between(span.start, span.stop)]
    beats = beats[beats.label != Label.NORMAL]
    letters_x = LEFT_PX + (beats.position - span.start) * layout.px_per_sample
    band = SharedBand(letters_x, _LETTER_PX, LEFT_PX + 2, layout.width - RIGHT_PX)

    def note(text: str, colour: QColor, left: float, right: float) -> None:
        text = elided(" ".join(translated(text).split()), font, _LONGEST_NOTE_PX)
        width = text_width(text, font)
        if (x := band.place(width, left, right - width)) is not None:
            draw_text(painter, x, top + BAND_PX / 2, text, colour, font)

    for mark in session.review.marks:
        if span.start <= mark.position < span.stop:
            x, colour = layout.point(mark.position).x(), colours.of(PATIENT_MARK_COLOUR)
            painter.setPen(QPen(colour, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, top + BAND_PX, x, top + layout.row_px))
            note(mark.text.strip() or Text("Patient mark"), colour, x, x)
    for stretch in stretches:
        if span.start <= max(stretch.span.start, layout.start) < span.stop:
            area = next(layout.areas(stretch.span))
            note(stretch.name, colours.of(stretch.colour), area.left() + 2, area.right())
    last_x = dict.fromkeys(Label, -np.inf)
    shown = band.letters_shown
    for x, label in zip(letters_x[shown].tolist(), map(Label, beats.label[shown]), strict=True):
        if x - last_x[label] >= _LETTER_PX:  # in a fast run, letters would overlap
            last_x[label], colour = x, colours.label(label)
            draw_text(painter, x, top + 4, label.letter, colour, font, Align.AlignHCenter)

"""Paints the layers of a strip: the grid, episodes, traces, beats and marks."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPen

from workstation.analysis import Beats, Label
from workstation.arrays import Floats, Positions
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import (
    Align,
    draw_grid,
    draw_held_trace,
    draw_text,
    elided,
    polygon,
    text_width,
)
from workstation.gui.widgets.pointing import select_stretch
from workstation.gui.widgets.strip.layout import HEADER_PX, StripLayout
from workstation.gui.widgets.strip.notes import Note
from workstation.language import Text, tr
from workstation.paper.colours import P_WAVE_COLOUR, PATIENT_MARK_COLOUR
from workstation.paper.stretches import stretches_in
from workstation.paper.strip.style import GAINS_MM_MV
from workstation.recording import Recording, Span
from workstation.study.beat_types import BeatType

TRACE_PX = 1.3
PACEMAKER_MARK_MM = 3  # EC38 4.2.7.8 asks for 2 mm at 10 mm/mV

# A wide QRS: the part of a beat that takes the colour of its class.
_COLOURED_S = (-0.1, 0.14)
_ROOM_FOR_INTERVAL_PX = 29
_P_MARK_PX = 5
_ROW_CAPTIONS = ((11, Text("RR, ms")), (25, Text("bpm of each RR")))


def paint_paper(painter: QPainter, layout: StripLayout) -> None:
    colours = theme.current()
    painter.fillRect(0, 0, layout.width, layout.height, colours.paper)
    area = QRectF(0, HEADER_PX, layout.width, layout.bottom - HEADER_PX)
    draw_grid(painter, area, layout.px_per_mm)


def paint_leads(
    painter: QPainter, layout: StripLayout, recording: Recording, samples_mv: Floats
) -> None:
    """Paint each lead's name, calibration pulse and trace. `samples_mv` covers the layout's span.

    At a chosen gain a trace may be too tall for its lane. It is cut only where the grid ends.
    """
    x, colour = layout.x(layout.start), theme.current().trace
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for lead in layout.leads:
        _paint_scale(painter, layout, recording, lead)
        y, px_per_mv, step = layout.baseline(lead), layout.px_per_mv(lead), layout.px_per_sample
        edges = HEADER_PX, layout.bottom
        draw_held_trace(painter, samples_mv[lead], x, step, y, px_per_mv, colour, edges, TRACE_PX)
    painter.restore()


def dyed(traces: QImage, layout: StripLayout, beats: Beats) -> QImage:
    """The picture of the traces, with the QRS of each beat that is not normal in its colour."""
    before, after = (round(at_s * layout.sampling_rate_hz) for at_s in _COLOURED_S)
    near = beats[beats.rows_between(layout.start - after + 1, layout.span.stop - before)]
    near = near[~near.having(Label.NORMAL)]
    if not len(near):
        return traces
    picture, done = traces.copy(), layout.start
    with QPainter(picture) as painter:
        painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceAtop)
        for at, label in zip(near.position.tolist(), near.label.tolist(), strict=True):
            left, right = layout.x(max(at + before, done)), layout.x(done := at + after)
            area = QRectF(left, 0, right - left, layout.height)
            painter.fillRect(area, theme.current().label(label))
    return picture


def _paint_scale(painter: QPainter, layout: StripLayout, recording: Recording, lead: int) -> None:
    colours, mm = theme.current(), layout.px_per_mm
    middle, described = sum(layout.edges(lead)) / 2, recording.signal.leads[lead]
    bold = theme.font(13, True)
    name = elided(described.name, bold, int(14 * mm))
    draw_text(painter, 8, middle - 7, name, colours.text, bold, backing=colours.paper)
    if not described.calibrated:
        draw_text(painter, 8, middle + 8, tr("uncalibrated"), colours.warning, theme.font(11))
        return
    gain = tr("{gain:g} mm/mV", gain=layout.gains_mm_mv[lead])
    colour = colours.muted if layout.gains_mm_mv[lead] in GAINS_MM_MV else colours.warning
    draw_text(painter, 8, middle + 8, gain, colour, theme.font(11), backing=colours.paper)
    height = layout.px_per_mv(lead)
    foot = HEADER_PX + round((middle + height / 2 - HEADER_PX) / mm) * mm
    foot = min(max(foot, HEADER_PX + height), layout.bottom)
    x = np.array([17, 18, 18, 23, 23, 24]) * mm
    painter.setPen(QPen(colours.muted, 1.2))
    painter.drawPolyline(polygon(x, foot - height * np.array([0.0, 0, 1, 1, 0, 0])))


def paint_stretches(painter: QPainter, layout: StripLayout, session: Session) -> None:
    for stretch in stretches_in(session.review, layout.span):
        area, colour = area_of(layout, stretch.span), theme.current().of(stretch.colour)
        painter.fillRect(area, theme.faded(colour, 0.055))
        painter.fillRect(QRectF(area.left(), layout.bottom, area.width(), 1), colour)


def notes_of(layout: StripLayout, session: Session) -> list[Note]:
    """Notes that name the episodes and the patient's marks on the strip."""
    span, colour = layout.span, theme.current().of(PATIENT_MARK_COLOUR)
    return [
        Note(
            area_of(layout, stretch.span).left(),
            stretch.name,
            theme.current().of(stretch.colour),
            select=partial(select_stretch, session, stretch),
        )
        for stretch in stretches_in(session.review, span)
    ] + [
        Note(layout.x(mark.position), _mark_text(mark.text), colour)
        for mark in session.review.marks
        if span.start <= mark.position < span.stop
    ]


def _mark_text(words: str) -> Text:
    return Text("Patient mark: {name}", name=words) if words else Text("Patient mark")


def area_of(layout: StripLayout, span: Span) -> QRectF:
    left, right = max(layout.x(span.start), layout.left), min(layout.x(span.stop), layout.width)
    return QRectF(left, HEADER_PX, max(right - left, 0), layout.bottom - HEADER_PX)


def paint_beats(painter: QPainter, layout: StripLayout, session: Session) -> None:
    """Paint each beat's letter, and between beats the RR interval and its rate."""
    colours, beats, span = theme.current(), session.beats, layout.span
    rows = beats.rows_between(span.start, span.stop)
    selected = session.selection.holds(beats.position[rows])
    bold, small, clear_to = theme.font(14, True), theme.font(11), -np.inf
    for y, unit in _ROW_CAPTIONS:
        draw_text(painter, 8, y, unit, colours.muted, small)
    for row, chosen, beat_type in zip(
        range(rows.start, rows.stop),
        selected,
        session.review.beat_types[rows].tolist(),
        strict=True,
    ):
        label, x = Label(beats.label[row]), layout.x(int(beats.position[row]))
        suffix, clear_from = BeatType(beat_type).suffix, clear_to
        beyond = text_width(suffix, small)
        clear_to = x + beyond
        if chosen:
            painter.setPen(colours.accent)
            painter.setBrush(theme.blended(colours.accent, colours.paper, 0.16))
            painter.drawRoundedRect(QRectF(round(x) - 7.5, 7.5, 15 + beyond, 19), 4, 4)
            painter.setBrush(Qt.BrushStyle.NoBrush)
        colour = colours.label(label)
        letter = draw_text(painter, x, 17, label.letter, colour, bold, Align.AlignHCenter)
        if suffix:
            draw_text(painter, letter.right(), 18, suffix, colour, small)
        rr_ms = float(session.findings.rr_ms[row])
        width = min(rr_ms / 1000 * layout.speed_mm_s * layout.px_per_mm, x - clear_from)
        if width >= _ROOM_FOR_INTERVAL_PX and (middle := x - width / 2) > layout.left + 12:
            draw_text(painter, middle, 11, f"{rr_ms:.0f}", colours.text, small, Align.AlignHCenter)
            bpm = f"{60_000 / rr_ms:.0f}"
            draw_text(painter, middle, 25, bpm, colours.muted, small, Align.AlignHCenter)


def paint_marks(painter: QPainter, layout: StripLayout, session: Session) -> None:
    """Paint the patient's marks and the pacemaker's pulses."""
    colours, span = theme.current(), layout.span
    colour = colours.of(PATIENT_MARK_COLOUR)
    for mark in session.review.marks:
        if span.start <= mark.position < span.stop:
            x = layout.x(mark.position)
            painter.setPen(QPen(colour, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, HEADER_PX, x, layout.bottom))
    spikes = session.study.analysis.measurements.spikes
    first, last = np.searchsorted(spikes, [span.start, span.stop])
    painter.setPen(QPen(colours.label(Label.PACED), 1.5))
    painter.drawLines(_pacemaker_marks(layout, spikes[first:last].tolist()))


def _pacemaker_marks(layout: StripLayout, spikes: Sequence[int]) -> list[QLineF]:
    drop = QPointF(0, PACEMAKER_MARK_MM * layout.px_per_mm)
    tops = (QPointF(layout.x(spike), HEADER_PX) for spike in spikes)
    return [QLineF(top, top + drop) for top in tops]


def paint_p_waves(
    painter: QPainter, layout: StripLayout, peaks: Positions, samples_mv: Floats
) -> None:
    """Paint an arrowhead over each P wave in the first lane, or under it if there is no room."""
    lead, size = layout.leads[0], _P_MARK_PX
    heights = layout.baseline(lead) - samples_mv[lead] * layout.px_per_mv(lead)
    (top, bottom), near = layout.edges(lead), math.ceil(size / layout.px_per_sample)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(theme.current().of(P_WAVE_COLOUR))
    for peak in peaks.tolist():
        wave = heights[max(peak - layout.start - near, 0) : peak - layout.start + near + 1]
        if not np.isfinite(wave).any():
            continue
        over, under = float(np.nanmin(wave)) - 3, float(np.nanmax(wave)) + 3
        if over - size >= top:
            tip, base = over, over - size
        elif under + size <= bottom:
            tip, base = under, under + size
        else:
            tip, base = HEADER_PX - 1, HEADER_PX - 4
        x = layout.x(peak) + 0.7 * size * np.array([0.0, -1, 1])
        painter.drawPolygon(polygon(x, np.array([tip, base, base])))
    painter.setBrush(Qt.BrushStyle.NoBrush)

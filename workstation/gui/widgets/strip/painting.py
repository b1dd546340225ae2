"""The layers of a strip, from the paper up."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QPainter, QPen

from workstation.analysis import Beats, EpisodeKind, Label
from workstation.arrays import Floats
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, draw_grid, draw_text, draw_trace, polygon
from workstation.gui.widgets.strip.layout import FOOTER_PX, HEADER_PX, StripLayout
from workstation.paper.colours import PATIENT_MARK_COLOUR
from workstation.recording import Clock, Recording, Span

TRACE_PX = 1.3
PACEMAKER_MARK_MM = 3  # EC38 4.2.7.8 asks for 2 mm at 10 mm/mV
EPISODE_NAMES = {
    EpisodeKind.ATRIAL_FIBRILLATION: "Atrial fibrillation",
    EpisodeKind.ATRIAL_FLUTTER: "Atrial flutter",
    EpisodeKind.VENTRICULAR_FIBRILLATION: "Ventricular fibrillation or flutter",
    EpisodeKind.UNREADABLE: "Artefact: not analysed",
    EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS: "Asystole or signal loss",
    EpisodeKind.UNLABELLED: "Beats without labels",
}

_SHORT_NAMES = {EpisodeKind.ATRIAL_FIBRILLATION: "AF", EpisodeKind.ATRIAL_FLUTTER: "Flutter"}
_COLOURED_S = (-0.1, 0.14)
_ROOM_FOR_INTERVAL_PX = 29
_ROOM_FOR_TIME_PX = 170
_TIME_STEPS_S = (1, 2, 5, 10, 20, 30, 60)


def paint_paper(painter: QPainter, layout: StripLayout, clock: Clock) -> None:
    colours = theme.current()
    painter.fillRect(0, 0, layout.width, layout.height, colours.paper)
    area = QRectF(0, HEADER_PX, layout.width, layout.bottom - HEADER_PX)
    draw_grid(painter, area, layout.px_per_mm)
    px_per_s = layout.speed_mm_s * layout.px_per_mm
    step_s = next((s for s in _TIME_STEPS_S if s * px_per_s >= _ROOM_FOR_TIME_PX), 60)
    first_s = math.ceil((clock.start_of_day_s + clock.seconds(max(layout.start, 0))) / step_s)
    y, small = layout.bottom + FOOTER_PX / 2, theme.font(11)
    for step in range(first_s, first_s + int(layout.width / (step_s * px_per_s)) + 1):
        position = math.ceil((step * step_s - clock.start_of_day_s) * clock.sampling_rate_hz)
        x = layout.x(position)
        if x < layout.width - 52:
            draw_text(painter, x + 4, y, clock.time_text(position), colours.muted, small)
            painter.drawLine(QLineF(x, layout.bottom, x, layout.bottom + 6))
    draw_text(painter, 8, y, f"{layout.speed_mm_s:g} mm/s", colours.muted, small)


def paint_leads(
    painter: QPainter, layout: StripLayout, recording: Recording, samples_mv: Floats
) -> None:
    """Each lead's name, pulse and trace. `samples_mv` covers the layout's span."""
    x, colour = layout.x(layout.start), theme.current().trace
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for lead in layout.leads:
        y, px_per_mv = layout.baseline(lead, samples_mv[lead]), layout.px_per_mv(lead)
        _paint_scale(painter, layout, recording, lead)
        draw_trace(
            painter, samples_mv[lead], x, layout.px_per_sample, y, px_per_mv, colour, TRACE_PX
        )
    painter.restore()


def dyed(traces: QImage, layout: StripLayout, beats: Beats) -> QImage:
    """The clear picture of the leads, with the QRS of each beat but a normal one in its colour."""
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
    middle, described = layout.lane_middle(lead), recording.signal.leads[lead]
    painter.setFont(bold := theme.font(13, True))
    name = painter.fontMetrics().elidedText(
        described.name, Qt.TextElideMode.ElideRight, int(14 * mm)
    )
    draw_text(painter, 8, middle - 7, name, colours.text, bold, backing=colours.paper)
    if not described.calibrated:
        draw_text(painter, 8, middle + 8, "uncalibrated", colours.warning, theme.font(11))
        return
    gain = f"{layout.gains_mm_mv[lead]:g} mm/mV"
    draw_text(painter, 8, middle + 8, gain, colours.muted, theme.font(11), backing=colours.paper)
    height = layout.px_per_mv(lead)
    foot = HEADER_PX + round((middle + height / 2 - HEADER_PX) / mm) * mm
    x = np.array([17, 18, 18, 23, 23, 24]) * mm
    painter.setPen(QPen(colours.muted, 1.2))
    painter.drawPolyline(polygon(x, foot - height * np.array([0.0, 0, 1, 1, 0, 0])))


def paint_episodes(painter: QPainter, layout: StripLayout, session: Session) -> None:
    colours, span = theme.current(), layout.span
    for episode in session.review.episodes:
        if episode.span.start < span.stop and episode.span.stop > span.start:
            colour, area = colours.episode(episode.kind), area_of(layout, episode.span)
            painter.fillRect(area, theme.faded(colour, 0.055))
            painter.fillRect(QRectF(area.left(), layout.bottom - 2, area.width(), 2), colour)
            painter.save()
            painter.setClipRect(area.adjusted(0, -HEADER_PX, 0, 0))
            # An episode without beats has the line of labels to itself.
            short = _SHORT_NAMES.get(episode.kind)
            name, y = (short, layout.bottom - 10) if short else (EPISODE_NAMES[episode.kind], 18)
            draw_text(painter, area.left() + 6, y, name, colour, theme.font(13, True))
            painter.restore()


def area_of(layout: StripLayout, span: Span) -> QRectF:
    left, right = max(layout.x(span.start), layout.left), min(layout.x(span.stop), layout.width)
    return QRectF(left, HEADER_PX, max(right - left, 0), layout.bottom - HEADER_PX)


def paint_beats(painter: QPainter, layout: StripLayout, session: Session) -> None:
    """Each beat's letter, and between beats the interval and the rate that it amounts to."""
    colours, beats, span = theme.current(), session.beats, layout.span
    rows = beats.rows_between(span.start, span.stop)
    selected = session.selection.holds(beats.position[rows])
    bold, small = theme.font(14, True), theme.font(11)
    for y, unit in ((11, "RR, ms"), (25, "bpm")):
        draw_text(painter, 8, y, unit, colours.muted, small)
    for row, chosen in zip(range(rows.start, rows.stop), selected, strict=True):
        label, x = Label(beats.label[row]), layout.x(int(beats.position[row]))
        painter.setPen(colours.accent if chosen else Qt.PenStyle.NoPen)
        painter.setBrush(theme.blended(colours.accent, colours.paper, 0.16 if chosen else 0))
        painter.drawRoundedRect(QRectF(round(x) - 7.5, 7.5, 15, 19), 4, 4)  # hides a tall R wave
        painter.setBrush(Qt.BrushStyle.NoBrush)
        draw_text(painter, x, 17, label.letter, colours.label(label), bold, Align.AlignHCenter)
        rr_ms = float(session.findings.rr_ms[row])
        width = rr_ms / 1000 * layout.speed_mm_s * layout.px_per_mm
        if width >= _ROOM_FOR_INTERVAL_PX and (middle := x - width / 2) > layout.left:
            draw_text(painter, middle, 11, f"{rr_ms:.0f}", colours.text, small, Align.AlignHCenter)
            bpm = f"{60_000 / rr_ms:.0f}"
            draw_text(painter, middle, 25, bpm, colours.muted, small, Align.AlignHCenter)


def paint_marks(painter: QPainter, layout: StripLayout, session: Session) -> None:
    """The patient's marks, and the pacemaker's pulses."""
    colours, span = theme.current(), layout.span
    colour, font = colours.of(PATIENT_MARK_COLOUR), theme.font(12, True)
    for mark in session.review.marks:
        if span.start <= mark.position < span.stop:
            x = layout.x(mark.position)
            painter.setPen(QPen(colour, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, HEADER_PX, x, layout.bottom))
            text = f"Patient mark: {mark.text}" if mark.text else "Patient mark"
            x, align = (
                (x - 7, Align.AlignRight) if 2 * x > layout.width else (x + 7, Align.AlignLeft)
            )
            draw_text(painter, x, HEADER_PX + 10, text, colour, font, align, colours.paper)
    spikes = session.study.analysis.measurements.spikes
    first, last = np.searchsorted(spikes, [span.start, span.stop])
    painter.setPen(QPen(colours.label(Label.PACED), 1.5))
    painter.drawLines(_pacemaker_marks(layout, spikes[first:last].tolist()))


def _pacemaker_marks(layout: StripLayout, spikes: Sequence[int]) -> list[QLineF]:
    drop = QPointF(0, PACEMAKER_MARK_MM * layout.px_per_mm)
    tops = (QPointF(layout.x(spike), HEADER_PX) for spike in spikes)
    return [QLineF(top, top + drop) for top in tops]

"""Minutes of ECG as rows, like lines of text: for the Page view, and around an event."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from workstation.analysis import Label
from workstation.arrays import Floats
from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.gui.style.drawing import Align, clear_image, draw_text, draw_trace
from workstation.gui.widgets.strip.painting import EPISODE_NAMES, PACEMAKER_MARK_MM
from workstation.paper.colours import PATIENT_MARK_COLOUR, PAUSE_COLOUR
from workstation.recording import Span
from workstation.recording.spans import positions_in
from workstation.study.display import filtered

LEFT_PX, RIGHT_PX = 58, 50

_COLOURED_S = (-0.12, 0.3)
_LETTER_PX = 9  # above each row's lanes
_NAME_INSET_PX = 6
_REACH_LANES = 1.6  # a tall beat may run into its neighbours, but not across the page


@dataclass(frozen=True)
class PageLayout:
    width: int
    height: int
    start: int
    row_samples: float
    rows: int
    leads: tuple[int, ...]
    px_per_mv: float = 1.0

    @property
    def span(self) -> Span:
        return Span(self.start, self.row_span(self.rows - 1).stop)

    @property
    def row_px(self) -> float:
        return self.height / self.rows

    @property
    def lane_px(self) -> float:
        return (self.row_px - _LETTER_PX) / len(self.leads)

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


def read_page(session: Session, layout: PageLayout) -> Floats:
    """The displayed millivolts of the layout's leads."""
    signal = session.recording.signal.with_leads(layout.leads)
    return filtered(signal, layout.start, layout.span.stop + 1, session.display_filter)


def paint_page(
    painter: QPainter, layout: PageLayout, session: Session, samples_mv: Floats, middles_mv: Floats
) -> None:
    """`middles_mv` is the level of each lead that goes in the middle of its lane."""
    painter.fillRect(0, 0, layout.width, layout.height, theme.current().paper)
    rows = [
        row for row in range(layout.rows) if layout.row_span(row).overlap(session.review.extent)
    ]
    for row in rows:
        _paint_margins(painter, layout, session, row)
    for areas, colour, _ in (stretches := _stretches(layout, session)):
        for area in areas:
            painter.fillRect(area, theme.faded(colour, 0.09))
    for row in rows:
        _paint_traces(painter, layout, session, row, samples_mv, middles_mv)
    _paint_pacemaker_marks(painter, layout, session)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    letters = _paint_letters(painter, layout, session)
    for stretch in stretches:
        _name_stretch(painter, letters, *stretch)
    _paint_marks(painter, layout, session)


def _paint_margins(painter: QPainter, layout: PageLayout, session: Session, row: int) -> None:
    colours, span, small = theme.current(), layout.row_span(row), theme.font(11)
    top = row * layout.row_px
    if row % 2:
        shade = theme.blended(colours.muted, colours.paper, 0.045)
        painter.fillRect(QRectF(0, top, layout.width, layout.row_px), shade)
    y, clock = top + (layout.row_px + _LETTER_PX) / 2, session.recording.clock
    # Without a time of day, there is no name for a moment before the first sample.
    named = span.start if clock.start_time else max(span.start, 0)
    draw_text(painter, 6, y, clock.time_text(named), colours.muted, small)
    # The margin has no room to say that a rate is only that of the beats beside VF.
    with_vf = any(span.overlap(vf) for vf in session.findings.vf)
    if not with_vf and (bpm := session.findings.rate_in(span)) is not None:
        x = layout.width - 4
        draw_text(painter, x, y, f"{bpm:.0f} bpm", colours.muted, small, Align.AlignRight)


def _stretches(layout: PageLayout, session: Session) -> list[tuple[list[QRectF], QColor, str]]:
    """The episodes and pauses on the page."""
    colours, page = theme.current(), layout.span
    return [
        (
            list(layout.areas(episode.span)),
            colours.episode(episode.kind),
            EPISODE_NAMES[episode.kind],
        )
        for episode in session.review.episodes
        if episode.span.start < page.stop and episode.span.stop > page.start
    ] + [
        (list(layout.areas(pause.span)), colours.of(PAUSE_COLOUR), "Pause")
        for pause in session.findings.pauses
        if pause.span.start < page.stop and pause.span.stop > page.start
    ]


def _name_stretch(
    painter: QPainter, letters: list[QPointF], areas: list[QRectF], colour: QColor, name: str
) -> None:
    """Above the trace, where it hides no wave, and if possible between the beats' letters."""
    painter.setFont(font := theme.font(11, True))
    advance, widest = painter.fontMetrics().horizontalAdvance, max(a.width() for a in areas)
    if advance(name) + _NAME_INSET_PX > widest:
        name = name.partition(":")[0]
    if (width := advance(name)) > widest:
        return
    boxes = [
        QRectF(x, area.top(), width, _LETTER_PX + 5)
        for area in areas
        for x in np.arange(area.left() + _NAME_INSET_PX, area.right() - width, 15).tolist()
    ] or [max(areas, key=QRectF.width)]
    clear = (b for b in boxes if not any(map(b.adjusted(-10, 0, 2, 0).contains, letters)))
    box = next(clear, boxes[0])
    draw_text(painter, box.left(), box.top() + 7, name, colour, font)


def _paint_traces(
    painter: QPainter,
    layout: PageLayout,
    session: Session,
    row: int,
    samples_mv: Floats,
    middles_mv: Floats,
) -> None:
    """Each row is drawn whole on a clear layer, where its ectopic beats are then dyed."""
    colours, span, ratio = (
        theme.current(),
        layout.row_span(row),
        painter.device().devicePixelRatioF(),
    )
    spare = math.ceil((_REACH_LANES - 0.5) * layout.lane_px)
    top, height = int(row * layout.row_px) - spare, math.ceil(layout.row_px) + 2 * spare
    layer = clear_image(QSize(layout.width, height), ratio)
    pieces = samples_mv[:, span.start - layout.start : span.stop - layout.start + 1]
    step_px = layout.px_per_sample
    with QPainter(layer) as on_layer:
        on_layer.setRenderHint(QPainter.RenderHint.Antialiasing)
        for lane, piece_mv in enumerate(pieces - middles_mv[:, None]):
            y = spare + _LETTER_PX + (lane + 0.5) * layout.lane_px
            draw_trace(on_layer, piece_mv, LEFT_PX, step_px, y, layout.px_per_mv, colours.trace)
        on_layer.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        on_layer.setCompositionMode(QPainter.CompositionMode.CompositionMode_SourceAtop)
        for area, label in _dyed(layout, session, span, height):
            on_layer.fillRect(area, colours.label(label))
    painter.drawImage(0, top, layer)


def _dyed(
    layout: PageLayout, session: Session, row: Span, height: int
) -> Iterator[tuple[QRectF, int]]:
    """Each beat but a normal one, up to where the next begins."""
    before, after = map(session.recording.clock.position, _COLOURED_S)
    beats = session.beats[session.beats.rows_between(row.start - after, row.stop + after)]
    starts = beats.position + before - row.start
    lengths = np.minimum(np.diff(starts, append=row.length + 2 * after), after - before)
    for index in np.flatnonzero(beats.label != Label.NORMAL).tolist():
        x, width = (float(samples[index]) * layout.px_per_sample for samples in (starts, lengths))
        yield QRectF(LEFT_PX + x, 0, width, height), int(beats.label[index])


def _paint_pacemaker_marks(painter: QPainter, layout: PageLayout, session: Session) -> None:
    spikes = positions_in(session.study.analysis.measurements.spikes, layout.span)
    drop = QPointF(0, PACEMAKER_MARK_MM * session.px_per_mm)
    painter.setPen(QPen(theme.current().label(Label.PACED), 1))
    painter.drawLines([QLineF(top, top + drop) for top in map(layout.point, spikes.tolist())])


def _paint_letters(painter: QPainter, layout: PageLayout, session: Session) -> list[QPointF]:
    """Gives where they stand."""
    colours, font, drawn = theme.current(), theme.font(11, True), []
    beats = session.beats[session.beats.rows_between(layout.start, layout.span.stop)]
    beats = beats[beats.label != Label.NORMAL]
    # Beside the QRS, where the R wave does not strike it out.
    beside = QPointF(
        2 + session.recording.clock.position(0.06) * layout.px_per_sample, _LETTER_PX + 2
    )
    painter.setFont(font)
    for label in map(Label, np.unique(beats.label)):
        painter.setPen(colours.label(label))
        last = QPointF(-100, 0)
        for position in beats.position[beats.label == label].tolist():
            point = layout.point(position) + beside
            if (point - last).manhattanLength() >= 6:  # in a fast run, letters would overlap
                painter.drawText(last := point, label.letter)
                drawn.append(point)
    return drawn


def _paint_marks(painter: QPainter, layout: PageLayout, session: Session) -> None:
    colours, font = theme.current(), theme.font(11, True)
    colour = colours.of(PATIENT_MARK_COLOUR)
    for mark in session.review.marks:
        if layout.start <= mark.position < layout.span.stop:
            top = layout.point(mark.position)
            painter.setPen(QPen(colour, 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(top, top + QPointF(0, layout.row_px)))
            painter.setFont(font)
            text = painter.fontMetrics().elidedText(
                " ".join(mark.text.split()) or "Patient mark", Qt.TextElideMode.ElideRight, 200
            )
            align, x = Align.AlignLeft, top.x() + 6
            if x + painter.fontMetrics().horizontalAdvance(text) > layout.width - RIGHT_PX:
                align, x = Align.AlignRight, top.x() - 6
            y = top.y() + layout.row_px - 8
            draw_text(painter, x, y, text, colour, font, align, theme.faded(colours.paper, 0.85))

"""Draws one row of a strip: caption, beat labels, grid, traces, times and scales."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workstation.analysis import Label
from workstation.language import tr, translated
from workstation.paper import colours
from workstation.paper.fonts import width_mm, wrapped
from workstation.paper.markings import (
    UNCALIBRATED,
    TimeScale,
    clipped,
    draw_gaps,
    shortened,
)
from workstation.paper.pen import Align, Pen
from workstation.paper.snapshot import Snapshot
from workstation.paper.stretches import Stretch, stretches_in
from workstation.paper.strip.lanes import EDGE_MM, GUTTER_MM, NAME_PT, SQUARE_MM, Lane
from workstation.paper.strip.notes import LINE_MM, NOTE_PT, Note, draw_lines, in_lines
from workstation.paper.strip.style import StripStyle
from workstation.recording import Span
from workstation.recording.spans import positions_in
from workstation.study.beat_types import BeatType
from workstation.study.review import KeptMeasurement
from workstation.study.strip_marks import bar_level, measurement_text, measurements_in

CAPTION_PT = 9.0
_CAPTION_LINE_MM = 4.0
TRACE_WEIGHT_MM = 0.25
PACEMAKER_MARK_MM = 3.0  # IEC 201.12.4.4.109 asks for 2 mm
TICK_S = 3  # EC38 4.2.8.3

_LABELS_MM = 4.6
_BAND_MM = 3.2
_TIMES_MM = 4.4
_SMALL_PT = 6.5
_SCALES_PT = 7.0
_PULSE_WIDTH_MM = 5.0
_LONGEST_NAME_MM, _LONGEST_LEAD_MM = 90, 20
_RULES_MM = 1.4
_BAR_STEP_MM = 0.8
_MOST_SCALE_LINES = 3


@dataclass(frozen=True)
class Caption:
    annotation: list[str]
    note: list[str]
    moment: str
    """The date, time and heart rate."""

    @property
    def height_mm(self) -> float:
        return (len(self.annotation) + len(self.note)) * _CAPTION_LINE_MM

    def draw(self, pen: Pen) -> None:
        for number, line in enumerate([*self.annotation, *self.note]):
            y = 3.1 + number * _CAPTION_LINE_MM
            pen.text(0, y, line, CAPTION_PT, bold=number < len(self.annotation))
        pen.text(pen.width_mm, 3.1, self.moment, CAPTION_PT, bold=True, align=Align.RIGHT)


@dataclass(frozen=True)
class Row:
    study: Snapshot
    span: Span
    style: StripStyle
    lanes: list[Lane]
    caption: Caption
    page_width_mm: float

    @property
    def scale(self) -> TimeScale:
        rate_hz = self.study.recording.signal.sampling_rate_hz
        return TimeScale(self.span, GUTTER_MM, self.style.speed_mm_s / rate_hz)

    @cached_property
    def stretches(self) -> list[Stretch]:
        return stretches_in(self.study.review, self.span)

    @cached_property
    def measurements(self) -> list[KeptMeasurement]:
        return measurements_in(self.study.review, self.span)

    @cached_property
    def name_lines(self) -> list[list[Note]]:
        notes = [
            Note(
                shortened(one.name, _LONGEST_NAME_MM, NOTE_PT),
                one.ink,
                self.scale.extent(one.span)[0],
            )
            for one in self.stretches
        ]
        return in_lines(notes, self.page_width_mm)

    @cached_property
    def measurement_lines(self) -> list[list[Note]]:
        signal, notes = self.study.recording.signal, []
        for kept in self.measurements:
            lead = shortened(signal.leads[kept.lead].name, _LONGEST_LEAD_MM, NOTE_PT)
            text = tr(
                "{measurement} in {lead_name}",
                measurement=measurement_text(kept, signal.sampling_rate_hz),
                lead_name=lead,
            )
            left = (sum(self.scale.extent(kept.span)) - width_mm(text, NOTE_PT, bold=True)) / 2
            notes.append(Note(text, colours.MEASUREMENT_COLOUR.light, left))
        return in_lines(notes, self.page_width_mm)

    @property
    def marks(self) -> list[int]:
        positions = (mark.position for mark in self.study.review.marks)
        return sorted(p for p in positions if self.span.start <= p < self.span.stop)

    @property
    def grid_width_mm(self) -> int:
        trace_mm = (self.span.length - 1) * self.scale.mm_per_sample
        return GUTTER_MM + max(1, math.ceil(trace_mm / SQUARE_MM)) * SQUARE_MM

    @property
    def grid_top_mm(self) -> float:
        names_mm = len(self.name_lines) * LINE_MM + (_RULES_MM if self.stretches else 0)
        return self.caption.height_mm + names_mm + _LABELS_MM

    @property
    def grid_bottom_mm(self) -> float:
        return self.grid_top_mm + sum(lane.height_mm for lane in self.lanes)

    @property
    def measurements_top_mm(self) -> float:
        return self.grid_bottom_mm + _TIMES_MM + (_BAND_MM if self.marks else 0)

    @property
    def scales_top_mm(self) -> float:
        return self.measurements_top_mm + len(self.measurement_lines) * LINE_MM

    @property
    def height_mm(self) -> float:
        return self.scales_top_mm + len(self._scales()) * _BAND_MM

    @property
    def most_around_grid_mm(self) -> float:
        """The most height that the text above and below the grid can take."""
        grid_mm = self.grid_bottom_mm - self.grid_top_mm
        return self.scales_top_mm - grid_mm + _MOST_SCALE_LINES * _BAND_MM

    def draw(self, pen: Pen) -> None:
        self.caption.draw(pen)
        self._draw_stretches(pen)
        draw_grid(pen, 0, self.grid_top_mm, self.grid_width_mm, self.grid_bottom_mm)
        self._draw_patient_marks(pen)
        self._draw_measurements(pen)
        top = self.grid_top_mm
        for lane in self.lanes:
            _draw_lane(pen, self.scale, lane, top)
            top += lane.height_mm
        self._draw_beats(pen)
        self._draw_pacemaker_marks(pen)
        self._draw_times(pen)
        for number, line in enumerate(self._scales()):
            y = self.scales_top_mm + 2.4 + number * _BAND_MM
            pen.text(0, y, line, _SCALES_PT, colours.MUTED)

    def _scales(self) -> list[str]:
        gains = [_gain_text(lane) for lane in self.lanes]
        if len(set(gains)) > 1:
            leads: dict[str, list[str]] = {}
            for lane, gain in zip(self.lanes, gains, strict=True):
                leads.setdefault(gain, []).append(lane.lead.name)
            gains = ["; ".join(f"{', '.join(names)} {gain}" for gain, names in leads.items())]
        parts = [tr("{speed:g} mm/s", speed=self.style.speed_mm_s), gains[0]]
        parts.append(tr("Filter: {filter}", filter=self.style.filter.title))
        parts += [tr("RR in ms"), tr("HR: mean of this row")]
        if positions_in(self.study.review.analysis.measurements.spikes, self.span).size:
            parts.append(tr("Bars at the foot: pacemaker spikes"))
        review, explained = self.study.review, []
        types = review.beat_types[review.beats.rows_between(self.span.start, self.span.stop)]
        for finer in map(BeatType, np.unique(types).tolist()):
            if finer.label is not None:
                meaning = translated(finer.title).lower()
                explained.append(f"{finer.label.letter}{finer.suffix}: {meaning}")
        if any(_is_clipped(lane) for lane in self.lanes):
            parts.append(tr("Heavy bars: trace CLIPPED"))
        return wrapped(" · ".join(parts + explained), self.page_width_mm, _SCALES_PT)[
            :_MOST_SCALE_LINES
        ]

    def _draw_stretches(self, pen: Pen) -> None:
        """Name each episode or named range, and draw a line along it. Lines never overlap."""
        draw_lines(pen, self.name_lines, self.caption.height_mm, self.page_width_mm)
        for number, one in enumerate(self.stretches):
            under = sum(bool(one.span.overlap(other.span)) for other in self.stretches[:number])
            y = self.grid_top_mm - _LABELS_MM - _RULES_MM + 0.6 * min(under, 2)
            left, right = self.scale.extent(one.span)
            pen.lines([(left, y, right, y)], one.ink, 0.4)

    def _draw_measurements(self, pen: Pen) -> None:
        """Draw each kept measurement in its lead, or across the grid if that lead is left out."""
        for kept in self.measurements:
            top, bottom = self._edges(kept.lead)
            y = bottom - (1 + bar_level(kept)) * _BAR_STEP_MM
            left, right = self.scale.extent(kept.span)
            ends = [kept.span.start, kept.span.stop]
            legs = self.scale.x([at for at in ends if self.span.start <= at <= self.span.stop])
            lines = [*((x, top, x, y) for x in legs.tolist()), (left, y, right, y)]
            pen.lines(lines, colours.MEASUREMENT_COLOUR.light, 0.18)
        draw_lines(pen, self.measurement_lines, self.measurements_top_mm, self.page_width_mm)

    def _edges(self, lead: int) -> tuple[float, float]:
        top = self.grid_top_mm
        for lane in self.lanes:
            if lane.index == lead:
                return top, top + lane.height_mm
            top += lane.height_mm
        return self.grid_top_mm, self.grid_bottom_mm

    def _draw_beats(self, pen: Pen) -> None:
        beats, y = self.study.review.beats, self.grid_top_mm - 1.3
        rows = beats.rows_between(self.span.start, self.span.stop)
        x, labels = self.scale.x(beats.position[rows]), beats.label[rows]
        for label in map(Label, np.unique(labels).tolist()):
            colour = colours.LABEL_COLOURS[label].light
            pen.letters(x[labels == label], y, label.letter, 8, colour)
        ends, types = x.copy(), self.study.review.beat_types[rows]
        for row in np.flatnonzero(types).tolist():
            label, suffix = Label(labels[row]), BeatType(types[row]).suffix
            left = x[row] + width_mm(label.letter, 8, bold=True) / 2
            ends[row] += pen.text(left, y, suffix, 6, colours.LABEL_COLOURS[label].light)
        rr_ms = self.study.findings.rr_ms[rows]
        for left, right, interval_ms in zip(ends, x[1:], rr_ms[1:], strict=False):
            text = f"{interval_ms:.0f}"
            if np.isfinite(interval_ms) and width_mm(text, 6) + 3 < right - left:
                pen.text((left + right) / 2, y, text, 6, colours.MUTED, align=Align.CENTRE)

    def _draw_pacemaker_marks(self, pen: Pen) -> None:
        spikes = positions_in(self.study.review.analysis.measurements.spikes, self.span)
        foot = self.grid_bottom_mm
        marks = [(x, foot - PACEMAKER_MARK_MM, x, foot) for x in self.scale.x(spikes).tolist()]
        pen.lines(marks, colours.PACEMAKER, 0.45)

    def _draw_patient_marks(self, pen: Pen) -> None:
        colour, foot = colours.PATIENT_MARK_COLOUR.light, self.grid_bottom_mm + _TIMES_MM
        free_from = -math.inf
        for position in self.marks:
            x = float(self.scale.x(position))
            pen.lines([(x, self.grid_top_mm, x, self.grid_bottom_mm)], colour, 0.35)
            pen.shape([(x, foot + 0.3), (x - 1.1, foot + 2.4), (x + 1.1, foot + 2.4)], colour)
            text = tr("Mark {time}", time=self.study.clock.time_text(position))
            width = width_mm(text, _SCALES_PT, bold=True)
            left = x + 1.8 if x + 1.8 + width < pen.width_mm else x - 1.8 - width
            if left > free_from:
                pen.text(left, foot + 2.4, text, _SCALES_PT, colour, bold=True)
                free_from = left + width

    def _draw_times(self, pen: Pen) -> None:
        clock, foot = self.study.clock, self.grid_bottom_mm
        for second in range(0, math.floor(clock.seconds(self.span.length)) + 1, TICK_S):
            x = GUTTER_MM + second * self.style.speed_mm_s
            pen.lines([(x, foot, x, foot + 1.4)], colours.INK, 0.3)
            text = clock.time_text(self.span.start + math.ceil(second * clock.sampling_rate_hz))
            x = min(x, pen.width_mm - width_mm(text, _SMALL_PT) / 2)
            pen.text(x, foot + 3.7, text, _SMALL_PT, colours.MUTED, align=Align.CENTRE)


def draw_grid(pen: Pen, left: float, top: float, width: int, bottom: float) -> None:
    """EC38 4.2.8.3: a ruling every millimetre, and every fifth one heavier."""
    for heavy, colour, weight in (
        (False, colours.GRID_MINOR, 0.08),
        (True, colours.GRID_MAJOR, 0.18),
    ):
        columns = [left + n for n in range(width + 1) if (n % SQUARE_MM == 0) == heavy]
        rows = [top + n for n in range(round(bottom - top) + 1) if (n % SQUARE_MM == 0) == heavy]
        pen.lines([(x, top, x, bottom) for x in columns], colour, weight)
        pen.lines([(left, y, left + width, y) for y in rows], colour, weight)


def draw_pulse(pen: Pen, left: float, baseline: float, height_mm: float) -> None:
    x = left + np.array([0.5, 2, 2, 2 + _PULSE_WIDTH_MM, 2 + _PULSE_WIDTH_MM, 8.5])
    y = baseline - height_mm * np.array([0, 0, 1, 1, 0, 0])
    pen.curve(x, y, colours.CALIBRATION, TRACE_WEIGHT_MM)


def _gain_text(lane: Lane) -> str:
    return (
        tr("{gain:g} mm/mV", gain=lane.gain_mm_mv)
        if lane.lead.calibrated
        else translated(UNCALIBRATED)
    )


def _is_clipped(lane: Lane) -> bool:
    heights_mm = lane.samples_mv * lane.gain_mm_mv
    over, under = heights_mm > lane.above_mm - EDGE_MM, heights_mm < EDGE_MM - lane.below_mm
    return bool((over | under).any())


def _draw_lane(pen: Pen, scale: TimeScale, lane: Lane, top: float) -> None:
    baseline = top + lane.above_mm
    draw_gaps(pen, scale, lane.samples_mv, top, lane.height_mm, 8)
    name = wrapped(lane.lead.name, 80, NAME_PT, bold=True)[0]
    if lane.lead.calibrated:
        draw_pulse(pen, 0, baseline, lane.gain_mm_mv)
        overhangs = width_mm(name, NAME_PT, bold=True) > GUTTER_MM - 1
        name_y = top + 3.1 if overhangs else baseline - lane.gain_mm_mv - 1.4
        pen.text(0.8, name_y, name, NAME_PT, bold=True)
        pen.text(0.5, baseline + 2.7, _gain_text(lane), 5.5)
    else:
        width = pen.text(0.8, top + 3.1, name, NAME_PT, bold=True)
        pen.text(width + 2.5, top + 3.1, UNCALIBRATED, NAME_PT, colours.ALERT, bold=True)
    x = scale.x(np.arange(scale.span.start, scale.span.stop))
    y = baseline - lane.samples_mv * lane.gain_mm_mv
    y = clipped(pen, x, y, top + EDGE_MM, top + lane.height_mm - EDGE_MM)
    pen.curve(x, y, colours.TRACE, TRACE_WEIGHT_MM)

"""Draws one row of a strip: caption, beat labels, grid, traces, times and scales."""

import math
from dataclasses import dataclass

import numpy as np

from workstation.analysis import Episode, Label
from workstation.paper import colours
from workstation.paper.fonts import width_mm, wrapped
from workstation.paper.markings import UNCALIBRATED, TimeScale, clipped, draw_episodes, draw_gaps
from workstation.paper.pen import Align, Pen
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.lanes import EDGE_MM, GUTTER_MM, NAME_PT, SQUARE_MM, Lane
from workstation.paper.strip.style import StripStyle
from workstation.recording import Span
from workstation.recording.spans import positions_in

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
MOST_AROUND_GRID_MM = _LABELS_MM + _TIMES_MM + 4 * _BAND_MM
"""Without the caption: labels, episodes, patient marks, times and two lines of scales."""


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

    @property
    def scale(self) -> TimeScale:
        rate_hz = self.study.recording.signal.sampling_rate_hz
        return TimeScale(self.span, GUTTER_MM, self.style.speed_mm_s / rate_hz)

    @property
    def episodes(self) -> list[Episode]:
        return [one for one in self.study.review.episodes if one.span.overlap(self.span)]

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
        bands_mm = _LABELS_MM + (_BAND_MM if self.episodes else 0)
        return self.caption.height_mm + bands_mm

    @property
    def grid_bottom_mm(self) -> float:
        return self.grid_top_mm + sum(lane.height_mm for lane in self.lanes)

    @property
    def scales_top_mm(self) -> float:
        return self.grid_bottom_mm + _TIMES_MM + (_BAND_MM if self.marks else 0)

    def height_mm(self, page_width_mm: float) -> float:
        return self.scales_top_mm + len(self._scales(page_width_mm)) * _BAND_MM

    def draw(self, pen: Pen) -> None:
        self.caption.draw(pen)
        draw_episodes(pen, self.scale, self.episodes, self.grid_top_mm - _LABELS_MM, _SMALL_PT)
        draw_grid(pen, 0, self.grid_top_mm, self.grid_width_mm, self.grid_bottom_mm)
        self._draw_patient_marks(pen)
        top = self.grid_top_mm
        for lane in self.lanes:
            _draw_lane(pen, self.scale, lane, top)
            top += lane.height_mm
        self._draw_beats(pen)
        self._draw_pacemaker_marks(pen)
        self._draw_times(pen)
        for number, line in enumerate(self._scales(pen.width_mm)):
            y = self.scales_top_mm + 2.4 + number * _BAND_MM
            pen.text(0, y, line, _SCALES_PT, colours.MUTED)

    def _scales(self, width: float) -> list[str]:
        gains = [_gain_text(lane) for lane in self.lanes]
        if len(set(gains)) > 1:
            leads: dict[str, list[str]] = {}
            for lane, gain in zip(self.lanes, gains, strict=True):
                leads.setdefault(gain, []).append(lane.lead.name)
            gains = ["; ".join(f"{', '.join(names)} {gain}" for gain, names in leads.items())]
        parts = [f"{self.style.speed_mm_s:g} mm/s", gains[0], f"Filter: {self.style.filter.title}"]
        parts.append("RR in ms")
        if positions_in(self.study.review.analysis.measurements.spikes, self.span).size:
            parts.append("Bars at the foot: pacemaker spikes")
        if any(_is_clipped(lane) for lane in self.lanes):
            parts.append("Heavy bars: trace CLIPPED")
        return wrapped(" · ".join(parts), width, _SCALES_PT)[:2]

    def _draw_beats(self, pen: Pen) -> None:
        beats, y = self.study.review.beats, self.grid_top_mm - 1.3
        rows = beats.rows_between(self.span.start, self.span.stop)
        x, labels = self.scale.x(beats.position[rows]), beats.label[rows]
        for label in map(Label, np.unique(labels).tolist()):
            colour = colours.LABEL_COLOURS[label].light
            pen.letters(x[labels == label], y, label.letter, 8, colour)
        rr_ms = self.study.findings.rr_ms[rows]
        for left, right, interval_ms in zip(x, x[1:], rr_ms[1:], strict=False):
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
            text = f"Mark {self.study.clock.time_text(position)}"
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
    return f"{lane.gain_mm_mv:g} mm/mV" if lane.lead.calibrated else UNCALIBRATED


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

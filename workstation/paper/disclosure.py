"""Full disclosure: every beat of the recording in miniature (EC38 4.2.8.4)."""

import math
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Floats, Mask, Positions
from workstation.errors import HolterError
from workstation.language import ENGLISH, Text, speaking, tr, translated
from workstation.paper import colours
from workstation.paper.document import Page, write_document
from workstation.paper.fonts import fitting_pt, width_mm, wrapped
from workstation.paper.identity import study_frame
from workstation.paper.markings import (
    UNCALIBRATED,
    TimeScale,
    chosen_leads,
    clipped,
    draw_gaps,
    printable_span,
    shortened,
)
from workstation.paper.pen import Align, Figure, Pen
from workstation.paper.size import PaperSize
from workstation.paper.snapshot import Snapshot
from workstation.paper.stretches import Stretch, stretches_in
from workstation.progress import Progress, unreported
from workstation.recording import Signal, Span
from workstation.recording.spans import positions_in
from workstation.study import Study
from workstation.study.display import DisplayFilter, decimated, filtered
from workstation.study.lanes import (
    ROW_OVER_STRIP,
    Lane,
    counted_samples,
    fitting_gain,
    needed_mm,
    reach_mv,
    stacked_lanes,
    up_to,
    usual_reach_mv,
)
from workstation.study.text_bands import SharedBand
from workstation.study.wording import unit_text

SPEED_RANGE_MM_S = (2.5, 25.0)
GAIN_RANGE_MM_MV = (1.0, 5.0)

_ROW_SECONDS = (60, 30, 20, 15, 10, 5)
_ROWS_PER_PAGE = (30, 20, 15, 12, 10, 6, 5, 4, 3, 2, 1)
_AUTOMATIC_GAINS_MM_MV = (4.0, 3.0, 2.5, 2.0, 1.5, 1.0)
_GUTTER_MM = 17.0
_HEADING_MM = 11.0
_MARGIN_MM = 3.0
_LABELS_MM = 1.9
_LEAST_LANE_MM = 4.4
_LETTER_PT = 5.0
_TRACE_WEIGHT_MM = 0.11
# These three keep a day of two leads under 25 MB. A step is one dot of a 600 dpi printer.
_BIN_MM = 0.14
_STEP_MM = 0.04
_FLAT_MM = 0.04
_FURTHEST_MV = 6.5  # no lane grows for what lies beyond
_LEAD_NAME_MM = 2.2
_LONGEST_NAME_MM = 50
_PACEMAKER_MARK_MM = 2.0
_MARK_WASH = "#ffe98a"
_WASHES = {Label.SUPRAVENTRICULAR: "#bcdcf7", Label.VENTRICULAR: "#fbcdb5", Label.FUSION: "#e6c6e5"}


@dataclass(frozen=True)
class DisclosureStyle:
    """The speed, gain, leads and filter of full disclosure. Other scales are refused."""

    speed_mm_s: float = 2.8
    """At 2.8 mm/s a minute fills the width of either paper."""
    gain_mm_mv: float | None = None
    """If None, the highest that suits the usual ECG, or less on a page that needs it."""
    leads: tuple[int, ...] = ()
    filter: DisplayFilter = DisplayFilter.DIAGNOSTIC

    def __post_init__(self) -> None:
        for value, (low, high), unit in (
            (self.speed_mm_s, SPEED_RANGE_MM_S, "mm/s"),
            (self.gain_mm_mv, GAIN_RANGE_MM_MV, "mm/mV"),
        ):
            if value is not None and not low <= value <= high:
                raise HolterError(
                    Text(
                        "Full disclosure cannot be printed at {value:g} {unit}; "
                        "choose from {low:g} to {high:g}.",
                        value=value,
                        unit=unit_text(unit),
                        low=low,
                        high=high,
                    )
                )


_STANDARD_STYLE = DisclosureStyle()


def write_disclosure(
    study: Study | Snapshot,
    target: Path | str,
    *,
    span: Span | None = None,
    style: DisclosureStyle = _STANDARD_STYLE,
    paper: PaperSize = PaperSize.A4,
    progress: Progress = unreported,
    language: str = ENGLISH,
) -> None:
    """Write the whole recording, or `span`, in miniature as a PDF. It reads a page at a time."""
    study = Snapshot.of(study)
    recording = study.recording
    span = printable_span(recording, span or Span(0, recording.signal.sample_count))
    with speaking(language):
        page = Page(study_frame(study, tr("Full disclosure")), paper)
        _write_pages(target, _Sheets.of(study, span, style, page), page, progress)


def _write_pages(target: Path | str, sheets: "_Sheets", page: Page, progress: Progress) -> None:
    rows, count = sheets.rows(), sheets.rows_per_page
    pages = [rows[first : first + count] for first in range(0, len(rows), count)]
    ahead: dict[int, Future[list[_Row]]] = {}

    def draw(number: int, pen: Pen) -> None:
        for wanted in range(number, min(number + 2, len(pages))):
            if wanted not in ahead:
                ahead[wanted] = reader.submit(sheets.read, pages[wanted])
        sheets.draw(ahead.pop(number).result(), pen)

    height_mm = page.body_height_mm - 0.01
    with ThreadPoolExecutor(1) as reader:  # it reads the next page while this one is drawn
        figures = [Figure(partial(draw, number), height_mm) for number in range(len(pages))]
        write_document(target, figures, page, progress)


@dataclass(frozen=True, eq=False)
class _Row:
    span: Span
    scale: TimeScale
    """Covers only the part of the row that is printed."""
    samples_mv: Floats
    reach_mv: Floats
    thinned: list[tuple[Positions, Floats]]
    """For each lead, the indices and values of the samples to draw."""


@dataclass(frozen=True)
class _Sheets:
    study: Snapshot
    signal: Signal
    span: Span
    style: DisclosureStyle
    gain_mm_mv: float
    row_s: int
    rows_per_page: int
    row_mm: float
    usual_mv: Floats

    @classmethod
    def of(cls, study: Snapshot, span: Span, style: DisclosureStyle, page: Page) -> "_Sheets":
        signal = study.recording.signal
        signal = signal.with_leads(chosen_leads(signal, style.leads))
        across_mm = page.body_width_mm - _GUTTER_MM + 1e-6
        row_s = next(s for s in _ROW_SECONDS if s * style.speed_mm_s <= across_mm)
        down_mm = page.body_height_mm - _HEADING_MM - 2 * _MARGIN_MM
        spikes = study.review.analysis.measurements.spikes
        usual = ROW_OVER_STRIP * usual_reach_mv(signal, spikes, style.filter, span)
        usual = np.clip(usual, -_FURTHEST_MV, _FURTHEST_MV)
        lanes_mm = max(
            len(signal.leads) * max(_LEAST_LANE_MM, 2 * (style.gain_mm_mv or 0)),
            needed_mm(usual, style.gain_mm_mv or GAIN_RANGE_MM_MV[0], _LEAD_NAME_MM).sum(),
        )
        rows = next((n for n in _ROWS_PER_PAGE if n * (_LABELS_MM + lanes_mm) <= down_mm), 1)
        gain = style.gain_mm_mv or fitting_gain(
            usual, down_mm / rows - _LABELS_MM, _AUTOMATIC_GAINS_MM_MV, _LEAD_NAME_MM
        )
        return cls(study, signal, span, style, gain, row_s, rows, down_mm / rows, usual)

    def rows(self) -> list[Span]:
        """The time of each row. Rows begin on round times, the first maybe before the recording."""
        clock = self.study.clock
        first_s = clock.start_of_day_s + clock.seconds(self.span.start)
        last_s = clock.start_of_day_s + clock.seconds(self.span.stop - 1)
        edges = [
            math.ceil((n * self.row_s - clock.start_of_day_s) * clock.sampling_rate_hz - 1e-6)
            for n in range(int(first_s // self.row_s), int(last_s // self.row_s) + 2)
        ]
        return [Span(start, stop) for start, stop in pairwise(edges)]

    def read(self, rows: list[Span]) -> list[_Row]:
        shown = Span(max(rows[0].start, self.span.start), min(rows[-1].stop, self.span.stop))
        samples_mv = filtered(self.signal, shown.start, shown.stop, self.style.filter)
        mm_per_sample = self.style.speed_mm_s / self.signal.sampling_rate_hz
        spikes = self.study.review.analysis.measurements.spikes
        artefact = [part for part in self.study.findings.unreadable if part.overlap(shown)]
        read = []
        for row in rows:
            part = Span(max(row.start, shown.start), min(row.stop, shown.stop))
            left = _GUTTER_MM + (part.start - row.start) * mm_per_sample
            columns = samples_mv[:, part.start - shown.start : part.stop - shown.start]
            thinned = [decimated(lead_mv, round(_BIN_MM / mm_per_sample)) for lead_mv in columns]
            counted = counted_samples(part, self.signal.sampling_rate_hz, spikes, artefact)
            reach = np.clip(reach_mv(columns, counted), -_FURTHEST_MV, _FURTHEST_MV)
            read.append(_Row(row, TimeScale(part, left, mm_per_sample), columns, reach, thinned))
        return read

    def draw(self, rows: list[_Row], pen: Pen) -> None:
        shown = Span(rows[0].scale.span.start, rows[-1].scale.span.stop)
        stretches, lanes = stretches_in(self.study.review, shown), self._lanes(rows)
        self._draw_heading(pen, shown, lanes[0][0].gain_mm_mv)
        for number, (row, its_lanes) in enumerate(zip(rows, lanes, strict=True)):
            self._draw_ground(pen, row, its_lanes, number % 2 == 1)
            self._draw_traces(pen, row, its_lanes)
            self._draw_marks(pen, row.scale, its_lanes, stretches)

    def _lanes(self, rows: list[_Row]) -> list[list[Lane]]:
        """The lanes of each row. A tall trace takes the room that other rows of the page spare."""
        reach = np.concatenate([row.reach_mv for row in rows])
        usual, count = np.tile(self.usual_mv, (len(rows), 1)), len(self.signal.leads)
        reach = np.where(np.diff(reach) > 0, reach, usual)  # a row of artefact keeps its lanes
        most_mm = self.rows_per_page * self.row_mm - len(rows) * _LABELS_MM
        gain = self.style.gain_mm_mv or fitting_gain(
            reach, most_mm, up_to(self.gain_mm_mv, _AUTOMATIC_GAINS_MM_MV), _LEAD_NAME_MM
        )
        wanted_mm = needed_mm(reach, gain, _LEAD_NAME_MM).sum()
        room_mm = np.clip(wanted_mm, len(rows) * (self.row_mm - _LABELS_MM), most_mm)
        lanes = stacked_lanes(reach, usual, gain, float(room_mm), _LEAD_NAME_MM)
        return [
            [
                lane.lowered(_HEADING_MM + _MARGIN_MM + (number + 1) * _LABELS_MM)
                for lane in lanes[number * count : (number + 1) * count]
            ]
            for number in range(len(rows))
        ]

    def _draw_heading(self, pen: Pen, shown: Span, gain_mm_mv: float) -> None:
        clock, leads = self.study.clock, self.signal.leads
        period = tr(
            "{start} to {end}",
            start=clock.full_text(shown.start),
            end=clock.full_text(shown.stop - 1),
        )
        pen.text(0, 3, period, 9, bold=True)
        scales = [tr("{speed:g} mm/s", speed=self.style.speed_mm_s)]
        if any(lead.calibrated for lead in leads):
            scales.append(tr("{gain:g} mm/mV", gain=gain_mm_mv))
        if not all(lead.calibrated for lead in leads):
            scales.append(f"* {translated(UNCALIBRATED)}")
        pen.text(pen.width_mm, 3, " · ".join(scales), 9, bold=True, align=Align.RIGHT)
        legend = tr(
            "Filter: {filter} · S supraventricular, V ventricular, F fusion, "
            "P paced, Q unclassified · Grey: no data · Heavy bar: clipped",
            filter=self.style.filter.title,
        )
        pen.text(0, 6.5, legend, fitting_pt(legend, pen.width_mm, 6.5), colours.MUTED)
        step_s = self.row_s // 6 if self.row_s % 6 == 0 else 5
        for second in range(0, self.row_s, step_s):
            x = _GUTTER_MM + second * self.style.speed_mm_s
            pen.lines([(x, _HEADING_MM - 2, x, _HEADING_MM)], colours.MUTED, 0.15)
            pen.text(
                x + 0.7, _HEADING_MM - 0.4, tr("+{seconds:d} s", seconds=second), 6, colours.MUTED
            )

    def _draw_ground(self, pen: Pen, row: _Row, lanes: list[Lane], shaded: bool) -> None:
        scale, lanes_top, bottom = row.scale, lanes[0].top_mm, lanes[-1].bottom_mm
        if shaded:
            top = lanes_top - _LABELS_MM
            pen.box(0, top, pen.width_mm, bottom - top, "#f5f7f9")
        time = self.study.clock.time_text(row.span.start)
        pen.text(0.3, (lanes_top + lanes[0].bottom_mm) / 2 + 0.7, time, 6.5, bold=True)
        beats = self.study.review.beats
        beats = beats[beats.rows_between(scale.span.start, scale.span.stop)]
        for label, wash in _WASHES.items():
            places = scale.x(beats.position[beats.having(label)]).tolist()
            bars = [(x, lanes_top, x, bottom) for x in places]
            pen.lines(bars, wash, 0.3 * self.style.speed_mm_s)
        for lead, row_mv, lane in zip(self.signal.leads, row.samples_mv, lanes, strict=True):
            name = wrapped(lead.name.replace(" ", "\N{NO-BREAK SPACE}"), 6, 5)[0]
            name += "" if lead.calibrated else "*"
            y = (lane.top_mm + lane.bottom_mm) / 2 + 0.7
            pen.text(_GUTTER_MM - 0.7, y, name, 5, colours.MUTED, align=Align.RIGHT)
            draw_gaps(pen, scale, row_mv, lane.top_mm, lane.bottom_mm - lane.top_mm, 6)

    def _draw_traces(self, pen: Pen, row: _Row, lanes: list[Lane]) -> None:
        for (indices, values_mv), lane in zip(row.thinned, lanes, strict=True):
            x = row.scale.x(row.scale.span.start + indices)
            y = lane.baseline_mm - values_mv * lane.gain_mm_mv
            for _ in range(2):
                kept = _corners(x, y)
                x, y = x[kept], y[kept]
            y = clipped(pen, x, y, lane.top_mm, lane.bottom_mm)
            pen.curve(x, y, colours.TRACE, _TRACE_WEIGHT_MM, _STEP_MM)

    def _draw_marks(
        self, pen: Pen, scale: TimeScale, lanes: list[Lane], stretches: list[Stretch]
    ) -> None:
        """Draw patient marks, episodes, beat letters and spikes. No text lies on the ECG."""
        review, span = self.study.review, scale.span
        top, y, bottom = lanes[0].top_mm - _LABELS_MM, lanes[0].top_mm - 0.4, lanes[-1].bottom_mm
        beats = review.beats[review.beats.rows_between(span.start, span.stop)]
        beats = beats[~(beats.having(Label.NORMAL) | beats.having(Label.ARTEFACT))]
        band = SharedBand(scale.x(beats.position), 0.8, _GUTTER_MM, pen.width_mm)
        for mark in review.marks:
            if span.start <= mark.position < span.stop:
                x, colour = float(scale.x(mark.position)), colours.PATIENT_MARK_COLOUR.light
                text = tr("Mark {time}", time=self.study.clock.time_text(mark.position))
                width = width_mm(text, _LETTER_PT, bold=True) + 1.2
                if (left := band.place(width, x, x)) is not None:
                    pen.box(left, top, width, _LABELS_MM, _MARK_WASH)
                    pen.text(left + 0.6, y, text, _LETTER_PT, colour, bold=True)
                pen.lines([(x, top + _LABELS_MM, x, bottom)], colour, 0.35)
        for stretch in (one for one in stretches if one.span.overlap(span)):
            start, end = scale.extent(stretch.span)
            pen.lines([(start, y + 0.35, end, y + 0.35)], stretch.ink, 0.12)
            name = shortened(stretch.name, _LONGEST_NAME_MM, _LETTER_PT)
            width = width_mm(name, _LETTER_PT, bold=True)
            if (left := band.place(width, start, end - width)) is not None:
                pen.text(left, y, name, _LETTER_PT, stretch.ink, bold=True)
        beats = beats[band.letters_shown]
        for label in map(Label, np.unique(beats.label).tolist()):
            places = scale.x(beats.position[beats.having(label)])
            pen.letters(places, y, label.letter, _LETTER_PT, colours.LABEL_COLOURS[label].light)
        spikes = scale.x(positions_in(review.analysis.measurements.spikes, span)).tolist()
        ticks = [(x, bottom - _PACEMAKER_MARK_MM, x, bottom) for x in spikes]
        pen.lines(ticks, colours.PACEMAKER, 0.12)


def _corners(x: Floats, y: Floats) -> Mask:
    """Leave out every other point that the line between its neighbours passes through anyway."""
    kept = np.ones(len(x), dtype=np.bool_)
    before, middle, after = slice(0, -2, 2), slice(1, -1, 2), slice(2, None, 2)
    share = (x[middle] - x[before]) / np.maximum(x[after] - x[before], 1e-9)
    passing = y[before] + share * (y[after] - y[before])
    kept[middle] = ~(np.abs(y[middle] - passing) < _FLAT_MM)
    return kept

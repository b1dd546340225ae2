"""Full disclosure: every beat of the recording in miniature (EC38 4.2.8.4)."""

import math
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from workstation.analysis import Episode, Label
from workstation.arrays import Floats, Mask, Positions
from workstation.errors import HolterError
from workstation.paper import colours
from workstation.paper.document import Page, write_document
from workstation.paper.fonts import width_mm, wrapped
from workstation.paper.identity import study_frame
from workstation.paper.markings import (
    UNCALIBRATED,
    TimeScale,
    chosen_leads,
    clipped,
    draw_episodes,
    draw_gaps,
    printable_span,
)
from workstation.paper.pen import Align, Figure, Pen
from workstation.paper.size import PaperSize
from workstation.paper.snapshot import Snapshot
from workstation.progress import Progress, unreported
from workstation.recording import Signal, Span
from workstation.recording.spans import positions_in
from workstation.study import Study
from workstation.study.display import DisplayFilter, decimated, filtered

SPEED_RANGE_MM_S = (2.5, 25.0)
GAIN_RANGE_MM_MV = (1.0, 5.0)

_ROW_SECONDS = (60, 30, 20, 15, 10, 5)
_ROWS_PER_PAGE = (30, 20, 15, 12, 10, 6, 5, 4, 3, 2, 1)
_AUTOMATIC_GAINS_MM_MV = (4.0, 3.0, 2.5, 2.0, 1.5, 1.0)
_GUTTER_MM = 17.0
_HEADING_MM = 11.0
_SPILL_MM = 3.0
_LABELS_MM = 1.9
_LEAST_LANE_MM = 4.4
_LETTER_PT = 5.0
_TRACE_WEIGHT_MM = 0.11
# These three keep a day of two leads under 25 MB. A step is one dot of a 600 dpi printer.
_BIN_MM = 0.14
_STEP_MM = 0.04
_FLAT_MM = 0.04
_OVERLAP_LANES = 2.5
_PACEMAKER_MARK_MM = 2.0
_MARK_WASH = "#ffe98a"
_WASHES = {Label.SUPRAVENTRICULAR: "#bcdcf7", Label.VENTRICULAR: "#fbcdb5", Label.FUSION: "#e6c6e5"}


@dataclass(frozen=True)
class DisclosureStyle:
    speed_mm_s: float = 2.8
    """At 2.8 mm/s a minute fills the width of either paper."""
    gain_mm_mv: float | None = None
    """If None, the highest at which the usual QRS stays in its lane."""
    leads: tuple[int, ...] = ()
    filter: DisplayFilter = DisplayFilter.DIAGNOSTIC

    def __post_init__(self) -> None:
        for value, (low, high), unit in (
            (self.speed_mm_s, SPEED_RANGE_MM_S, "mm/s"),
            (self.gain_mm_mv, GAIN_RANGE_MM_MV, "mm/mV"),
        ):
            if value is not None and not low <= value <= high:
                raise HolterError(
                    f"Full disclosure cannot be printed at {value:g} {unit}; "
                    f"choose from {low:g} to {high:g}."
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
) -> None:
    """Write all of the recording, or `span`, reading one page of it at a time."""
    study = Snapshot.of(study)
    recording = study.recording
    span = printable_span(recording, span or Span(0, recording.signal.sample_count))
    page = Page(study_frame(study, "Full disclosure"), paper)
    sheets = _Sheets.of(study, span, style, page)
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
    """Of the part of it that is shown."""
    samples_mv: Floats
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
    lane_mm: float

    @classmethod
    def of(cls, study: Snapshot, span: Span, style: DisclosureStyle, page: Page) -> "_Sheets":
        signal = study.recording.signal
        signal = signal.with_leads(chosen_leads(signal, style.leads))
        across_mm = page.body_width_mm - _GUTTER_MM + 1e-6
        row_s = next(s for s in _ROW_SECONDS if s * style.speed_mm_s <= across_mm)
        down_mm = page.body_height_mm - _HEADING_MM - 2 * _SPILL_MM
        lane_mm = max(_LEAST_LANE_MM, 2 * (style.gain_mm_mv or 0))
        least_row_mm = _LABELS_MM + len(signal.leads) * lane_mm
        rows = next((n for n in _ROWS_PER_PAGE if n * least_row_mm <= down_mm), 1)
        lane_mm = (down_mm / rows - _LABELS_MM) / len(signal.leads)
        gain = style.gain_mm_mv or _automatic_gain(signal, span, lane_mm)
        return cls(study, signal, span, style, gain, row_s, rows, down_mm / rows, lane_mm)

    def rows(self) -> list[Span]:
        """Rows begin on round clock times, so the first may begin before the recording does."""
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
        read = []
        for row in rows:
            part = Span(max(row.start, shown.start), min(row.stop, shown.stop))
            left = _GUTTER_MM + (part.start - row.start) * mm_per_sample
            columns = samples_mv[:, part.start - shown.start : part.stop - shown.start]
            thinned = [decimated(lead_mv, round(_BIN_MM / mm_per_sample)) for lead_mv in columns]
            read.append(_Row(row, TimeScale(part, left, mm_per_sample), columns, thinned))
        return read

    def draw(self, rows: list[_Row], pen: Pen) -> None:
        shown = Span(rows[0].scale.span.start, rows[-1].scale.span.stop)
        episodes = [one for one in self.study.review.episodes if one.span.overlap(shown)]
        self._draw_heading(pen, shown)
        tops = [_HEADING_MM + _SPILL_MM + number * self.row_mm for number in range(len(rows))]
        for number, (row, top) in enumerate(zip(rows, tops, strict=True)):
            self._draw_ground(pen, row.span, row.scale, top, row.samples_mv, number % 2 == 1)
        # Traces come last, so that nothing hides one, even where it reaches into another row.
        for row, top in zip(rows, tops, strict=True):
            self._draw_traces(pen, row, top)
            self._draw_marks(pen, row.scale, top, episodes)

    def _draw_heading(self, pen: Pen, shown: Span) -> None:
        clock, leads = self.study.clock, self.signal.leads
        period = f"{clock.full_text(shown.start)} to {clock.full_text(shown.stop - 1)}"
        pen.text(0, 3, period, 9, bold=True)
        scales = [f"{self.style.speed_mm_s:g} mm/s"]
        if any(lead.calibrated for lead in leads):
            scales.append(f"{self.gain_mm_mv:g} mm/mV")
        if not all(lead.calibrated for lead in leads):
            scales.append(f"* {UNCALIBRATED}")
        pen.text(pen.width_mm, 3, " · ".join(scales), 9, bold=True, align=Align.RIGHT)
        legend = (
            f"Filter: {self.style.filter.title} · S supraventricular, V ventricular, F fusion, "
            "P paced, Q unclassified · Grey: no data · Heavy bar: clipped"
        )
        pen.text(0, 6.5, legend, 6.5, colours.MUTED)
        step_s = self.row_s // 6 if self.row_s % 6 == 0 else 5
        for second in range(0, self.row_s, step_s):
            x = _GUTTER_MM + second * self.style.speed_mm_s
            pen.lines([(x, _HEADING_MM - 2, x, _HEADING_MM)], colours.MUTED, 0.15)
            pen.text(x + 0.7, _HEADING_MM - 0.4, f"+{second} s", 6, colours.MUTED)

    def _draw_ground(
        self, pen: Pen, row: Span, scale: TimeScale, top: float, samples_mv: Floats, shaded: bool
    ) -> None:
        if shaded:
            pen.box(0, top, pen.width_mm, self.row_mm, "#f5f7f9")
        lanes_top, bottom = top + _LABELS_MM, top + self.row_mm
        time = self.study.clock.time_text(row.start)
        pen.text(0.3, lanes_top + self.lane_mm * 0.6 + 0.7, time, 6.5, bold=True)
        beats = self.study.review.beats
        beats = beats[beats.rows_between(scale.span.start, scale.span.stop)]
        for label, wash in _WASHES.items():
            places = scale.x(beats.position[beats.having(label)]).tolist()
            bars = [(x, lanes_top, x, bottom) for x in places]
            pen.lines(bars, wash, 0.3 * self.style.speed_mm_s)
        for number, (lead, row_mv) in enumerate(zip(self.signal.leads, samples_mv, strict=True)):
            lane_top = lanes_top + number * self.lane_mm
            name = wrapped(lead.name.replace(" ", "\N{NO-BREAK SPACE}"), 6, 5)[0]
            name += "" if lead.calibrated else "*"
            y = lane_top + self.lane_mm * 0.6 + 0.7
            pen.text(_GUTTER_MM - 0.7, y, name, 5, colours.MUTED, align=Align.RIGHT)
            draw_gaps(pen, scale, row_mv, lane_top, self.lane_mm, 6)
        for mark in self.study.review.marks:
            if scale.span.start <= mark.position < scale.span.stop:
                text = f"Mark {self.study.clock.time_text(mark.position)}"
                _draw_patient_mark(pen, float(scale.x(mark.position)), top, bottom, text)

    def _draw_traces(self, pen: Pen, row: _Row, top: float) -> None:
        reach_mm = max(_OVERLAP_LANES * self.lane_mm, 6 * self.gain_mm_mv)
        scale = row.scale
        for number, (indices, values_mv) in enumerate(row.thinned):
            baseline = top + _LABELS_MM + (number + 0.6) * self.lane_mm
            x, y = scale.x(scale.span.start + indices), baseline - values_mv * self.gain_mm_mv
            for _ in range(2):
                kept = _corners(x, y)
                x, y = x[kept], y[kept]
            highest = max(_HEADING_MM, baseline - reach_mm)
            y = clipped(pen, x, y, highest, min(pen.height_mm, baseline + reach_mm))
            pen.curve(x, y, colours.TRACE, _TRACE_WEIGHT_MM, _STEP_MM)

    def _draw_marks(self, pen: Pen, scale: TimeScale, top: float, episodes: list[Episode]) -> None:
        review, span, bottom = self.study.review, scale.span, top + self.row_mm
        draw_episodes(pen, scale, episodes, bottom - 0.1, 4.5)
        beats = review.beats[review.beats.rows_between(span.start, span.stop)]
        for label in map(Label, np.unique(beats.label).tolist()):
            if label not in (Label.NORMAL, Label.ARTEFACT):
                x = scale.x(beats.position[beats.having(label)])
                colour = colours.LABEL_COLOURS[label].light
                pen.letters(x, top + _LABELS_MM - 0.3, label.letter, _LETTER_PT, colour)
        spikes = scale.x(positions_in(review.analysis.measurements.spikes, span)).tolist()
        ticks = [(x, bottom - _PACEMAKER_MARK_MM, x, bottom) for x in spikes]
        pen.lines(ticks, colours.PACEMAKER, 0.12)


def _draw_patient_mark(pen: Pen, x: float, top: float, bottom: float, text: str) -> None:
    colour, width = colours.PATIENT_MARK_COLOUR.light, width_mm(text, 6, bold=True) + 1.2
    left = x if x + width < pen.width_mm else x - width
    pen.box(left, top - 2.2, width, 2.3, _MARK_WASH)
    pen.lines([(x, top - 2.2, x, bottom)], colour, 0.35)
    pen.text(left + 0.6, top - 0.3, text, 6, colour, bold=True)


def _corners(x: Floats, y: Floats) -> Mask:
    """Leave out every other point that the line between its neighbours passes through anyway."""
    kept = np.ones(len(x), dtype=np.bool_)
    before, middle, after = slice(0, -2, 2), slice(1, -1, 2), slice(2, None, 2)
    share = (x[middle] - x[before]) / np.maximum(x[after] - x[before], 1e-9)
    passing = y[before] + share * (y[after] - y[before])
    kept[middle] = ~(np.abs(y[middle] - passing) < _FLAT_MM)
    return kept


def _automatic_gain(signal: Signal, span: Span, lane_mm: float) -> float:
    """Judged on three seconds at each of 25 places."""
    length = min(round(3 * signal.sampling_rate_hz), span.length)
    starts = np.linspace(span.start, span.stop - length, 25).astype(np.int64).tolist()
    ranges_mv = np.array([np.ptp(signal.read(start, start + length), axis=1) for start in starts])
    usual = [np.median(lead[np.isfinite(lead)]) for lead in ranges_mv.T if np.isfinite(lead).any()]
    fitting = (gain for gain in _AUTOMATIC_GAINS_MM_MV if gain * max(usual, default=0) <= lane_mm)
    return next(fitting, GAIN_RANGE_MM_MV[0])

"""Tests of time: paper speed, grid, the clock over a day, full disclosure, and skew."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import product

import numpy as np

from workstation.arrays import Floats
from workstation.evaluation.self_test.bench import PATIENT, Bench, scaled, strokes_in
from workstation.evaluation.self_test.printout import Sheet, Stroke
from workstation.evaluation.self_test.verdicts import (
    Verdict,
    at_least,
    at_most,
    between,
    ec38,
    iec,
    inspected,
    judged,
    under,
    yy,
)
from workstation.language import Text
from workstation.paper import colours
from workstation.paper.strip.style import SPEEDS_MM_S
from workstation.recording import Span
from workstation.simulation.standard_signals import catalogue as signals
from workstation.simulation.standard_signals.sequence import START_DATE, START_TIME

_START = datetime.combine(START_DATE, START_TIME)
_CLOCK_TIME = r"(\d\d:\d\d:\d\d)"
_MARK_INK = colours.PATIENT_MARK_COLOUR.light
# stays English: the bench prints in English
_NOT_ADVISED = "channel-to-channel time comparison is not advised"
_SKEW_CLAUSES = iec("112"), ec38("4.2.9"), yy("51.5.15")


def time_base(bench: Bench) -> Iterator[Verdict]:
    study, span = bench.study(signals.GAIN), signals.GAIN.span(signals.CAL, 5, 10)
    edges_s = {
        speed: np.array([t.edges_s() for t in bench.on_paper(study, span, scaled(10, speed))])
        for speed in SPEEDS_MM_S
    }
    clause, standard = ec38("4.2.8.2"), edges_s[25]
    widths_ms = 1000 * (standard[:, 1::2] - standard[:, ::2])
    yield from judged(Text("Width of 100 ms pulses"), widths_ms, "ms", 1, between(90, 110, clause))
    seven_mm = 25 * (standard[:, 14] - standard[:, 0])
    yield from judged(Text("7 s at 25 mm/s"), seven_mm, "mm", 2, between(166.25, 183.75, clause))
    spacing = [100 * np.diff(edges[:, ::2]) for edges in edges_s.values()]
    yield from judged(
        Text("1 s at 12.5, 25 and 50 mm/s"), spacing, "%", 1, between(95, 105, clause)
    )


def grid(bench: Bench) -> Iterator[Verdict]:
    span, inks = signals.GAIN.span(signals.CAL, 5, 7), (colours.GRID_MINOR, colours.GRID_MAJOR)
    rulings = bench.strip(bench.study(signals.GAIN), span, scaled(), inks)[0].strokes
    (columns_mm, heavy_columns), (rows_mm, heavy_rows) = (_rulings(rulings, way) for way in (0, 1))
    clauses = ec38("4.2.8.3"), yy("51.5.13")
    tens_mm = np.concatenate([places[10:] - places[:-10] for places in (columns_mm, rows_mm)])
    yield from judged(Text("Grid: any ten rulings"), tens_mm, "mm", 2, between(9.8, 10.2, *clauses))
    fifths = [
        np.array_equal(heavy, np.arange(len(heavy)) % 5 == 0)
        for heavy in (heavy_columns, heavy_rows)
    ]
    yield from inspected(
        Text("Grid: every fifth ruling is heavier, in both directions"), fifths, *clauses
    )
    yield from judged(Text("Grid: height"), np.ptp(rows_mm), "mm", 1, at_least(50, clauses[0]))


def _rulings(strokes: tuple[Stroke, ...], axis: int) -> tuple[Floats, Floats]:
    """The places of the lines that cross one axis, in order, and 1 for each heavy one."""
    lines = sorted(
        (start, stroke.weight_mm)
        for stroke in strokes
        for start, end in (stroke.x_mm, stroke.y_mm)[axis].reshape(-1, 2)
        if abs(start - end) < 0.01
    )
    places_mm, weights_mm = np.array(lines).T
    return places_mm, (weights_mm > 1.5 * weights_mm.min()).astype(np.float64)


def day_timing(bench: Bench) -> Iterator[Verdict]:
    signal = signals.DAY_OF_PULSES
    study, placed_s, written_s = bench.study(signal), [], []
    for mark_s in signal.marks_s:
        span = signal.span(signals.CAL, mark_s - 120, 240)
        (sheet,) = bench.disclosure(study, span)
        true = _START + timedelta(seconds=mark_s)
        written = re.search(f"Mark {_CLOCK_TIME}", sheet.text)
        written_s.append(_seconds_off(written[1], true) if written else np.nan)
        if mark_s / signals.HOUR_S in (1, 8, 23):
            placed_s.append(_place_error_s(bench, span, true))
    limits = at_most(30, iec("110"), yy("51.5.12")), at_most(60, ec38("4.2.8.1"))
    title = Text("Place of the marks of hours 1, 8 and 23 on full disclosure: error")
    yield from judged(title, np.abs(placed_s), "s", 1, *limits)
    title = Text("Printed time of 23 hourly event marks: error")
    yield from judged(title, np.abs(written_s), "s", 0, at_most(3, ec38("4.2.7.10")))


def _seconds_off(time_text: str, true: datetime) -> float:
    apart_s = (datetime.strptime(time_text, "%H:%M:%S") - true).total_seconds()
    return (apart_s + signals.DAY_S / 2) % signals.DAY_S - signals.DAY_S / 2


def _place_error_s(bench: Bench, span: Span, true: datetime) -> float:
    """Read the mark's time as a person would: its row's time, and the distance along the row."""
    study = bench.study(signals.DAY_OF_PULSES)
    (sheet,) = bench.disclosure(study, span, [_MARK_INK, colours.TRACE])
    rows = sheet.drawn_in(colours.TRACE)[:: len(study.signal.leads)]
    times = re.findall(f"{_CLOCK_TIME} ECG", sheet.text)
    marks = [line for line in sheet.drawn_in(_MARK_INK) if np.ptp(line.y_mm) > np.ptp(line.x_mm)]
    if len(marks) != 1 or len(times) != len(rows):
        return np.nan
    row = int(np.argmin([abs(np.median(one.y_mm) - marks[0].y_mm.mean()) for one in rows]))
    along_mm = marks[0].x_mm[0] - min(one.x_mm[0] for one in rows)
    return _seconds_off(times[row], true) + float(along_mm) / _stated(sheet, "mm/s")


def _stated(sheet: Sheet, unit: str) -> float:
    scale = re.search(rf"([\d.]+) {unit}", sheet.text)
    return float(scale[1]) if scale else np.nan


def full_disclosure(bench: Bench) -> Iterator[Verdict]:
    signal, clause = signals.INTERRUPTED, ec38("4.2.8.4")
    study = bench.study(signal)
    sheets = bench.disclosure(study, Span(0, study.signal.sample_count), [colours.TRACE])
    traces = strokes_in(sheets, colours.TRACE)
    whole = traces[len(traces) // 2]
    high = whole.y_mm > (whole.y_mm.max() + whole.y_mm.min()) / 2
    second_mm = np.median(np.diff(whole.x_mm[1:][high[1:] & ~high[:-1]]))
    yield from judged(Text("Full disclosure: speed"), second_mm, "mm/s", 1, at_least(2.5, clause))
    yield from judged(
        Text("Full disclosure: gain"), np.ptp(whole.y_mm), "mm/mV", 1, at_least(1, clause)
    )
    stated = [_stated(sheet, "mm/s") / second_mm for sheet in sheets]
    stated += [_stated(sheet, "mm/mV") / np.ptp(whole.y_mm) for sheet in sheets]
    limit = between(95, 105, ec38("4.2.8.3"))
    yield from judged(
        Text("Full disclosure: stated against true scales"), np.multiply(stated, 100), "%", 0, limit
    )
    gap_s = max(np.diff(trace.x_mm).max() for trace in traces) / second_mm
    yield from judged(
        Text("Full disclosure: room left for a 10 s gap"), gap_s, "s", 1, between(9.5, 10.5, clause)
    )
    dated = [
        PATIENT.id in s.text and bool(re.search(f"{START_DATE} {_CLOCK_TIME} to", s.text))
        for s in sheets
    ]
    yield from inspected(Text("Full disclosure: pages with patient, date and time"), dated, clause)


def alignment(bench: Bench) -> Iterator[Verdict]:
    signal = signals.ALIGNED
    study, skews_s = bench.study(signal, analysed=True), []
    spans = [signal.span(signals.WIDE_PULSES, after_s, 3) for after_s in (60, 1800, 3540)]
    for span, display, speed in product(spans, (bench.on_paper, bench.in_scan), SPEEDS_MM_S):
        first, second = (trace.edges_s() for trace in display(study, span, scaled(10, speed)))
        skews_s.append(np.abs(first - second).max())
    title = Text("Skew of both edges at three times in an hour, at each speed and in the scan")
    yield from judged(title, 1000 * max(skews_s), "ms", 1, under(20, *_SKEW_CLAUSES))
    quiet = _NOT_ADVISED not in bench.strip(study, spans[0], scaled())[0].text
    yield from inspected(Text("No warning is printed for aligned leads"), [quiet], *_SKEW_CLAUSES)


def skew_warning(bench: Bench) -> Iterator[Verdict]:
    signal = signals.SKEWED
    study, span = bench.study(signal, analysed=True), signal.span(signals.WIDE_PULSES)
    sheets = [
        *bench.strip(study, span, scaled()),
        *bench.disclosure(study, span),
        *bench.report(study),
    ]
    warned = [_NOT_ADVISED in sheet.text for sheet in sheets]
    title = Text("Leads {skew} ms apart", skew=signals.SKEW_MS)
    yield from inspected(
        Text("{title}: pages with the warning", title=title), warned, *_SKEW_CLAUSES
    )
    figures = (re.search(r"skew of ([\d.]+) ms", sheet.text) for sheet in sheets)
    sample_ms = 1000 / signal.sampling_rate_hz
    limit = between(signals.SKEW_MS - sample_ms, signals.SKEW_MS + sample_ms, ec38("4.2.9"))
    printed_ms = [float(figure[1]) if figure else np.nan for figure in figures]
    yield from judged(
        Text("{title}: skew printed, to one sample", title=title), printed_ms, "ms", 1, limit
    )

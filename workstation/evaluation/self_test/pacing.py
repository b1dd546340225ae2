"""Tests with pacemaker pulses."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from workstation.evaluation.self_test.bench import Bench, Trace, scaled, strokes_in
from workstation.evaluation.self_test.verdicts import (
    Verdict,
    at_least,
    at_most,
    between,
    ec38,
    iec,
    judged,
    under,
    yy,
)
from workstation.language import Text
from workstation.paper import colours
from workstation.simulation.standard_signals import catalogue as signals

_IEC, _EC38, _YY = iec("109"), ec38("4.2.7.8"), yy("51.5.11")
_PERIOD_S = 0.1
_STRIP_STEP_S = 9.5
_PULSE_CLEARANCE_S = 0.004
_ROW_MM, _SPEED_MM_S = 250, 25
# The clauses ask for "the same" intervals; this is what EC38 4.2.8.2 allows a time measurement.
_SAME_INTERVAL_MS = 10


def pacemaker_tolerance(bench: Bench) -> Iterator[Verdict]:
    first, second = _worst_changes_mv(bench, signals.IEC_TOLERANCE)
    yield from judged(
        Text("Pacemaker pulses of ±200 mV: change in the sine's first peak"),
        first,
        "mV",
        3,
        at_most(0.2, _YY),
    )
    yield from judged(
        Text("Pacemaker pulses of ±200 mV: change in the sine's second peak"),
        second,
        "mV",
        3,
        at_most(0.2, _IEC),
    )
    title = Text("Pacemaker pulses of ±250 mV: change in the sine's second peak")
    _, second = _worst_changes_mv(bench, signals.EC38_TOLERANCE)
    yield from judged(title, second, "mV", 3, under(0.1, _EC38))


def _worst_changes_mv(bench: Bench, settings: Iterable[signals.Pacing]) -> list[float]:
    """The greatest change of the first, and of the second, peak after a pulse."""
    signal, changes = signals.PACEMAKER_TOLERANCE, []
    study = bench.study(signal, analysed=True)
    for pacing in settings:
        # Each row is centred by itself, so the strips overlap and no comparison spans two.
        for start_s in np.arange(0, pacing.duration_s, _STRIP_STEP_S):
            pulses_s = pacing.times_s[pacing.times_s < pacing.duration_s - 0.25] - start_s
            pulses_s = pulses_s[(pulses_s >= 0.2) & (pulses_s < _STRIP_STEP_S + 0.2)]
            span = signal.span(pacing.name, start_s, min(10, pacing.duration_s - start_s))
            for trace in bench.on_paper(study, span, scaled()):
                changes += [_peak_changes_mv(trace, pulse_s) for pulse_s in pulses_s]
    return list(np.max(changes, axis=0))


def _peak_changes_mv(trace: Trace, pulse_s: float) -> list[float]:
    last_peak_s = (np.floor(pulse_s / _PERIOD_S - 0.25) + 0.25) * _PERIOD_S
    first, last = np.searchsorted(trace.time_s, last_peak_s + np.array([-0.5, 2.5]) * _PERIOD_S)
    time_s, mv = trace.time_s[first:last], trace.mv[first:last]
    clear = np.abs(time_s - pulse_s) > _PULSE_CLEARANCE_S
    cycle = np.round((time_s - last_peak_s) / _PERIOD_S)
    before, *after = (mv[clear & (cycle == n)].max() for n in range(3))
    return [abs(peak - before) for peak in after]


def pacemaker_marks(bench: Bench) -> Iterator[Verdict]:
    signal = signals.PACEMAKER_MARKS
    study, style = bench.study(signal, analysed=True), replace(scaled(), leads=(0,))
    for title, settings, clauses in (
        (Text("Marks for pulses of 2 to 200 mV, 0.1 to 2 ms"), signals.IEC_MARKED, (_IEC, _YY)),
        (Text("Marks for pulses of ±2 mV, 0.5 ms"), signals.EC38_MARKED, (_EC38,)),
    ):
        shares, heights_mm, errors_s = [], [], []
        for pacing in settings:
            sheets = bench.strip(study, signal.span(pacing.name), style, [colours.PACEMAKER])
            rows = strokes_in(sheets, colours.PACEMAKER)
            heights_mm += [mm for row in rows for mm in np.abs(row.y_mm[1::2] - row.y_mm[::2])]
            x_mm = [n * _ROW_MM + x for n, row in enumerate(rows) for x in row.x_mm[::2]]
            shares.append(100 * len(x_mm) / len(pacing.times_s))
            errors_s += list(np.abs(np.diff(x_mm) / _SPEED_MM_S - 60 / pacing.per_minute))
        yield from judged(
            Text("{title}: pulses marked", title=title), shares, "%", 0, between(100, 100, *clauses)
        )
        yield from judged(
            Text("{title}: height", title=title), heights_mm, "mm", 1, at_least(2, *clauses)
        )
        limit = at_most(_SAME_INTERVAL_MS, *clauses)
        yield from judged(
            Text("{title}: error of intervals", title=title),
            np.multiply(errors_s, 1000),
            "ms",
            1,
            limit,
        )

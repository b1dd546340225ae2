"""Tests of frequency response, on paper and in the scan."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from workstation.arrays import Floats
from workstation.evaluation.self_test.amplitude import linearity
from workstation.evaluation.self_test.bench import Bench, Display, Trace, scaled, sizes_mv
from workstation.evaluation.self_test.verdicts import (
    Verdict,
    at_most,
    between,
    ec38,
    iec,
    judged,
    under,
    yy,
)
from workstation.language import Text
from workstation.simulation.standard_signals import catalogue as signals
from workstation.study.display import DisplayFilter

_IEC, _EC38, _YY, _INFANTS = iec("108"), ec38("4.2.7.3"), yy("51.5.9"), ec38("4.2.7.9")
_SCAN = ec38("4.2.7.6 d")
_ADULT_HZ = (0.67, 1, 2, 10, 20, 40)
# The standards do not say where "outside the pulse" begins; this is half a millimetre of paper.
_BESIDE_PULSE_S = 0.02
_SLOPE_OVER_S = 0.2


def impulse_response(bench: Bench) -> Iterator[Verdict]:
    yield from _impulse(bench, bench.on_paper)


def sine_response(bench: Bench) -> Iterator[Verdict]:
    yield from _sines(bench, bench.on_paper)


def triangle_response(bench: Bench) -> Iterator[Verdict]:
    yield from _triangles(bench, bench.on_paper)


def optional_filters(bench: Bench) -> Iterator[Verdict]:
    """Test each filter within the band that its label on the strip gives.

    The strongest filter is not tested: it is outside the limits of all the standards.
    """
    for choice in (DisplayFilter.MUSCLE, DisplayFilter.MONITOR):
        lowest = [0.05] if choice.keeps_st else []
        low_hz = min([*lowest, 0.67])
        title = (
            Text("Muscle filter: sines of {low:g} to 40 Hz", low=low_hz)
            if choice is DisplayFilter.MUSCLE
            else Text("Monitor filter: sines of {low:g} to 40 Hz", low=low_hz)
        )
        response = _relative(bench, bench.on_paper, 2, [*lowest, *_ADULT_HZ], choice)
        limits = between(70, 140, _IEC, _YY), between(70, 115, _EC38)
        yield from judged(title, response, "%", 1, *limits)


def scan_display(bench: Bench) -> Iterator[Verdict]:
    """The scan is held to EC38's limits for the rest of the system."""
    for verdict in (
        *_impulse(bench, bench.in_scan),
        *_sines(bench, bench.in_scan),
        *_triangles(bench, bench.in_scan),
        *linearity(bench, bench.in_scan, Text("Linearity on 0 and ±300 mV"), _EC38),
    ):
        if _EC38 in verdict.clauses or _INFANTS in verdict.clauses:
            yield replace(verdict, test=Text("Scan. {test}", test=verdict.test), clauses=(_SCAN,))


def _impulse(bench: Bench, display: Display) -> Iterator[Verdict]:
    signal, onset_s = signals.IMPULSE, 5
    span = signal.span(signals.PULSE, signals.PULSE_AT_S - onset_s, 10)
    traces = display(bench.study(signal), span, scaled())
    shift_mv, slope_mv_s, overshoot = np.max([_after_pulse(t, onset_s) for t in traces], axis=0)
    limit = at_most(0.1, _IEC, _EC38, _YY)
    yield from judged(Text("3 mV pulse: displacement of the baseline"), shift_mv, "mV", 3, limit)
    limits = under(0.3, _IEC, _EC38), at_most(0.3, _YY)
    yield from judged(
        Text("3 mV pulse: slope outside it"), slope_mv_s, Text("mV/s", context="unit"), 3, *limits
    )
    yield from judged(Text("3 mV pulse: overshoot"), overshoot, "%", 1, under(10, _IEC, _EC38, _YY))


def _after_pulse(trace: Trace, onset_s: float) -> tuple[float, float, float]:
    end_s = onset_s + signals.PULSE_S
    before = trace.between(0, onset_s - _BESIDE_PULSE_S)
    after = trace.between(end_s + _BESIDE_PULSE_S, np.inf)
    # A filter that works both ways in time lowers the baseline before the pulse as well.
    shift_mv = np.abs(np.r_[before, after] - before[0]).max()
    step = np.searchsorted(trace.time_s, _SLOPE_OVER_S)
    rise_mv = max(np.abs(side[step:] - side[:-step]).max() for side in (before, after))
    top_mv = trace.between(onset_s - _BESIDE_PULSE_S, end_s).max() - before[-1]
    plateau_mv = np.median(trace.between(onset_s, end_s)) - before[-1]
    return shift_mv, rise_mv / _SLOPE_OVER_S, 100 * (top_mv / plateau_mv - 1)


def _relative(
    bench: Bench,
    display: Display,
    size_mv: float,
    frequencies_hz: Iterable[float],
    choice: DisplayFilter = DisplayFilter.DIAGNOSTIC,
) -> Floats:
    """The size of each sine, in per cent of that at 5 Hz."""
    signal = signals.SINE_SWEEP

    def size(hertz: float) -> Floats:
        # Only at 12.5 mm/s does a whole cycle of 0.05 Hz fit on one row.
        after_s, duration_s, speed = (40, 20, 12.5) if hertz < 1 else (3, max(1, 2 / hertz), 25)
        span = signal.span(signals.sweep_name(size_mv, hertz), after_s, duration_s)
        return sizes_mv(display(bench.study(signal), span, scaled(10, speed, choice)))

    return np.asarray(100 * np.array([size(hertz) for hertz in frequencies_hz]) / size(5))


def _sines(bench: Bench, display: Display) -> Iterator[Verdict]:
    wide = between(70, 140, _IEC, _YY)
    for title, size_mv, frequencies_hz, limit in (
        (Text("2 mV sine of 0.05 Hz, for ST, against 5 Hz"), 2, [0.05], wide),
        (Text("2 mV sines of 0.67 to 40 Hz, against 5 Hz"), 2, _ADULT_HZ, wide),
        (Text("2 mV sine of 55 Hz, for infants, against 5 Hz"), 2, [55], wide),
        (Text("1 mV sines of 0.67 to 40 Hz, against 5 Hz"), 1, _ADULT_HZ, between(70, 115, _EC38)),
        (
            Text("1 mV sines of 50 and 60 Hz, for infants, against 5 Hz"),
            1,
            [50, 60],
            between(70, 115, _INFANTS),
        ),
    ):
        response = _relative(bench, display, size_mv, frequencies_hz)
        yield from judged(title, response, "%", 1, limit)


def _triangles(bench: Bench, display: Display) -> Iterator[Verdict]:
    signal = signals.TRIANGLES

    def heights_mv(base_ms: int) -> Floats:
        """From the apex to the mean of 100 ms between two triangles (EC38 5.2.7.3 h)."""
        traces = display(
            bench.study(signal), signal.span(signals.triangles_name(base_ms)), scaled()
        )
        return np.array(
            [
                trace.between(apex_s - 0.05, apex_s + 0.05).max()
                - trace.between(apex_s - 0.45, apex_s - 0.35).mean()
                for trace in traces
                for apex_s in signals.TRIANGLE_APEXES_S[base_ms]
            ]
        )

    broad_mv = heights_mv(200).max()
    narrow, narrowest = (100 * heights_mv(base_ms) / broad_mv for base_ms in (40, 20))
    limits = between(70, 110, _IEC), between(60, 110, _EC38, _YY)
    yield from judged(Text("Triangles of 40 ms against 200 ms"), narrow, "%", 0, *limits)
    limit = between(80, 110, _IEC, _YY)
    yield from judged(Text("Triangles of 40 ms against 200 ms, for infants"), narrow, "%", 0, limit)
    limit = between(80, 100, _INFANTS)
    yield from judged(
        Text("Triangles of 20 ms against 200 ms, for infants"), narrowest, "%", 0, limit
    )

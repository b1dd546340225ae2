"""Tests of amplitude: range, gain, noise, crosstalk, hysteresis and baseline."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from workstation.arrays import Floats
from workstation.evaluation.self_test.bench import (
    Bench,
    Display,
    Trace,
    scaled,
    sizes_mv,
    strokes_in,
)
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
from workstation.simulation.standard_signals import StandardSignal
from workstation.simulation.standard_signals import catalogue as signals

GAINS_MM_MV = (5, 10, 20)  # EC38 4.2.8.5

_HOURLY_MINUTES = (*range(120, 1440, 60), 1439.9)
_IEC_MINUTES = (1, 2, 5, 10, 20, 30, 45, 60, *_HOURLY_MINUTES)
_EC38_MINUTES = (1, 15, 30, 60, *_HOURLY_MINUTES)
# The standards ask only that it be "visible". We take that as more than the 0.25 mm of the line.
_VISIBLE_MM = 0.3


def dynamic_range(bench: Bench) -> Iterator[Verdict]:
    clause = iec("101")
    errors = [
        sizes_mv(_swung(bench, bench.on_paper, swing)) - swing.size_mv
        for swing in signals.IEC_SWINGS
    ]
    # The requirement takes the greater of 10 % and 50 µV, but its test the smaller: always 50 µV.
    title = Text("Dynamic range on 0 and ±300 mV")
    yield from judged(
        Text("{title}: error of 0.5 to 10 mV triangles", title=title),
        1000 * np.abs(errors).max(),
        "µV",
        0,
        under(50, clause),
    )
    sizes = sizes_mv(_swung(bench, bench.on_paper, signals.YY_SWING))
    yield from judged(
        Text("{title}: 10 mV triangle at 10.4 Hz", title=title),
        sizes,
        "mV",
        2,
        between(9, 11, yy("51.5.1")),
    )
    yield from linearity(bench, bench.on_paper, title, ec38("4.2.3.1"))


def linearity(bench: Bench, display: Display, title: str, clause: str) -> Iterator[Verdict]:
    swing = signals.EC38_SWING
    traces = _swung(bench, display, swing)
    yield from judged(
        Text("{title}: 10 mV sine", title=title), sizes_mv(traces), "mV", 2, between(9, 11, clause)
    )
    distortion = max(_off_sine(trace, swing.frequency_hz) for trace in traces)
    yield from judged(
        Text("{title}: departure from a sine", title=title), distortion, "%", 1, at_most(10, clause)
    )


def _swung(bench: Bench, display: Display, swing: signals.Swing) -> list[Trace]:
    signal = signals.DYNAMIC_RANGE
    spans = (signal.span(swing.name(offset_mv), 1, 2) for offset_mv in signals.OFFSETS_MV)
    return [trace for span in spans for trace in display(bench.study(signal), span, scaled(5))]


def _off_sine(trace: Trace, frequency_hz: float) -> float:
    """The greatest distance from the best-fitting sine, in per cent of its peak."""
    turn = 2 * np.pi * frequency_hz * trace.time_s
    basis = np.column_stack([np.sin(turn), np.cos(turn), np.ones(len(turn))])
    fit = np.linalg.lstsq(basis, trace.mv)[0]
    return float(100 * np.abs(trace.mv - basis @ fit).max() / np.hypot(*fit[:2]))


def _at_each_gain(bench: Bench, signal: StandardSignal, part: str, after_s: float) -> Floats:
    """The printed size of one second of the part, as (gains, leads)."""
    study, span = bench.study(signal), signal.span(part, after_s, 1)
    return np.array([sizes_mv(bench.on_paper(study, span, scaled(gain))) for gain in GAINS_MM_MV])


def gain_accuracy(bench: Bench) -> Iterator[Verdict]:
    sine = _at_each_gain(bench, signals.GAIN, signals.SINE, 5) / 2
    limit = between(90, 110, iec("104"), yy("51.5.4"))
    yield from judged(Text("Gain at 5, 10 and 20 mm/mV: 2 mV sine"), 100 * sine, "%", 1, limit)
    pulses = _at_each_gain(bench, signals.GAIN, signals.CAL, 5)
    limit = between(90, 110, ec38("4.2.6.1"))
    yield from judged(
        Text("Gain at 5, 10 and 20 mm/mV: pulses against 10 mm/mV"),
        100 * pulses / pulses[1],
        "%",
        1,
        limit,
    )


def gain_stability(bench: Bench) -> Iterator[Verdict]:
    def change_percent(signal: StandardSignal, part: str, minutes: tuple[float, ...]) -> Floats:
        sizes = np.array([_at_each_gain(bench, signal, part, 60 * minute) for minute in minutes])
        return np.asarray(100 * (sizes / sizes[0] - 1)).reshape(len(minutes), -1)

    change = change_percent(signals.DAY_OF_SINE, signals.SINE, _IEC_MINUTES)
    limit = at_most(3, iec("105"), yy("51.5.5"))
    yield from judged(Text("Gain stability: change in 24 h"), np.abs(change).max(), "%", 2, limit)
    change = change_percent(signals.DAY_OF_PULSES, signals.CAL, _EC38_MINUTES)
    clause, steps = ec38("4.2.6.2"), np.abs(np.diff(change, axis=0)).max(axis=1)
    per_minute = (steps / np.diff(_EC38_MINUTES)).max()
    yield from judged(
        Text("Gain stability: change per minute"), per_minute, "%", 2, at_most(0.33, clause)
    )
    first_hour = _EC38_MINUTES.index(60)
    hourly = max(np.abs(change[: first_hour + 1]).max(), steps[first_hour:].max())
    yield from judged(
        Text("Gain stability: change in any hour"), hourly, "%", 2, at_most(3, clause)
    )


def gain_labels(bench: Bench) -> Iterator[Verdict]:
    study, span = bench.study(signals.GAIN), signals.GAIN.span(signals.SINE, 5, 5)
    labelled, heights = [], []
    for gain in GAINS_MM_MV:
        sheets = bench.strip(study, span, scaled(gain), [colours.CALIBRATION])
        labelled.append(f" {gain} mm/mV" in sheets[0].text)
        pulses = strokes_in(sheets, colours.CALIBRATION)
        heights += [float(np.ptp(pulse.y_mm)) / gain for pulse in pulses]
    clauses = iec("111"), ec38("4.2.8.5"), yy("51.5.14")
    yield from inspected(
        Text("Each of the three gains is printed on its strip"), labelled, *clauses
    )
    limit = between(0.95, 1.05, ec38("4.2.6.3"), yy("51.5.6"))
    yield from judged(Text("Calibration: the printed pulse"), heights, "mV", 3, limit)
    recorded = bench.study(signals.GAIN, analysed=True).findings.calibration
    heights = [lead.height_mv for lead in recorded] if len(recorded) == 2 else []
    yield from judged(Text("Calibration: recorded pulses, as measured"), heights, "mV", 3, limit)
    text = bench.strip(bench.study(signals.UNCALIBRATED), span, scaled())[0].text
    says_so = "UNCALIBRATED" in text and "mm/mV" not in text
    yield from inspected(Text("A file with no scale prints UNCALIBRATED"), [says_so], clauses[1])


def system_noise(bench: Bench) -> Iterator[Verdict]:
    span = signals.NOISE.span(signals.ZERO, 10, 100)
    traces = bench.on_paper(bench.study(signals.NOISE), span, scaled(20))
    noise_mv = max(np.ptp(t.between(s, s + 10)) for t, s in product(traces, range(0, 100, 10)))
    limits = at_most(50, iec("106"), yy("51.5.7")), at_most(100, ec38("4.2.7.1"))
    yield from judged(Text("Noise: worst of ten times 10 s"), 1000 * noise_mv, "µV", 0, *limits)


def crosstalk(bench: Bench) -> Iterator[Verdict]:
    signal = signals.CROSSTALK
    limits = at_most(0.2, iec("107"), yy("51.5.8")), under(0.1, ec38("4.2.7.2"))
    titles = (
        Text("Crosstalk from a 4 mV sine at 10 Hz"),
        Text("Crosstalk from a 2 mV triangle at 30 Hz"),
    )
    for name, title, limit in zip(signals.CROSSTALK_WAVES, titles, limits, strict=True):
        leaked_mv = []
        for driven, idle in (("ECG 1", 1), ("ECG 2", 0)):
            # stays English: the key of a part of the signal
            span = signal.span(f"{name} in {driven}", 1, 8)
            leaked_mv.append(bench.on_paper(bench.study(signal), span, scaled())[idle].size_mv)
        yield from judged(title, max(leaked_mv), "mV", 3, limit)


def hysteresis(bench: Bench) -> Iterator[Verdict]:
    signal, clause = signals.HYSTERESIS, ec38("4.2.7.4")
    traces = bench.on_paper(bench.study(signal), signal.span(signals.STEPS), scaled())
    left_mv = [
        abs(trace.between(at_s + 2, at_s + 2.1).mean() - trace.between(1, 1.9).mean())
        for trace, at_s in product(traces, signals.STEPS_AT_S)
    ]
    title = Text("Hysteresis 2 s after ±1.5 mV")
    yield from judged(title, 1000 * max(left_mv), "µV", 0, at_most(50, clause))


def minimum_feature(bench: Bench) -> Iterator[Verdict]:
    signal = signals.HYSTERESIS
    traces = bench.on_paper(bench.study(signal), signal.span(signals.FAINT_SINE, 2, 5), scaled())
    swings_mv = [
        np.median([np.ptp(t.between(n / 10, (n + 1) / 10)) for n in range(50)]) for t in traces
    ]
    limit = at_least(_VISIBLE_MM, ec38("4.2.7.4"), yy("51.5.10"))
    yield from judged(Text("Deflection of a 50 µV sine"), 10 * np.array(swings_mv), "mm", 2, limit)


def system_error(bench: Bench) -> Iterator[Verdict]:
    signal = signals.SYSTEM_ERROR

    def percent(part: str, true_mv: float) -> Floats:
        traces = bench.on_paper(bench.study(signal), signal.span(part, 0.5, 5), scaled())
        return 100 * sizes_mv(traces) / true_mv

    # The alternative of 100 µV is 20 % of the smallest complex, so it widens nothing.
    limit = between(80, 120, ec38("4.2.7.5"))
    yield from judged(
        Text("Overall system error: 4 mV triangle"),
        percent(signals.SLOW_TRIANGLE, 4),
        "%",
        1,
        limit,
    )
    sizes = [percent(part.name, true_mv) for part, true_mv in signals.QRS_PARTS.items()]
    yield from judged(
        Text("Overall system error: QRS of 0.5 and 3 mV, 40 to 120 ms"), sizes, "%", 1, limit
    )


def baseline_stability(bench: Bench) -> Iterator[Verdict]:
    signal, clause = signals.DAY_OF_SILENCE, ec38("4.2.7.7")

    def printed(after_s: float, duration_s: float) -> list[Trace]:
        span = signal.span(signals.ZERO, after_s, duration_s)
        return bench.on_paper(bench.study(signal), span, scaled(20))

    minutes = [sizes_mv(printed(hour * signals.HOUR_S, 60)) for hour in (0, 12, 23)]
    title = Text("Baseline drift in a minute, at 0, 12 and 23 h")
    yield from judged(title, 1000 * np.max(minutes), "µV", 0, at_most(600, clause))
    hourly = [trace.mv for hour in range(24) for trace in printed(hour * signals.HOUR_S, 10)]
    drift_uv = 1000 * np.ptp(np.concatenate(hourly))
    yield from judged(
        Text("Baseline drift over 24 hourly strips"), drift_uv, "µV", 0, at_most(1000, clause)
    )

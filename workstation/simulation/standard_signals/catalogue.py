"""The test signals of IEC 60601-2-47, its GOST translation, ANSI/AAMI EC38 and YY 0885."""

# stays English: names and descriptions are written into the records' headers

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from workstation.arrays import Floats
from workstation.simulation.standard_signals import waveforms as wave
from workstation.simulation.standard_signals.sequence import Part, StandardSignal

DAY_S, HOUR_S = 86_400, 3600
_DAY_RATE_HZ = 200  # keeps a day's file under 70 MB
_WIDE_RANGE_COUNTS_PER_MV = 100


def _rest(duration_s: float, offset_mv: float = 0) -> Part:
    return Part(f"{offset_mv:g} mV", duration_s, wave.level(offset_mv))


@dataclass(frozen=True)
class Swing:
    """One setting of the generator in the test of dynamic range."""

    shape: str
    size_mv: float
    frequency_hz: float

    def name(self, offset_mv: float) -> str:
        return f"{self.size_mv:g} mV {self.shape} at {self.frequency_hz:g} Hz on {offset_mv:g} mV"


OFFSETS_MV = (0, 300, -300)
IEC_SWINGS = tuple(Swing("triangle", size_mv, 6.25) for size_mv in (0.5, 1, 2, 10))
YY_SWING, EC38_SWING = Swing("triangle", 10, 10.4), Swing("sine", 10, 4)


def _swings() -> Iterator[Part]:
    for offset_mv in OFFSETS_MV:
        yield _rest(30, offset_mv)
        for swing in (*IEC_SWINGS, YY_SWING, EC38_SWING):
            shape = wave.sine if swing.shape == "sine" else wave.triangle_wave
            both = wave.added(shape(swing.size_mv, swing.frequency_hz), wave.level(offset_mv))
            yield Part(swing.name(offset_mv), 4, both)
        yield _rest(20, offset_mv)


DYNAMIC_RANGE = StandardSignal(
    "dynamic-range",
    "Triangles and sines of up to 10 mV on offsets of 0 and ±300 mV",
    tuple(_swings()),
    counts_per_mv=_WIDE_RANGE_COUNTS_PER_MV,
)

SINE, CAL = "2 mV sine at 5 Hz", "1 mV pulses of 100 ms at 1 Hz"
_SINE_WAVE, _CAL_WAVE = wave.sine(2, 5), wave.rectangles(1, 0.1, 1)
GAIN = StandardSignal(
    "gain",
    "The sine and the calibration pulses for gain, time base and grid",
    (Part(SINE, 20, _SINE_WAVE), Part(CAL, 20, _CAL_WAVE)),
)
UNCALIBRATED = StandardSignal(
    "uncalibrated",
    "The same sine in a file that gives no scale",
    (Part(SINE, 20, _SINE_WAVE),),
    calibrated=False,
)
DAY_OF_SINE = StandardSignal(
    "day-of-sine", "24 h of a 2 mV sine at 5 Hz", (Part(SINE, DAY_S, _SINE_WAVE),), _DAY_RATE_HZ
)
DAY_OF_PULSES = StandardSignal(
    "day-of-pulses",
    "24 h of calibration pulses, with an event mark after each hour",
    (Part(CAL, DAY_S, _CAL_WAVE),),
    _DAY_RATE_HZ,
    marks_s=tuple(range(HOUR_S, DAY_S, HOUR_S)),
)
ZERO = "0 mV"
DAY_OF_SILENCE = StandardSignal(
    "day-of-silence", "24 h with the inputs shorted", (_rest(DAY_S),), _DAY_RATE_HZ
)
NOISE = StandardSignal("noise", "2 min with the inputs shorted", (_rest(120),))
GAP = "no samples"
INTERRUPTED = StandardSignal(
    "gap",
    "Calibration pulses with 10 s missing",
    (Part(CAL, 60, _CAL_WAVE), Part(GAP, 10, wave.level(np.nan)), Part(CAL, 1900, _CAL_WAVE)),
    _DAY_RATE_HZ,
)

CROSSTALK_WAVES = {
    "4 mV sine at 10 Hz": wave.sine(4, 10),
    "2 mV triangle at 30 Hz": wave.triangle_wave(2, 30),
}
CROSSTALK = StandardSignal(
    "crosstalk",
    "A sine and a triangle in both leads, then in each lead alone",
    tuple(
        Part(f"{name} in {where}", 10, waveform, gains)
        for name, waveform in CROSSTALK_WAVES.items()
        for where, gains in (("both leads", (1, 1)), ("ECG 1", (1, 0)), ("ECG 2", (0, 1)))
    ),
)

FREQUENCIES_HZ = (0.05, 0.67, 1, 2, 5, 10, 20, 40, 50, 55, 60)
SWEEP_SIZES_MV = (2, 1)


def sweep_name(size_mv: float, frequency_hz: float) -> str:
    return f"{size_mv:g} mV sine at {frequency_hz:g} Hz"


SINE_SWEEP = StandardSignal(
    "frequency-response",
    "Sines of 2 mV and of 1 mV from 0.05 to 60 Hz",
    tuple(
        Part(sweep_name(size_mv, hertz), 100 if hertz < 1 else 10, wave.sine(size_mv, hertz))
        for size_mv, hertz in product(SWEEP_SIZES_MV, FREQUENCIES_HZ)
    ),
)

PULSE, PULSE_AT_S, PULSE_MV, PULSE_S = "3 mV pulse of 100 ms", 25, 3, 0.1
IMPULSE = StandardSignal(
    "impulse",
    "One rectangle of 3 mV and 100 ms on a long baseline",
    (Part(PULSE, 50, wave.rectangles(PULSE_MV, PULSE_S, 50, PULSE_AT_S)),),
)

TRIANGLE_APEXES_S = {
    200: np.arange(10) + 0.5,
    40: wave.quickening_beats_s(120, 60, 70),
    20: wave.quickening_beats_s(120, 60, 70),
}


def triangles_name(base_ms: int) -> str:
    return f"1.5 mV triangles of {base_ms} ms"


TRIANGLES = StandardSignal(
    "triangles",
    "Triangles of 200 ms, then of 40 and 20 ms at a rate that rises from 60 to 70 a minute",
    tuple(
        Part(triangles_name(ms), np.ceil(apexes_s[-1]), wave.triangles(1.5, ms / 1000, apexes_s))
        for ms, apexes_s in TRIANGLE_APEXES_S.items()
    ),
)

STEPS, STEPS_AT_S, FAINT_SINE = "steps of ±1.5 mV that decay", (2, 5), "50 uV sine at 10 Hz"
_STEPS_WAVE = wave.added(
    wave.decaying_step(1.5, STEPS_AT_S[0], 0.1), wave.decaying_step(-1.5, STEPS_AT_S[1], 0.1)
)
HYSTERESIS = StandardSignal(
    "hysteresis",
    "Two decaying steps of 1.5 mV, then the smallest sine that must be visible",
    (_rest(20), Part(STEPS, 10, _STEPS_WAVE), Part(FAINT_SINE, 10, wave.sine(0.05, 10))),
)

SLOW_TRIANGLE = "4 mV triangle at 2 Hz"
QRS_PARTS = {
    Part(f"{mv:g} mV QRS of {ms} ms at {bpm} bpm", 6, wave.qrs_train(mv, ms / 1000, bpm)): mv
    for mv, ms, bpm in product((0.5, 3), (40, 70, 120), (30, 250))
}
SYSTEM_ERROR = StandardSignal(
    "system-error",
    "A slow triangle, and QRS complexes of 0.5 and 3 mV at 30 and 250 bpm",
    (Part(SLOW_TRIANGLE, 6, wave.triangle_wave(4, 2)), *QRS_PARTS),
)


@dataclass(frozen=True)
class Pacing:
    """Pacemaker pulses on a 10 Hz sine."""

    pulse_mv: float
    pulse_ms: float
    sine_mv: float = 2
    per_minute: float = 100
    duration_s: float = 30

    @property
    def name(self) -> str:
        return f"{self.pulse_mv:g} mV pulses of {self.pulse_ms:g} ms on a {self.sine_mv:g} mV sine"

    @property
    def times_s(self) -> Floats:
        return np.arange(wave.FIRST_PULSE_S, self.duration_s, 60 / self.per_minute)

    @property
    def part(self) -> Part:
        pulses = wave.rectangles(self.pulse_mv, self.pulse_ms / 1000, 60 / self.per_minute)
        return Part(self.name, self.duration_s, wave.added(pulses, wave.sine(self.sine_mv, 10)))


IEC_TOLERANCE = (Pacing(200, 1), Pacing(-200, 1))
# EC38 wants the two generators out of step.
EC38_TOLERANCE = (Pacing(250, 2, 1, 97, 10), Pacing(-250, 2, 1, 97, 10))
PACEMAKER_TOLERANCE = StandardSignal(
    "pacemaker-tolerance",
    "Pacemaker pulses of ±200 and ±250 mV on a 10 Hz sine",
    tuple(pacing.part for pacing in (*IEC_TOLERANCE, *EC38_TOLERANCE)),
    sampling_rate_hz=1000,
    counts_per_mv=_WIDE_RANGE_COUNTS_PER_MV,
)
IEC_MARKED = (Pacing(2, 2), Pacing(200, 2), Pacing(20, 0.1), Pacing(2, 0.1))
EC38_MARKED = (Pacing(2, 0.5, 0, 100, 12), Pacing(-2, 0.5, 0, 100, 12))
PACEMAKER_MARKS = StandardSignal(
    "pacemaker-marks",
    "Pacemaker pulses of 2 to 200 mV and 0.1 to 2 ms, sampled fast enough to hold them",
    tuple(pacing.part for pacing in (*IEC_MARKED, *EC38_MARKED)),
    sampling_rate_hz=10_000,
    counts_per_mv=_WIDE_RANGE_COUNTS_PER_MV,
)

WIDE_PULSES, SKEW_MS = "1 mV pulses of 200 ms at 1 Hz", 24
_WIDE_WAVE = wave.rectangles(1, 0.2, 1)
ALIGNED = StandardSignal(
    "alignment", "1 h of pulses in step in both leads", (Part(WIDE_PULSES, HOUR_S, _WIDE_WAVE),)
)
SKEWED = StandardSignal(
    "skew",
    f"The same pulses, {SKEW_MS} ms late in the second lead",
    (Part(WIDE_PULSES, 60, _WIDE_WAVE, delays_s=(0, SKEW_MS / 1000)),),
)

STANDARD_SIGNALS = (
    DYNAMIC_RANGE,
    GAIN,
    UNCALIBRATED,
    NOISE,
    CROSSTALK,
    SINE_SWEEP,
    IMPULSE,
    TRIANGLES,
    HYSTERESIS,
    SYSTEM_ERROR,
    PACEMAKER_TOLERANCE,
    PACEMAKER_MARKS,
    ALIGNED,
    SKEWED,
    INTERRUPTED,
    DAY_OF_SINE,
    DAY_OF_PULSES,
    DAY_OF_SILENCE,
)
"""Every test signal."""

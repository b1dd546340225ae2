"""Every test signal that can be written out for other equipment."""

# stays English: these words go only into WFDB headers and to stdout

from functools import cache

from workstation.arrays import Floats
from workstation.evaluation import hrv_patterns
from workstation.simulation.standard_signals import STANDARD_SIGNALS, StandardSignal
from workstation.simulation.standard_signals.sequence import Part
from workstation.simulation.standard_signals.waveforms import Waveform, triangles

_TRIANGLE_MV, _TRIANGLE_S = 1.0, 0.1
_LEAD_IN_S = 0.5


def _hrv_signal(number: int, duration_s: float, rate_hz: float, wave: Waveform) -> StandardSignal:
    part = Part("1 mV triangles of 100 ms", duration_s, wave)
    description = f"Triangles at the beat times of HRV pattern {number}"
    return StandardSignal(f"hrv-{number}", description, (part,), rate_hz)


def _noise_floor() -> StandardSignal:
    duration_s = hrv_patterns.TRIALS * hrv_patterns.TRIAL_S
    wave = triangles(_TRIANGLE_MV, _TRIANGLE_S, hrv_patterns.pulse_times_s(0, duration_s))
    return _hrv_signal(1, duration_s, hrv_patterns.PULSE_SAMPLING_RATE_HZ, wave)


def _sine_pattern(pattern: hrv_patterns.SinePattern) -> StandardSignal:
    @cache  # a day's beat times take a moment, which only the writing of this signal should cost
    def drawn() -> Waveform:
        return triangles(_TRIANGLE_MV, _TRIANGLE_S, pattern.beat_times_s() + _LEAD_IN_S)

    def wave(time_s: Floats) -> Floats:
        return drawn()(time_s)

    duration_s = hrv_patterns.DIGITAL_S + 2 * _LEAD_IN_S
    return _hrv_signal(pattern.number, duration_s, hrv_patterns.CLOCK_HZ, wave)


SIGNAL_FILES = {
    signal.name: signal
    for signal in (
        *STANDARD_SIGNALS,
        _noise_floor(),
        *map(_sine_pattern, hrv_patterns.SINE_PATTERNS),
    )
}
"""The signals that `holter simulate` can write, by name."""

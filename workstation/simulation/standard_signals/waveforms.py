"""The outputs of a function generator. Each maps seconds from its own start to millivolts."""

from collections.abc import Callable

import numpy as np

from workstation.arrays import Floats

Waveform = Callable[[Floats], Floats]

FIRST_PULSE_S = 0.25
_EDGE_S = 1e-7  # keeps rounding from moving an edge that falls exactly on a sample


def level(mv: float = 0.0) -> Waveform:
    return lambda time_s: np.full(len(time_s), mv)


def added(first: Waveform, second: Waveform) -> Waveform:
    return lambda time_s: first(time_s) + second(time_s)


def sine(peak_to_valley_mv: float, frequency_hz: float) -> Waveform:
    return lambda time_s: peak_to_valley_mv / 2 * np.sin(2 * np.pi * frequency_hz * time_s)


def triangle_wave(peak_to_valley_mv: float, frequency_hz: float) -> Waveform:
    def wave(time_s: Floats) -> Floats:
        from_valley = np.abs((frequency_hz * time_s - 0.25) % 1 - 0.5)
        return np.asarray(peak_to_valley_mv * (2 * from_valley - 0.5))

    return wave


def rectangles(
    height_mv: float, width_s: float, period_s: float, first_s: float = FIRST_PULSE_S
) -> Waveform:
    return lambda time_s: height_mv * ((time_s - first_s + _EDGE_S) % period_s < width_s)


def triangles(height_mv: float, base_s: float, apexes_s: Floats) -> Waveform:
    corners_s = (apexes_s[:, None] + [-base_s / 2, 0, base_s / 2]).ravel()
    return lambda time_s: np.interp(time_s, corners_s, np.tile([0, height_mv, 0], len(apexes_s)))


def quickening_beats_s(duration_s: float, first_bpm: float, last_bpm: float) -> Floats:
    """Beat times at a steadily rising rate, so that they fall at every phase of the sampling."""
    rate, gain = first_bpm / 60, (last_bpm - first_bpm) / 60 / duration_s
    beats = np.arange(0.5, rate * duration_s + gain * duration_s**2 / 2)
    return np.asarray((np.sqrt(rate**2 + 2 * gain * beats) - rate) / gain)


def decaying_step(height_mv: float, at_s: float, time_constant_s: float) -> Waveform:
    def wave(time_s: Floats) -> Floats:
        since_s = time_s - at_s + _EDGE_S
        return np.where(since_s > 0, height_mv * np.exp(-np.abs(since_s) / time_constant_s), 0)

    return wave


def qrs_train(amplitude_mv: float, duration_s: float, rate_bpm: float) -> Waveform:
    """After EC38's figure 7: an R of seven eighths of the amplitude, then an S of one eighth."""
    corners_s = duration_s * np.array([0, 0.4375, 0.9375, 1])
    corners_mv = amplitude_mv * np.array([0, 0.875, -0.125, 0])
    return lambda time_s: np.interp((time_s - 0.1) % (60 / rate_bpm), corners_s, corners_mv)

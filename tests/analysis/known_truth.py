"""Signals whose beats are known, and the comparison with what the engine finds in them."""

import numpy as np

from workstation.analysis import analyze
from workstation.analysis.episodes import spans_of
from workstation.recording import Signal
from workstation.simulation.heartbeats import BeatKind, Heartbeats
from workstation.simulation.rendering import render

RATE_HZ = 250


def steady(start_s, stop_s, bpm=70):
    """Beat times that vary a little with breathing."""
    even = np.arange(start_s, stop_s, 60 / bpm)
    return even + 0.015 * 60 / bpm * np.sin(even * 1.5)


def samples_of(time_s, duration_s, kind=BeatKind.SINUS, pr_ms=160, **options):
    signal = render(Heartbeats.at(time_s, kind, pr_ms), duration_s, **options)
    return signal.read(0, signal.sample_count)


def analysis_of(samples_mv, rate_hz=RATE_HZ):
    return analyze(Signal.from_array(samples_mv, rate_hz), workers=1)


def nearest(times, among):
    return np.searchsorted((among[1:] + among[:-1]) / 2, times)


def missed_and_false(analysis, time_s, rate_hz=RATE_HZ):
    found_s = analysis.beats.position / rate_hz
    if not len(found_s):
        return len(time_s), 0
    matched = np.count_nonzero(np.abs(found_s[nearest(time_s, found_s)] - time_s) < 0.075)
    return len(time_s) - matched, len(found_s) - matched


def letters(analysis):
    return "".join("NSVFPQX"[label] for label in analysis.beats.label)


def seconds_in(analysis, *kinds, rate_hz=RATE_HZ):
    return sum(span.length for span in spans_of(analysis.episodes, *kinds)) / rate_hz


def bumps(time_s, duration_s, width_s, rate_hz=RATE_HZ):
    """One lead of rounded waves, 1 mV high."""
    now = np.arange(round(duration_s * rate_hz)) / rate_hz
    return np.exp(-0.5 * ((now - time_s[nearest(now, time_s)]) / width_s) ** 2)

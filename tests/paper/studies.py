"""Studies whose every sample and beat is known."""

from datetime import date, time
from pathlib import Path

import numpy as np

from workstation.analysis import Analysis, AnalysisSettings, Beats
from workstation.analysis.measurement import Measurements
from workstation.recording import Clock, Lead, Patient, Recording, Signal, Span
from workstation.study import Study

RATE_HZ = 200
PATIENT = Patient("Ann Example", "X1", date(1950, 6, 1), "F")
START = (time(22, 30), date(2026, 1, 31))


def pulses(time_s):
    """EC38 5.2.8: 1 mV for 100 ms, once a second."""
    return ((time_s + 1e-6) % 1 >= 0.5) & ((time_s + 1e-6) % 1 < 0.6)


def seconds(start_s, stop_s, rate_hz=RATE_HZ):
    return Span(round(start_s * rate_hz), round(stop_s * rate_hz))


def study_of(
    wave=pulses,
    duration_s=60,
    *,
    leads=("II", "V5"),
    rate_hz=RATE_HZ,
    start=START,
    beats=None,
    episodes=(),
    spikes_s=(),
    **recording,
):
    """`wave` gives millivolts from seconds: one row for all leads, or a row for each."""

    def read(first, last):
        return np.broadcast_to(wave(np.arange(first, last) / rate_hz), (len(leads), last - first))

    leads = tuple(lead if isinstance(lead, Lead) else Lead(lead) for lead in leads)
    signal = Signal(rate_hz, leads, round(duration_s * rate_hz), read)
    if beats is None:
        beats = Beats.at(np.arange(0.55, duration_s, 1) * rate_hz + 0.5)
    spikes = np.rint(np.multiply(spikes_s, rate_hz)).astype(np.int64)
    unreadable = ((),) * len(leads)
    analysis = Analysis(
        "0", AnalysisSettings(), beats, tuple(episodes), unreadable, (), Measurements(spikes=spikes)
    )
    recording.setdefault("patient", PATIENT)
    clock = Clock(rate_hz, *start)
    return Study(Recording(Path("known.hea"), (), "WFDB", signal, clock, **recording), analysis)


def beats_of(*stretches, rate_hz=RATE_HZ):
    """From (letters, RR in seconds) pairs, such as ("N" * 20, 1.0), ("VVV", 0.4)."""
    letters = "".join(letters for letters, _ in stretches)
    rr_s = [interval for letters, interval in stretches for _ in letters]
    labels = ["NSVFPQX".index(letter) for letter in letters]
    return Beats.at(np.rint(np.cumsum(rr_s) * rate_hz), labels, np.add(labels, 1))

"""Studies whose every sample and beat is known."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from workstation.analysis import Analysis, AnalysisSettings, Beats, Label
from workstation.analysis.measurement import Measurements
from workstation.recording import Clock, Recording, Signal
from workstation.study import Study

RATE_HZ = 250


def study_of(samples_mv, beats, episodes=(), rate_hz=RATE_HZ, **recorded):
    signal = Signal.from_array(np.asarray(samples_mv, np.float32), rate_hz)
    recording = Recording(Path("drawn.hea"), (), "WFDB", signal, Clock(rate_hz))
    by_lead = ((),) * len(signal.leads)
    analysis = Analysis("0", AnalysisSettings(), beats, episodes, by_lead, (), Measurements())
    return Study(replace(recording, **recorded), analysis)


def triangles(letters, rr_s=0.8, heights_mv=1.0, leads=2, episodes=(), **recorded):
    """One 80 ms triangle per letter, upside down for V; a space leaves a beat out."""
    step = round(rr_s * RATE_HZ)
    slots = np.array([slot for slot, letter in enumerate(letters) if letter != " "], dtype=int)
    labels = np.array(["NSVFPQX".index(letters[slot]) for slot in slots], dtype=int)
    positions, ventricular = (slots + 1) * step, labels == Label.VENTRICULAR
    peaks = np.zeros((len(letters) + 1) * step)
    peaks[positions] = np.where(ventricular, -1, 1) * heights_mv
    lead_mv = np.convolve(peaks, np.bartlett(21), "same")
    beats = Beats.at(positions, labels, 1 + ventricular)
    return study_of([lead_mv] * leads, beats, episodes, **recorded)

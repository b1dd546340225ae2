from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest

from workstation.analysis import Beats, Label
from workstation.analysis.measurement import (
    Measurements,
    assess_skew,
    interval_series,
    measure,
    st_series,
)
from workstation.analysis.workers import Workers
from workstation.evaluation.annotations import read_annotations
from workstation.recording import Signal, open_recording
from workstation.simulation.heartbeats import Heartbeats
from workstation.simulation.rendering import render

LABELS = dict(zip("NSVFQ", (0, 1, 2, 3, 5), strict=True))


@dataclass
class Case:
    """Samples that a test may alter, with their true beats."""

    samples: np.ndarray
    rate: float
    beats: Beats

    @property
    def signal(self):
        return Signal.from_array(self.samples, self.rate)

    @property
    def time_s(self):
        return np.arange(self.samples.shape[1]) / self.rate

    def measure(self, unreadable=None, workers=1) -> Measurements:
        by_lead = unreadable or ((),) * len(self.samples)
        return measure(self.signal, self.beats, by_lead, Workers(workers))

    def st(self, episodes=(), **options):
        return st_series(self.measure(), self.signal, self.beats, episodes, **options)

    def intervals(self, episodes=(), **options):
        return interval_series(self.measure(), self.beats, episodes, **options)

    def skew(self, **options):
        return assess_skew(self.measure(), self.signal, **options)

    def shift_st(self, lead, start_s, stop_s, shift_uv, j_point_ms=50):
        """Raise the ST segment of the beats in a stretch by a plateau with smooth ends."""
        time_ms = np.arange(round(0.4 * self.rate)) * 1000 / self.rate - j_point_ms
        plateau = np.interp(time_ms, [-30, 20, 160, 280], [0, 1, 1, 0]) * shift_uv / 1000
        rows = self.beats.rows_between(start_s * self.rate, stop_s * self.rate)
        for position in self.beats.position[rows]:
            self.samples[lead, position : position + len(plateau)] += plateau


@pytest.fixture
def simulated():
    def build(duration_s=120, rate=250, rr_s=0.83, overlays=(), noise=1.0, **anatomy):
        times = np.arange(0.6, duration_s - 0.6, rr_s)
        anatomy = {name: v(times) if callable(v) else v for name, v in anatomy.items()}
        heartbeats = Heartbeats.at(times, **anatomy)
        signal = render(heartbeats, duration_s, rate, ("II", "V5"), overlays, noise)
        return Case(signal.read(0, signal.sample_count), rate, heartbeats.as_beats(rate))

    return build


@pytest.fixture(scope="session")
def real(shared):
    @cache
    def read(name):
        signal = open_recording(shared / "ecg" / name).signal
        rows = read_annotations(shared / "ecg" / f"{name}.atr", signal.sampling_rate_hz).beats
        labels = [Label.PACED if row.symbol in "/f" else LABELS[row.beat_class] for row in rows]
        return signal, Beats.at([row.position for row in rows], labels)

    def load(name):
        signal, beats = read(name)
        return Case(signal.read(0, signal.sample_count), signal.sampling_rate_hz, beats)

    return load

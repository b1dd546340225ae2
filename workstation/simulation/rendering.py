"""Draws heartbeats as a signal. Samples are computed when they are read, and never kept."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workstation.arrays import Floats, Integers
from workstation.recording import Lead, Signal
from workstation.simulation import dipole
from workstation.simulation.heartbeats import ANATOMY, Anatomy, Heartbeats
from workstation.simulation.overlays import Overlay
from workstation.simulation.randomness import breathing, drift, hiss

HOLTER_LEADS = ("II", "V1", "V5")
SAMPLING_RATE_HZ = 250

_BEAT_REACH_S = 1.5  # no wave lies further than this from its QRS
_BLOCK_SAMPLES = 1 << 15  # small enough for the processor's cache
_WANDER_STEP_S = 0.05
_HISS_MV = 0.006


def render(
    heartbeats: Heartbeats,
    duration_s: float,
    sampling_rate_hz: float = SAMPLING_RATE_HZ,
    leads: Sequence[str] = HOLTER_LEADS,
    overlays: Sequence[Overlay] = (),
    noise: float = 1.0,
    seed: int = 1,
) -> Signal:
    """The signal of these beats and overlays.

    `noise` scales hiss, wander and the variation between beats; 1 is like a clean real recording.
    """
    vectors = dipole.lead_vectors(leads)
    torso = _Torso(heartbeats, sampling_rate_hz, vectors, tuple(overlays), noise, seed)
    sample_count = round(duration_s * sampling_rate_hz)
    return Signal(sampling_rate_hz, tuple(map(Lead, leads)), sample_count, torso.read)


@dataclass(frozen=True, eq=False)
class _Torso:
    beats: Heartbeats
    rate_hz: float
    vectors: Floats
    overlays: tuple[Overlay, ...]
    noise: float
    seed: int

    def read(self, start: int, stop: int) -> Floats:
        firsts = range(start, stop, _BLOCK_SAMPLES)
        return np.hstack([self._block(at, min(at + _BLOCK_SAMPLES, stop)) for at in firsts])

    def _block(self, start: int, stop: int) -> Floats:
        time_s = np.arange(start, stop) / self.rate_hz
        ecg_mv = hiss(start, stop, (self.seed, 1), len(self.vectors)) * (self.noise * _HISS_MV)
        self._add_wander(ecg_mv, time_s)
        reach_s = [time_s[0] - _BEAT_REACH_S, time_s[-1] + _BEAT_REACH_S]
        near = np.arange(*np.searchsorted(self.beats.time_s, reach_s))
        views = self._views(self.beats.time_s[near])
        for kind, anatomy in ANATOMY.items():
            if (chosen := self.beats.kind[near] == kind).any():
                self._add_beats(ecg_mv, start, anatomy, near[chosen], views[chosen])
        for overlay in self.overlays:
            overlay.draw(ecg_mv, time_s, self.vectors, self.seed)
        return ecg_mv

    def _add_wander(self, ecg_mv: Floats, time_s: Floats) -> None:
        steps = np.arange(time_s[0] // _WANDER_STEP_S, time_s[-1] // _WANDER_STEP_S + 2)
        coarse_s = steps * _WANDER_STEP_S
        wander_mv = (
            0.035 * drift(coarse_s, 0.12, (self.seed, 2), len(ecg_mv))
            + 0.006 * drift(coarse_s, 1.5, (self.seed, 3), len(ecg_mv))
            + 0.03 * self.vectors.sum(axis=1, keepdims=True) * breathing(coarse_s, self.seed)
        )
        for lead_mv, coarse_mv in zip(ecg_mv, self.noise * wander_mv, strict=True):
            lead_mv += np.interp(time_s, coarse_s, coarse_mv)

    def _views(self, time_s: Floats) -> Floats:
        """The lead vectors for each beat: breathing and posture turn the heart a little."""
        breath = breathing(time_s, self.seed)[:, None]
        posture = drift(time_s, 0.0005, (self.seed, 4), rows=3).T
        jitter = drift(time_s, 2.0, (self.seed, 5), rows=4).T
        turn_rad = breath * [0.02, 0.025, 0.035] + 0.02 * posture + 0.008 * jitter[:, :3]
        gain = 1 + self.noise * (0.012 * jitter[:, 3:] - 0.035 * breath)
        turned = self.vectors + self.noise * np.cross(turn_rad[:, None], self.vectors)
        return np.asarray(turned * gain[:, None], dtype=np.float32)

    def _add_beats(
        self, ecg_mv: Floats, start: int, anatomy: Anatomy, rows: Integers, views: Floats
    ) -> None:
        def add(wave: dipole.Wave, onset_s: Floats, width_ms: Floats | float, seen: Floats) -> None:
            width = np.reshape(width_ms, (-1, 1)) * self.rate_hz / 1000
            _add_wave(ecg_mv, wave, onset_s[:, None] * self.rate_hz - start, width, seen)

        ventricles = anatomy.ventricles
        onset_s = self.beats.time_s[rows] - ventricles.qrs_ms / 2000
        j_point_s = onset_s + ventricles.qrs_ms / 1000
        jt_ms = np.maximum(self.beats.qt_ms[rows] - dipole.NARROW.qrs_ms, 100)
        if anatomy.p:
            add(anatomy.p, onset_s - self.beats.pr_ms[rows] / 1000, dipole.P_WAVE_MS, views)
        add(ventricles.qrs, onset_s, ventricles.qrs_ms, views)
        add(ventricles.t, j_point_s, jt_ms, views)
        if (shift_mv := self.beats.st_uv[rows, None, None] / 1000).any():
            add(dipole.ST_SHIFT_OF_1_MV, j_point_s, jt_ms, self.vectors * shift_mv)


def _add_wave(
    ecg_mv: Floats, wave: dipole.Wave, onset: Floats, width: Floats, views: Floats
) -> None:
    """Add one wave per beat; `onset` and `width` are columns, in fractional samples."""
    first_phase, last_phase = wave.extent
    length = int((last_phase - first_phase) * width.max()) + 1
    samples = np.ceil(onset + first_phase * width).astype(np.intp) + np.arange(length)
    seen_mv = views @ wave.at((samples - onset) / width).transpose(0, 2, 1)
    within = (samples >= 0) & (samples < ecg_mv.shape[1])
    targets = samples[within]
    for lead, lead_mv in enumerate(ecg_mv):
        np.add.at(lead_mv, targets, seen_mv[:, lead][within].astype(np.float32))

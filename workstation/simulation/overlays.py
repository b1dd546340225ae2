"""What a simulated recording shows besides beats: fibrillation, noise and the recorder's pulses."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from workstation.arrays import Floats
from workstation.simulation.dipole import FLUTTER_CYCLE
from workstation.simulation.randomness import drift

FLUTTER_CYCLE_S = 0.21
CALIBRATION_PERIOD_S = 1.0
CALIBRATION_WIDTH_S = 0.2
_FADE_S = 0.25


class OverlayKind(Enum):
    F_WAVES = auto()
    FLUTTER_WAVES = auto()
    VENTRICULAR_FIBRILLATION = auto()
    VENTRICULAR_FLUTTER = auto()
    MUSCLE_NOISE = auto()
    MOTION_NOISE = auto()
    LOOSE_LEAD = auto()
    CALIBRATION = auto()


@dataclass(frozen=True)
class Overlay:
    """Waves or noise between two times. A loose lead and calibration pulses replace the ECG."""

    kind: OverlayKind
    start_s: float
    stop_s: float
    size: float = 1.0
    """A multiple of the usual amplitude."""
    leads: tuple[int, ...] | None = None
    """The leads that show it; all of them if None."""

    def draw(self, ecg_mv: Floats, time_s: Floats, vectors: Floats, seed: int) -> None:
        """Draw the overlay into these samples, in place. `time_s` has their times."""
        first, last = np.searchsorted(time_s, [self.start_s, self.stop_s])
        if first == last:
            return
        rows = list(range(len(vectors)) if self.leads is None else self.leads)
        elapsed_s = time_s[first:last] - self.start_s
        own_seed = (seed, self.kind.value, round(abs(self.start_s)))
        shown_mv = self.size * _WAVEFORMS[self.kind](elapsed_s, vectors, own_seed)[rows]
        if self.kind in (OverlayKind.LOOSE_LEAD, OverlayKind.CALIBRATION):
            ecg_mv[rows, first:last] = shown_mv
        else:
            from_edge_s = np.minimum(elapsed_s, self.stop_s - self.start_s - elapsed_s)
            ecg_mv[rows, first:last] += shown_mv * np.minimum(from_edge_s / _FADE_S, 1)


def _f_waves(time_s: Floats, vectors: Floats, seed: tuple[int, ...]) -> Floats:
    phase = 2 * np.pi * (6.3 * time_s + 0.3 * drift(time_s, 1.2, (*seed, 0), rows=3))
    saw_tooth = np.sin(phase) + 0.3 * np.sin(2 * phase)
    swell = 1 + 0.4 * drift(time_s, 1.5, (*seed, 1), rows=3)
    return np.asarray(vectors * [0.010, 0.026, 0.042] @ (saw_tooth * swell))


def _flutter_waves(time_s: Floats, vectors: Floats, _seed: tuple[int, ...]) -> Floats:
    return np.asarray(vectors @ FLUTTER_CYCLE.at(time_s / FLUTTER_CYCLE_S % 1).T)


def _ventricular_fibrillation(time_s: Floats, vectors: Floats, seed: tuple[int, ...]) -> Floats:
    phase = 2 * np.pi * (5.2 * time_s + 0.3 * drift(time_s, 0.9, (*seed, 0), rows=3))
    swell = 1 + 0.4 * drift(time_s, 0.8, (*seed, 1), rows=3)
    return np.asarray(0.35 * vectors @ ((np.sin(phase) + 0.15 * np.sin(2 * phase)) * swell))


def _ventricular_flutter(time_s: Floats, vectors: Floats, seed: tuple[int, ...]) -> Floats:
    phase = 2 * np.pi * (4.6 * time_s + 0.05 * drift(time_s, 0.5, (*seed, 0)))
    phase = phase + np.array([[0.0], [0.5], [1.1]])
    swell = 1 + 0.1 * drift(time_s, 0.5, (*seed, 1), rows=3)
    return np.asarray(0.8 * vectors @ ((np.sin(phase) + 0.1 * np.sin(2 * phase)) * swell))


def _muscle_noise(time_s: Floats, vectors: Floats, seed: tuple[int, ...]) -> Floats:
    fast = drift(time_s, 90, (*seed, 0), len(vectors))
    effort = np.exp(0.45 * drift(time_s, 0.7, (*seed, 1)))
    return np.asarray(0.05 * fast * effort)


def _motion_noise(time_s: Floats, vectors: Floats, seed: tuple[int, ...]) -> Floats:
    sway = drift(time_s, 1.1, (*seed, 0), len(vectors))
    jolts = drift(time_s, 7, (*seed, 1), len(vectors))
    bursts = np.maximum(drift(time_s, 0.8, (*seed, 2), len(vectors)), 0)
    return np.asarray(0.35 * sway + 0.16 * jolts * bursts)


def _loose_lead(time_s: Floats, vectors: Floats, seed: tuple[int, ...]) -> Floats:
    """The electrode tears away with a few swings, and the amplifier then settles on a flat line."""
    swings = 3 * np.tanh(1.5 * drift(time_s, 2.5, (*seed, 0), len(vectors)))
    settling = np.minimum(time_s / 0.05, 1) * np.exp(-((time_s / 1.5) ** 2))
    return np.asarray(swings * settling + 0.002 * drift(time_s, 60, (*seed, 1), len(vectors)))


def _calibration(time_s: Floats, vectors: Floats, _seed: tuple[int, ...]) -> Floats:
    # The microsecond keeps rounding from moving an edge that falls exactly on a sample.
    since_rise_s = (time_s + 1e-6 - CALIBRATION_PERIOD_S / 2) % CALIBRATION_PERIOD_S
    return np.tile(np.where(since_rise_s < CALIBRATION_WIDTH_S, 1.0, 0.0), (len(vectors), 1))


_WAVEFORMS: dict[OverlayKind, Callable[[Floats, Floats, tuple[int, ...]], Floats]] = {
    OverlayKind.F_WAVES: _f_waves,
    OverlayKind.FLUTTER_WAVES: _flutter_waves,
    OverlayKind.VENTRICULAR_FIBRILLATION: _ventricular_fibrillation,
    OverlayKind.VENTRICULAR_FLUTTER: _ventricular_flutter,
    OverlayKind.MUSCLE_NOISE: _muscle_noise,
    OverlayKind.MOTION_NOISE: _motion_noise,
    OverlayKind.LOOSE_LEAD: _loose_lead,
    OverlayKind.CALIBRATION: _calibration,
}

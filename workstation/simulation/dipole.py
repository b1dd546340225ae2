"""The heart as one moving dipole: the path of each wave, and what each lead sees of it.

Vectors are in millivolts along the patient's left, feet and back.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from workstation.arrays import Floats

# Dower's coefficients, which derive the standard leads from the three orthogonal ones.
_LEAD_VECTORS = {
    "I": (0.632, -0.235, 0.059),
    "II": (0.235, 1.066, -0.132),
    "III": (-0.397, 1.301, -0.191),
    "aVR": (-0.434, -0.415, 0.037),
    "aVL": (0.515, -0.768, 0.125),
    "aVF": (-0.081, 1.184, -0.162),
    "V1": (-0.515, 0.157, -0.917),
    "V2": (0.044, 0.164, -1.387),
    "V3": (0.882, 0.098, -1.277),
    "V4": (1.213, 0.127, -0.601),
    "V5": (1.125, 0.127, -0.086),
    "V6": (0.831, 0.076, 0.230),
}
STANDARD_LEADS = tuple(_LEAD_VECTORS)
_PATH_STEPS = 4096


def lead_vectors(names: Sequence[str]) -> Floats:
    """One row per lead; its product with the dipole is that lead's voltage."""
    return np.array([_LEAD_VECTORS[name] for name in names], dtype=np.float32)


@dataclass(frozen=True)
class Lobe:
    """One smooth bump of a wave. It is exactly zero outside its limits, so intervals are known."""

    start: float
    peak: float
    stop: float
    vector_mv: tuple[float, float, float]
    plateau: float = 0.0

    def height(self, phase: Floats) -> Floats:
        corners = [self.start, self.peak, self.peak + self.plateau, self.stop]
        return np.asarray(np.sin(np.pi / 2 * np.interp(phase, corners, [0, 1, 1, 0])) ** 2)


@dataclass(frozen=True)
class Wave:
    """The dipole's path against phase: 0 at the wave's onset and 1 at its end."""

    lobes: tuple[Lobe, ...]

    @cached_property
    def extent(self) -> tuple[float, float]:
        return min(lobe.start for lobe in self.lobes), max(lobe.stop for lobe in self.lobes)

    @cached_property
    def _path_mv(self) -> Floats:
        phase = np.linspace(*self.extent, _PATH_STEPS)
        parts = [np.outer(lobe.height(phase), lobe.vector_mv) for lobe in self.lobes]
        return np.asarray(np.sum(parts, axis=0), dtype=np.float32)

    def at(self, phase: Floats) -> Floats:
        """The dipole at each phase, along a new last axis."""
        first, last = self.extent
        step = (phase - first) * ((_PATH_STEPS - 1) / (last - first)) + 0.5
        return self._path_mv.take(step.astype(np.intp), axis=0, mode="clip")


@dataclass(frozen=True)
class Complex:
    """The QRS and T wave of one beat. The T wave's phase runs from J to the end of T."""

    qrs_ms: float
    qrs: Wave
    t: Wave


P_WAVE_MS = 104.0
SINUS_P = Wave(
    (
        Lobe(0.0, 0.38, 0.76, (0.030, 0.095, -0.055)),  # right atrium
        Lobe(0.28, 0.66, 1.0, (0.055, 0.060, 0.035)),  # left atrium
    )
)
ECTOPIC_P = Wave(
    (
        Lobe(0.0, 0.35, 0.7, (0.010, -0.090, -0.030)),
        Lobe(0.25, 0.55, 0.9, (-0.035, -0.045, -0.055)),
    )
)

NARROW = Complex(
    92.0,
    Wave(
        (
            Lobe(0.0, 0.17, 0.38, (-0.11, -0.07, -0.17)),  # septum
            Lobe(0.14, 0.46, 0.72, (1.30, 0.80, -0.22)),  # apex and free wall
            Lobe(0.36, 0.62, 0.92, (0.05, 0.12, 0.92)),  # posterior wall
            Lobe(0.56, 0.75, 1.0, (-0.24, -0.17, 0.16)),  # base
        )
    ),
    Wave(
        (
            Lobe(-0.06, 0.62, 0.92, (0.060, 0.050, -0.105)),
            Lobe(0.30, 0.71, 1.0, (0.240, 0.150, -0.085)),
            Lobe(1.0, 1.2, 1.5, (0.010, 0.008, -0.012)),  # U wave
        )
    ),
)
# From the right ventricular outflow tract: left bundle branch block pattern, inferior axis.
OUTFLOW_TRACT = Complex(
    148.0,
    Wave(
        (
            Lobe(0.0, 0.40, 0.68, (0.55, 1.20, 0.85)),
            Lobe(0.36, 0.64, 1.0, (0.80, 1.25, 0.60)),
        )
    ),
    Wave(
        (
            Lobe(-0.15, 0.25, 0.85, (-0.14, -0.22, -0.16)),
            Lobe(0.1, 0.6, 1.0, (-0.24, -0.40, -0.26)),
        )
    ),
)
# From the left ventricle: right bundle branch block pattern, superior axis.
LEFT_VENTRICLE = Complex(
    156.0,
    Wave(
        (
            Lobe(0.0, 0.2, 0.42, (0.34, 0.16, -0.42)),
            Lobe(0.16, 0.46, 0.78, (-0.72, -1.15, -0.95)),
            Lobe(0.45, 0.7, 1.0, (-0.48, -0.42, -0.42)),
        )
    ),
    Wave(
        (
            Lobe(-0.15, 0.3, 0.85, (0.10, 0.13, 0.10)),
            Lobe(0.1, 0.6, 1.0, (0.24, 0.32, 0.26)),
        )
    ),
)
FUSED = Complex(
    116.0,
    Wave(
        (
            Lobe(0.0, 0.34, 0.62, (0.30, 0.55, 0.35)),
            Lobe(0.24, 0.52, 0.8, (0.95, 0.85, 0.10)),
            Lobe(0.45, 0.68, 1.0, (0.15, 0.30, 0.70)),
        )
    ),
    Wave((Lobe(-0.1, 0.55, 1.0, (-0.05, -0.14, -0.17)),)),
)
# Paced from the right ventricular apex: left bundle branch block pattern, superior axis.
APICAL = Complex(
    168.0,
    Wave(
        (
            Lobe(0.0, 0.32, 0.66, (-0.30, -0.95, 0.90)),
            Lobe(0.3, 0.6, 1.0, (-0.45, -0.75, 0.80)),
        )
    ),
    Wave((Lobe(-0.15, 0.58, 1.0, (0.24, 0.38, -0.42)),)),
)

# Level from J to past J + 80 ms, and scaled so that V5 shows the shift that is asked for.
ST_SHIFT_OF_1_MV = Wave((Lobe(-0.1, 0.0, 0.95, (0.848, 0.53, 0.248), plateau=0.45),))
# A slow descent and a quick return: the saw-tooth of typical flutter in the inferior leads.
FLUTTER_CYCLE = Wave(
    (
        Lobe(0.0, 0.68, 1.0, (-0.02, -0.21, 0.0)),
        Lobe(0.45, 0.75, 1.0, (0.0, 0.0, -0.14)),
    )
)

"""Drawn waves of fibrillation and flutter, atrial or ventricular."""

import numpy as np

from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.arrays import Floats


def wavering(random: np.random.Generator, samples: int, period_s: float, rows: int = 2) -> Floats:
    """Smooth noise of unit variance, which takes about this long to change."""
    time = np.arange(samples) / (period_s * WORKING_RATE_HZ)
    knot, part = time.astype(int), time % 1
    knots = random.normal(size=(rows, knot[-1] + 2))
    return knots[:, knot] + (knots[:, knot + 1] - knots[:, knot]) * part * part * (3 - 2 * part)


def oscillation(
    random: np.random.Generator, samples: int, hertz: float, chaos: float, sharpness: float = 1.6
) -> Floats:
    """Two leads of a wave with overtones, of unit size, from regular (0) to chaotic (1)."""
    pace = hertz * (1 + (0.01 + 0.1 * chaos) * wavering(random, samples, 5 / hertz, rows=1))
    cycles = np.cumsum(pace) / WORKING_RATE_HZ + random.random((2, 1))
    cycles += 0.25 * chaos * wavering(random, samples, random.uniform(1.5, 4) / hertz)
    phase = (2 * np.pi * cycles).astype(np.float32)
    wave = np.sin(phase)
    for overtone in (2, 3):
        size = random.uniform(0, sharpness / overtone**2, (2, 1))
        wave += size * np.sin(overtone * phase + np.float32(random.uniform(0, 7)))
    wave *= np.exp((0.05 + 0.4 * chaos) * wavering(random, samples, random.uniform(2, 8) / hertz))
    return wave / wave.std(axis=1, keepdims=True)

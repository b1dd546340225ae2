"""Each beat's shape vector: its P wave, QRS, T wave and noise, in 37 bytes a lead."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from workstation.analysis.perception.clusters import Clusters
from workstation.analysis.windows import windows_at
from workstation.arrays import Floats, Integers

P, QRS, T, NOISE = slice(0, 11), slice(11, 31), slice(31, 36), 36
"""The parts of the vector, all in millivolts. The noise of a dead lead is negative."""
VALUES = 37

_BEFORE, _AFTER = 41, 48
# In working samples from the middle of the QRS: where each part is sampled, and how far smoothed.
_P_AT, _QRS_AT, _T_AT = np.arange(-38, -7, 3), np.arange(20) * 1.5 - 13, np.arange(18, 47, 7)
_P_WIDTH, _T_WIDTH, _BASELINE_AT = 1.2, 2.5, -13
# A byte holds a microvolt near zero, and steps of 5 % up to 7 mV.
_KNEE_MV, _STEPS = 0.025, 20
_MILLIVOLTS = (_KNEE_MV * np.sinh(np.arange(256).astype(np.int8) / _STEPS)).astype(np.float32)


@cache
def _sampler() -> Floats:
    offsets = np.arange(-_BEFORE, _AFTER + 1)[:, None]

    def smoothed(at: Integers | int, width: float) -> Floats:
        bell = np.exp(-0.5 * ((offsets - at) / width) ** 2)
        return np.asarray(bell / bell.sum(axis=0))

    p, baseline = smoothed(_P_AT, _P_WIDTH), smoothed(_BASELINE_AT, _P_WIDTH)
    qrs = np.sinc(offsets - _QRS_AT) * np.sinc(np.clip((offsets - _QRS_AT) / 4, -1, 1))
    parts = p - p.mean(axis=1, keepdims=True), qrs / qrs.sum(axis=0) - baseline
    return np.hstack([*parts, smoothed(_T_AT, _T_WIDTH) - baseline], dtype=np.float32)


def shape_vectors(ecg: Floats, clusters: Clusters) -> NDArray[np.int8]:
    waves = windows_at(ecg, clusters.centre, _BEFORE, _AFTER) @ _sampler()
    noise = np.where(clusters.weight > 0, np.sqrt(clusters.noise), -1)
    coded = _STEPS * np.arcsinh(np.dstack([waves, noise]) / _KNEE_MV)
    return np.asarray(np.round(coded).clip(-127, 127), dtype=np.int8)


def in_millivolts(shape: NDArray[np.int8]) -> Floats:
    return _MILLIVOLTS.take(shape.view(np.uint8))

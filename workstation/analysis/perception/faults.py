"""Finds the signs of a lead that is off: constant or railed samples, and mains hum."""

from dataclasses import dataclass

import numpy as np
import scipy

from workstation.arrays import Floats, Integers, Mask
from workstation.recording.spans import Span, runs_of

_CONSTANT_S = 1.0
_RAILED_S = 0.3  # a clipped QRS is shorter, and is still a beat
_RAIL_FROM_BASELINE_MV = 1.0
_RESTING_S, _LONGEST_REST_S = 0.12, 10
_MIN_RESTS_PER_S = 0.25
_OFF_REST_MV = 0.05
_HALF_MAINS_PERIOD_S = 0.009
_HUM_MV, _HUM_FRAMES = 0.3, 15


@dataclass(frozen=True)
class Stillness:
    lifeless: list[Span]
    suspect: list[Span]
    """Constant for long, in a lead where that proves nothing."""


def still_stretches(lead: Floats, sampling_rate_hz: float) -> Stillness:
    same = lead[1:] == lead[:-1]
    block = max(round(_RESTING_S * sampling_rate_hz / 2), 1)
    blocks = same[: len(same) // block * block].reshape(-1, block)
    if not blocks[blocks[:, 0] & blocks[:, block // 2] & blocks[:, -1]].all(axis=1).any():
        return Stillness([], [])
    runs = runs_of(same)
    runs[:, 1] += 1
    seconds, level = (runs[:, 1] - runs[:, 0]) / sampling_rate_hz, lead[runs[:, 0]]
    known = lead[~np.isnan(lead)]
    railed = (level == known.max()) | (level == known.min())
    railed &= np.abs(level - np.median(known[:: len(known) // 5000 + 1])) > _RAIL_FROM_BASELINE_MV
    constant, long = seconds >= _CONSTANT_S, seconds > _LONGEST_REST_S
    # A generated or coarsely quantised ECG is constant between all its beats, and in a pause.
    rests = (seconds >= _RESTING_S) & ~long
    lively_s = len(known) / sampling_rate_hz - seconds[long].sum()
    at_rest = np.zeros_like(constant)
    if np.count_nonzero(rests) > max(_MIN_RESTS_PER_S * lively_s, 2):
        at_rest = ~long | (np.abs(level - np.median(level[rests])) < _OFF_REST_MV)
    lifeless = (constant & ~at_rest) | (railed & (seconds >= _RAILED_S))
    return Stillness(*([Span(*run) for run in runs[rows].tolist()] for rows in (lifeless, long)))


def humming(samples_mv: Floats, at: Integers, sampling_rate_hz: float) -> Mask:
    """(leads, len(at)). The filters remove hum, but a lead that is off picks up much of it."""
    earlier = np.maximum(at - max(round(_HALF_MAINS_PERIOD_S * sampling_rate_hz), 1), 0)
    swinging = np.abs(samples_mv.take(at, axis=1) - samples_mv.take(earlier, axis=1)) > _HUM_MV
    return np.asarray(
        scipy.ndimage.uniform_filter1d(swinging.astype(np.float32), _HUM_FRAMES) > 0.5
    )

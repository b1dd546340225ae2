"""Finds the signs of a lead that is off: constant or railed samples, and mains hum."""

from dataclasses import dataclass

import numpy as np
import scipy

from workstation.arrays import Floats, Integers, Mask
from workstation.recording.spans import Span, runs_of

_CONSTANT_S = 1.0  # a live lead has some noise, so it never repeats one value for this long
_RAILED_S = 0.3  # a clipped QRS is shorter, and is still a beat
_RAIL_FROM_BASELINE_MV = 1.0  # an extreme value nearer the baseline is not an amplifier's limit
# A rest is a constant stretch of 0.12 to 10 s, as a generated ECG has between beats and in a pause.
_RESTING_S, _LONGEST_REST_S = 0.12, 10
# A lead with a rest at least every 4 s is taken for generated or coarsely quantised.
_MIN_RESTS_PER_S = 0.25
# In such a lead, a longer stretch is a fault only if it lies this far from the resting level.
_OFF_REST_MV = 0.05
_HALF_MAINS_PERIOD_S = 0.009  # between those of 50 Hz (10 ms) and 60 Hz (8.3 ms)
# Hum counts if it swings this far for most of a second, which a QRS is too brief to do.
_HUM_MV, _HUM_FRAMES = 0.3, 15


@dataclass(frozen=True)
class Stillness:
    """The stretches in which one lead repeats a single value."""

    lifeless: list[Span]
    """Surely no signal: constant or railed."""
    suspect: list[Span]
    """Constant for over 10 s. In a generated ECG this may be a true pause or a fault."""


def still_stretches(lead: Floats, sampling_rate_hz: float) -> Stillness:
    """Find where one lead is constant or stuck at the amplifier's limit."""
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
    """Whether each lead has strong mains hum at the samples `at`, as (leads, len(at)).

    The filters remove hum, but much of it is a sign that the lead is off.
    """
    earlier = np.maximum(at - max(round(_HALF_MAINS_PERIOD_S * sampling_rate_hz), 1), 0)
    swinging = np.abs(samples_mv.take(at, axis=1) - samples_mv.take(earlier, axis=1)) > _HUM_MV
    return np.asarray(
        scipy.ndimage.uniform_filter1d(swinging.astype(np.float32), _HUM_FRAMES) > 0.5
    )

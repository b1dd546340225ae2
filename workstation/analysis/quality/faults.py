"""Finds the samples that carry no signal at all: constant or railed."""

import numpy as np

from workstation.arrays import Floats, Mask

_CONSTANT_S = 1.0
_RAILED_S = 0.3  # a clipped QRS is shorter, and is still a beat
_RAIL_FROM_BASELINE_MV = 1.0
_RESTING_S = 0.12
_MIN_RESTS_PER_S = 0.25


def lifeless_samples(samples_mv: Floats, sampling_rate_hz: float) -> Mask:
    lifeless = np.zeros(samples_mv.shape, dtype=bool)
    for lead, marks in zip(samples_mv, lifeless, strict=True):
        for start, stop in _lifeless_runs(lead, sampling_rate_hz):
            marks[start:stop] = True
    return lifeless


def _lifeless_runs(lead: Floats, sampling_rate_hz: float) -> list[list[int]]:
    same = lead[1:] == lead[:-1]
    block = max(round(_RESTING_S * sampling_rate_hz / 2), 1)
    if not same[: len(same) // block * block].reshape(-1, block).all(axis=1).any():
        return []
    runs = np.flatnonzero(np.diff(same, prepend=False, append=False)).reshape(-1, 2) + [0, 1]
    seconds = np.diff(runs)[:, 0] / sampling_rate_hz
    known = lead[np.isfinite(lead)]
    if not len(known):
        return []
    level = lead[runs[:, 0]]
    railed = (level == known.max()) | (level == known.min())
    railed &= np.abs(level - np.median(known[:: len(known) // 5000 + 1])) > _RAIL_FROM_BASELINE_MV
    # A generated or coarsely quantised ECG rests between all its beats. There, only a stretch far
    # longer than the slowest rhythm's is out of the ordinary.
    long = seconds >= 4 * _CONSTANT_S
    lively_s = len(known) / sampling_rate_hz - seconds[long].sum()
    rests = np.count_nonzero((seconds >= _RESTING_S) & ~long)
    restful = rests > max(_MIN_RESTS_PER_S * lively_s, 2)
    lifeless = (long if restful else seconds >= _CONSTANT_S) | (railed & (seconds >= _RAILED_S))
    return list(runs[lifeless].tolist())

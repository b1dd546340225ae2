"""The power of NN intervals in the three bands of HRV."""

import numpy as np

from workstation.arrays import Floats

SEGMENT_S = 300

_RATE_HZ = 2
_BAND_EDGES_HZ = (1 / SEGMENT_S, 0.04, 0.15, 0.4)
_SPLINE_SWEEPS = 16  # each at least halves the error, and carries a value one knot further
SPLINE_REACH = _SPLINE_SWEEPS + 2
"""In beats: a segment's power depends on nothing further from it."""


def band_powers(time_s: Floats, nn_ms: Floats, start_s: Floats) -> Floats:
    """(3, segments): VLF, LF and HF in ms². Intervals that are NaN are bridged by a line."""
    if not len(start_s):
        return np.empty((3, 0))
    known = ~np.isnan(nn_ms)
    bridged_ms = np.interp(time_s, time_s[known], nn_ms[known])
    offset_s = np.arange(SEGMENT_S * _RATE_HZ) / _RATE_HZ
    even_ms = _spline(time_s, bridged_ms, start_s[:, None] + offset_s)

    ramp = offset_s - offset_s.mean()
    even_ms -= even_ms.mean(axis=1, keepdims=True)
    even_ms -= np.outer(even_ms @ ramp / (ramp @ ramp), ramp)
    window = np.hanning(len(offset_s) + 1)[:-1]
    power = 2 * np.abs(np.fft.rfft(even_ms * window)) ** 2 / (len(window) * (window @ window))
    bins = [round(edge_hz * SEGMENT_S) for edge_hz in _BAND_EDGES_HZ]
    return np.asarray(np.add.reduceat(power, bins, axis=1)[:, :-1].T)


def _spline(knots: Floats, values: Floats, at: Floats) -> Floats:
    """A natural cubic spline, level beyond its ends.

    Importing SciPy's takes ten times as long as all the findings of a day. The system is
    diagonally dominant, so a few Jacobi sweeps solve it.
    """
    width = np.diff(knots)
    slope = np.diff(values) / width
    both = width[:-1] + width[1:]
    bend, before, after = 3 * np.diff(slope) / both, width[:-1] / (2 * both), width[1:] / (2 * both)
    curvature = np.zeros(len(knots))
    for _ in range(_SPLINE_SWEEPS):
        curvature[1:-1] = bend - before * curvature[:-2] - after * curvature[2:]

    place = np.interp(at, knots, np.arange(len(knots)))
    left = np.minimum(place.astype(np.intp), len(width) - 1)
    ahead = place - left
    behind = 1 - ahead
    sag = (1 + behind) * curvature[left] + (1 + ahead) * curvature[left + 1]
    straight = behind * values[left] + ahead * values[left + 1]
    return np.asarray(straight - ahead * behind * sag * width[left] ** 2 / 6)

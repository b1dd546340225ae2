"""Summarises the atrial waves before each beat, as evidence for or against AF.

A P wave keeps its distance from the QRS, so it survives averaging over neighbouring beats.
Fibrillatory waves do not: they vanish from the average and stay in the spread about it. The shipped
network was trained with the constants below, so changing one means training it again.
"""

import numpy as np
import scipy

from workstation.analysis.network import shipped_network
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.windows import arcsinh, unit, windows_around
from workstation.arrays import Floats, Integers

ACTIVITY_COLUMNS = 12  # the network's outputs for each beat
BINS = 48  # of 16 ms, from half a second before the QRS to the T wave
BINS_PER_PATCH = 4
PATCHES = BINS // BINS_PER_PATCH
VIEWS = 4  # the beat itself, its near and far neighbours' means, and the spread
LIKENESS_LAGS = (1, 2, 3, 4)  # each P wave is compared with those this many beats earlier

_SAMPLES_BEFORE = 62
_QRS_SAMPLES = slice(_SAMPLES_BEFORE - 10, _SAMPLES_BEFORE + 11)
_P_BINS = slice(13, 26)  # 280 to 80 ms before the middle of the QRS
# The short mean follows a change of rhythm, and the long one shows a small P wave in noise.
_NEAR_BEATS, _FAR_BEATS = 9, 49
# The scale is linear up to about this slope, so atrial waves keep their form and the QRS is
# compressed.
_P_SLOPE_PER_QRS_HEIGHT = 0.06
_MIN_QRS_MV = 0.1  # keeps a flat lead from being magnified


def log_intervals(position: Integers, sampling_rate_hz: float) -> Floats:
    """The logarithm of the RR interval before each beat, in seconds.

    There must be two beats or more. The first is given the second's interval.
    """
    rr_s = np.diff(position, prepend=2 * position[0] - position[1]) / sampling_rate_hz
    return np.log(np.clip(rr_s, 0.2, 3.0), dtype=np.float32)


def beat_views(ecg: Floats, beats: Integers) -> tuple[Floats, Floats]:
    """The network's input: (leads, beats, patches, values) and (leads, beats, numbers)."""
    samples = windows_around(ecg, beats, _SAMPLES_BEFORE, 2 * BINS + 1 - _SAMPLES_BEFORE)
    log_height = np.log(np.ptp(samples[..., _QRS_SAMPLES], axis=2) + np.float32(_MIN_QRS_MV))
    height_mv = np.exp(_among_neighbours(log_height, _NEAR_BEATS))[..., None]
    slope = np.diff(samples[..., ::2] + samples[..., 1::2])
    own = arcsinh(slope / (_P_SLOPE_PER_QRS_HEIGHT * height_mv))
    near, far = _among_neighbours(own, _NEAR_BEATS), _among_neighbours(own, _FAR_BEATS)
    spread = 2 * _among_neighbours(np.abs(own - near), _NEAR_BEATS)
    views = np.empty((len(ecg), VIEWS, BINS_PER_PATCH, PATCHES, len(beats)), dtype=np.float32)
    for number, view in enumerate((own, near, far, spread)):
        views[:, number] = view.reshape(len(beats), len(ecg), PATCHES, -1).transpose(1, 3, 2, 0)

    numbers = np.zeros((len(beats), len(ecg), len(LIKENESS_LAGS) + 1), dtype=np.float32)
    p_wave = unit(own[..., _P_BINS])
    for column, lag in enumerate(LIKENESS_LAGS):
        numbers[lag:, :, column] = 2 * np.einsum("bls,bls->bl", p_wave[lag:], p_wave[:-lag])
    # The interval tells where in the window the last T wave lies.
    numbers[..., -1] = 3 * log_intervals(beats, WORKING_RATE_HZ)[:, None] + 1
    return views.reshape(len(ecg), -1, PATCHES, len(beats)).swapaxes(1, 3), numbers.swapaxes(0, 1)


def atrial_activity(ecg: Floats, beats: Integers) -> Floats:
    """Summarise the atrial waves of each beat of a conditioned chunk, for `atrial_episodes`."""
    if len(beats) < 2 or ecg.shape[1] < WORKING_RATE_HZ:
        return np.zeros((len(beats), ACTIVITY_COLUMNS), dtype=np.float16)
    (activity,) = shipped_network("activity")(*beat_views(ecg, beats))
    return np.asarray(activity[0], dtype=np.float16)


def _among_neighbours(values: Floats, beats: int) -> Floats:
    return np.asarray(scipy.ndimage.uniform_filter1d(values, beats, axis=0))

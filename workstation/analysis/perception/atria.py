"""What the atria do: where the P waves are, and whether they give way to flutter or fibrillation.

One network reads every lead, with the beats marked, about two seconds to either side.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import scipy
from scipy.special import expit, softmax

from workstation.analysis.models import Model
from workstation.analysis.windows import windows_around
from workstation.arrays import Floats, Mask

STEP = 4  # working samples from one P-wave output to the next
_QRS_REACH = 10
_MIN_QRS_MV = 0.15
_P_WAVE_MV = 0.1  # beside a QRS of 1 mV. Smaller waves pass as they are; the QRS is compressed.
_MIN_PROBABILITY = 0.15
_MIN_STEPS_APART = 5


class Activity(IntEnum):
    P_WAVES = 0
    FLUTTER = 1
    FIBRILLATION = 2
    CANNOT_TELL = 3


@dataclass(frozen=True)
class Atria:
    p_centre: Floats
    """In working samples."""
    p_probability: Floats
    p_lone: Floats
    """The probability that it is a P wave and no QRS answers it."""
    activity: Floats
    """(beats, Activity): the probabilities over the interval that ends on each beat."""


def atrial_inputs(ecg: Floats, beats: Floats) -> Floats:
    """(leads, 2, samples): each lead with its QRS turned upwards, and a mark on each beat."""
    inputs = np.zeros((len(ecg), 2, ecg.shape[1]), dtype=np.float32)
    at = np.clip(np.round(beats).astype(np.int64), 1, ecg.shape[1] - 2)
    scale = np.full(len(ecg), 1 / _P_WAVE_MV)
    if len(at):
        qrs = windows_around(ecg, at[:: len(at) // 100 + 1], _QRS_REACH, _QRS_REACH)
        qrs = np.median(qrs - qrs[..., :1], axis=0)
        scale *= np.where((qrs**3).sum(axis=1) < 0, -1, 1)
        scale /= np.maximum(np.ptp(qrs, axis=1), _MIN_QRS_MV) ** 0.6
    np.arcsinh(ecg * scale[:, None].astype(np.float32), out=inputs[:, 0])
    inputs[:, 1, at[:, None] + np.arange(-1, 2)] = [1, 2, 1]
    return inputs


def watch_atria(model: Model, ecg: Floats, dead: Mask, beats: Floats) -> Atria:
    """`ecg` is a whole number of frames, and `dead` is (leads, frames)."""
    waves, activity = model(atrial_inputs(ecg, beats), ~dead)
    any_p, lone_p = expit(waves) * np.repeat(~dead.all(axis=0), 2)
    peaks, _ = scipy.signal.find_peaks(any_p, _MIN_PROBABILITY, distance=_MIN_STEPS_APART)
    around = np.clip(peaks[:, None] + np.arange(-2, 3), 0, len(any_p) - 1)
    weights = any_p[around] ** 2
    return Atria(
        (weights * around).sum(axis=1) / weights.sum(axis=1) * STEP + (STEP - 1) / 2,
        any_p[peaks],
        lone_p[around[:, 1:-1]].max(axis=1),
        _by_interval(softmax(activity, axis=0), beats / (2 * STEP)),
    )


def _by_interval(frames: Floats, beats: Floats) -> Floats:
    stop = np.clip(beats.astype(np.int64) + 1, 1, frames.shape[1])
    start = np.clip(np.append(0, stop[:-1])[: len(stop)], stop - 32, stop - 1)
    so_far = np.pad(np.cumsum(frames, axis=1, dtype=np.float64), ((0, 0), (1, 0)))
    return np.asarray(((so_far[:, stop] - so_far[:, start]) / (stop - start)).T)

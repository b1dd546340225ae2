"""Tells VF from beats, noise and a flat line, by the waveform alone: it has no beats to go by."""

from enum import IntEnum

import numpy as np
from scipy import ndimage

from workstation.analysis.models import Model, shipped_model
from workstation.analysis.windows import energy
from workstation.arrays import Floats, Integers

STEP = 64  # samples from one output to the next: about half a second

_FRAME = 8  # samples that share a level
_LEVEL_FRAMES = 39  # two and a half seconds
_MIN_LEVEL_MV = 0.02  # keeps the ripple of a flat line from being magnified
# Only smallness says anything. Above this, the recorder's gain makes no difference.
_AMPLE_MV = 0.2


class Trace(IntEnum):
    BEATS = 0
    """Any organised rhythm, VT too, however noisy, so long as some lead shows it."""
    VF = 1
    """Or ventricular flutter."""
    NOISE = 2
    """No heart is to be seen."""
    FLAT = 3
    """With or without atrial waves."""


def vf_evidence(ecg: Floats, model: Model | None = None) -> tuple[Integers, Floats]:
    """The middle of each step of conditioned ECG, and (steps, traces) log probabilities."""
    centres = np.arange(ecg.shape[1] // STEP) * STEP + STEP // 2
    if not len(centres):
        return centres, np.zeros((0, len(Trace)), dtype=np.float32)
    present = np.ones((len(ecg), 1), dtype=bool)
    (scores,) = (model or shipped_model("fibrillation"))(*levelled(ecg), present)
    scores -= scores.max(axis=0)
    return centres, (scores - np.log(np.exp(scores).sum(axis=0))).T


def levelled(ecg: Floats) -> tuple[Floats, Floats]:
    """Whole steps of the signal over its own size nearby, and how small that is in each step."""
    frames = ecg[..., : ecg.shape[-1] // STEP * STEP].reshape(*ecg.shape[:-1], -1, _FRAME)
    power = ndimage.uniform_filter1d(energy(frames), _LEVEL_FRAMES)
    level_mv = np.sqrt(np.abs(power) / _FRAME + np.float32(_MIN_LEVEL_MV**2))
    per_step = STEP // _FRAME
    smallness = np.log(np.maximum(_AMPLE_MV / level_mv[..., per_step // 2 :: per_step], 1))
    return (frames / level_mv[..., None]).reshape(*ecg.shape[:-1], -1), smallness

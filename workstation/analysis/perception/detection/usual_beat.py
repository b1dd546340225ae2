"""Learns the patient's commonest QRS, and describes the signal relative to it."""

import numpy as np

from workstation.analysis.filters import correlated
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.windows import arcsinh, unit, windows_around
from workstation.arrays import Floats, Integers

QRS_REACH = 13  # samples to either side: 104 ms holds even a wide complex
INPUT_CHANNELS = 3

_MIN_QRS_MV = 0.12  # a smaller QRS is not magnified further, as its noise would be too
# With no beat to go by, a lone P wave must not be magnified to the size of a QRS.
_MIN_GUESSED_QRS_MV = 0.4
_MAX_BEATS_COMPARED = 160  # each is compared with every other, so this bounds the time


def slopes(ecg: Floats) -> Floats:
    """The steps between samples. Motion noise is nearly white in them, which suits matching."""
    return np.diff(ecg, axis=-1, prepend=ecg[..., :1])


def centred_on_qrs(ecg: Floats, rough: Integers) -> Integers:
    """Move each position to the centre of its steep part."""
    reach = 9
    centres = rough
    for _ in range(2):
        energy = (np.diff(windows_around(ecg, centres, reach + 1, reach)) ** 2).sum(axis=1)
        shift = energy @ np.arange(-reach, reach + 1) / (energy.sum(axis=1) + 1e-12)
        centres = centres + np.round(shift).astype(np.int64)
    return np.clip(centres, rough - reach, rough + reach)


def usual_qrs(ecg: Floats, beats: Integers) -> Floats:
    """The median (leads, samples) of the beats most like one another; zeros with under three."""
    if len(beats) < 3:
        return np.zeros((len(ecg), 2 * QRS_REACH + 1), dtype=np.float32)
    centres = centred_on_qrs(ecg, beats[:: len(beats) // _MAX_BEATS_COMPARED + 1])
    shifted = np.stack(
        [windows_around(ecg, centres + n, QRS_REACH, QRS_REACH) for n in range(-2, 3)]
    )
    shapes = unit(np.diff(shifted)).reshape(*shifted.shape[:2], -1) / len(ecg) ** 0.5
    likeness = shapes @ shapes[2].T
    typical = (np.maximum(likeness.max(axis=0), 0) ** 4).sum(axis=0).argmax()
    to_typical = likeness[:, :, typical]
    nearest = np.argsort(-to_typical.max(axis=0), kind="stable")[: max(3, len(centres) // 3)]
    return np.asarray(np.median(shifted[to_typical.argmax(axis=0)[nearest], nearest], axis=0))


def guessed_qrs_mv(lead: Floats) -> float:
    """The height of a QRS before any beat is known: the lead's usual swing within 2 s."""
    block = min(2 * WORKING_RATE_HZ, len(lead))
    swings = np.ptp(lead[: len(lead) // block * block].reshape(-1, block), axis=1)
    return max(float(np.median(swings)), _MIN_GUESSED_QRS_MV)


def relative_to_qrs(ecg: Floats, qrs: Floats) -> Floats:
    """The detector's input, as (leads, samples, 3).

    The channels are the signal in QRS heights, and the size and the closeness of its match with the
    usual QRS. Each lead is turned so that its QRS points up, which makes polarity irrelevant.
    """
    inputs = np.zeros((len(ecg), INPUT_CHANNELS, ecg.shape[1]), dtype=np.float32)
    for lead, usual, channels in zip(ecg, qrs, inputs, strict=True):
        known = bool(usual.any())
        height_mv = max(float(np.ptp(usual)), _MIN_QRS_MV) if known else guessed_qrs_mv(lead)
        upright = usual - usual[[0, -1]].mean() if known else lead
        polarity = 1 if np.dot(upright, upright * upright) >= 0 else -1
        channels[0] = arcsinh(lead * np.float32(3 * polarity / height_mv))
        if known:
            slope, pattern = slopes(lead)[None], slopes(usual)
            size = max(float(np.linalg.norm(pattern)), 1e-3)
            match = correlated(slope, pattern / size)
            energy = correlated(slope * slope, np.ones(len(pattern)))
            channels[1] = arcsinh(match * np.float32(2 / size))
            channels[2] = 1.5 * match / np.sqrt(energy + np.float32(0.15 * size) ** 2)
    return inputs.swapaxes(1, 2)

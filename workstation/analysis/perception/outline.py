"""Compares QRS shapes. A beat's outline is a short window of the band-passed ECG around it."""

from functools import cache

import numpy as np

from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.windows import (
    between_samples,
    cubic_taps,
    dot,
    energy,
    times,
    total,
    windows_around,
    windows_at,
)
from workstation.arrays import Floats, Integers

BEFORE, AFTER = 12, 15  # samples: 96 ms and 120 ms
LENGTH = BEFORE + 1 + AFTER
SHIFTS = np.arange(-5, 5.5, 0.5)  # shapes are slid by up to 40 ms to find their best match
_SLACK = 7  # room for the largest shift and its interpolation
_NOISE_FRAMES = 10  # 0.64 s to either side of a beat


def sharpened(ecg: Floats) -> Floats:
    """Band-pass the ECG around 20 Hz, which leaves the QRS and little of motion, P or T."""
    pairs = ecg[:, 1:] + ecg[:, :-1]
    sharp = np.zeros_like(ecg)
    sharp[:, 2:-1] = pairs[:, 2:] - np.float32(0.75) * pairs[:, :-2]
    return sharp


def noise_power(sharp: Floats, centres: Floats) -> Floats:
    """(beats, leads): the typical power between the complexes around each beat."""
    frames = sharp.reshape(len(sharp), -1, FRAME)
    power = np.maximum(energy(frames) / FRAME - 0.8 * (total(frames) / FRAME) ** 2, 0)
    around = windows_around(power, centres.astype(np.int64) // FRAME, _NOISE_FRAMES, _NOISE_FRAMES)
    return np.sort(around, axis=2)[..., _NOISE_FRAMES]


def outlines_at(sharp: Floats, centres: Floats | Integers) -> Floats:
    """Each beat's outline, as (beats, leads, samples), with margins for sliding it."""
    return windows_at(sharp, centres, BEFORE + _SLACK, AFTER + _SLACK)


def core(outlines: Floats) -> Floats:
    """The outlines without their margins, and with their mean subtracted."""
    middle = outlines[..., _SLACK:-_SLACK]
    return np.asarray(middle - total(middle)[..., None] / np.float32(LENGTH))


@cache
def _slider() -> Floats:
    """A matrix that gives the core of an outline at every shift."""
    matrix = np.zeros((LENGTH + 2 * _SLACK, len(SHIFTS), LENGTH), dtype=np.float32)
    columns = np.arange(LENGTH)
    for number, shift in enumerate(SHIFTS):
        whole = int(np.floor(-shift))
        for tap, weight in enumerate(cubic_taps(np.array(-shift - whole))):
            matrix[columns + _SLACK + whole + tap - 1, number, columns] = weight
    return np.asarray(matrix - matrix.mean(axis=2, keepdims=True)).reshape(len(matrix), -1)


def distances(outlines: Floats, weights: Floats, models: Floats) -> tuple[Floats, Floats]:
    """The distance from each outline to each model at their best shift, and that shift.

    Both are (outlines, models). A distance is 0 for equal shapes and 1 for unrelated ones; 0.1 is a
    correlation of 0.9, or a size 1.6 times the other's. Adding the shift to a beat's centre aligns
    it with the model.
    """
    count, leads = weights.shape
    by_model = times(models, _slider()).reshape(len(models), leads, len(SHIFTS), LENGTH)
    slid = np.ascontiguousarray(by_model.swapaxes(1, 2)).reshape(-1, leads, LENGTH)
    cores = core(outlines)
    likeness = (cores * weights[..., None]).reshape(count, -1) @ slid.reshape(len(slid), -1).T
    # One product adds the model's power and the outline's own.
    own = dot(weights, energy(cores)) + np.float32(1e-12)
    powers = np.ones((leads + 1, len(slid)), dtype=slid.dtype)
    powers[:leads] = energy(slid).T
    likeness /= np.column_stack([weights, own]) @ powers
    best = likeness.reshape(count, len(models), len(SHIFTS)).argmax(axis=2)
    at = best + np.arange(0, likeness.size, len(SHIFTS)).reshape(best.shape)
    left, peak, right = map(likeness.take, (at - (best > 0), at, at + (best < len(SHIFTS) - 1)))
    between = np.clip((right - left) / (2 * (2 * peak - left - right) + 1e-9), -0.5, 0.5)
    return np.maximum(1 - 2 * peak, 0), SHIFTS[best] + between * (SHIFTS[1] - SHIFTS[0])


def moved(outlines: Floats, shifts: Floats) -> Floats:
    """The outlines as they would be if their centres were `shifts` samples later."""
    whole = np.floor(shifts).astype(np.int64)
    columns = whole[:, None, None] + np.arange(-1, outlines.shape[2] + 2)
    wide = np.take_along_axis(outlines, np.clip(columns, 0, outlines.shape[2] - 1), axis=2)
    return between_samples(wide, shifts - whole)

"""Follows the sinus P wave through time, and says how far each beat's departs from it.

In a long atrial run the commonest P wave is the ectopic one. So there is a second reference: the
P wave of beats that end a long interval, which is the sinus node's.
"""

import numpy as np
from scipy import ndimage

from workstation.analysis.columnwise import on_log_scale, running, stacked
from workstation.analysis.patient.form import likeness, without_line
from workstation.analysis.patient.timing import Timing
from workstation.analysis.perception.shapes import NOISE, P
from workstation.analysis.windows import dot, energy
from workstation.arrays import Floats

_NEAR = 4  # values to leave out: at a fast rate they are the last T wave
_BEATS_FOLLOWED, _BEATS_REMEMBERED = 81, 601


def p_shape_features(shapes: Floats, conducted: Floats, has_p: Floats, timing: Timing) -> Floats:
    """(features, beats). `conducted` and `has_p` weigh each beat as an example, from 0 to 1."""
    noise, alive = shapes[..., NOISE] ** 2, shapes[..., NOISE] >= 0
    long = np.maximum(timing.slow[0], timing.slow[1] - 0.15)
    common = (alive * conducted[:, None]).astype(np.float32)
    late = common * np.clip(1 + (timing.before - long) / 0.12, 0, 1)[:, None]
    plain = late * (has_p[:, None] ** 2 + 0.02).astype(np.float32)
    rise = np.maximum(noise / (np.median(noise, axis=0) + 1e-7), 1)
    features = []
    for first in (P.start, P.start + _NEAR):
        waves = shapes[..., first : P.stop] @ without_line(P.stop - first)
        last = np.concatenate([waves[:1], waves[:-1]])
        remembered = _followed(waves, plain, _BEATS_REMEMBERED, waves.mean(axis=0))
        usual, sinus = (_followed(waves, w, _BEATS_FOLLOWED, remembered) for w in (common, late))
        steps = energy(waves - last)
        scatter = np.column_stack([running(lead, 0.35, _BEATS_FOLLOWED) for lead in steps.T]) / 2
        weight = alive / ((scatter + 1e-5) * rise)
        shares = weight / np.maximum(alive.sum(axis=1, keepdims=True), 1).astype(np.float32)
        differences = (waves - usual, waves - sinus, sinus, usual - sinus, waves - last)
        features += [
            *likeness(waves, usual, weight)[1:],
            *likeness(waves, sinus, weight)[1:],
            *(likeness(a, b, weight)[1] for a, b in ((usual, sinus), (waves, last))),
            likeness(waves, remembered, weight)[1],
            *(_matched(waves, model, weight) for model in (sinus, remembered)),
            *(on_log_scale(dot(shares, energy(each)), 0.3) - 1.5 for each in differences),
        ]
    return stacked(*features)


def _matched(waves: Floats, model: Floats, weight: Floats) -> Floats:
    """(3, beats): how much of the model each wave holds, the odds that it does, and its strength.

    Unlike a correlation, these add up over beats, so they find a P wave that no one beat shows.
    """
    shared, strength = dot(weight, dot(waves, model)), dot(weight, energy(model))
    share = (shared - strength / 2) / (strength + 0.1)
    return stacked(np.arcsinh(3 * share), np.arcsinh(share * strength), on_log_scale(strength, 0.1))


def _followed(waves: Floats, weight: Floats, beats: int, fallback: Floats) -> Floats:
    """The mean wave of each beat's neighbours, and `fallback` where they are few."""

    def others(values: Floats) -> Floats:
        sums = ndimage.uniform_filter1d(values, beats, axis=0, mode="constant") * beats
        return np.asarray(sums - values)

    weight = weight[..., None]
    return np.asarray((others(waves * weight) + fallback) / (np.abs(others(weight)) + 1))

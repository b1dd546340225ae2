"""Turns class probabilities into labels, with the whole recording in view."""

import numpy as np

from workstation.analysis.beats import Beats, Label
from workstation.arrays import Floats, Integers, Mask, Positions

_MIN_PACED_BEATS = 5
_SURELY_PACED = 0.9
_MIN_PROBABILITY = 0.4  # with no class this likely, the beat is unclassified


def labelled(position: Positions, template: Integers, probability: Floats, in_af: Mask) -> Beats:
    """`probability` is (beats, classes), for beats that are real."""
    odds = probability.copy()
    # In atrial fibrillation every interval is irregular, so an early beat is not ectopic.
    odds[in_af, Label.NORMAL] += odds[in_af, Label.SUPRAVENTRICULAR]
    odds[in_af, Label.SUPRAVENTRICULAR] = 0
    # A few stray beats that look paced are no reason to report a pacemaker.
    if np.count_nonzero(odds[:, Label.PACED] > _SURELY_PACED) < _MIN_PACED_BEATS:
        odds[:, Label.PACED] = 0
    real = 1 - odds[:, Label.ARTEFACT]
    odds[:, Label.ARTEFACT] = 0
    odds /= odds.sum(axis=1, keepdims=True) + 1e-12
    label, likeliest = odds.argmax(axis=1), odds.max(axis=1)
    label[likeliest < _MIN_PROBABILITY] = Label.UNCLASSIFIED
    return Beats.at(position, label, template, likeliest * real)

"""Each beat's label, within its rhythm."""

import numpy as np

from workstation.analysis.beats import Label
from workstation.analysis.classes import Origin, Rhythm
from workstation.analysis.patient.origins import UNTOLD, Patient
from workstation.arrays import Floats, Integers, Mask

_ALL_ECTOPIC = (Rhythm.SVT, Rhythm.JUNCTIONAL)
# Where no beat is due at any time, none is early.
_NONE_ECTOPIC = (Rhythm.AF, Rhythm.FLUTTER, Rhythm.COMPLETE_BLOCK)
_SURE_OF_A_RUN = 0.75
# These balance V's misses and false alarms. F is seldom right.
_VENTRICULAR_ODDS, _FUSION_ODDS = 1.5, 0.4
_ECTOPIC = 0.5
_MIN_PROBABILITY = 0.25  # with no origin this likely, the beat is unclassified


def labelled(
    patient: Patient, rhythm: Integers, ectopic: Floats, rhythms: Floats
) -> tuple[Integers, Floats]:
    """The labels and their confidences. `ectopic` and `rhythms` are probabilities."""
    origins = _within_rhythm(patient.origin, rhythms[:, Rhythm.VENTRICULAR])
    origin = (origins * [1, _VENTRICULAR_ODDS, _FUSION_ODDS, 0, 1]).argmax(axis=1)
    confidence = origins[np.arange(len(origin)), origin]
    label = np.array([Label.NORMAL, Label.VENTRICULAR, Label.FUSION, 0, Label.PACED])[origin]

    is_conducted = origin == Origin.CONDUCTED
    in_run, at_random = np.isin(rhythm, _ALL_ECTOPIC), np.isin(rhythm, _NONE_ECTOPIC)
    is_ectopic = in_run | (~at_random & (ectopic > _ECTOPIC))
    label[is_conducted & is_ectopic] = Label.SUPRAVENTRICULAR
    rhythm_probability = rhythms[np.arange(len(rhythm)), rhythm]
    of_timing = np.where(in_run | at_random, rhythm_probability, np.maximum(ectopic, 1 - ectopic))
    is_unsure = confidence < _MIN_PROBABILITY * (1 - patient.origin[:, Origin.FALSE])
    label[is_unsure | patient.may_be_paced] = Label.UNCLASSIFIED
    confidence = np.where(is_conducted, confidence * of_timing, confidence)
    confidence[patient.may_be_paced] = 0.5

    is_told = patient.told != UNTOLD
    label[is_told], confidence[is_told] = patient.told[is_told], 1
    # Three in a row are a rhythm, so a doubtful run must have been decoded as one.
    in_broad_run = (rhythms[:, Rhythm.VENTRICULAR] > 0.5) | (rhythm == Rhythm.COMPLETE_BLOCK)
    for run_label, is_decoded, instead in (
        (Label.SUPRAVENTRICULAR, in_run, Label.NORMAL),
        (Label.VENTRICULAR, in_broad_run, Label.UNCLASSIFIED),
    ):
        label[_weak_links((label == run_label) & ~is_decoded, confidence)] = instead
    return label, confidence


def _within_rhythm(origins: Floats, in_broad_run: Floats) -> Floats:
    """A beat is at least as likely to be ventricular as its rhythm is."""
    conducted, ventricular = origins[:, Origin.CONDUCTED], origins[:, Origin.VENTRICULAR]
    shortfall = (in_broad_run - ventricular).clip(0, conducted)
    moved = origins.copy()
    moved[:, Origin.VENTRICULAR] += shortfall
    moved[:, Origin.CONDUCTED] -= shortfall
    return moved


def _weak_links(in_a_row: Mask, confidence: Floats) -> Mask:
    """The least sure beat of any three in a row, unless all three are sure."""
    breaking = np.zeros(len(in_a_row), dtype=bool)
    for first in np.flatnonzero(in_a_row[:-2] & in_a_row[1:-1] & in_a_row[2:]).tolist():
        three = slice(first, first + 3)
        if not breaking[three].any() and confidence[three].min() < _SURE_OF_A_RUN:
            breaking[first + confidence[three].argmin()] = True
    return breaking

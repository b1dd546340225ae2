"""Settles where each family's beats come from, and which detections are no beats at all."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from workstation.analysis.beats import Label
from workstation.analysis.classes import Origin
from workstation.analysis.columnwise import by_blocks, group_means
from workstation.analysis.models import Model
from workstation.analysis.patient.evidence import FORM_FOR_RHYTHM, Evidence, kin_of
from workstation.analysis.patient.pacing import like_pacing, spiked
from workstation.analysis.patient.timing import REACH
from workstation.analysis.perception.columns import PWaves, SeenBeats
from workstation.analysis.result import Pacemaker
from workstation.arrays import Floats, Integers, Mask

UNTOLD = -1
"""In place of a label, for a beat that the operator has not labelled."""

_ORIGIN_OF_LABEL = {
    Label.NORMAL: Origin.CONDUCTED,
    Label.SUPRAVENTRICULAR: Origin.CONDUCTED,
    Label.VENTRICULAR: Origin.VENTRICULAR,
    Label.FUSION: Origin.FUSION,
    Label.PACED: Origin.PACED,
    Label.ARTEFACT: Origin.FALSE,
}
# Many an odd ventricular beat looks like noise, so it takes this much to drop a detection.
_SURELY_FALSE = 0.8
_FAMILY_VOTE = 1.0
_CONTEXT = REACH + 16


@dataclass(frozen=True)
class Patient:
    """The true beats, and what is known of them."""

    beats: SeenBeats
    told: Integers
    origin: Floats
    """(beats, Origin): probabilities."""
    form: Floats
    """(traits, beats): how the QRS differs from the conducted one."""
    may_be_paced: Mask
    """`origin` has them as paced, but only the operator can say that they are."""


def know_patient(
    model: Model,
    beats: SeenBeats,
    p_waves: PWaves,
    told: Integers,
    pacemaker: Pacemaker,
    workers: int = 1,
) -> Patient:
    """There is at least one beat. `told` holds the operator's label of each."""
    word = np.zeros((len(beats), len(Origin)), dtype=np.float32)
    for label, column in _ORIGIN_OF_LABEL.items():
        word[told == label, column] = 1
    is_told, kin = word.any(axis=1), kin_of(beats)
    if pacemaker is Pacemaker.UNKNOWN and Label.PACED in told:
        pacemaker = Pacemaker.YES
    is_paced = np.where(is_told, word[:, Origin.PACED] > 0, spiked(beats, kin, pacemaker))
    evidence = Evidence(beats, p_waves, is_paced, 2 * word[:, Origin.CONDUCTED] - is_told, workers)

    scores = by_blocks(
        lambda rows: model(*evidence.inputs(rows))[0], len(beats), _CONTEXT, workers
    ).T
    origin = np.pad(softmax(scores, axis=1), ((0, 0), (0, 1)))  # the last column is for pacing
    is_true = (origin[:, Origin.FALSE] < _SURELY_FALSE) | is_paced
    origin = _as_a_family(origin, kin, evidence.typical, word)

    may_be_paced = np.zeros(len(beats), dtype=bool)
    if pacemaker is not Pacemaker.NO:
        may_be_paced = like_pacing(beats, kin, origin[:, Origin.VENTRICULAR]) & ~is_paced & ~is_told
    origin[is_paced | may_be_paced] = np.eye(len(Origin))[Origin.PACED]
    origin[is_told] = word[is_told]
    may_be_paced &= pacemaker is Pacemaker.UNKNOWN
    rows = np.where(told == UNTOLD, is_true, told != Label.ARTEFACT)
    form = evidence.traits[FORM_FOR_RHYTHM][:, rows]
    return Patient(beats[rows], told[rows], origin[rows], form, may_be_paced[rows])


def _as_a_family(origin: Floats, kin: Integers, typical: Floats, word: Floats) -> Floats:
    """Beats of one shape tend to share an origin, and what the operator corrects holds for all."""
    likeliest = origin.argmax(axis=1)
    corrections = word * (word[np.arange(len(word)), likeliest] == 0)[:, None]
    corrections[:, Origin.FALSE] = 0
    vote = _FAMILY_VOTE * np.log(group_means(origin, kin, typical).clip(0.02))
    shift = vote[kin] * typical[:, None] ** 0.25
    shift[:, Origin.FALSE] = shift.max(axis=1)
    voted = softmax(np.log(origin + 1e-4) + shift, axis=1)
    corrected = group_means(corrections, kin, np.ones(len(kin)))[kin] * typical[:, None] ** 0.1
    return np.asarray(voted * (1 - corrected.sum(axis=1, keepdims=True)) + corrected, np.float32)

"""Turns class probabilities into labels, with the whole recording in view."""

import numpy as np
import scipy

from workstation.analysis.beats import NO_SHAPE, Beats, Label
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recording.spans import spans_where

# No beat is labelled paced unless this many are at least `_SURELY_PACED`: a few stray beats that
# look paced are no reason to report a pacemaker.
_MIN_PACED_BEATS = 5
_SURELY_PACED = 0.9
_MIN_PROBABILITY = 0.4  # with no class this likely, the beat is unclassified
# Within a sustained run, S gets at least this share of the probability of N and S together. It
# settles the label, but leaves the confidence short of certain.
_S_IN_SUSTAINED_RUN = 0.8
# The exponent of a template's vote on V, and the factor on V and F at the weak end of a run. In
# cross-validation the two removed a third of the false V beats and couplets.
_SHAPE_VOTE, _DOUBT_AT_END_OF_RUN = 0.3, 0.5
_VENTRICULAR_OR_FUSION = np.array([Label.VENTRICULAR, Label.FUSION])
# The sinus interval is the median of 9 between normal beats, and a beat within 6 % of it is on
# time. A wider tolerance would remove more false S beats, and more true ones with them.
_SINUS_INTERVALS, _PUNCTUAL = 9, 0.06
_CONDUCTED = np.array([Label.NORMAL, Label.SUPRAVENTRICULAR])
# A run of 100 beats is far longer than the classifier's view of some thirty. It is judged by the 20
# beats at either end, where the classifier could see the change of rhythm.
_LASTING_BEATS, _END_BEATS = 100, 20
# By label. In cross-validation these balance V's misses and false alarms; F is seldom right.
_WEIGHTS = np.array([1, 1, 1.6, 0.3, 1, 1, 0], dtype=np.float32)


def in_their_rhythm(probability: Floats, in_run: Mask, in_fibrillation: Mask) -> Floats:
    """Revise the choice between N and S: S within a sustained run, N within AF or flutter.

    The classifier cannot do this, as such a rhythm may outlast a chunk.
    """
    revised = probability.copy()
    normal, early = revised[:, Label.NORMAL], revised[:, Label.SUPRAVENTRICULAR]
    conducted = normal + early
    early[in_run] = np.maximum(early, _S_IN_SUSTAINED_RUN * conducted)[in_run]
    # AF and flutter have no regular rhythm that a beat could be early against.
    early[in_fibrillation] = 0
    normal[:] = conducted - early
    return revised


def without_punctual_ectopy(probability: Floats, position: Positions) -> Floats:
    """Relabel as N the S beats that come at the same rate as the normal beats around them.

    Among the long pauses of frequent ventricular ectopy, sinus rhythm can look like an atrial run.
    """
    label, rr = probability.argmax(axis=1), np.diff(position, prepend=position[:1])
    normal = np.flatnonzero((label[1:] == Label.NORMAL) & (label[:-1] == Label.NORMAL)) + 1
    if len(normal) < _SINUS_INTERVALS:
        return probability
    sinus = np.interp(
        np.arange(len(rr)), normal, scipy.ndimage.median_filter(rr[normal], _SINUS_INTERVALS)
    )
    is_early = label == Label.SUPRAVENTRICULAR
    streak = np.cumsum(~is_early)[is_early]
    ratios = np.bincount(streak, (rr / sinus)[is_early])[streak] / np.bincount(streak)[streak]
    rows = np.flatnonzero(is_early)[np.abs(ratios - 1) < _PUNCTUAL]
    revised = probability.copy()
    revised[np.ix_(rows, _CONDUCTED)] = probability[np.ix_(rows, _CONDUCTED[::-1])]
    return revised


def with_lasting_vt(probability: Floats, in_run: Mask, template: Integers) -> Floats:
    """Relabel a long run as ventricular throughout if it starts or ends as VT.

    In a chunk that holds nothing but VT, the classifier takes that shape for the normal beat.
    """
    revised = probability.copy()
    for run in spans_where(in_run):
        if run.length < _LASTING_BEATS:
            continue
        own = template[run.start : run.stop]
        rows = run.start + np.flatnonzero(own == np.bincount(own).argmax())
        ends = (rows[:_END_BEATS], rows[-_END_BEATS:])
        share = max(revised[end, Label.VENTRICULAR].mean() for end in ends)
        if share > 0.5:
            revised[rows] *= 1 - share
            revised[rows, Label.VENTRICULAR] += share
    return revised


def labelled(position: Positions, template: Integers, probability: Floats) -> Beats:
    """Give each beat its label and confidence. `probability` is (beats, labels)."""
    odds = probability.copy()
    if np.count_nonzero(odds[:, Label.PACED] > _SURELY_PACED) < _MIN_PACED_BEATS:
        odds[:, Label.PACED] = 0
    real = 1 - odds[:, Label.ARTEFACT]
    odds[:, Label.VENTRICULAR] *= _vote_of_shape(odds[:, Label.VENTRICULAR], template)
    odds[np.ix_(_ends_a_run(probability), _VENTRICULAR_OR_FUSION)] *= _DOUBT_AT_END_OF_RUN
    odds *= _WEIGHTS
    odds /= odds.sum(axis=1, keepdims=True) + 1e-12
    label, likeliest = odds.argmax(axis=1), odds.max(axis=1)
    label[likeliest < _MIN_PROBABILITY] = Label.UNCLASSIFIED
    return Beats.at(position, label, template, likeliest * real)


def _vote_of_shape(ventricular: Floats, template: Integers) -> Floats:
    """A factor on each beat's odds of V, from its template: beats of one shape share an origin."""
    means = np.bincount(template, ventricular) / np.maximum(np.bincount(template), 1)
    share = np.clip(means, 0.02, 0.98)
    vote = (share / (1 - share)) ** _SHAPE_VOTE
    vote[NO_SHAPE : NO_SHAPE + 1] = 1
    return np.asarray(vote[template])


def _ends_a_run(probability: Floats) -> Mask:
    """Which beats are the less likely V at an end of a pair or run.

    A V beat distorts its neighbours, which then look ventricular too.
    """
    own = probability[:, Label.VENTRICULAR] + probability[:, Label.FUSION]
    padded = np.pad(own, 1)
    weaker, stronger = (pick(padded[:-2], padded[2:]) for pick in (np.minimum, np.maximum))
    return np.asarray((stronger > np.maximum(own, 0.5)) & (weaker <= 0.5))

"""Chooses one state for every moment: a rhythm of beats, VF, or noise.

Beats and moments of the trace form one sequence, in order of time. A beat scores the rhythms, and
a moment says whether there is any rhythm at all. Each change of state has its cost, so an episode
must gather that much evidence to exist.
"""

from functools import cache

import numpy as np
from scipy import ndimage

from workstation.analysis.classes import Rhythm
from workstation.analysis.decoding.viterbi import likeliest_states
from workstation.analysis.perception.columns import Moments
from workstation.analysis.perception.fibrillation import Trace
from workstation.arrays import Floats, Integers, Mask, nearest_rows

VF, OBSCURED_VF, NOISE = range(len(Rhythm), len(Rhythm) + 3)
"""The states besides the rhythms. VF lasts through noise, as it seldom ends unseen."""

# In log odds, chosen on the patients who are set aside. Leaving a state costs as much as entering.
_EDGE_COST = {
    Rhythm.SINUS: 0.0,
    Rhythm.AF: 5.0,
    Rhythm.FLUTTER: 9.0,
    Rhythm.SVT: 1.5,
    Rhythm.JUNCTIONAL: 6.0,
    Rhythm.SECOND_DEGREE_BLOCK: 0.5,
    Rhythm.COMPLETE_BLOCK: 8.0,
    Rhythm.VENTRICULAR: 0.3,
    Rhythm.PACED: 1.0,
    VF: 8.0,
    OBSCURED_VF: 8.0,
    NOISE: 5.0,
}
_FAVOUR = {
    Rhythm.JUNCTIONAL: -0.7,
    Rhythm.COMPLETE_BLOCK: -0.5,
}
_AF_TO_FLUTTER = 10.0
_COVERED = 0.4
_WORST_SCORE = -9.0  # no one beat can force a change
_NEVER = 1000.0
_BEAT_AGAINST_VF, _BEAT_AGAINST_NOISE = 2.0, 4.0
_DOUBT_OF_VF, _FADING = 2.0, 1 / 32  # per moment; VF fades after some three minutes of noise
_PLAIN, _MOMENTS_AROUND = -0.05, 61


def decoded(
    time_s: Floats, rhythm_scores: Floats, plainness: Floats, moments: Moments
) -> tuple[Integers, Integers]:
    """The state at each beat, and at each moment.

    `rhythm_scores` is (beats, Rhythm) in log probabilities. `plainness` is (2, beats): from 0 to
    1, how far each beat speaks against VF, and against noise.
    """
    trace = moments.log_probability.astype(np.float32).clip(_WORST_SCORE)
    # Far from any doubt, the moments have nothing to add.
    doubted = ndimage.maximum_filter1d(trace[:, Trace.BEATS] < _PLAIN, _MOMENTS_AROUND)
    near_vf = np.zeros(len(time_s), dtype=bool)
    if len(moments):
        may_be_vf = trace[:, Trace.VF] + _DOUBT_OF_VF > trace.max(axis=1)
        near_vf = may_be_vf[nearest_rows(moments.time_s, time_s)]
    of_beats = _of_beats(rhythm_scores, plainness, near_vf)
    scores = np.concatenate([of_beats, _of_moments(trace[doubted])])
    order = np.argsort(np.concatenate([time_s, moments.time_s[doubted]]), kind="stable")
    state = np.zeros(len(order), dtype=np.int8)
    if len(order):
        start = _costs()[Rhythm.SINUS].copy()
        start[:VF] /= 2  # a recording may begin in any rhythm
        state[order] = likeliest_states(scores[order], _costs(), start)
    of_moments = np.zeros(len(moments), dtype=np.int8)
    of_moments[doubted] = state[len(time_s) :]
    return state[: len(time_s)], of_moments


def _of_beats(rhythm_scores: Floats, plainness: Floats, near_vf: Mask) -> Floats:
    scores = np.zeros((len(rhythm_scores), len(_EDGE_COST)), dtype=np.float32)
    scores[:, :VF] = rhythm_scores + [_FAVOUR.get(rhythm, 0) for rhythm in Rhythm]
    # The atria fibrillate on beneath a short ventricular or paced run.
    covered = np.logaddexp(scores[:, Rhythm.VENTRICULAR], scores[:, Rhythm.PACED]) - _COVERED
    for atrial in (Rhythm.AF, Rhythm.FLUTTER):
        scores[:, atrial] = np.logaddexp(scores[:, atrial], covered)
    scores[:, :VF] -= scores[:, :VF].max(axis=1, keepdims=True)
    scores[:, NOISE] = -_BEAT_AGAINST_NOISE * plainness[1]
    # A beat that shows through noise speaks as much against VF beneath that noise.
    against_vf = np.where(near_vf, -_BEAT_AGAINST_VF * plainness[0], scores[:, NOISE])
    scores[:, [VF, OBSCURED_VF]] = against_vf[:, None]
    return scores.clip(_WORST_SCORE)


def _of_moments(trace: Floats) -> Floats:
    scores = np.empty((len(trace), len(_EDGE_COST)), dtype=np.float32)
    organised = np.logaddexp(trace[:, Trace.BEATS], trace[:, Trace.FLAT])
    vf, noise = trace[:, Trace.VF], trace[:, Trace.NOISE]
    scores[:, :VF], scores[:, VF], scores[:, NOISE] = organised[:, None], vf - _DOUBT_OF_VF, noise
    # Obscured VF can bridge and prolong an episode, but gains too little to pay for one's onset.
    rival, lenient = np.maximum(organised, noise), vf + _DOUBT_OF_VF
    scores[:, OBSCURED_VF] = np.maximum(
        np.minimum(np.logaddexp(lenient, noise), rival) - _FADING,
        np.minimum(lenient, rival + _FADING / 2),
    )
    return scores


@cache
def _costs() -> Floats:
    edge = np.array(list(_EDGE_COST.values()))
    cost = edge[:, None] + edge
    cost[Rhythm.AF, Rhythm.FLUTTER] = cost[Rhythm.FLUTTER, Rhythm.AF] = _AF_TO_FLUTTER
    cost[:, OBSCURED_VF] = _NEVER
    cost[VF, OBSCURED_VF] = cost[OBSCURED_VF, VF] = 0
    np.fill_diagonal(cost, 0)
    return np.asarray(cost)

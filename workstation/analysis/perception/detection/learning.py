"""Learns the patient's usual QRS from a chunk, without mistaking P waves for it."""

import numpy as np

from workstation.analysis.network import Network
from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.perception.detection.finding import detections_in, evidence_for
from workstation.analysis.perception.detection.usual_beat import QRS_REACH, usual_qrs
from workstation.analysis.windows import windows_around
from workstation.arrays import Floats, Integers, Mask

_SURE = 0.8  # only detections this likely are learned from, to keep noise out
_BLOCKS, _BLOCK_FRAMES = 8, 112  # the sample to learn from: 8 stretches of 7 s across the chunk
_ENOUGH_BEATS = 20  # with fewer in the sample, the whole chunk is searched
_MIN_FRAMES = 32  # two seconds; less cannot hold the three beats that it takes
# No P wave rises by more from one working sample to the next.
_STEEPEST_P_MV = 0.09
# A wave is taken for a P wave only if the QRS is this many times as steep, so that a small QRS is
# not lost.
_QRS_OVER_P = 2.5


def steepness(waves: Floats) -> Floats:
    """The largest step from one sample to the next, in any lead of (..., leads, samples)."""
    return np.asarray(np.abs(np.diff(waves)).max(axis=(-2, -1)))


def may_be_p_wave(steepest_mv: Floats, qrs_steepest_mv: float = np.inf) -> Mask:
    """Whether a wave is slow enough to be a P wave, by itself and beside the patient's QRS."""
    return steepest_mv < min(_STEEPEST_P_MV, qrs_steepest_mv / _QRS_OVER_P)


def learn_usual_qrs(network: Network, ecg: Floats, dead: Mask) -> Floats:
    """The chunk's commonest QRS, as (leads, samples), from a first search without one."""
    frames = np.flatnonzero(~dead.all(axis=0))
    if len(frames) > 2 * _BLOCKS * _BLOCK_FRAMES:
        starts = np.linspace(0, len(frames) - _BLOCK_FRAMES, _BLOCKS).astype(np.int64)
        sampled = frames[starts[:, None] + np.arange(_BLOCK_FRAMES)].ravel()
        qrs, count = _learn_from(network, ecg, dead, sampled)
        if count >= _ENOUGH_BEATS and not may_be_p_wave(steepness(qrs)):
            return qrs
    return _learn_from(network, ecg, dead, frames)[0]


def _learn_from(network: Network, ecg: Floats, dead: Mask, frames: Integers) -> tuple[Floats, int]:
    unknown = usual_qrs(ecg, frames[:0])
    if len(frames) < _MIN_FRAMES:
        return unknown, 0
    sample, dead = (
        ecg.reshape(len(ecg), -1, FRAME)[:, frames].reshape(len(ecg), -1),
        dead[:, frames],
    )
    found = detections_in(evidence_for(network, sample, unknown, dead))
    found = found[found.probability > _SURE]
    beats = np.round(found.centre).astype(np.int64)
    # In a long ventricular standstill the P waves outnumber the beats.
    steepest = steepness(windows_around(sample, beats, QRS_REACH, QRS_REACH))
    conducted = steepest[~may_be_p_wave(steepest) & (found.traits[:, 0] < 0)]
    if len(conducted) >= _ENOUGH_BEATS // 2:
        beats = beats[~may_be_p_wave(steepest, float(np.median(conducted)))]
    qrs, alive = usual_qrs(sample, beats), ~dead[:, beats // FRAME]
    for lead in np.flatnonzero(~alive.all(axis=1)):
        qrs[lead] = usual_qrs(sample, beats[alive[lead]])[lead]
    return qrs, len(beats)


def borrowed_qrs(learned: list[Floats]) -> dict[int, Floats]:
    """The usual QRS to use in each chunk that learned none, or perhaps learned a P wave.

    It is that of the nearest chunk with a true QRS. The keys are the chunks' numbers.
    """
    steepest = steepness(np.array(learned))
    lenders = np.flatnonzero(~may_be_p_wave(steepest))
    borrowed = {}
    for chunk in np.flatnonzero(may_be_p_wave(steepest)).tolist() if len(lenders) else ():
        lender = lenders[np.abs(lenders - chunk).argmin()]
        if may_be_p_wave(steepest[chunk], steepest[lender]):
            borrowed[chunk] = learned[lender]
    return borrowed

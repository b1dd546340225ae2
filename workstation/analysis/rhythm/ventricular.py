"""Finds ventricular fibrillation and flutter from the waveform alone, as they have no beats."""

from collections.abc import Iterable

import numpy as np
import scipy

from workstation.analysis.episodes import Episode, EpisodeKind
from workstation.analysis.network import shipped_network
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.rhythm.decoding import confidence_of, likeliest_stretches
from workstation.arrays import Floats, Integers
from workstation.recording.spans import Span, inside, merged, without

FRAME = 8  # samples
HALVINGS = 3
STEP = FRAME << HALVINGS  # samples from one output to the next: about half a second
IS_VF, NO_RHYTHM = range(2)
"""The columns of the evidence. `NO_RHYTHM` is high in VF and in noise, but not on a flat line."""

_LEVEL_FRAMES = 47  # three seconds
# Keeps the ripple of a flat line, and atrial waves in a pause, from being magnified into VF.
_MIN_LEVEL_MV = 0.04
# VF starts coarse. Waves under 0.2 mV from peak to peak may prolong an episode but not start one:
# by themselves, they are more often atrial waves that show during a pause.
_MIN_ONSET_RMS_MV = 0.07
# It takes firm evidence to start an episode. It then lasts through noise until a rhythm or a flat
# line is plain, as VF seldom stops during noise. These three were chosen by cross-validation.
_ONSET_LOG_ODDS, _ONSET_COST = 1.0, 10.0
_LASTING_COST = 30.0
_MIN_STEPS = 6  # three seconds; anything shorter is left to be counted as a run of beats
# A recorder that is driven to its limit, as in VF it often is, may store "missing" for a moment.
_MAX_DROPOUT_S = 1.0


def levelled(ecg: Floats) -> Floats:
    """The network's input, as (leads, frames, FRAME): the signal divided by its RMS over 3 s."""
    frames = ecg[:, : ecg.shape[1] // STEP * STEP].reshape(len(ecg), -1, FRAME)
    power = scipy.ndimage.uniform_filter1d(np.einsum("lfs,lfs->lf", frames, frames), _LEVEL_FRAMES)
    level_mv = np.sqrt(np.abs(power) / FRAME + np.float32(_MIN_LEVEL_MV**2))
    return np.asarray(frames / level_mv[..., None], dtype=np.float32)


def vf_evidence(ecg: Floats) -> tuple[Integers, Floats]:
    """The evidence of VF in a conditioned chunk, about twice a second.

    Gives the middle of each step in working samples, and (steps, 2) log odds.
    """
    centres = np.arange(ecg.shape[1] // STEP) * STEP + STEP // 2
    if len(centres) < _MIN_STEPS:
        return centres[:0], np.zeros((0, 2), dtype=np.float32)
    log_odds = shipped_network("ventricular")(levelled(ecg))[0][0]
    steps = ecg[:, : len(centres) * STEP].reshape(len(ecg), -1, STEP)
    fine = np.einsum("lts,lts->lt", steps, steps).max(axis=0) < STEP * _MIN_ONSET_RMS_MV**2
    log_odds[fine, IS_VF] = np.minimum(log_odds[fine, IS_VF], 0)
    return centres, log_odds


def ventricular_episodes(
    position: Integers, log_odds: Floats, sampling_rate_hz: float, gaps: Iterable[Span] = ()
) -> tuple[Episode, ...]:
    """The episodes of VF in a whole recording's evidence. None includes a gap of 1 s or more."""
    breaks = [gap for gap in merged(gaps) if gap.length >= _MAX_DROPOUT_S * sampling_rate_hz]
    evidence = np.where(inside(position, breaks)[:, None], -np.inf, log_odds)
    reach = int(STEP / 2 * sampling_rate_hz / WORKING_RATE_HZ)
    episodes = []
    for rows in likeliest_stretches(evidence[:, NO_RHYTHM], _LASTING_COST):
        within = evidence[rows.start : rows.stop, IS_VF]
        firm = likeliest_stretches(within - _ONSET_LOG_ODDS, _ONSET_COST)
        if any(stretch.length >= _MIN_STEPS for stretch in firm):
            first, last = position[[rows.start, rows.stop - 1]].tolist()
            episodes += [
                Episode(EpisodeKind.VENTRICULAR_FIBRILLATION, span, confidence_of(within))
                for span in without([Span(max(first - reach, 0), last + reach)], breaks)
            ]
    return tuple(episodes)

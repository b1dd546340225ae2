"""Decides which frames of a chunk can be read, and drops the detections that are only noise.

Each limit here trades false beats in noise against true beats lost and time called unreadable.
"""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from workstation.analysis.perception.clusters import Clusters
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.perception.detection.detector import FRAME, Evidence
from workstation.analysis.perception.detection.finding import Detections
from workstation.analysis.perception.detection.usual_beat import QRS_REACH
from workstation.analysis.perception.outline import LENGTH
from workstation.analysis.windows import dot, energy, windows_around
from workstation.arrays import Floats, Mask

_SMOOTHING_FRAMES = 15  # about a second
# Probabilities that noise would hide a QRS. Above the first a lead is unreadable. Only under the
# second can it prove a pause, which needs the stronger evidence.
_HIDDEN, _CLEAR = 0.5, 0.1
_HINT_OF_A_BEAT = 0.15  # too unlikely to count as a beat, but too likely to prove a pause
_BLIND_LEAD_MV = 0.04  # a lead whose QRS is smaller cannot show that a beat is missing
# A lead has come off if its QRS falls to a tenth of its height while another's stays.
_SILENT_POWER = 0.01
_TRUST_FRAMES = 157  # ten seconds, over which the detector's certainty is judged
_MIN_CERTAINTY = 0.35  # about 1 for clear beats, and near 0 where the detector wavers
_DROWNING_POWER = 2  # noise with twice the power of the lead's usual QRS can imitate one
# A beat needs a wave of 8 % of the usual QRS in some lead. That limit is kept within 0.04 to 0.1
# mV, so that neither ripple counts nor a small beat is lost beside a tall QRS.
_MIN_SHARE_OF_QRS, _MIN_WAVE_MV = 0.08, (0.04, 0.1)
# A shape that five beats share within this distance is real, as noise does not repeat itself.
_ALIKE, _MIN_COMPANY = 0.15, 5
# If over 90 % of a chunk's detections have a shape that occurs under three times, those are noise.
# This needs 16 s of signal, so that true beats have had time to repeat.
_MIN_REPEATS, _MAX_SHAPELESS, _FRAMES_TO_REPEAT = 3, 0.9, 250
# A detection is doubted if it is not one of three within 4 s, and has under 12 times the noise's
# power.
_LONELY_S, _MIN_POWER_OVER_NOISE = 4, 12


@dataclass(frozen=True)
class Readability:
    """What each lead of a chunk can show, frame by frame."""

    unreadable: Mask
    """(leads, frames): dead, or too noisy or too faint to show a QRS."""
    quiet: Mask
    """(leads, frames): the lead would surely show a QRS, and there is no hint of one."""


def hidden_by_noise(evidence: Evidence, qrs: Floats, dead: Mask) -> Floats:
    """(leads, frames): the probability that a QRS could not be seen."""
    hidden = scipy.ndimage.uniform_filter1d(evidence.hidden * ~dead, _SMOOTHING_FRAMES, axis=1)
    heights = np.ptp(qrs, axis=1)
    hidden[(heights > 0) & (heights < min(_BLIND_LEAD_MV, heights.max() / 4))] = 1
    return np.where(dead, 1, hidden)


def believable(found: Detections, evidence: Evidence, hidden: Floats) -> Mask:
    """Which detections to keep, by the noise around them.

    Where every lead is noisy, beats count only if the detector is sure of them for seconds on end.
    """
    beat = evidence.by_frame(np.add) / 2
    sure = np.zeros_like(beat)
    frames = found.centre.astype(np.int64) // FRAME
    sure[frames] = found.probability**3
    # A clear beat leaves this much probability in the frames around it.
    expected = scipy.ndimage.uniform_filter1d(beat, _TRUST_FRAMES) / 1.7
    certainty = scipy.ndimage.uniform_filter1d(sure, _TRUST_FRAMES) / (
        expected + 0.5 / _TRUST_FRAMES
    )
    return np.asarray(((hidden.min(axis=0) < _HIDDEN) | (certainty > _MIN_CERTAINTY))[frames])


def guesses(clusters: Clusters, hidden: Floats) -> Mask:
    """Which detections to drop: of a rare shape, and either deep in noise or faint and alone."""
    is_member = clusters.own_distance < _ALIKE
    company = np.bincount(clusters.nearest, is_member)[clusters.nearest] * is_member
    power, noise = energy(clusters.qrs) / LENGTH, clusters.noise
    frames = np.clip(clusters.centre.astype(np.int64) // FRAME, 0, hidden.shape[1] - 1)
    # A large, fast VT has as much power between its peaks; `hidden` tells it from noise.
    is_loud = (noise > _DROWNING_POWER * np.median(power, axis=0)) & (hidden[:, frames].T > _HIDDEN)
    is_drowned = np.all(is_loud | (clusters.weight == 0), axis=1)
    is_faint = dot(clusters.weight, power) < _MIN_POWER_OVER_NOISE * dot(clusters.weight, noise)
    is_doubtful = (company < _MIN_COMPANY) & (is_drowned | (is_faint & _alone(clusters.centre)))
    # True beats repeat their shape. Where hardly any detection does, the odd ones are artefact.
    is_shapeless = company < _MIN_REPEATS
    if is_shapeless.mean() > _MAX_SHAPELESS and hidden.shape[1] > _FRAMES_TO_REPEAT:
        is_doubtful |= is_shapeless
    return np.asarray(is_doubtful)


def _alone(centre: Floats) -> Mask:
    """Which detections are not one of three within `_LONELY_S`."""
    padded = np.concatenate([[-np.inf] * 2, centre, [np.inf] * 2])
    spans = sliding_window_view(padded[2:] - padded[:-2], 3)
    return np.asarray(spans.min(axis=1) > _LONELY_S * WORKING_RATE_HZ)


def unseen(ecg: Floats, found: Detections, qrs: Floats) -> Mask:
    """Which detections have no visible wave in any lead.

    The detector has learned rhythm, and may report a beat merely because one is due.
    """
    windows = windows_around(ecg, np.round(found.centre).astype(np.int64), QRS_REACH, QRS_REACH)
    least_mv = np.clip(_MIN_SHARE_OF_QRS * np.ptp(qrs, axis=1), *_MIN_WAVE_MV)
    return np.asarray(np.all(np.ptp(windows, axis=2) < least_mv, axis=1))


def readability(evidence: Evidence, hidden: Floats, clusters: Clusters | None) -> Readability:
    """Judge each lead in each frame, from the noise and from the beats that were found."""
    if clusters is not None:
        hidden = np.where(_silent(clusters, hidden.shape[1]), 1, hidden)
    hints = evidence.by_frame(np.maximum) > _HINT_OF_A_BEAT
    return Readability(hidden > _HIDDEN, (hidden < _CLEAR) & ~hints)


def _silent(clusters: Clusters, frames: int) -> Mask:
    """(leads, frames): a lead that has stopped showing the beats that the others show."""
    power = energy(clusters.qrs)
    share = scipy.ndimage.median_filter(
        power / (np.quantile(power, 0.75, axis=0) + 1e-9), size=(5, 1)
    )
    silent = share < _SILENT_POWER * share.max(axis=1, keepdims=True)
    if not silent.any():
        return np.zeros((power.shape[1], frames), dtype=bool)
    following = np.searchsorted(clusters.centre, np.arange(frames) * FRAME)
    before, after = (silent[np.clip(following + step, 0, len(silent) - 1)] for step in (-1, 0))
    return np.asarray((before | after).T)

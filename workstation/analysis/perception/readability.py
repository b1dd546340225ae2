"""Which frames of a chunk can be read, and which detections to believe where none can."""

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
_HIDDEN, _CLEAR = 0.5, 0.1
_HINT_OF_A_BEAT = 0.15
_BLIND_LEAD_MV = 0.04  # a smaller QRS proves nothing by its absence
_SILENT_POWER = 0.01  # of the lead's usual QRS
_TRUST_FRAMES = 157  # ten seconds
_MIN_CERTAINTY = 0.35
_DROWNING_POWER = 2  # of the lead's usual QRS
_MIN_SHARE_OF_QRS, _MIN_WAVE_MV = 0.08, (0.04, 0.1)
_ALIKE, _MIN_COMPANY = 0.15, 5
_MIN_REPEATS, _MAX_SHAPELESS, _FRAMES_TO_REPEAT = 3, 0.9, 250
_LONELY_S, _MIN_POWER_OVER_NOISE = 4, 12


@dataclass(frozen=True)
class Readability:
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
    """Where every lead is noisy, beats count only if the detector is decided for seconds on end."""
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
    """Detections that share no shape with others, and are drowned in noise or faint and alone."""
    is_member = clusters.own_distance < _ALIKE
    company = np.bincount(clusters.nearest, is_member)[clusters.nearest] * is_member
    power, noise = energy(clusters.qrs) / LENGTH, clusters.noise
    frames = np.clip(clusters.centre.astype(np.int64) // FRAME, 0, hidden.shape[1] - 1)
    # A large, fast VT has as much power between its peaks; `hidden` tells it from noise.
    is_loud = (noise > _DROWNING_POWER * np.median(power, axis=0)) & (hidden[:, frames].T > _HIDDEN)
    is_drowned = np.all(is_loud | (clusters.weight == 0), axis=1)
    is_faint = dot(clusters.weight, power) < _MIN_POWER_OVER_NOISE * dot(clusters.weight, noise)
    is_doubtful = (company < _MIN_COMPANY) & (is_drowned | (is_faint & _alone(clusters.centre)))
    # A heart repeats itself. Where next to nothing does, the rest is artefact, however sharp.
    is_shapeless = company < _MIN_REPEATS
    if is_shapeless.mean() > _MAX_SHAPELESS and hidden.shape[1] > _FRAMES_TO_REPEAT:
        is_doubtful |= is_shapeless
    return np.asarray(is_doubtful)


def _alone(centre: Floats) -> Mask:
    """Not one of three detections close together."""
    padded = np.concatenate([[-np.inf] * 2, centre, [np.inf] * 2])
    spans = sliding_window_view(padded[2:] - padded[:-2], 3)
    return np.asarray(spans.min(axis=1) > _LONELY_S * WORKING_RATE_HZ)


def unseen(ecg: Floats, found: Detections, qrs: Floats) -> Mask:
    """The detector knows rhythm, and may expect a beat where no lead shows any wave."""
    windows = windows_around(ecg, np.round(found.centre).astype(np.int64), QRS_REACH, QRS_REACH)
    least_mv = np.clip(_MIN_SHARE_OF_QRS * np.ptp(qrs, axis=1), *_MIN_WAVE_MV)
    return np.asarray(np.all(np.ptp(windows, axis=2) < least_mv, axis=1))


def readability(evidence: Evidence, hidden: Floats, clusters: Clusters | None) -> Readability:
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

"""Which frames of a chunk can be read, and which detections to believe where none can."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from workstation.analysis.detection.detector import FRAME, Evidence
from workstation.analysis.detection.finding import Detections
from workstation.analysis.shapes.clusters import Clusters
from workstation.analysis.shapes.outline import core
from workstation.analysis.windows import energy
from workstation.arrays import Floats, Mask

_SMOOTHING_FRAMES = 15  # about a second
_HIDDEN, _CLEAR = 0.5, 0.1
_HINT_OF_A_BEAT = 0.15
_BLIND_LEAD_MV = 0.04  # a smaller QRS proves nothing by its absence
_SILENT_POWER = 0.01  # of the lead's usual QRS
_TRUST_FRAMES = 63  # four seconds
_MIN_CERTAINTY = 0.6


@dataclass(frozen=True)
class Readability:
    unreadable: Mask
    """(leads, frames): dead, or too noisy or too faint to show a QRS."""
    quiet: Mask
    """(frames,): some lead would surely show a QRS, and there is no hint of one."""


def hidden_by_noise(evidence: Evidence, qrs: Floats, dead: Mask) -> Floats:
    """(leads, frames): the probability that a QRS could not be seen."""
    hidden = ndimage.uniform_filter1d(evidence.hidden * ~dead, _SMOOTHING_FRAMES, axis=1)
    heights = np.ptp(qrs, axis=1)
    hidden[(heights > 0) & (heights < min(_BLIND_LEAD_MV, heights.max() / 4))] = 1
    return np.where(dead, 1, hidden)


def believable(found: Detections, evidence: Evidence, hidden: Floats) -> Mask:
    """Where every lead is noisy, beats count only if the detector is decided for seconds on end."""
    beat = evidence.beat.reshape(hidden.shape[1], -1).mean(axis=1)
    sure = np.zeros_like(beat)
    frames = found.centre.astype(np.int64) // FRAME
    sure[frames] = found.probability**3
    # A clear beat leaves this much probability in the frames around it.
    expected = ndimage.uniform_filter1d(beat, _TRUST_FRAMES) / 1.7
    certainty = ndimage.uniform_filter1d(sure, _TRUST_FRAMES) / (expected + 0.5 / _TRUST_FRAMES)
    return np.asarray(((hidden.min(axis=0) < _HIDDEN) | (certainty > _MIN_CERTAINTY))[frames])


def readability(evidence: Evidence, hidden: Floats, clusters: Clusters | None) -> Readability:
    if clusters is not None:
        hidden = np.where(_silent(clusters, hidden.shape[1]), 1, hidden)
    hints = evidence.beat.reshape(hidden.shape[1], -1).max(axis=1) > _HINT_OF_A_BEAT
    return Readability(hidden > _HIDDEN, (hidden.min(axis=0) < _CLEAR) & ~hints)


def _silent(clusters: Clusters, frames: int) -> Mask:
    """(leads, frames): a lead that has stopped showing the beats that the others show."""
    power = energy(core(clusters.outline))
    share = ndimage.median_filter(power / (np.quantile(power, 0.75, axis=0) + 1e-9), size=(5, 1))
    silent = share < _SILENT_POWER * share.max(axis=1, keepdims=True)
    following = np.searchsorted(clusters.centre, np.arange(frames) * FRAME)
    before, after = (silent[np.clip(following + step, 0, len(silent) - 1)] for step in (-1, 0))
    return np.asarray((before | after).T)

"""Turns the detector's evidence into a list of beats."""

from dataclasses import dataclass

import numpy as np
import scipy

from workstation.analysis.network import Network
from workstation.analysis.perception.detection.detector import FRAME, STEP, Evidence, weigh_evidence
from workstation.analysis.perception.detection.usual_beat import relative_to_qrs
from workstation.arrays import Floats, Integers, Mask

# Under a half, as later steps can drop a false detection but cannot find a missed beat.
MIN_PROBABILITY = 0.35
_REFRACTORY_STEPS = 5  # 160 ms, which leaves room for jitter at 300 bpm


@dataclass(frozen=True)
class Detections:
    """Possible beats, as columns in order of time."""

    centre: Floats
    """In working samples."""
    probability: Floats
    traits: Floats
    """(beats, 2): log odds that the beat is ventricular, and that it is paced."""

    def __len__(self) -> int:
        return len(self.centre)

    def __getitem__(self, rows: Mask | Integers) -> "Detections":
        return Detections(self.centre[rows], self.probability[rows], self.traits[rows])


def evidence_for(network: Network, ecg: Floats, qrs: Floats, dead: Mask) -> Evidence:
    """Run the detector on the ECG, relative to the usual `qrs`. Dead signal holds no beat."""
    evidence = weigh_evidence(network, relative_to_qrs(ecg, qrs), dead)
    evidence.beat.reshape(-1, FRAME // STEP)[dead.all(axis=0)] = 0
    return evidence


def detections_in(evidence: Evidence) -> Detections:
    """The peaks of the probability of a beat, each placed between the detector's steps."""
    smooth = scipy.ndimage.correlate1d(evidence.beat, [0.3, 0.4, 0.3], mode="constant")
    peaks = _peaks(smooth)
    peaks = peaks[evidence.beat[peaks] > MIN_PROBABILITY]
    around = np.clip(peaks[:, None] + np.arange(-2, 3), 0, len(smooth) - 1)
    weights = evidence.beat[around] ** 2
    weights /= weights.sum(axis=1, keepdims=True)
    return Detections(
        (weights * around).sum(axis=1) * STEP + (STEP - 1) / 2,
        evidence.beat[around[:, 1:-1]].max(axis=1),
        np.einsum("bs,bst->bt", weights, evidence.traits[around]),
    )


def _peaks(values: Floats) -> Integers:
    """The local maxima. Of two within the refractory time, only the higher is kept."""
    inner = values[1:-1]
    peaks = 1 + np.flatnonzero(
        (inner > values[:-2]) & (inner >= values[2:]) & (inner >= MIN_PROBABILITY / 2)
    )
    close = np.flatnonzero(np.diff(peaks) < _REFRACTORY_STEPS)
    contested = peaks[np.union1d(close, close + 1)]
    is_peak = np.zeros(len(values), dtype=bool)
    is_peak[peaks] = True
    for peak in contested[np.argsort(-values[contested], kind="stable")].tolist():
        if is_peak[peak]:
            is_peak[max(peak - _REFRACTORY_STEPS + 1, 0) : peak + _REFRACTORY_STEPS] = False
            is_peak[peak] = True
    return np.flatnonzero(is_peak)

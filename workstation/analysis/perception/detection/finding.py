"""Turns the detector's evidence into a list of beats."""

from dataclasses import dataclass, replace

import numpy as np
import scipy

from workstation.analysis.network import Network
from workstation.analysis.perception.detection.detector import FRAME, STEP, Evidence, weigh_evidence
from workstation.analysis.perception.detection.usual_beat import relative_to_qrs
from workstation.arrays import Floats, Integers, Mask

MIN_PROBABILITY = 0.35
_REFRACTORY_STEPS = 5  # 160 ms, which leaves room for jitter at 300 bpm


@dataclass(frozen=True)
class Detections:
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
    evidence = weigh_evidence(network, relative_to_qrs(ecg, qrs), dead)
    return replace(evidence, beat=evidence.beat * np.repeat(~dead.all(axis=0), FRAME // STEP))


def detections_in(evidence: Evidence) -> Detections:
    smooth = scipy.ndimage.correlate1d(evidence.beat, [0.3, 0.4, 0.3], mode="constant")
    peaks, _ = scipy.signal.find_peaks(smooth, MIN_PROBABILITY / 2, distance=_REFRACTORY_STEPS)
    peaks = peaks[evidence.beat[peaks] > MIN_PROBABILITY]
    around = np.clip(peaks[:, None] + np.arange(-2, 3), 0, len(smooth) - 1)
    weights = evidence.beat[around] ** 2
    weights /= weights.sum(axis=1, keepdims=True)
    return Detections(
        (weights * around).sum(axis=1) * STEP + (STEP - 1) / 2,
        evidence.beat[around[:, 1:-1]].max(axis=1),
        np.einsum("bs,bst->bt", weights, evidence.traits[around]),
    )

"""From one chunk of conditioned ECG to its beats, described for the classifier."""

from dataclasses import dataclass

import numpy as np

from workstation.analysis.labelling.features import beat_features
from workstation.analysis.network import Network
from workstation.analysis.perception.clusters import Clusters, cluster_beats
from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.perception.detection.finding import detections_in, evidence_for
from workstation.analysis.perception.readability import (
    Readability,
    believable,
    guesses,
    hidden_by_noise,
    readability,
    unseen,
)
from workstation.arrays import Floats, Integers, Mask

MIN_INTERVAL = 19  # working samples: 152 ms
_BREAK_FRAMES = 24  # a second and a half


@dataclass(frozen=True)
class SeenBeats:
    clusters: Clusters
    features: Floats


def perceive(
    detector: Network, ecg: Floats, dead: Mask, qrs: Floats
) -> tuple[SeenBeats | None, Readability]:
    """`ecg` is a whole number of frames, and `dead` is (leads, frames)."""
    evidence = evidence_for(detector, ecg, qrs, dead)
    hidden = hidden_by_noise(evidence, qrs, dead)
    found = detections_in(evidence)
    found = found[believable(found, evidence, hidden) & ~unseen(ecg, found, qrs)]
    if not len(found):
        return None, readability(evidence, hidden, None)
    clusters = cluster_beats(ecg, found.centre, dead)
    kept = spaced(clusters.centre, found.probability, MIN_INTERVAL)
    kept = kept[~guesses(clusters, hidden)[kept]]
    if not len(kept):
        return None, readability(evidence, hidden, None)
    found, clusters = found[kept], clusters[kept]
    quality = readability(evidence, hidden, clusters)
    frames = np.clip(clusters.centre.astype(np.int64) // FRAME, 0, dead.shape[1] - 1)
    dead_since, unreadable_since = (
        np.diff(np.cumsum(mask.all(axis=0))[frames], prepend=0)
        for mask in (dead, quality.unreadable)
    )
    follows_break = (dead_since > 0) | (unreadable_since > _BREAK_FRAMES)
    return SeenBeats(clusters, beat_features(ecg, found, clusters, follows_break)), quality


def spaced(centre: Floats, strength: Floats, min_interval: float) -> Integers:
    """The rows that remain when, of two detections of one QRS, the weaker goes."""
    kept = np.arange(len(centre))
    while (close := np.flatnonzero(np.diff(centre[kept]) < min_interval)).size:
        kept = np.delete(kept, close + (strength[kept[close + 1]] <= strength[kept[close]]))
    return kept

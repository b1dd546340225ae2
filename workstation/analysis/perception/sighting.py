"""Finds and clusters the beats of one conditioned chunk, and computes their features."""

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

# Working samples: 152 ms. Detections closer than this are of one QRS, even at 300 bpm.
MIN_INTERVAL = 19
# A second and a half. An interval with more unreadable time may have lost a beat, and is not
# trusted.
_BREAK_FRAMES = 24


@dataclass(frozen=True)
class SeenBeats:
    """A chunk's beats, with the classifier's input for each."""

    clusters: Clusters
    features: Floats


def perceive(
    detector: Network, ecg: Floats, dead: Mask, qrs: Floats
) -> tuple[SeenBeats | None, Readability]:
    """The chunk's beats, or None if it has none, and where it can be read.

    `ecg` is a whole number of frames, `dead` is (leads, frames), and `qrs` is the usual QRS.
    """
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
    """The rows to keep: of two detections within `min_interval`, the weaker is dropped."""
    kept = np.arange(len(centre))
    while (close := np.flatnonzero(np.diff(centre[kept]) < min_interval)).size:
        kept = np.delete(kept, close + (strength[kept[close + 1]] <= strength[kept[close]]))
    return kept

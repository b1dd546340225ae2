"""Computes the classifier's input for each beat.

The shipped classifier was trained on exactly these features, so a change of any constant here or in
`form`, `p_wave` or `timing` means training it again.
"""

import numpy as np
import scipy

from workstation.analysis.labelling.form import form_features, on_log_scale
from workstation.analysis.labelling.p_wave import p_wave_features
from workstation.analysis.labelling.timing import timing_of
from workstation.analysis.perception.clusters import Clusters
from workstation.analysis.perception.detection.finding import Detections
from workstation.arrays import Floats, Mask

# A beat this far from its cluster's mean counts about a third as an example of that cluster.
_TYPICAL_DISTANCE = 0.15
_EARLY = np.log(0.87)  # a beat over 13 % early has less say in which shape is the normal one


def beat_features(
    ecg: Floats, found: Detections, clusters: Clusters, follows_break: Mask
) -> Floats:
    """The classifier's input, as (beats, features), each roughly within ±3."""
    timing = timing_of(clusters.centre, follows_break)
    nearest, count = clusters.nearest, len(clusters.model)
    typical = np.exp(-((clusters.own_distance / _TYPICAL_DISTANCE) ** 2)) + 1e-3
    conducted = 1 - scipy.special.expit(found.traits[:, 0])
    # The normal shape need not be the commonest: it is the one that is on time and looks conducted.
    votes = typical * (conducted**2 + 0.01) * np.where(timing.prematurity < _EARLY, 0.2, 1)
    support = np.bincount(nearest, votes, count)
    normal = int(support.argmax())
    sizes = np.bincount(nearest, typical, count)
    also_normal = (support > 0.6 * sizes) & (sizes > 0.03 * sizes.sum())
    also_normal[normal] = True

    p_shared, p_own = p_wave_features(
        ecg, clusters, conducted * (typical + 0.05) * (0.1 + also_normal[nearest]), timing.lateness
    )
    shared = np.column_stack(
        [
            np.clip(found.traits, -10, 10) / 4,
            scipy.special.logit(np.clip(found.probability, 0.01, 0.999)) / 3 - 1,
            form_features(ecg, clusters, normal, typical * (nearest == normal)),
            on_log_scale(clusters.own_distance),
            on_log_scale(clusters.distance[:, also_normal].min(axis=1)),
            timing.shared,
            p_shared,
        ]
    ).astype(np.float32)
    means = clusters.mean_of(shared, typical)
    of_normal = np.broadcast_to(means[normal, [0, 1, -1]], (len(nearest), 3))
    abundance = [on_log_scale(sizes / sizes.sum(), 0.002), np.log(sizes + 0.5) / 3]
    columns = [shared, means[nearest], of_normal, np.column_stack(abundance)[nearest]]
    features = np.column_stack([*columns, timing.own, p_own]).astype(np.float32)
    return np.clip(features, -5, 5)

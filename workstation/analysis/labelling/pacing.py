"""Where the sampling shows a pacemaker's spikes, they outweigh the classifier's opinion."""

import numpy as np

from workstation.analysis.beats import Label
from workstation.arrays import Floats, Integers

# From a ventricular stimulus to the middle of its QRS. An atrial one comes earlier.
_LATENCY_S = (0.025, 0.16)
_MIN_STIMULATED = 3
_SURE = 0.98


def with_spikes(probability: Floats, beat_s: Floats, spike_s: Floats, cluster: Integers) -> Floats:
    """A beat is paced if a spike leads it, as one does most beats of its shape."""
    latest, earliest = (np.searchsorted(spike_s, beat_s - latency) for latency in _LATENCY_S)
    stimulated = latest > earliest
    counts = np.bincount(cluster, stimulated)
    is_paced = (counts >= _MIN_STIMULATED) & (counts > np.bincount(cluster) / 2)
    paced = stimulated & is_paced[cluster]
    probability[paced] *= 1 - _SURE
    probability[paced, Label.PACED] += _SURE
    return probability

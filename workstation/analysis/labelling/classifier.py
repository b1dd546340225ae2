"""The network that reads a sequence of beats and gives each one's class."""

import numpy as np

from workstation.analysis.beats import Label
from workstation.analysis.network import Network, rectified, softmax
from workstation.arrays import Floats

CLASSES = len(Label)
"""In the order of `Label`; artefact stands for a false detection."""
DILATIONS = (1, 2, 4, 8, 1)


def class_probabilities(network: Network, features: Floats) -> Floats:
    """(beats, classes): the mean opinion of the members, which differ only in their seeds."""
    members = sorted({name.split(".")[0] for name in network.arrays})
    scores = [_scores(network, member, features) for member in members]
    return softmax(np.mean(scores, axis=0), axis=1)


def _scores(network: Network, member: str, features: Floats) -> Floats:
    state = network.dense(f"{member}.merge", rectified(network.dense(f"{member}.stem", features)))
    for number, dilation in enumerate(DILATIONS):
        state += network.convolved(f"{member}.context.{number}", state, dilation)
    return network.dense(f"{member}.output", state)

"""The network that says, every 32 ms, how likely a beat is.

Every lead passes through the same layers. The leads are then merged, moment by moment, with
weights that follow their quality, so their number and order do not matter.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import expit

from workstation.analysis.network import Network, rectified, softmax
from workstation.arrays import Floats, Mask

STEP = 4  # samples from one output to the next
FRAME = 2 * STEP  # samples from one frame of the deeper layers to the next
STEM_SAMPLES = 3 * STEP
LEAD_DILATIONS = (2, 6)
JOINT_DILATIONS = (1, 3, 9, 20, 2)
TRAITS = 2

_SHUT = 50  # in log odds


@dataclass(frozen=True)
class Evidence:
    beat: Floats
    """(steps,): the probability that a QRS is centred near this step."""
    traits: Floats
    """(steps, 2): log odds that such a beat is ventricular, and that it is paced."""
    hidden: Floats
    """(leads, frames): the probability that noise would hide a QRS in this lead."""


def weigh_evidence(network: Network, inputs: Floats, dead: Mask) -> Evidence:
    """Run the network on (leads, samples, channels), leaving out the (leads, frames) `dead`."""
    padded = np.pad(inputs, ((0, 0), (STEP, STEP), (0, 0))).reshape(len(inputs), -1)
    channels = inputs.shape[2]
    patches = sliding_window_view(padded, STEM_SAMPLES * channels, axis=1)[:, :: STEP * channels]
    leads = rectified(network.dense("stem", np.ascontiguousarray(patches)))
    leads += network.convolved("fine", leads)
    leads = network.convolved("coarse", leads, stride=2)
    for number, dilation in enumerate(LEAD_DILATIONS):
        leads += network.convolved(f"lead.{number}", leads, dilation)
    hidden = expit(network.dense("hidden", leads)[..., 0])

    if len(leads) > 1:
        gate = network.dense("gate", leads)
        gate[dead] -= _SHUT
        leads *= softmax(gate, axis=0)
    joint = network.dense("merge", leads.sum(axis=0))
    for number, dilation in enumerate(JOINT_DILATIONS):
        joint += network.convolved(f"joint.{number}", joint, dilation)
    outputs = network.dense("output", joint).reshape(-1, 1 + TRAITS)
    return Evidence(expit(outputs[:, 0]), outputs[:, 1:], hidden)

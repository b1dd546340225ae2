"""Runs the network that gives the probability of a beat every 32 ms.

Every lead passes through the same layers. The leads are then merged, moment by moment, with weights
that follow their quality, so their number and order do not matter.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from workstation.analysis.network import Network
from workstation.arrays import Floats, Mask

STEP = 4  # samples from one output to the next
FRAME = 2 * STEP  # samples from one frame of the deeper layers to the next
TRAITS = 2  # outputs besides the beat itself: ventricular, and paced

_REACH_FRAMES = 48  # no output depends on anything further away
_LEAD_FRAMES_AT_ONCE = 24_000  # few enough for the layers to stay in the processor's cache


@dataclass(frozen=True)
class Evidence:
    """The detector's outputs for one chunk."""

    beat: Floats
    """(steps,): the probability that a QRS is centred near this step."""
    traits: Floats
    """(steps, 2): log odds that such a beat is ventricular, and that it is paced."""
    hidden: Floats
    """(leads, frames): the probability that noise would hide a QRS in this lead."""

    def by_frame(self, join: np.ufunc) -> Floats:
        """The probability of a beat in each frame: `join` of the frame's two steps."""
        return np.asarray(join(self.beat[::2], self.beat[1::2]))


def weigh_evidence(network: Network, inputs: Floats, dead: Mask) -> Evidence:
    """Run the network on (leads, samples, channels). It ignores the (leads, frames) in `dead`."""
    alive = (~dead | dead.all(axis=0))[..., None]
    frames, tile = dead.shape[1], _LEAD_FRAMES_AT_ONCE // len(dead)
    beats = np.empty((frames, FRAME // STEP * (1 + TRAITS)), dtype=np.float32)
    hidden = np.empty(dead.shape, dtype=np.float32)
    for start in range(0, frames, tile):
        first, stop = max(start - _REACH_FRAMES, 0), start + tile + _REACH_FRAMES
        joint, by_lead = network(inputs[:, first * FRAME : stop * FRAME], alive[:, first:stop])
        own, kept = (slice(at, at + tile) for at in (start, start - first))
        beats[own], hidden[:, own] = joint[0, kept], by_lead[:, kept, 0]
    outputs = beats.reshape(-1, 1 + TRAITS)
    return Evidence(scipy.special.expit(outputs[:, 0]), outputs[:, 1:], scipy.special.expit(hidden))

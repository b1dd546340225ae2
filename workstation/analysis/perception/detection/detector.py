"""The network that says, every 32 ms, how likely a beat is.

Every lead passes through the same layers. The leads are then merged, moment by moment, with
weights that follow their quality, so their number and order do not matter.
"""

from dataclasses import dataclass

from scipy.special import expit

from workstation.analysis.models import Model
from workstation.arrays import Floats, Mask

STEP = 4  # samples from one output to the next
FRAME = 2 * STEP  # samples from one frame of the deeper layers to the next
TRAITS = 2


@dataclass(frozen=True)
class Evidence:
    beat: Floats
    """(steps,): the probability that a QRS is centred near this step."""
    traits: Floats
    """(steps, 2): log odds that such a beat is ventricular, and that it is paced."""
    hidden: Floats
    """(leads, frames): the probability that noise would hide a QRS in this lead."""


def weigh_evidence(model: Model, inputs: Floats, dead: Mask) -> Evidence:
    """Run the network on (leads, samples, channels), leaving out the (leads, frames) `dead`."""
    beat, traits, hidden = model(inputs, ~dead)
    return Evidence(expit(beat), traits, expit(hidden))

"""Evaluates the small trained networks, which ship as plain arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from workstation.arrays import Floats
from workstation.bundled import resource_path


@dataclass(frozen=True)
class Network:
    """Layers by name. Inputs are (..., time, channels)."""

    arrays: Mapping[str, Floats]

    def dense(self, name: str, inputs: Floats) -> Floats:
        outputs: Floats = inputs @ self.arrays[f"{name}.weight"]
        outputs += self.arrays[f"{name}.bias"]
        return outputs

    def convolved(self, name: str, inputs: Floats, dilation: int = 1, stride: int = 1) -> Floats:
        """A rectified convolution over three taps, with zeros beyond either end."""
        earlier, present, later = self.arrays[f"{name}.weight"].reshape(3, inputs.shape[-1], -1)
        outputs: Floats = inputs[..., ::stride, :] @ present
        first = -(-dilation // stride)  # the first output that has an earlier input
        behind = inputs[..., first * stride - dilation : -dilation : stride, :] @ earlier
        ahead = inputs[..., dilation::stride, :] @ later
        outputs[..., first:, :] += behind
        outputs[..., : ahead.shape[-2], :] += ahead
        outputs += self.arrays[f"{name}.bias"]
        return rectified(outputs)


def rectified(values: Floats) -> Floats:
    """Zero the negative values, in place."""
    return values.clip(0, np.inf, out=values)  # three times as fast as `maximum`


def softmax(scores: Floats, axis: int) -> Floats:
    weights: Floats = np.exp(scores - scores.max(axis=axis, keepdims=True))
    weights /= weights.sum(axis=axis, keepdims=True)
    return weights


@cache
def shipped_network(name: str) -> Network:
    with np.load(resource_path("models", f"{name}.npz")) as stored:
        return Network({key: stored[key].astype(np.float32) for key in stored.files})

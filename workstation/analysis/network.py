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
        channels = inputs.shape[-1]
        taps = np.empty((*inputs.shape[:-1], 3 * channels), dtype=np.float32)
        taps[..., :dilation, :channels] = 0
        taps[..., dilation:, :channels] = inputs[..., :-dilation, :]
        taps[..., channels:-channels] = inputs
        taps[..., :-dilation, -channels:] = inputs[..., dilation:, :]
        taps[..., -dilation:, -channels:] = 0
        return rectified(self.dense(name, taps[..., ::stride, :]))


def rectified(values: Floats) -> Floats:
    """Zero the negative values, in place."""
    return np.maximum(values, 0, out=values)


def softmax(scores: Floats, axis: int) -> Floats:
    weights: Floats = np.exp(scores - scores.max(axis=axis, keepdims=True))
    weights /= weights.sum(axis=axis, keepdims=True)
    return weights


@cache
def shipped_network(name: str) -> Network:
    with np.load(resource_path("models", f"{name}.npz")) as stored:
        return Network({key: stored[key].astype(np.float32) for key in stored.files})

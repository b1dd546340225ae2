"""Evaluates the small trained networks, which ship as plain arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from workstation.arrays import Floats
from workstation.bundled import resource_path

_ROWS = 256


@dataclass(frozen=True)
class Network:
    """Layers by name. Inputs are (..., time, channels)."""

    arrays: Mapping[str, Floats]

    def dense(self, name: str, inputs: Floats) -> Floats:
        outputs = _product(inputs, self.arrays[f"{name}.weight"])
        outputs += self.arrays[f"{name}.bias"]
        return outputs

    def convolved(self, name: str, inputs: Floats, dilation: int = 1, stride: int = 1) -> Floats:
        """A rectified convolution over three taps, with zeros beyond either end."""
        earlier, present, later = self.arrays[f"{name}.weight"].reshape(3, inputs.shape[-1], -1)
        outputs = _product(inputs[..., ::stride, :], present)
        first = -(-dilation // stride)  # the first output that has an earlier input
        behind = inputs[..., first * stride - dilation : -dilation : stride, :]
        outputs[..., first:, :] += _product(behind, earlier)
        ahead = inputs[..., dilation::stride, :]
        outputs[..., : ahead.shape[-2], :] += _product(ahead, later)
        outputs += self.arrays[f"{name}.bias"]
        return rectified(outputs)


def _product(inputs: Floats, weight: Floats) -> Floats:
    """`inputs @ weight` in blocks of rows, as OpenBLAS has a faster way for small matrices."""
    *leading, rows, channels = inputs.shape
    whole = rows - rows % _ROWS
    if not whole:
        return inputs @ weight
    outputs = np.empty((*leading, rows, weight.shape[1]), np.result_type(inputs, weight))
    blocks = (*leading, whole // _ROWS, _ROWS)
    np.matmul(
        inputs[..., :whole, :].reshape(*blocks, channels),
        weight,
        out=outputs[..., :whole, :].reshape(*blocks, -1),
    )
    np.matmul(inputs[..., whole:, :], weight, out=outputs[..., whole:, :])
    return outputs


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

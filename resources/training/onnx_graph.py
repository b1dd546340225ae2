"""Writes trained layers as an ONNX graph.

Every layer becomes a convolution over (rows, channels, height, time), as ONNX Runtime has its
fastest kernels for that form. The height is one, except in a layer that works within a beat.
"""

from collections.abc import Mapping

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from workstation.arrays import Floats

_OPSET, _FILE_VERSION = 17, 8
_LARGEST_EXPONENT = np.float32(70)  # a sum over twelve leads stays finite


class Graph:
    """Builds an ONNX graph, in which each value is referred to by its name.

    `arrays` holds each layer's weight, as (taps × inputs, outputs), and its bias.
    """

    def __init__(self, arrays: Mapping[str, Floats]) -> None:
        self.arrays = arrays
        self._nodes, self._constants, self._inputs = [], [], []

    def input(self, name: str, channels: int, height: int = 1) -> str:
        shape = [f"{name}_rows", channels, height, f"{name}_time"]
        self._inputs.append(helper.make_tensor_value_info(name, TensorProto.FLOAT, shape))
        return name

    def node(self, operator: str, *inputs: str, **attributes: object) -> str:
        name = f"value{len(self._nodes)}"
        self._nodes.append(helper.make_node(operator, inputs, [name], **attributes))
        return name

    def constant(self, values: object, name: str = "") -> str:
        name = name or f"constant{len(self._constants)}"
        self._constants.append(numpy_helper.from_array(np.asarray(values), name))
        return name

    def dense(
        self, layer: str, value: str, taps: tuple[int, int] = (1, 1), **spacing: list[int]
    ) -> str:
        weight, bias = self.arrays[f"{layer}.weight"], self.arrays[f"{layer}.bias"]
        kernel = weight.reshape(*taps, -1, len(bias)).transpose(3, 2, 0, 1)
        constants = self.constant(kernel, f"{layer}.weight"), self.constant(bias, f"{layer}.bias")
        return self.node("Conv", value, *constants, **spacing)

    def convolved(self, layer: str, value: str, dilation: int = 1, stride: int = 1) -> str:
        """A convolution over three taps in time, with zeros beyond either end, and then a ReLU."""
        spacing = {"dilations": [1, dilation], "strides": [1, stride], "pads": [0, dilation] * 2}
        return self.node("Relu", self.dense(layer, value, (1, 3), **spacing))

    def residual(self, layer: str, value: str, dilation: int = 1) -> str:
        return self.node("Add", value, self.convolved(layer, value, dilation))

    def residuals(self, layers: str, value: str, dilations: tuple[int, ...]) -> str:
        for number, dilation in enumerate(dilations):
            value = self.residual(f"{layers}.{number}", value, dilation)
        return value

    def merged_leads(self, leads: str, alive: str = "") -> str:
        """Merge the rows by a softmax of their gates. ONNX's own Softmax is ten times slower."""
        limits = self.constant(-_LARGEST_EXPONENT), self.constant(_LARGEST_EXPONENT)
        weight = self.node("Exp", self.node("Clip", self.dense("gate", leads), *limits))
        if alive:
            weight = self.node("Mul", weight, alive)
        count = self.node("Shape", leads, end=1)
        ones = self.node("Expand", self.constant(np.ones((1, 1), np.float32)), count)
        total, weights = (
            self.node("MatMul", ones, self.node("Flatten", part))
            for part in (self.node("Mul", leads, weight), weight)
        )
        shape = self.node("Concat", self.constant([1]), self.node("Shape", leads, start=1), axis=0)
        return self.node("Reshape", self.node("Div", total, weights), shape)

    def written(self, **outputs: str) -> bytes:
        declared = []
        for name, value in outputs.items():
            self._nodes.append(helper.make_node("Identity", [value], [name]))
            declared.append(helper.make_tensor_value_info(name, TensorProto.FLOAT, [None] * 4))
        graph = helper.make_graph(self._nodes, "network", self._inputs, declared, self._constants)
        opsets = [helper.make_opsetid("", _OPSET)]
        model = helper.make_model(graph, opset_imports=opsets, ir_version=_FILE_VERSION)
        return model.SerializeToString()

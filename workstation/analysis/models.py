"""Runs the trained networks, which ship as ONNX files."""

import os
from functools import cache
from pathlib import Path

import numpy as np

from workstation.arrays import Floats, Mask
from workstation.bundled import resource_path


class Model:
    """Any thread may call it. It uses that thread alone, so its sums keep their order."""

    def __init__(self, path: Path) -> None:
        # ONNX Runtime reports to its maker unless this is set before it loads.
        os.environ["ORT_DISABLE_TELEMETRY"] = "1"
        import onnxruntime

        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_cpu_mem_arena = False  # it would keep the memory after the analysis
        self._session = onnxruntime.InferenceSession(
            path.read_bytes(), options, providers=["CPUExecutionProvider"]
        )
        self._names = [given.name for given in self._session.get_inputs()]

    def __call__(self, *inputs: Floats | Mask) -> list[Floats]:
        """Inputs and outputs are those of one example in training, without the batch axis."""
        batch = (np.ascontiguousarray(each, dtype=np.float32)[None] for each in inputs)
        outputs = self._session.run(None, dict(zip(self._names, batch, strict=True)))
        return [output[0] for output in outputs]


@cache
def shipped_model(name: str) -> Model:
    return Model(resource_path("models", f"{name}.onnx"))

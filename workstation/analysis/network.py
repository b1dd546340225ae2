"""Runs the small trained networks, which ship as ONNX files."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, cast

import numpy as np

from workstation.arrays import Floats, Mask
from workstation.bundled import resource_path
from workstation.memory import release_freed

if TYPE_CHECKING:
    from onnxruntime import InferenceSession


@dataclass(frozen=True)
class Network:
    """A trained network in an ONNX file. Each process loads the file once, at its first use."""

    path: Path

    def __call__(self, *inputs: Floats | Mask) -> list[Floats]:
        """Run the network. Inputs and outputs are (rows, time, channels).

        A row is a lead, or all leads merged. An input may also be (rows, time, height, channels).
        It is not copied if time runs fastest in its memory, and channels slowest.
        """
        session = _session(self.path)
        given = {
            wanted.name: np.ascontiguousarray(
                (each if each.ndim == 4 else each[:, :, None]).swapaxes(1, 3), dtype=np.float32
            )
            for wanted, each in zip(session.get_inputs(), inputs, strict=True)
        }
        return [output[:, :, 0].swapaxes(1, 2) for output in session.run(None, given)]


def shipped_network(name: str) -> Network:
    """The network of this name in `resources/models`."""
    return Network(resource_path("models", f"{name}.onnx"))


def unload_networks() -> None:
    """Free the networks' memory. One that is running is kept until it has finished."""
    _session.cache_clear()
    release_freed()


def runtime_version() -> str:
    """The version of ONNX Runtime."""
    return str(_runtime().__version__)


def _runtime() -> ModuleType:
    # ONNX Runtime reports to its maker unless this is set before it loads.
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    import onnxruntime

    onnxruntime.disable_telemetry_events()
    return cast(ModuleType, onnxruntime)


@cache
def _session(path: Path) -> "InferenceSession":
    onnxruntime = _runtime()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.enable_mem_pattern = False  # it would keep a plan for every number of beats
    return onnxruntime.InferenceSession(
        path.read_bytes(), options, providers=["CPUExecutionProvider"]
    )

import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.special import softmax

from resources.training.onnx_graph import Graph
from workstation.analysis.network import Network, shipped_network
from workstation.analysis.perception.detection import detector

WATCHER = """
import os, sys, numpy

class Watcher:
    def find_spec(self, name, *_):
        if name == "onnxruntime":
            sys.exit(print(os.environ.get("ORT_DISABLE_TELEMETRY")))  # before it can load

sys.meta_path.insert(0, Watcher())
from workstation.analysis.network import shipped_network
shipped_network("ventricular")(numpy.zeros((1, 8, 8)))
"""


def run(folder, graph, output, *inputs):
    (folder / "layer.onnx").write_bytes(graph.written(output=output))
    return Network(folder / "layer.onnx")(*inputs)[0]


def normal(*sizes):
    random = np.random.default_rng(1)
    return [random.standard_normal(size, dtype=np.float32) for size in sizes]


@pytest.mark.parametrize("length", [1, 2, 7, 8, 600])
@pytest.mark.parametrize(("dilation", "stride"), [(1, 1), (1, 2), (3, 1), (3, 2), (9, 1)])
def test_a_convolution_is_three_taps_with_zeros_beyond_the_ends(length, dilation, stride, tmp_path):
    inputs, weight, bias = normal((2, length, 4), (12, 5), 5)
    padded = np.pad(inputs, ((0, 0), (dilation, dilation), (0, 0)))
    taps = np.concatenate([padded[:, n * dilation :][:, :length] for n in range(3)], axis=2)
    graph = Graph({"layer.weight": weight, "layer.bias": bias})
    layer = graph.convolved("layer", graph.input("inputs", 4), dilation, stride)
    expected = np.maximum(taps @ weight + bias, 0)[:, ::stride]
    assert run(tmp_path, graph, layer, inputs) == pytest.approx(expected, abs=3e-6)  # float32


@pytest.mark.parametrize("leads", [1, 2, 12])
def test_leads_are_merged_by_a_softmax_of_their_gates(leads, tmp_path):
    inputs, weight, bias = normal((leads, 50, 8), (8, 8), 8)
    graph = Graph({"gate.weight": weight, "gate.bias": bias})
    merged = run(tmp_path, graph, graph.merged_leads(graph.input("inputs", 8)), inputs)
    expected = (inputs * softmax(inputs @ weight + bias, axis=0)).sum(axis=0)
    assert merged[0] == pytest.approx(expected, abs=1e-5)


def test_the_detector_gives_the_same_in_tiles_as_at_once(monkeypatch):
    (inputs,), dead = normal((3, 8000, 3)), np.zeros((3, 1000), dtype=bool)
    dead[0, 100:300] = dead[:, 500:520] = True
    whole = detector.weigh_evidence(shipped_network("detector"), inputs, dead)
    monkeypatch.setattr(detector, "_LEAD_FRAMES_AT_ONCE", 500)
    tiled = detector.weigh_evidence(shipped_network("detector"), inputs, dead)
    for name, values in vars(whole).items():
        assert getattr(tiled, name) == pytest.approx(values, abs=1e-4)


def test_onnx_runtime_is_loaded_with_its_telemetry_off():
    environment = {k: v for k, v in os.environ.items() if k != "ORT_DISABLE_TELEMETRY"}
    done = subprocess.run([sys.executable, "-c", WATCHER], env=environment, capture_output=True)
    assert done.stdout.split() == [b"1"]

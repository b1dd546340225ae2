"""The networks as they ship: each trained model's layers, for any number of leads."""

from collections.abc import Mapping

import numpy as np

from resources.training.onnx_graph import Graph
from workstation.analysis.perception.detection.detector import STEP
from workstation.analysis.perception.detection.usual_beat import INPUT_CHANNELS
from workstation.analysis.rhythm import activity, atrial, ventricular
from workstation.arrays import Floats

Arrays = Mapping[str, Floats]

STEM_SAMPLES = 3 * STEP
LEAD_DILATIONS, JOINT_DILATIONS = (2, 6), (1, 3, 9, 20, 2)
CLASSIFIER_DILATIONS = (1, 2, 4, 8, 1)
VF_DILATIONS = (1, 2, 4, 8)


def detector_graph(arrays: Arrays) -> bytes:
    graph = Graph(arrays)
    samples, alive = graph.input("samples", INPUT_CHANNELS), graph.input("alive", 1)
    stem = graph.dense("stem", samples, (1, STEM_SAMPLES), strides=[1, STEP], pads=[0, STEP] * 2)
    leads = graph.convolved("coarse", graph.residual("fine", graph.node("Relu", stem)), stride=2)
    leads = graph.residuals("lead", leads, LEAD_DILATIONS)
    joint = graph.dense("merge", graph.merged_leads(leads, alive))
    joint = graph.residuals("joint", joint, JOINT_DILATIONS)
    return graph.written(beats=graph.dense("output", joint), hidden=graph.dense("hidden", leads))


def classifier_graph(arrays: Arrays) -> bytes:
    """The classifier: the mean score of its members, which differ only in their seeds."""
    graph = Graph(arrays)
    members = sorted({name.split(".")[0] for name in arrays})
    features, scores = graph.input("features", len(arrays[f"{members[0]}.stem.weight"])), []
    for member in members:
        stem = graph.node("Relu", graph.dense(f"{member}.stem", features))
        state = graph.dense(f"{member}.merge", stem)
        state = graph.residuals(f"{member}.context", state, CLASSIFIER_DILATIONS)
        scores.append(graph.dense(f"{member}.output", state))
    mean = graph.node("Div", graph.node("Sum", *scores), graph.constant(np.float32(len(scores))))
    return graph.written(probability=graph.node("Softmax", mean, axis=1))


def activity_graph(arrays: Arrays) -> bytes:
    graph, patches = Graph(arrays), activity.PATCHES
    views = graph.input("views", activity.VIEWS * activity.BINS_PER_PATCH, patches)
    numbers = graph.dense("numbers", graph.input("numbers", len(activity.LIKENESS_LAGS) + 1))
    waves = graph.node("Relu", graph.dense("waves", views, (3, 1), pads=[1, 0] * 2))
    leads = graph.node("Relu", graph.node("Add", graph.dense("beat", waves, (patches, 1)), numbers))
    joint = graph.merged_leads(graph.residual("lead", leads))
    return graph.written(activity=graph.dense("activity", joint))


def atrial_graph(arrays: Arrays) -> bytes:
    graph = Graph(arrays)
    columns = graph.input("columns", atrial.TIMING_COLUMNS + activity.ACTIVITY_COLUMNS)
    joint = graph.node("Relu", graph.dense("merge", columns))
    joint = graph.residuals("joint", joint, atrial.DILATIONS)
    return graph.written(log_odds=graph.dense("output", joint))


def ventricular_graph(arrays: Arrays) -> bytes:
    graph = Graph(arrays)
    leads = graph.convolved("stem", graph.input("frames", ventricular.FRAME))
    for number in range(ventricular.HALVINGS):
        leads = graph.convolved(f"halving.{number}", leads, stride=2)
    joint = graph.merged_leads(graph.residual("lead", leads))
    joint = graph.residuals("joint", joint, VF_DILATIONS)
    return graph.written(log_odds=graph.dense("output", joint))

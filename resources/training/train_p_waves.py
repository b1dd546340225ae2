"""Trains the P wave network: python -m resources.training.train_p_waves ECG_FOLDER"""

import sys

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from resources.training.fitting import Taps, arrays_of, fit, save_model, seeded, training_arguments
from resources.training.noise import NOISE_RECORDS, noise_clips
from resources.training.onnx_graph import Graph
from resources.training.p_wave_clips import Clip, marked, model_labelled, without_p
from resources.training.p_wave_examples import example
from resources.training.rhythm_fitting import Pool, merged_leads
from workstation.analysis.p_waves import STEP, p_wave_inputs
from workstation.arrays import Floats

SEED = 1
LEAD, JOINT = 24, 32
LEAD_DILATIONS, JOINT_DILATIONS = (1, 2, 4), (1, 8, 16, 28, 2)


class PWaves(nn.Module):
    """The trainable PyTorch form of `p_waves_graph`."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Linear(3 * STEP * 2, LEAD)
        self.lead = nn.ModuleList(Taps(LEAD, LEAD, d) for d in LEAD_DILATIONS)
        self.gate = nn.Linear(LEAD, LEAD)
        self.merge = nn.Linear(LEAD, JOINT)
        self.joint = nn.ModuleList(Taps(JOINT, JOINT, d) for d in JOINT_DILATIONS)
        self.output = nn.Linear(JOINT, STEP)

    def forward(self, inputs: torch.Tensor, present: torch.Tensor) -> torch.Tensor:
        padded = functional.pad(inputs.flatten(0, 1).flatten(1), (2 * STEP, 2 * STEP))
        leads = self.stem(padded.unfold(1, self.stem.in_features, 2 * STEP)).relu()
        for layer in self.lead:
            leads = leads + layer(leads)
        joint = self.merge(merged_leads(leads.unflatten(0, (-1, 2)), self.gate, present))
        for layer in self.joint:
            joint = joint + layer(joint)
        return self.output(joint).float().flatten(1)

    @torch.no_grad()
    def chances_in(self, ecg: Floats) -> Floats:
        """The probability of a P wave at each sample, averaged over pairs of leads."""
        pairs = torch.from_numpy(p_wave_inputs(ecg)).unflatten(0, (-1, 2))
        return self(pairs, torch.ones(len(pairs), 2)).sigmoid().mean(0).numpy()


def p_waves_graph(arrays: dict[str, Floats]) -> bytes:
    graph = Graph(arrays)
    spacing = {"strides": [1, STEP], "pads": [0, STEP] * 2}
    stem = graph.dense("stem", graph.input("samples", 2), (1, 3 * STEP), **spacing)
    leads = graph.residuals("lead", graph.node("Relu", stem), LEAD_DILATIONS)
    joint = graph.dense("merge", graph.merged_leads(leads))
    joint = graph.residuals("joint", joint, JOINT_DILATIONS)
    return graph.written(chance=graph.node("Sigmoid", graph.dense("output", joint)))


def main() -> None:
    arguments = training_arguments(__doc__, "p_waves", 12_000)
    if arguments.hold_out is not None:
        sys.exit("This network has no folds: it always leaves out every fifth patient.")
    folder, random, model = arguments.ecg_folder, seeded(SEED), PWaves()
    noise = noise_clips(folder, random, 300).ravel()

    def train(groups: list[list[Clip]], steps: int) -> None:
        def any_example() -> tuple[np.ndarray, ...]:
            group = groups[random.integers(len(groups))]
            return example(group[random.integers(len(group))], noise, random)

        def loss_of_batch() -> torch.Tensor:
            inputs, present, target = pool.batch(32, fresh=12)
            with torch.autocast("cpu", torch.bfloat16):
                log_odds = model(inputs, present)
            scored = (target >= 0).float()
            return functional.binary_cross_entropy_with_logits(log_odds, target, scored)

        pool = Pool(any_example, 3000, random)
        fit(model, loss_of_batch, steps, decay=0.03)

    known, none = list(marked(folder)), list(without_p(folder))
    train([known, known, known, none], arguments.steps // 8)
    more = list(model_labelled(folder, model.chances_in))
    train([known, more, more, none], arguments.steps)
    names = sorted({clip.name for clip in known + none + more})
    save_model(arguments.out, p_waves_graph(arrays_of(model)), [*names, *NOISE_RECORDS])


if __name__ == "__main__":
    main()

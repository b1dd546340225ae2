"""Trains the beat detector: python -m resources.training.train_detector ECG_FOLDER"""

from pathlib import Path

import torch
from torch import nn
from torch.nn import functional

from resources.training.corpus import names_in, training_names
from resources.training.detector_examples import Examples
from resources.training.fitting import Taps, arrays_of, fit, save_model, seeded, training_arguments
from resources.training.noise import NOISE_RECORDS
from resources.training.shipped_graphs import (
    JOINT_DILATIONS,
    LEAD_DILATIONS,
    STEM_SAMPLES,
    detector_graph,
)
from workstation.analysis.perception.detection import detector
from workstation.analysis.perception.detection.usual_beat import INPUT_CHANNELS

SEED = 1
BATCH = 32
FINE, LEAD, JOINT = 24, 32, 48


class Detector(nn.Module):
    """The trainable PyTorch form of `detector_graph`."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = nn.Linear(STEM_SAMPLES * INPUT_CHANNELS, FINE)
        self.fine = Taps(FINE, FINE)
        self.coarse = Taps(FINE, LEAD, stride=2)
        self.lead = nn.ModuleList(Taps(LEAD, LEAD, d) for d in LEAD_DILATIONS)
        self.hidden = nn.Linear(LEAD, 1)
        self.gate = nn.Linear(LEAD, LEAD)
        self.merge = nn.Linear(LEAD, JOINT)
        self.joint = nn.ModuleList(Taps(JOINT, JOINT, d) for d in JOINT_DILATIONS)
        self.output = nn.Linear(JOINT, 2 * (1 + detector.TRAITS))

    def forward(self, inputs: torch.Tensor, present: torch.Tensor) -> tuple[torch.Tensor, ...]:
        step = detector.STEP * INPUT_CHANNELS
        padded = functional.pad(inputs.flatten(0, 1).flatten(1), (step, step))
        leads = self.stem(padded.unfold(1, self.stem.in_features, step)).relu()
        leads = self.coarse(leads + self.fine(leads))
        for layer in self.lead:
            leads = leads + layer(leads)
        leads = leads.unflatten(0, (-1, 2))
        # With two leads, the softmax across leads is a sigmoid of their difference.
        first, second = leads.unbind(1)
        absence = 50 * (present[:, :1, None] - present[:, 1:, None]).to(leads.dtype)
        share = torch.sigmoid(functional.linear(first - second, self.gate.weight) + absence)
        joint = self.merge(second + share * (first - second))
        for layer in self.joint:
            joint = joint + layer(joint)
        outputs = self.output(joint).float().reshape(len(joint), -1, 1 + detector.TRAITS)
        return outputs[..., 0], outputs[..., 1:], self.hidden(leads)[..., 0].float()


def scored_loss(log_odds: torch.Tensor, target: torch.Tensor) -> torch.Tensor:
    return functional.binary_cross_entropy_with_logits(log_odds, target, (target >= 0).float())


def train_detector(ecg_folder: Path, out: Path, held_out_fold: int | None, steps: int) -> None:
    random = seeded(SEED)
    names = training_names(ecg_folder, held_out_fold)
    examples = Examples(ecg_folder, names, random)
    model = Detector()

    def loss_of_batch() -> torch.Tensor:
        inputs, present, *targets = map(torch.from_numpy, examples.batch(BATCH))
        with torch.autocast("cpu", torch.bfloat16):
            outputs = model(inputs, present)
        beat, traits, hidden = map(scored_loss, outputs, targets)
        return beat + traits + 0.1 * hidden

    fit(model, loss_of_batch, steps, decay=0.03)
    records = [*names, *names_in(ecg_folder, "vfdb"), *NOISE_RECORDS]
    save_model(out, detector_graph(arrays_of(model)), records)


def main() -> None:
    arguments = training_arguments(__doc__, "detector", 14_000)
    train_detector(arguments.ecg_folder, arguments.out, arguments.hold_out, arguments.steps)


if __name__ == "__main__":
    main()

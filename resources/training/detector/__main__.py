"""Trains the beat detector: python -m resources.training.detector ECG_FOLDER"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import torch
from torch import Tensor, nn

from resources.training.corpus import names_in, training_names
from resources.training.detector.examples import SAMPLES, Examples
from resources.training.networks import MODELS, Context, LeadMerger, Taps, fit, save, seeded
from resources.training.noise import NOISE_RECORDS
from workstation.analysis.perception.detection.detector import FRAME, STEP, TRAITS
from workstation.analysis.perception.detection.usual_beat import INPUT_CHANNELS

SEED = 1
BATCH = 32
FINE, LEAD, JOINT = 24, 32, 48


class Detector(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        # The input's channels stay interleaved along time, which spares a transposition.
        self.stem = Taps(1, FINE, taps=3 * STEP * INPUT_CHANNELS, stride=STEP * INPUT_CHANNELS)
        self.fine = Context(FINE, [1])
        self.coarse = Taps(FINE, LEAD, stride=FRAME // STEP)
        self.lead = Context(LEAD, [2, 6])
        self.hidden = Taps(LEAD, 1, taps=1)
        self.merger = LeadMerger(LEAD)
        self.merge = Taps(LEAD, JOINT, taps=1)
        self.joint = Context(JOINT, [1, 3, 9, 20, 2])
        self.output = Taps(JOINT, FRAME // STEP * (1 + TRAITS), taps=1)

    def forward(self, inputs: Tensor, present: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        """From (batch, leads, samples, channels) and (batch, leads, frames), all in log odds."""
        leads = self.stem(inputs.flatten(0, 1).flatten(1)[:, None, None]).relu()
        leads = self.lead(self.coarse(self.fine(leads)).relu())
        joint = self.joint(self.merge(self.merger(leads, present)))
        steps = self.output(joint)[:, :, 0].transpose(1, 2).reshape(joint.shape[0], -1, 1 + TRAITS)
        return steps[..., 0], steps[..., 1:], self.hidden(leads).reshape(present.shape)


EXAMPLE: dict[str, tuple[Tensor, Sequence[int]]] = {
    "inputs": (torch.zeros(1, 2, SAMPLES, INPUT_CHANNELS), (1, 2)),
    "present": (torch.ones(1, 2, SAMPLES // FRAME), (1, 2)),
}


def scored_loss(log_odds: Tensor, target: Tensor) -> Tensor:
    return nn.functional.binary_cross_entropy_with_logits(log_odds, target, (target >= 0).float())


def train_detector(ecg_folder: Path, out: Path, steps: int) -> None:
    names = training_names(ecg_folder)
    examples = Examples(ecg_folder, names, seeded(SEED))
    model = Detector()

    def loss_of_batch() -> Tensor:
        inputs, present, *targets = map(torch.from_numpy, examples.batch(BATCH))
        outputs = model(inputs, present[..., None].expand(-1, -1, SAMPLES // FRAME))
        beat, traits, hidden = map(scored_loss, outputs, targets)
        return beat + traits + 0.1 * hidden

    fit(model, loss_of_batch, steps, decay=0.03)
    save(model, EXAMPLE, out, [*names, *names_in(ecg_folder, "vfdb"), *NOISE_RECORDS])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ecg_folder", type=Path)
    parser.add_argument("--out", type=Path, default=MODELS / "detector.onnx")
    parser.add_argument("--steps", type=int, default=14_000)
    arguments = parser.parse_args()
    train_detector(arguments.ecg_folder, arguments.out, arguments.steps)


if __name__ == "__main__":
    main()

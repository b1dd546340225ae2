"""Trains the spike network: python -m resources.training.stimuli ECG_FOLDER"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from resources.training.networks import MODELS, Context, LeadMerger, Taps, fit, save, seeded
from resources.training.stimuli.examples import LEADS, Examples
from resources.training.stimuli.shapes import Shape, shapes_in
from workstation.analysis.perception.stimuli import CHANNELS, SECONDS, described

SEED = 1
BATCH, STEPS = 64, 5000
USES = 5  # of each example, on average: making one costs more than learning from it
FINE, WIDTH = 16, 32


class Stimuli(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = Taps(CHANNELS, FINE, taps=8, stride=2)
        self.fine = Context(FINE, [1])
        self.coarse = Taps(FINE, WIDTH, taps=4, stride=2)
        self.lead = Taps(WIDTH, WIDTH, taps=4, stride=2)
        self.merger = LeadMerger(WIDTH)
        self.joint = Context(WIDTH, [1, 3])
        self.output = Taps(WIDTH, 1, taps=1)

    def forward(self, inputs: Tensor, present: Tensor) -> Tensor:
        """From (batch, clusters, leads, channels, samples) and (batch, clusters, leads)."""
        leads = self.fine(self.stem(inputs.flatten(0, 2)[:, :, None]).relu())
        leads = self.lead(self.coarse(leads).relu()).relu()
        joint = self.joint(self.merger(leads, present.flatten(0, 1)[..., None]))
        # A spike at any one moment is enough.
        moments: Tensor = self.output(joint).flatten(1)
        return moments.logsumexp(dim=1).view(present.shape[0], -1)


def train_stimuli(shapes: list[Shape], out: Path, steps: int) -> None:
    random = seeded(SEED)
    examples = Examples(shapes, random)
    drawn = [examples.example() for _ in range(steps * BATCH // USES)]
    averages, counts, targets = (
        np.array(column, np.float32) for column in zip(*drawn, strict=True)
    )
    model = Stimuli()

    def loss_of_batch() -> Tensor:
        rows = random.integers(len(targets), size=(1, BATCH))
        polarity = random.choice([-1, 1], (BATCH, LEADS, 1))
        batch = (
            described(averages[rows] * polarity, counts[rows]),
            counts[rows] > 0,
            targets[rows],
        )
        inputs, present, target = (torch.from_numpy(each).float() for each in batch)
        return nn.functional.binary_cross_entropy_with_logits(model(inputs, present), target)

    fit(model, loss_of_batch, steps, decay=0.05)
    example: dict[str, tuple[Tensor, Sequence[int]]] = {
        "inputs": (torch.zeros(1, 3, LEADS, CHANNELS, len(SECONDS)), (1, 2)),
        "present": (torch.ones(1, 3, LEADS), (1, 2)),
    }
    save(model, example, out, dict.fromkeys(shape.name for shape in shapes))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ecg_folder", type=Path)
    parser.add_argument("--out", type=Path, default=MODELS / "stimuli.onnx")
    parser.add_argument("--steps", type=int, default=STEPS)
    arguments = parser.parse_args()
    train_stimuli(shapes_in(arguments.ecg_folder), arguments.out, arguments.steps)


if __name__ == "__main__":
    main()

"""Trains the VF network: python -m resources.training.fibrillation ECG_FOLDER"""

import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from resources.training import networks
from resources.training.fibrillation.examples import Examples
from resources.training.fibrillation.hearts import SAMPLES, STEPS
from resources.training.fibrillation.sources import Source, sources_in
from resources.training.networks import Context, LeadMerger, Taps
from resources.training.noise import NOISE_RECORDS
from workstation.analysis.perception.fibrillation import Trace, levelled

SEED = 1
BATCH, FRESH = 32, 5  # making an example costs more than learning from it, so each is reused
POOL = 4000
STEM, WIDTH = 24, 32


class Fibrillation(nn.Module):
    """Every lead passes through the same layers; then the more telling leads weigh more."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = Taps(1, STEM, taps=24, stride=8)
        self.halvings = nn.ModuleList(Taps(n, WIDTH, stride=2) for n in (STEM, WIDTH, WIDTH))
        self.size = Taps(1, WIDTH, taps=1)
        self.lead = Context(WIDTH, [1, 2])
        self.merger = LeadMerger(WIDTH)
        self.joint = Context(WIDTH, [1, 3, 6, 2])
        self.output = Taps(WIDTH, len(Trace), taps=1)

    def forward(self, waves: Tensor, smallness: Tensor, present: Tensor) -> Tensor:
        """From (batch, leads, time) each, to (batch, traces, steps)."""
        leads = self.stem(waves.flatten(0, 1)[:, None, None]).relu()
        for halving in self.halvings:
            leads = halving(leads).relu()
        leads = self.lead(leads + self.size(smallness.flatten(0, 1)[:, None, None]))
        scores: Tensor = self.output(self.joint(self.merger(leads, present)))
        return scores[:, :, 0]


def train_fibrillation(ecg_folder: Path, sources: list[Source], out: Path, steps: int) -> None:
    random = networks.seeded(SEED)
    examples = Examples(ecg_folder, sources, random)

    def example() -> tuple[np.ndarray, ...]:
        ecg, present, allowed = examples.example()
        return *levelled(ecg.astype(np.float32)), present[:, None].astype(np.float32), allowed

    pool = [example() for _ in range(POOL)]
    model = Fibrillation()

    def loss_of_batch() -> Tensor:
        rows = random.integers(POOL, size=BATCH)
        for row in rows[:FRESH]:
            pool[row] = example()
        columns = zip(*(pool[row] for row in rows), strict=True)
        waves, smallness, present, allowed = (torch.from_numpy(np.array(c)) for c in columns)
        polarity = 2 * torch.randint(2, (BATCH, 2, 1)) - 1
        return networks.loss_among(model(waves * polarity, smallness, present), allowed)

    networks.fit(model, loss_of_batch, steps, decay=0.1)
    inputs: dict[str, tuple[Tensor, Sequence[int]]] = {
        "waves": (torch.zeros(1, 2, SAMPLES), (1, 2)),
        "smallness": (torch.zeros(1, 2, STEPS), (1, 2)),
        "present": (torch.ones(1, 2, 1), (1,)),
    }
    networks.save(model, inputs, out, [*(source.name for source in sources), *NOISE_RECORDS])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ecg_folder", type=Path)
    parser.add_argument("--out", type=Path, default=networks.MODELS / "fibrillation.onnx")
    parser.add_argument("--steps", type=int, default=12_000)
    arguments = parser.parse_args()
    sources = sources_in(arguments.ecg_folder)
    train_fibrillation(arguments.ecg_folder, sources, arguments.out, arguments.steps)


if __name__ == "__main__":
    main()

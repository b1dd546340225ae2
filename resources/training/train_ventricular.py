"""Trains the VF network: python -m resources.training.train_ventricular ECG_FOLDER"""

from pathlib import Path

import torch
from torch import nn
from torch.nn import functional

from resources.training.corpus import FOLDS, names_in, training_names
from resources.training.fitting import Taps, arrays_of, fit, save_model, seeded, training_arguments
from resources.training.rhythm_fitting import NOISE_RECORDS, Pool, merged_leads
from resources.training.shipped_graphs import VF_DILATIONS, ventricular_graph
from resources.training.ventricular_examples import Examples
from workstation.analysis.rhythm.ventricular import FRAME, HALVINGS

SEED = 1
STEM, WIDTH = 24, 32


class Ventricular(nn.Module):
    """The trainable PyTorch form of `ventricular_graph`."""

    def __init__(self) -> None:
        super().__init__()
        self.stem = Taps(FRAME, STEM)
        widths = [STEM] + [WIDTH] * (HALVINGS - 1)
        self.halving = nn.Sequential(*(Taps(width, WIDTH, stride=2) for width in widths))
        self.lead = Taps(WIDTH, WIDTH)
        self.gate = nn.Linear(WIDTH, WIDTH)
        self.joint = nn.ModuleList(Taps(WIDTH, WIDTH, dilation) for dilation in VF_DILATIONS)
        self.output = nn.Linear(WIDTH, 2)

    def forward(self, frames: torch.Tensor, present: torch.Tensor) -> torch.Tensor:
        leads = self.halving(self.stem(frames.flatten(0, 1)))
        leads = leads + self.lead(leads)
        joint = merged_leads(leads.unflatten(0, (-1, 2)), self.gate, present)
        for layer in self.joint:
            joint = joint + layer(joint)
        return self.output(joint).float()


def record_names(ecg_folder: Path, held_out_fold: int | None = None) -> list[str]:
    malignant = enumerate(names_in(ecg_folder, "vfdb"))
    kept = [name for number, name in malignant if number % FOLDS != held_out_fold]
    return training_names(ecg_folder, held_out_fold) + kept


def main() -> None:
    arguments = training_arguments(__doc__, "ventricular", 5000)

    random = seeded(SEED)
    names = record_names(arguments.ecg_folder, arguments.hold_out)
    pool = Pool(Examples(arguments.ecg_folder, names, random).example, 3000, random)
    model = Ventricular()

    def loss_of_batch() -> torch.Tensor:
        frames, present, target = pool.batch(32, fresh=6)
        with torch.autocast("cpu", torch.bfloat16):
            log_odds = model(frames, present)
        return functional.binary_cross_entropy_with_logits(log_odds, target, (target >= 0).float())

    fit(model, loss_of_batch, arguments.steps, decay=0.1)
    save_model(arguments.out, ventricular_graph(arrays_of(model)), [*names, *NOISE_RECORDS])


if __name__ == "__main__":
    main()

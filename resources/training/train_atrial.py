"""Trains the AF and flutter network: python -m resources.training.train_atrial ECG_FOLDER"""

from pathlib import Path

import torch
from torch import nn
from torch.nn import functional

from resources.training.atrial_examples import Examples
from resources.training.atrial_rhythms import Rhythm, label_only_names
from resources.training.corpus import FOLDS, training_names
from resources.training.fitting import Taps, arrays_of, fit, save_model, seeded, training_arguments
from resources.training.rhythm_fitting import NOISE_RECORDS, Pool, merged_leads
from resources.training.shipped_graphs import activity_graph, atrial_graph
from workstation.analysis.rhythm import activity, atrial

SEED = 1
WAVES, LEAD, JOINT = 16, 32, 40


class Atrial(nn.Module):
    """The trainable PyTorch form of `activity_graph` followed by `atrial_graph`."""

    def __init__(self) -> None:
        super().__init__()
        self.waves = Taps(activity.VIEWS * activity.BINS_PER_PATCH, WAVES)
        self.beat = nn.Linear(WAVES * activity.PATCHES, LEAD)
        self.numbers = nn.Linear(len(activity.LIKENESS_LAGS) + 1, LEAD)
        self.lead = Taps(LEAD, LEAD)
        self.gate = nn.Linear(LEAD, LEAD)
        self.activity = nn.Linear(LEAD, activity.ACTIVITY_COLUMNS)
        self.merge = nn.Linear(atrial.TIMING_COLUMNS + activity.ACTIVITY_COLUMNS, JOINT)
        self.joint = nn.ModuleList(Taps(JOINT, JOINT, dilation) for dilation in atrial.DILATIONS)
        self.output = nn.Linear(JOINT, 2)

    def forward(
        self,
        views: torch.Tensor,
        numbers: torch.Tensor,
        timing: torch.Tensor,
        present: torch.Tensor,
    ) -> torch.Tensor:
        waves = self.waves(views.flatten(0, 2).bfloat16()).reshape(*views.shape[:3], -1)
        leads = (self.beat(waves) + self.numbers(numbers)).relu().flatten(0, 1)
        leads = (leads + self.lead(leads)).unflatten(0, (-1, 2))
        summary = self.activity(merged_leads(leads, self.gate, present))
        joint = self.merge(torch.cat([timing, summary], dim=2)).relu()
        for layer in self.joint:
            joint = joint + layer(joint)
        return self.output(joint).float()


def record_names(ecg_folder: Path, held_out_fold: int | None = None) -> list[str]:
    signalless = enumerate(label_only_names(ecg_folder))
    kept = [name for number, name in signalless if number % FOLDS != held_out_fold]
    return training_names(ecg_folder, held_out_fold) + kept


def main() -> None:
    arguments = training_arguments(__doc__, "atrial", 4500)

    random = seeded(SEED)
    names = record_names(arguments.ecg_folder, arguments.hold_out)
    pool = Pool(Examples(arguments.ecg_folder, names, random).example, 2500, random)
    model = Atrial()

    def loss_of_batch() -> torch.Tensor:
        *inputs, rhythm = pool.batch(32, fresh=4)
        with torch.autocast("cpu", torch.bfloat16):
            log_odds = model(*inputs)
        target = torch.stack([rhythm > Rhythm.OTHER, rhythm == Rhythm.FLUTTER], dim=2)
        scored = torch.stack([rhythm != Rhythm.UNKNOWN, rhythm > Rhythm.OTHER], dim=2)
        return functional.binary_cross_entropy_with_logits(log_odds, target.float(), scored.float())

    fit(model, loss_of_batch, arguments.steps, decay=0.1)
    arrays, records = arrays_of(model), [*names, *NOISE_RECORDS]
    save_model(arguments.out, atrial_graph(arrays), records)
    save_model(arguments.out.with_stem("activity"), activity_graph(arrays), records)


if __name__ == "__main__":
    main()

"""The network of `perception.atria`, and its fitting."""

from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits

from resources.training.atria.examples import SAMPLES, Examples
from resources.training.networks import Context, LeadMerger, Taps, as_image, fit, loss_among, save
from workstation.analysis.perception.atria import STEP, Activity
from workstation.analysis.perception.detection.detector import FRAME

STEPS = 26_000
_BATCH, _FRESH, _POOL = 32, 16, 2000
_FINE, _LEAD, _JOINT = 24, 32, 40
_P_WEIGHT = 5  # P waves fill little of the time


class AtrialNetwork(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.stem = Taps(2, _FINE, taps=4 * STEP, stride=STEP)
        self.fine = Context(_FINE, (1, 2))
        self.coarse = Taps(_FINE, _LEAD, taps=4, stride=2)
        self.lead = Context(_LEAD, (1, 3, 8))
        self.merger = LeadMerger(_LEAD)
        self.merge = Taps(_LEAD, _JOINT, taps=1)
        self.joint = Context(_JOINT, (2, 5, 13, 1))
        self.output = Taps(_JOINT, 4 + len(Activity), taps=1)

    def forward(self, inputs: Tensor, present: Tensor) -> tuple[Tensor, Tensor]:
        leads = self.fine(self.stem(as_image(inputs.flatten(0, 1))).relu())
        leads = self.lead(self.coarse(leads).relu())
        outputs = self.output(self.joint(self.merge(self.merger(leads, present))))[:, :, 0]
        # Each frame answers for two steps.
        waves = torch.stack([outputs[:, 0:2], outputs[:, 2:4]], dim=3).flatten(2)
        return waves, outputs[:, 4:]


def train_atria(examples: Examples, out: Path, records: list[str], steps: int = STEPS) -> None:
    model, random = AtrialNetwork(), examples.random
    # Examples cost nearly as much to make as to learn from, so each is used twice or so.
    pool = [examples.example() for _ in range(_POOL)]

    def loss_of_batch() -> Tensor:
        for slot in random.integers(_POOL, size=_FRESH):
            pool[slot] = examples.example()
        chosen = zip(*(pool[slot] for slot in random.integers(_POOL, size=_BATCH)), strict=True)
        inputs, present, p_waves, activity = (torch.from_numpy(np.stack(c)) for c in chosen)
        waves, scores = model(inputs, present)
        of_waves = binary_cross_entropy_with_logits(waves, p_waves, (p_waves >= 0).float())
        return _P_WEIGHT * of_waves + loss_among(scores, activity)

    fit(model, loss_of_batch, steps, decay=0.03)
    example = {
        "inputs": (torch.zeros(1, 2, 2, SAMPLES), (1, 3)),
        "present": (torch.ones(1, 2, SAMPLES // FRAME), (1, 2)),
    }
    save(model, example, out, records)

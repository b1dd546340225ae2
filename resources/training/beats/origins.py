"""The network that says where each beat comes from, and its fitting."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from resources.training.beats.examples import Example
from resources.training.beats.layers import BeatContext, Standardised
from resources.training.beats.sampling import Sampler
from resources.training.networks import (
    Committee,
    LeadMerger,
    Taps,
    as_image,
    fit,
    loss_among,
    save,
    seeded,
    side_by_side,
)
from workstation.analysis.classes import Origin
from workstation.analysis.patient.evidence import Evidence
from workstation.arrays import Floats

MEMBERS, STEPS = 3, 3500
_BATCH, _BEATS = 128, 32
_LEAD, _STEM, _WIDTH = 32, 96, 48
_DILATIONS = (1, 2, 4, 1)
_SHARES = {
    "ectopy": 46,
    "holter": 4,
    "rebuilt": 22,
    "cut": 1,
    "ten seconds": 9,
    "cinc2017": 8,
    "unmarked holter": 3,
    "alarms": 7,
}


class OriginNetwork(nn.Module):
    def __init__(self, values: int, features: Tensor) -> None:
        super().__init__()
        self.standardised = Standardised(features)
        self.shape = nn.Sequential(Taps(values, 48, 1), nn.ReLU(), Taps(48, _LEAD, 1), nn.ReLU())
        self.merger = LeadMerger(_LEAD)
        self.stem = Taps(features.shape[1] + _LEAD, _STEM, 1)
        self.merge = Taps(_STEM, _WIDTH, 1)
        self.context = BeatContext(_WIDTH, _DILATIONS)
        self.output = Taps(_WIDTH, Origin.PACED, 1)

    def forward(
        self, views: Tensor, alive: Tensor, features: Tensor, is_beat: Tensor | None = None
    ) -> Tensor:
        shapes = self.merger(self.shape(as_image(views.flatten(0, 1))), alive)
        joint = torch.cat([self.standardised(as_image(features)), shapes], dim=1)
        return self.output(self.context(self.merge(self.stem(joint).relu()), is_beat))[:, :, 0]


def evidence_of(example: Example) -> Evidence:
    return Evidence(example.beats, example.p_waves, example.is_paced, np.zeros(len(example.beats)))


def origin_inputs(example: Example, random: np.random.Generator) -> tuple[Floats, ...]:
    """One row a beat, in two leads."""
    views, alive, features = evidence_of(example).inputs(slice(None))
    leads = np.resize(random.permutation(len(views)), 2)
    return views[leads].transpose(2, 0, 1).astype("f2"), alive[leads].T, features.T.astype("f2")


def train_origins(examples: Sequence[Example], out: Path, records: list[str], seed: int) -> None:
    labels = [np.where(example.is_paced, 0, example.origin) for example in examples]
    sampler, random = Sampler(examples, labels, _SHARES, max(_DILATIONS)), seeded(seed)
    columns = [*zip(*(origin_inputs(example, random) for example in examples), strict=True), labels]
    tables = [sampler.end_to_end(column) for column in columns]
    del columns
    members = side_by_side(partial(_fitted, sampler, tables, STEPS), range(seed, seed + MEMBERS))
    example = {
        "views": (torch.zeros(1, 2, tables[0].shape[2], _BEATS), (1, 3)),
        "alive": (torch.ones(1, 2, _BEATS), (1, 2)),
        "features": (torch.zeros(1, tables[2].shape[1], _BEATS), (2,)),
    }
    save(Committee(members), example, out, records)


def _fitted(sampler: Sampler, tables: list[Floats], steps: int, seed: int) -> OriginNetwork:
    random = seeded(seed)
    views, alive, features, label = map(torch.from_numpy, tables)
    is_beat = torch.from_numpy(sampler.owner > 0)
    model = OriginNetwork(views.shape[2], features[::50][is_beat[::50]].float())

    def loss_of_batch() -> Tensor:
        rows = torch.from_numpy(sampler.rows(_BATCH, _BEATS, random))
        shapes = views[rows].float()
        shapes = shapes * (1 + 0.15 * torch.randn(_BATCH, 1, 2, 1))
        shapes = shapes + 0.1 * torch.randn(_BATCH, 1, *shapes.shape[2:])
        scores = model(
            shapes.permute(0, 2, 3, 1),
            alive[rows].float().transpose(1, 2),
            features[rows].float().transpose(1, 2),
            is_beat[rows],
        )
        return loss_among(scores, label[rows])

    fit(model, loss_of_batch, steps, decay=0.2)
    return model

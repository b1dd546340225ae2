"""The network that scores each rhythm at each beat, and its fitting."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from resources.training.beats.examples import Example
from resources.training.beats.layers import BeatContext, Standardised
from resources.training.beats.sampling import Sampler
from resources.training.cases.case import SINUS
from resources.training.networks import (
    Committee,
    Taps,
    any_of,
    as_image,
    fit,
    loss_among,
    save,
    seeded,
    side_by_side,
)
from workstation.analysis import Label, Pacemaker
from workstation.analysis.classes import Rhythm
from workstation.analysis.decoding.evidence import Evidence
from workstation.analysis.models import Model
from workstation.analysis.patient.origins import UNTOLD, know_patient
from workstation.analysis.workers import default_workers, in_order
from workstation.arrays import Floats, Integers

MEMBERS, STEPS = 3, 4500
_BATCH, _BEATS = 48, 96
_STEM, _WIDTH = 96, 56
_DILATIONS = (1, 2, 4, 8, 16, 3, 1)
_ECTOPY_WEIGHT = 1.5
_COMMON = any_of(Rhythm.SINUS, Rhythm.AF, Rhythm.SVT, Rhythm.VENTRICULAR)
_SHARES = {
    "ectopy": 32,
    "holter": 4,
    "rebuilt": 30,
    "cut": 5,
    "ten seconds": 7,
    "cinc2017": 15,
    "unmarked holter": 6,
    "alarms": 1,
}


class RhythmNetwork(nn.Module):
    def __init__(self, features: Tensor) -> None:
        super().__init__()
        self.standardised = Standardised(features)
        self.stem = Taps(features.shape[1], _STEM, 1)
        self.merge = Taps(_STEM, _WIDTH, 1)
        self.context = BeatContext(_WIDTH, _DILATIONS)
        self.output = Taps(_WIDTH, len(Rhythm) + 2, 1)

    def forward(self, features: Tensor, is_beat: Tensor | None = None) -> Tensor:
        """Each rhythm's score, and then those of "from the sinus node" and "ectopic"."""
        state = self.merge(self.stem(self.standardised(as_image(features))).relu())
        return self.output(self.context(state, is_beat))[:, :, 0]


def rhythm_inputs(example: Example, origins: Model) -> tuple[Floats, Integers, Integers] | None:
    """One row for each beat that the engine takes for true."""
    told = np.where(example.is_paced, Label.PACED, UNTOLD)
    patient = know_patient(origins, example.beats, example.p_waves, told, Pacemaker.NO)
    if len(patient.beats) < 3:
        return None
    rows = np.searchsorted(example.beats.time_s, patient.beats.time_s)
    evidence = Evidence(patient.beats, example.p_waves, patient.origin, patient.form)
    rhythm = example.rhythm[rows]
    # A vague label would let a rare rhythm take whatever is hard to tell.
    rhythm = np.where(rhythm & SINUS, rhythm & _COMMON, rhythm)
    return evidence.inputs(slice(None)).T.astype("f2"), rhythm, example.ectopic[rows]


def train_rhythms(
    examples: Sequence[Example], origins: Model, out: Path, records: list[str], seed: int
) -> None:
    inputs = in_order(partial(rhythm_inputs, origins=origins), examples, default_workers())
    made = [(e, own) for e, own in zip(examples, inputs, strict=True) if own]
    classes = [4 * rhythm + ectopic for _, (_, rhythm, ectopic) in made]
    sampler = Sampler([e for e, _ in made], classes, _SHARES, max(_DILATIONS))
    tables = [sampler.end_to_end(column) for column in zip(*(own for _, own in made), strict=True)]
    del made
    members = side_by_side(partial(_fitted, sampler, tables, STEPS), range(seed, seed + MEMBERS))
    example = torch.zeros(1, tables[0].shape[1], _BEATS)
    save(Committee(members), {"features": (example, (2,))}, out, records)


def _fitted(sampler: Sampler, tables: list[Floats], steps: int, seed: int) -> RhythmNetwork:
    random = seeded(seed)
    features, rhythm, ectopic = map(torch.from_numpy, tables)
    is_beat = torch.from_numpy(sampler.owner > 0)
    model = RhythmNetwork(features[::50][is_beat[::50]].float())

    def loss_of_batch() -> Tensor:
        rows = torch.from_numpy(sampler.rows(_BATCH, _BEATS, random))
        scores = model(features[rows].float().transpose(1, 2), is_beat[rows])
        of_ectopy = loss_among(scores[:, len(Rhythm) :], ectopic[rows])
        return loss_among(scores[:, : len(Rhythm)], rhythm[rows]) + _ECTOPY_WEIGHT * of_ectopy

    fit(model, loss_of_batch, steps, decay=0.2)
    return model

"""Fits one member of the beat classifier."""

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from resources.training.classifier_examples import UNSCORED, Sequence
from resources.training.fitting import Taps, arrays_of, fit
from resources.training.shipped_graphs import CLASSIFIER_DILATIONS
from workstation.analysis import Label
from workstation.arrays import Floats

_BATCH, _BEATS = 64, 64
_STEM, _WIDTH = 96, 40
_SHARE_OF_VARIANT = {"plain": 1.5, "retimed": 0.7}
_SHARE_OF_RETIMED_RUNS = 0.3  # more, and a regular sinus tachycardia passes for an atrial run
_OFFSET, _DECAY = 0.4, 0.2


class Member(nn.Module):
    """The trainable PyTorch form of one member of `classifier_graph`."""

    def __init__(self, features: int) -> None:
        super().__init__()
        self.stem = nn.Linear(features, _STEM)
        self.merge = nn.Linear(_STEM, _WIDTH)
        self.context = nn.ModuleList(Taps(_WIDTH, _WIDTH, d) for d in CLASSIFIER_DILATIONS)
        self.output = nn.Linear(_WIDTH, len(Label))

    def forward(self, features: torch.Tensor) -> torch.Tensor:
        state = self.merge(self.stem(features).relu())
        for layer in self.context:
            state = state + layer(state)
        return self.output(state).float()


def fit_member(sequences: list[Sequence], seed: int, steps: int) -> dict[str, Floats]:
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    features = torch.from_numpy(np.concatenate([sequence.features for sequence in sequences]))
    label = np.concatenate([sequence.label for sequence in sequences])
    sample = features[::50].float()
    mean, spread = sample.mean(dim=0), sample.std(dim=0).clamp(min=0.2)
    chances = np.cumsum(np.concatenate([_interest(sequence) for sequence in sequences]))
    jitter = torch.randn(8 * _BATCH * _BEATS, features.shape[1]) * 0.1
    model = Member(features.shape[1])

    def loss_of_batch() -> torch.Tensor:
        middles = np.searchsorted(chances, random.random(_BATCH) * chances[-1])
        starts = np.clip(middles - random.integers(_BEATS, size=_BATCH), 0, len(label) - _BEATS)
        rows = starts[:, None] + np.arange(_BEATS)
        inputs = (features[rows].float() - mean) / spread
        # An offset per sequence keeps the network from memorising a patient.
        inputs += _OFFSET * torch.randn(_BATCH, 1, inputs.shape[2])
        inputs += jitter[random.integers(7 * rows.size) :][: rows.size].view(inputs.shape)
        with torch.autocast("cpu", torch.bfloat16):
            scores = model(inputs).flatten(0, 1)
        targets = torch.from_numpy(label[rows].ravel())
        return functional.cross_entropy(scores, targets, ignore_index=UNSCORED)

    fit(model, loss_of_batch, steps, _DECAY)
    with torch.no_grad():
        model.stem.weight /= spread
        model.stem.bias -= model.stem.weight @ mean
    return arrays_of(model, f"{seed}.")


def _interest(sequence: Sequence) -> Floats:
    """How often each beat is drawn. An ectopic beat counts for more in a patient who has few."""
    interest = np.ones(len(sequence.label))
    for label in (Label.SUPRAVENTRICULAR, Label.VENTRICULAR, Label.ARTEFACT):
        own = sequence.label == label
        interest[own] += 15 / np.sqrt(own.sum() + 1)
    if sequence.variant == "retimed" and Label.SUPRAVENTRICULAR in sequence.label:
        interest *= _SHARE_OF_RETIMED_RUNS
    return interest * _SHARE_OF_VARIANT.get(sequence.variant, 1)

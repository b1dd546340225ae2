"""What the atrial and the ventricular network share in training."""

from collections.abc import Callable

import numpy as np
import torch
from torch import nn
from torch.nn import functional

NOISE_RECORDS = ("nstdb/bw", "nstdb/ma")


class Pool:
    """A store of examples that is renewed a few at a time.

    Examples cost more to make than to learn from, so each is used several times.
    """

    def __init__(
        self, make: Callable[[], tuple[np.ndarray, ...]], size: int, random: np.random.Generator
    ) -> None:
        self.make, self.random = make, random
        self.examples = [make() for _ in range(size)]
        self.made = size

    def batch(self, count: int, fresh: int) -> tuple[torch.Tensor, ...]:
        for _ in range(fresh):
            self.examples[self.made % len(self.examples)] = self.make()
            self.made += 1
        chosen = [self.examples[n] for n in self.random.integers(len(self.examples), size=count)]
        return tuple(torch.from_numpy(np.stack(column)) for column in zip(*chosen, strict=True))


def merged_leads(leads: torch.Tensor, gate: nn.Linear, present: torch.Tensor) -> torch.Tensor:
    """Merge (batch, 2, time, channels) by a softmax, which for two leads is a sigmoid."""
    first, second = leads.unbind(1)
    absence = 50 * (present[:, :1, None] - present[:, 1:, None]).to(leads.dtype)
    share = torch.sigmoid(functional.linear(first - second, gate.weight) + absence)
    return second + share * (first - second)

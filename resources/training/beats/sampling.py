"""Draws stretches of beats so that patients, not beats, weigh alike."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from resources.training.beats.examples import Example
from workstation.arrays import Floats, Integers

_KINDS = {
    **dict.fromkeys(("mitdb", "svdb", "ltafdb-hour"), "ectopy"),
    **dict.fromkeys(("qtdb", "qtdb-more", "edb-hour", "cpsc2021"), "holter"),
    **dict.fromkeys(("chapman", "ptbxl", "ptbxl-100hz", "ludb"), "ten seconds"),
    **dict.fromkeys(("afpdb", "aftdb"), "unmarked holter"),
    **dict.fromkeys(("cinc2015", "vfdb"), "alarms"),
}


def kind_of(example: Example) -> str:
    source = example.name.partition("/")[0]
    return _KINDS.get(source, source)


class Sampler:
    """The examples lie end to end, `gap` empty rows apart, so that a stretch may hold several."""

    def __init__(
        self,
        examples: Sequence[Example],
        labels: Sequence[Integers],
        shares: dict[str, float],
        gap: int,
    ) -> None:
        self.gap = gap
        # Each patient weighs by the root of how many labelled beats it has, and a rare class more.
        interest = [_interest(label) for label in labels]
        weights = np.array([each.sum() ** 0.5 for each in interest])
        totals: Counter[str] = Counter()
        for example, weight in zip(examples, weights, strict=True):
            totals[kind_of(example)] += weight
        chances = [
            each / (each.sum() + 1e-9) * weight * shares[kind_of(e)] / (totals[kind_of(e)] + 1e-9)
            for e, each, weight in zip(examples, interest, weights, strict=True)
        ]
        self.cumulative = np.cumsum(self.end_to_end(chances))
        self.owner = self.end_to_end([np.full(len(n), k + 1) for k, n in enumerate(labels)])

    def end_to_end(self, parts: Sequence[Floats]) -> Floats:
        """Each part has one row a beat."""
        space = np.zeros((self.gap, *parts[0].shape[1:]), dtype=parts[0].dtype)
        return np.concatenate([piece for part in parts for piece in (space, part)] + [space])

    def rows(self, count: int, length: int, random: np.random.Generator) -> Integers:
        middles = np.searchsorted(self.cumulative, random.random(count) * self.cumulative[-1])
        starts = middles - random.integers(length // 8, length - length // 8, count)
        return starts.clip(0, len(self.owner) - length)[:, None] + np.arange(length)


def _interest(label: Integers) -> Floats:
    _, group, counts = np.unique(label, return_inverse=True, return_counts=True)
    return (label != 0) * (1 + 12 / np.sqrt(counts[group]))

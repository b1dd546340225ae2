"""The templates that the operator sees: one for each QRS shape and label."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from workstation.analysis import Beats, Label
from workstation.analysis.beats import NO_SHAPE
from workstation.arrays import Integers, Mask, Positions

_LEAST_SHAPE_SHARE = 0.01  # of the V beats


@dataclass(frozen=True, eq=False)
class Template:
    """The beats of one QRS shape and one label, such as V2."""

    shape: int
    label: Label
    rows: Integers
    """Its members among the review's beats, in order of time."""
    positions: Positions
    reviewed: bool

    @property
    def name(self) -> str:
        return f"{self.label.letter}{self.shape}"

    @property
    def count(self) -> int:
        return len(self.rows)


def templates_of(beats: Beats, checked: Mask) -> tuple[Template, ...]:
    """The templates by class, and within a class the largest first."""
    templates = [
        Template(
            int(beats.template[rows[0]]),
            Label(int(beats.label[rows[0]])),
            rows,
            beats.position[rows],
            bool(checked[rows[0]] and checked[rows].all()),
        )
        for rows in grouped(beats.template * len(Label) + beats.label)
    ]
    return tuple(sorted(templates, key=lambda t: (t.label, -t.count, t.shape)))


def ventricular_shapes(templates: Iterable[Template]) -> tuple[Template, ...]:
    """The V templates, without the rare shapes that noise and fusion give to a few beats."""
    ventricular = [one for one in templates if one.label is Label.VENTRICULAR]
    fewest = _LEAST_SHAPE_SHARE * sum(one.count for one in ventricular)
    return tuple(one for one in ventricular if one.shape != NO_SHAPE and one.count >= fewest)


def grouped(keys: Integers) -> list[Integers]:
    """The rows of each key, in their own order. The keys are not negative."""
    if not len(keys):
        return []
    # NumPy sorts keys of up to 16 bits by radix, ten times as fast.
    narrow = keys.astype(np.min_scalar_type(keys.max()))
    order = np.argsort(narrow, kind="stable")
    in_order = narrow.take(order)
    edges = [0, *(np.flatnonzero(in_order[1:] != in_order[:-1]) + 1).tolist(), len(keys)]
    return [order[first:stop] for first, stop in pairwise(edges)]

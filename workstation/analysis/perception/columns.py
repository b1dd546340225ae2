"""All that was perceived in a recording, as columns.

A study stores them, so that the operator's word can be carried through without the samples.
"""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from workstation.arrays import Floats, Integers, Mask, Positions

VERSION = 1
"""Raise it when a column changes its meaning: the networks cannot read an older study's."""


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of equal length, in order of time."""

    time_s: Floats

    def __len__(self) -> int:
        return len(self.time_s)

    def __getitem__(self, rows: slice | Mask | Integers) -> Self:
        return replace(self, **{name: column[rows] for name, column in vars(self).items()})

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(p, f.name) for p in parts]) for f in fields(cls)))


@dataclass(frozen=True, eq=False)
class SeenBeats(Table):
    certainty: Floats
    """The detector's probability."""
    follows_break: Mask
    """Beats may have been lost since the one before."""
    chunk: Integers
    cluster: Integers
    """The nearest shape among those of its chunk."""
    family: Integers
    """The shape, in the whole recording, that its cluster has joined."""
    distance: Floats
    """From its cluster's mean."""
    shape: NDArray[np.int8]
    """(beats, leads, values): see `shapes`."""
    activity: Floats
    """(beats, Activity)"""
    has_sharp_spike: Mask
    spike_log_odds: Floats
    """That a stimulus starts its cluster's mean QRS."""


@dataclass(frozen=True, eq=False)
class PWaves(Table):
    probability: Floats
    lone: Floats
    """The probability that it is a P wave and no QRS answers it."""


@dataclass(frozen=True, eq=False)
class Moments(Table):
    """What the trace shows twice a second, whether or not it has beats."""

    log_probability: Floats
    """(moments, Trace)"""
    level_mv: Floats
    """(moments, leads): the root mean square; infinite in a dead lead, which can show nothing."""


@dataclass(frozen=True, eq=False)
class Perception:
    sampling_rate_hz: float
    sample_count: int
    beats: SeenBeats
    p_waves: PWaves
    moments: Moments
    version: int = VERSION

    def positions(self, time_s: Floats) -> Positions:
        return np.round(time_s * self.sampling_rate_hz).astype(np.int64)

"""Every beat that the engine or the operator has placed, and what the operator did to each."""

from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workstation.analysis import Beats
from workstation.analysis.beats import NO_SHAPE
from workstation.arrays import Integers, Mask
from workstation.study.beat_types import BeatType

Cell = TypeVar("Cell", bound=np.generic)

_TYPE_SHIFT, _TOUCH_BITS = 4, 0x0F
_LABEL_OF_TYPE = np.array([-1 if one.label is None else one.label for one in BeatType], np.int8)


class Touch(IntEnum):
    """What the operator did to a beat, as bits. A new analysis leaves those things alone."""

    CHECKED = 1
    """The label was given or approved."""
    REGROUPED = 2
    """The template was chosen."""
    PLACED = 4
    """The position was chosen."""
    DELETED = 8


@dataclass(frozen=True, eq=False)
class BeatTable:
    """The beats, with what the operator did to each.

    A deleted beat keeps its row, so that a new analysis does not bring it back.
    """

    beats: Beats
    touched: NDArray[np.uint8]
    """The bits of `Touch`, and above them the `BeatType`."""

    @classmethod
    def untouched(cls, beats: Beats) -> "BeatTable":
        return cls(beats, np.zeros(len(beats), dtype=np.uint8))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, BeatTable)
            and self.beats == other.beats
            and np.array_equal(self.touched, other.touched)
        )

    def __getitem__(self, rows: Mask | Integers) -> "BeatTable":
        return BeatTable(self.beats[rows], self.touched[rows])

    def has(self, touch: Touch) -> Mask:
        return np.asarray(self.touched & touch.value, dtype=np.bool_)

    def rows_at(self, positions: ArrayLike) -> Integers:
        """The rows of the beats at exactly these positions, deleted ones aside."""
        wanted, known = np.asarray(positions, dtype=np.int64).ravel(), self.beats.position
        if not len(known):
            return np.empty(0, dtype=np.intp)
        rows = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
        alive = self.touched[rows] & Touch.DELETED.value == 0
        return np.asarray(rows[alive & (known[rows] == wanted)])

    def marked(self, rows: Integers, touch: Touch, on: bool = True) -> "BeatTable":
        bits = self.touched[rows]
        changed = bits | touch.value if on else bits & (0xFF ^ touch.value)
        return replace(self, touched=_with(self.touched, rows, changed))

    def labelled(self, rows: Integers, label: ArrayLike) -> "BeatTable":
        beats = replace(self.beats, label=_with(self.beats.label, rows, label))
        return replace(self, beats=beats).marked(rows, Touch.CHECKED)

    def typed(self, rows: Integers, beat_type: ArrayLike) -> "BeatTable":
        bits = self.touched[rows] & _TOUCH_BITS | np.left_shift(beat_type, _TYPE_SHIFT)
        return replace(self, touched=_with(self.touched, rows, bits))

    @cached_property
    def types(self) -> NDArray[np.uint8]:
        """Each beat's `BeatType`. A type holds only while the beat is in the type's class."""
        given = (self.touched >> _TYPE_SHIFT).astype(np.uint8, copy=False)
        rows = np.flatnonzero(given)
        given[rows[_LABEL_OF_TYPE[given[rows]] != self.beats.label[rows]]] = BeatType.NONE
        return given

    def regrouped(self, rows: Integers, shape: int) -> "BeatTable":
        beats = replace(self.beats, template=_with(self.beats.template, rows, shape))
        return replace(self, beats=beats).marked(rows, Touch.REGROUPED)

    def joined(self, other: "BeatTable") -> "BeatTable":
        """The rows of both in order of time; where two share a position, the other's stays."""
        own = self[~np.isin(self.beats.position, other.beats.position)]
        at = np.searchsorted(own.beats.position, other.beats.position)
        columns = {
            name: np.insert(column, at, getattr(other.beats, name))
            for name, column in vars(own.beats).items()
        }
        return BeatTable(Beats(**columns), np.insert(own.touched, at, other.touched))

    @property
    def unused_shape(self) -> int:
        return int(self.beats.template.max(initial=NO_SHAPE)) + 1


def _with(column: NDArray[Cell], rows: Integers, values: ArrayLike) -> NDArray[Cell]:
    changed = column.copy()
    changed[rows] = values
    return changed

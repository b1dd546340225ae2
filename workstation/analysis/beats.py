"""The beats of a recording, as columns."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workstation.arrays import Integers, Mask, Positions

NO_SHAPE = 0
"""The template number of beats that are too noisy or too odd to belong to any template."""


class Label(IntEnum):
    """The class of a beat. Studies store these numbers, so they never change."""

    NORMAL = 0
    SUPRAVENTRICULAR = 1
    VENTRICULAR = 2
    FUSION = 3
    PACED = 4
    UNCLASSIFIED = 5
    ARTEFACT = 6
    """Not a beat. Only the operator gives it; it stays in the table so that it can be revised."""

    @property
    def letter(self) -> str:
        """The letter that the screen and paper show, which is also the label's key."""
        return "NSVFPQX"[self]


@dataclass(frozen=True, eq=False)
class Beats:
    """One row per beat, in order of time. The arrays are never changed in place."""

    position: Positions
    """The middle of the QRS; beats of one shape are aligned on it."""
    label: NDArray[np.uint8]
    template: NDArray[np.int32]
    """The number of the QRS shape. The operator sees one template per shape and label: N1, S1.

    Shapes are numbered from the commonest. `NO_SHAPE` holds the noisy and the odd beats."""
    confidence: NDArray[np.float32]
    """From 0 to 1: how sure the engine is that this is a beat, and of this label."""

    @classmethod
    def at(
        cls,
        position: ArrayLike,
        label: ArrayLike = Label.NORMAL,
        template: ArrayLike = 1,
        confidence: ArrayLike = 1.0,
    ) -> "Beats":
        """Build the columns from any sequences; a single value stands for every beat."""
        positions = np.array(position, dtype=np.int64)
        return cls(
            positions,
            np.broadcast_to(label, positions.shape).astype(np.uint8),
            np.broadcast_to(template, positions.shape).astype(np.int32),
            np.broadcast_to(confidence, positions.shape).astype(np.float32),
        )

    def __len__(self) -> int:
        return len(self.position)

    def __getitem__(self, rows: slice | Mask | Integers) -> "Beats":
        return Beats(
            self.position[rows], self.label[rows], self.template[rows], self.confidence[rows]
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Beats) and all(
            np.array_equal(column, vars(other)[name]) for name, column in vars(self).items()
        )

    def having(self, label: Label) -> Mask:
        """Which beats have this label."""
        # By its plain number: NumPy would widen the whole column to compare it with an enum.
        return np.asarray(self.label == label.value)

    def rows_between(self, start: int, stop: int) -> slice:
        """The rows of the beats from position `start` up to, but not including, `stop`."""
        first, last = np.searchsorted(self.position, [start, stop]).tolist()
        return slice(first, last)

"""The averaged beats that a study keeps, so that settings and edits need no second reading."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from workstation.analysis.beats import Beats, Label
from workstation.analysis.episodes import Episode, EpisodeKind, spans_of
from workstation.arrays import Floats, Integers, Mask, Positions, nearest_rows
from workstation.recall import Recall
from workstation.recording import Span
from workstation.recording.spans import edges_of

ST_TIME_MS = np.arange(-184, 288, 8)
"""The time axis of a stored average: from the PR segment to the T wave, around the beat."""


def empty(dtype: DTypeLike, *row_shape: int) -> Callable[[], NDArray[Any]]:
    """A factory of columns with no rows, for the defaults of a dataclass."""
    return lambda: np.empty((0, *row_shape), dtype)


@dataclass(frozen=True, eq=False)
class Epochs:
    """Equal stretches of time (epochs), one row for each that had enough like beats to average."""

    epoch_samples: int = 1
    position: Positions = field(default_factory=empty(np.int64))
    """The middle of the epoch; the last one may be cut short by the end of the recording."""
    beat_count: NDArray[np.int32] = field(default_factory=empty(np.int32))
    example: Positions = field(default_factory=empty(np.int64))
    """The position of one of the beats that were averaged."""
    rr_ms: NDArray[np.float32] = field(default_factory=empty(np.float32))

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and all(
            np.array_equal(getattr(self, f.name), getattr(other, f.name), equal_nan=True)
            for f in fields(self)
        )

    @cached_property
    def start(self) -> Positions:
        """The first sample of each epoch."""
        return self.position - self.position % self.epoch_samples

    def nearest(self, position: int) -> int:
        """The row closest in time to the position. There must be at least one row."""
        return int(np.abs(self.position - position).argmin())

    def touching(self, spans: Iterable[Span]) -> Mask:
        """Which epochs overlap one of the spans, which are in order and apart."""
        edges = edges_of(spans)
        begun = np.searchsorted(edges[:, 0], self.start + self.epoch_samples)
        return np.asarray(begun > np.searchsorted(edges[:, 1], self.start, side="right"))

    def standing(
        self, beats: Beats, episodes: Iterable[Episode], recall: Recall | None = None
    ) -> Mask:
        """Which averages are still valid after the operator's edits.

        One is valid if its beats are still labelled normal, and no unreadable time or VF touches
        it.
        """
        if not len(beats):
            return np.zeros(len(self.position), dtype=bool)
        (first, last), example = (recall or Recall()).of(
            type(self).__name__, self._rows, beats.position
        )
        so_far = np.zeros(len(beats) + 1, dtype=np.int32)
        np.cumsum(beats.having(Label.NORMAL), out=so_far[1:])
        beatless = spans_of(episodes, EpisodeKind.UNREADABLE, EpisodeKind.VENTRICULAR_FIBRILLATION)
        still_normal = (2 * (so_far[last] - so_far[first]) > self.beat_count) & (
            beats.label[example] == Label.NORMAL
        )
        return np.asarray(still_normal & ~self.touching(beatless))

    def _rows(self, position: Positions) -> tuple[Integers, Integers]:
        """Each epoch's first beat and the one after its last; and its example."""
        # An imported label, or a moved one, lies to either side of the beat that was averaged.
        example = nearest_rows(position, self.example)
        return position.searchsorted([self.start, self.start + self.epoch_samples]), example


@dataclass(frozen=True, eq=False)
class StAverages(Epochs):
    """Each epoch's averaged beat, for measuring ST. Times count from the beats' positions."""

    waveform_mv: NDArray[np.float16] = field(default_factory=empty(np.float16, 0, len(ST_TIME_MS)))
    """(epochs, leads, time_ms) on the file's own scale; NaN in a lead that could not be read."""
    error_mv: NDArray[np.float16] = field(default_factory=empty(np.float16, 0))
    """(epochs, leads): the standard error of the waveform's level."""
    qrs_onset_ms: NDArray[np.float32] = field(default_factory=empty(np.float32))
    j_point_ms: NDArray[np.float32] = field(default_factory=empty(np.float32))
    conduction: NDArray[np.int32] = field(default_factory=empty(np.int32))
    """The number of each epoch's pattern of conduction. A study of format 1 has none."""

    @property
    def time_ms(self) -> Floats:
        """The time axis of `waveform_mv`."""
        return ST_TIME_MS.astype(np.float32)


@dataclass(frozen=True, eq=False)
class WaveLimits(Epochs):
    """Where the waves of each minute's averaged beat begin and end; NaN where none is seen."""

    p_onset_ms: NDArray[np.float32] = field(default_factory=empty(np.float32))
    qrs_onset_ms: NDArray[np.float32] = field(default_factory=empty(np.float32))
    j_point_ms: NDArray[np.float32] = field(default_factory=empty(np.float32))
    t_end_ms: NDArray[np.float32] = field(default_factory=empty(np.float32))

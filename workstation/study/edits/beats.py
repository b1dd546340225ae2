"""Edits of beats and templates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workstation.analysis import Beats, Label
from workstation.analysis.beats import NO_SHAPE
from workstation.analysis.episodes import spans_of
from workstation.arrays import Integers, Positions
from workstation.recording.spans import inside
from workstation.study.beat_table import BeatTable, Touch
from workstation.study.beat_types import BeatType
from workstation.study.edits.base import Edit
from workstation.study.errors import EditRefused
from workstation.study.ranges import ATRIAL, HIDING_BEATS
from workstation.study.review import Review
from workstation.study.wording import counted, signed

_CLOSEST_BEATS_S = 0.1


@dataclass(frozen=True, eq=False)
class _OfBeats(Edit):
    positions: Positions

    def __post_init__(self) -> None:
        # A private copy: the edit is replayed long after the caller has reused its array.
        positions = np.sort(np.asarray(self.positions, dtype=np.int64), axis=None)
        object.__setattr__(self, "positions", positions[np.diff(positions, prepend=-1) > 0])

    def _which(self, review: Review) -> str:
        rows = review.table.rows_at(self.positions)
        if len(rows) > 1:
            return counted(len(rows), "beat")
        return f"the beat at {review.clock.full_text(int(review.table.beats.position[rows[0]]))}"


@dataclass(frozen=True, eq=False)
class Relabel(_OfBeats):
    label: Label

    def apply(self, review: Review) -> Review:
        return review.with_table(review.table.labelled(_rows(review, self.positions), self.label))

    def describe(self, review: Review) -> str:
        return f"Label {self._which(review)} {self.label.letter}"


@dataclass(frozen=True, eq=False)
class SetBeatType(_OfBeats):
    """The beats get a finer label, and the class that it belongs to."""

    beat_type: BeatType

    def apply(self, review: Review) -> Review:
        table, rows = review.table, _rows(review, self.positions)
        if self.beat_type.label is not None:
            table = table.labelled(rows, self.beat_type.label)
        return review.with_table(table.typed(rows, self.beat_type))

    def describe(self, review: Review) -> str:
        if (label := self.beat_type.label) is None:
            return f"Take the finer label from {self._which(review)}"
        return f"Label {self._which(review)} {label.letter}, {self.beat_type.title.lower()}"


@dataclass(frozen=True, eq=False)
class DeleteBeats(_OfBeats):
    def apply(self, review: Review) -> Review:
        return review.with_table(review.table.marked(_rows(review, self.positions), Touch.DELETED))

    def describe(self, review: Review) -> str:
        return f"Delete {self._which(review)}"


@dataclass(frozen=True, eq=False)
class MarkReviewed(_OfBeats):
    """Approve the labels as they are shown. A template is reviewed once all its beats are."""

    reviewed: bool = True

    def apply(self, review: Review) -> Review:
        table, rows = review.table, _rows(review, self.positions)
        if not self.reviewed:
            return review.with_table(table.marked(rows, Touch.CHECKED, on=False))
        return review.with_table(table.labelled(rows, _labels_shown(review, rows)))

    def describe(self, review: Review) -> str:
        return f"Mark {self._which(review)} as {'' if self.reviewed else 'not '}reviewed"


@dataclass(frozen=True, eq=False)
class MergeTemplates(_OfBeats):
    """The beats join the template of this shape and label."""

    shape: int
    label: Label

    def apply(self, review: Review) -> Review:
        table, rows = review.table, _rows(review, self.positions)
        if not (table.beats.template == self.shape).any():
            raise EditRefused(
                f"There is no template {self.label.letter}{self.shape}; choose another."
            )
        return review.with_table(table.labelled(rows, self.label).regrouped(rows, self.shape))

    def describe(self, review: Review) -> str:
        return f"Merge {self._which(review)} into {self.label.letter}{self.shape}"


@dataclass(frozen=True, eq=False)
class SplitTemplate(_OfBeats):
    """The beats get a shape number of their own, and keep their labels."""

    def apply(self, review: Review) -> Review:
        table = review.table
        return review.with_table(table.regrouped(_rows(review, self.positions), table.unused_shape))

    def describe(self, review: Review) -> str:
        return f"Split off {self._which(review)} as template {review.table.unused_shape}"


@dataclass(frozen=True)
class InsertBeat(Edit):
    position: int
    label: Label

    def apply(self, review: Review) -> Review:
        return _placed(review, Beats.at([self.position], self.label, NO_SHAPE))

    def describe(self, review: Review) -> str:
        return f"Insert {self.label.letter} at {review.clock.full_text(self.position)}"


@dataclass(frozen=True)
class MoveBeat(Edit):
    position: int
    to: int

    def apply(self, review: Review) -> Review:
        table, rows = review.table, _rows(review, [self.position])
        moved = Beats.at([self.to], _labels_shown(review, rows), table.beats.template[rows])
        placed = _placed(review.with_table(table.marked(rows, Touch.DELETED)), moved).table
        return review.with_table(placed.typed(placed.rows_at(self.to), table.types[rows]))

    def describe(self, review: Review) -> str:
        shift_ms = 1000 * review.clock.seconds(self.to - self.position)
        return f"Move the beat at {review.clock.full_text(self.position)} by {signed(shift_ms)} ms"


def _rows(review: Review, positions: ArrayLike) -> Integers:
    rows = review.table.rows_at(positions)
    if not len(rows):
        raise EditRefused("There is no beat there; select one first.")
    return rows


def _labels_shown(review: Review, rows: Integers) -> Integers:
    chosen = review.table[rows]
    early = (chosen.beats.label == Label.SUPRAVENTRICULAR) & ~chosen.has(Touch.CHECKED)
    early &= inside(chosen.beats.position, spans_of(review.episodes, *ATRIAL))
    return np.where(early, Label.NORMAL, chosen.beats.label)


def _placed(review: Review, beat: Beats) -> Review:
    position, table = int(beat.position[0]), review.table
    if not 0 <= position < review.extent.stop:
        raise EditRefused("That place is outside the recording; choose another.")
    if inside(beat.position, spans_of(review.episodes, *HIDING_BEATS))[0]:
        raise EditRefused("An unreadable or VF range holds no beats; clear the range first.")
    reach = review.clock.position(_CLOSEST_BEATS_S)
    near = table.beats.position[table.beats.rows_between(position - reach + 1, position + reach)]
    if (table.beats.label[table.rows_at(near)] != Label.ARTEFACT).any():
        raise EditRefused("There is a beat there already; relabel or move that one.")
    touched = np.array([Touch.CHECKED | Touch.PLACED], dtype=np.uint8)
    return review.with_table(table.joined(BeatTable(beat, touched)))

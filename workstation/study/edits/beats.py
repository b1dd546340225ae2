"""Edits of beats and templates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workstation.analysis import Beats, Label
from workstation.analysis.beats import NO_SHAPE
from workstation.analysis.episodes import spans_of
from workstation.arrays import Integers, Positions
from workstation.language import Text, join_text
from workstation.recording.spans import inside
from workstation.study.beat_table import BeatTable, Touch
from workstation.study.beat_types import BeatType
from workstation.study.edits.base import Edit
from workstation.study.errors import EditRefused
from workstation.study.ranges import ATRIAL, HIDING_BEATS
from workstation.study.review import Review
from workstation.study.wording import in_sentence, signed

_CLOSEST_BEATS_S = 0.1  # about the width of a QRS: a closer beat would be the same complex
# Without entries of their own, stored text would be read as "dual" and "paced" apart.
_PACED = {
    BeatType.ATRIAL_PACED: Text("atrial paced"),
    BeatType.VENTRICULAR_PACED: Text("ventricular paced"),
    BeatType.DUAL_PACED: Text("dual paced"),
}


@dataclass(frozen=True, eq=False)
class _OfBeats(Edit):
    positions: Positions

    def __post_init__(self) -> None:
        # A private copy: the edit is replayed long after the caller has reused its array.
        positions = np.sort(np.asarray(self.positions, dtype=np.int64), axis=None)
        object.__setattr__(self, "positions", positions[np.diff(positions, prepend=-1) > 0])

    def _count_and_time(self, review: Review) -> tuple[int, str]:
        """How many beats there are, and when the first one is. One beat is named by its time."""
        rows = review.table.rows_at(self.positions)
        return len(rows), review.clock.full_text(int(review.table.beats.position[rows[0]]))

    def _labelling_text(self, review: Review, label: Label) -> str:
        count, time = self._count_and_time(review)
        if count > 1:
            return Text(
                "Label {n:,} beat {class_name}",
                "Label {n:,} beats {class_name}",
                n=count,
                class_name=label.letter,
            )
        # A time has spaces, so stored text would not show where it ends and a second value begins.
        return {
            "N": Text("Label the beat at {time} N", time=time),
            "S": Text("Label the beat at {time} S", time=time),
            "V": Text("Label the beat at {time} V", time=time),
            "F": Text("Label the beat at {time} F", time=time),
            "P": Text("Label the beat at {time} P", time=time),
            "Q": Text("Label the beat at {time} Q", time=time),
            "X": Text("Label the beat at {time} X", time=time),
        }[label.letter]


@dataclass(frozen=True, eq=False)
class Relabel(_OfBeats):
    """Gives the beats a label, and marks them as reviewed."""

    label: Label

    def apply(self, review: Review) -> Review:
        return review.with_table(review.table.labelled(_rows(review, self.positions), self.label))

    def describe(self, review: Review) -> str:
        return self._labelling_text(review, self.label)


@dataclass(frozen=True, eq=False)
class SetBeatType(_OfBeats):
    """Gives the beats a finer label, and with it the class that the finer label belongs to."""

    beat_type: BeatType

    def apply(self, review: Review) -> Review:
        table, rows = review.table, _rows(review, self.positions)
        if self.beat_type.label is not None:
            table = table.labelled(rows, self.beat_type.label)
        return review.with_table(table.typed(rows, self.beat_type))

    def describe(self, review: Review) -> str:
        if (label := self.beat_type.label) is not None:
            return join_text(
                ", ",
                (
                    self._labelling_text(review, label),
                    _PACED.get(self.beat_type) or in_sentence(self.beat_type.title),
                ),
            )
        count, time = self._count_and_time(review)
        if count == 1:
            return Text("Take the finer label from the beat at {time}", time=time)
        return Text(
            "Take the finer label from {n:,} beat", "Take the finer label from {n:,} beats", n=count
        )


@dataclass(frozen=True, eq=False)
class DeleteBeats(_OfBeats):
    """Deletes the beats. A new analysis does not bring them back."""

    def apply(self, review: Review) -> Review:
        return review.with_table(review.table.marked(_rows(review, self.positions), Touch.DELETED))

    def describe(self, review: Review) -> str:
        count, time = self._count_and_time(review)
        if count == 1:
            return Text("Delete the beat at {time}", time=time)
        return Text("Delete {n:,} beat", "Delete {n:,} beats", n=count)


@dataclass(frozen=True, eq=False)
class MarkReviewed(_OfBeats):
    """Approves the labels as they are shown. A template is reviewed once all its beats are."""

    reviewed: bool = True

    def apply(self, review: Review) -> Review:
        table, rows = review.table, _rows(review, self.positions)
        if not self.reviewed:
            return review.with_table(table.marked(rows, Touch.CHECKED, on=False))
        return review.with_table(table.labelled(rows, _labels_shown(review, rows)))

    def describe(self, review: Review) -> str:
        count, time = self._count_and_time(review)
        if count == 1 and self.reviewed:
            return Text("Mark the beat at {time} as reviewed", time=time)
        if count == 1:
            return Text("Mark the beat at {time} as not reviewed", time=time)
        if self.reviewed:
            return Text("Mark {n:,} beat as reviewed", "Mark {n:,} beats as reviewed", n=count)
        return Text("Mark {n:,} beat as not reviewed", "Mark {n:,} beats as not reviewed", n=count)


@dataclass(frozen=True, eq=False)
class MergeTemplates(_OfBeats):
    """Moves the beats into the template of this shape and label."""

    shape: int
    label: Label

    def apply(self, review: Review) -> Review:
        table, rows = review.table, _rows(review, self.positions)
        if not (table.beats.template == self.shape).any():
            raise EditRefused(Text("There is no template {name}; choose another.", name=self._name))
        return review.with_table(table.labelled(rows, self.label).regrouped(rows, self.shape))

    def describe(self, review: Review) -> str:
        count, time = self._count_and_time(review)
        if count == 1:
            return Text("Merge the beat at {time} into {name}", time=time, name=self._name)
        return Text(
            "Merge {n:,} beat into {name}",
            "Merge {n:,} beats into {name}",
            n=count,
            name=self._name,
        )

    @property
    def _name(self) -> str:
        return f"{self.label.letter}{self.shape}"


@dataclass(frozen=True, eq=False)
class SplitTemplate(_OfBeats):
    """Moves the beats into a new template. They keep their labels."""

    def apply(self, review: Review) -> Review:
        table = review.table
        return review.with_table(table.regrouped(_rows(review, self.positions), table.unused_shape))

    def describe(self, review: Review) -> str:
        (count, time), shape = self._count_and_time(review), review.table.unused_shape
        if count == 1:
            return Text(
                "Split off the beat at {time} as template {shape:d}", time=time, shape=shape
            )
        return Text(
            "Split off {n:,} beat as template {shape:d}",
            "Split off {n:,} beats as template {shape:d}",
            n=count,
            shape=shape,
        )


@dataclass(frozen=True)
class InsertBeat(Edit):
    """Adds a beat that the engine has missed."""

    position: int
    label: Label

    def apply(self, review: Review) -> Review:
        return _placed(review, Beats.at([self.position], self.label, NO_SHAPE))

    def describe(self, review: Review) -> str:
        return Text(
            "Insert {class_name} at {time}",
            class_name=self.label.letter,
            time=review.clock.full_text(self.position),
        )


@dataclass(frozen=True)
class MoveBeat(Edit):
    """Moves one beat to another sample. It keeps its label and its template."""

    position: int
    to: int

    def apply(self, review: Review) -> Review:
        table, rows = review.table, _rows(review, [self.position])
        moved = Beats.at([self.to], _labels_shown(review, rows), table.beats.template[rows])
        placed = _placed(review.with_table(table.marked(rows, Touch.DELETED)), moved).table
        return review.with_table(placed.typed(placed.rows_at(self.to), table.types[rows]))

    def describe(self, review: Review) -> str:
        shift_ms = 1000 * review.clock.seconds(self.to - self.position)
        return Text(
            "Move the beat at {time} by {shift} ms",
            time=review.clock.full_text(self.position),
            shift=signed(shift_ms),
        )


def _rows(review: Review, positions: ArrayLike) -> Integers:
    rows = review.table.rows_at(positions)
    if not len(rows):
        raise EditRefused(Text("There is no beat there; select one first."))
    return rows


def _labels_shown(review: Review, rows: Integers) -> Integers:
    chosen = review.table[rows]
    early = (chosen.beats.label == Label.SUPRAVENTRICULAR) & ~chosen.has(Touch.CHECKED)
    early &= inside(chosen.beats.position, spans_of(review.episodes, *ATRIAL))
    return np.where(early, Label.NORMAL, chosen.beats.label)


def _placed(review: Review, beat: Beats) -> Review:
    position, table = int(beat.position[0]), review.table
    if not 0 <= position < review.extent.stop:
        raise EditRefused(Text("That place is outside the recording; choose another."))
    if inside(beat.position, spans_of(review.episodes, *HIDING_BEATS))[0]:
        raise EditRefused(Text("An unreadable or VF range holds no beats; clear the range first."))
    reach = review.clock.position(_CLOSEST_BEATS_S)
    near = table.beats.position[table.beats.rows_between(position - reach + 1, position + reach)]
    if (table.beats.label[table.rows_at(near)] != Label.ARTEFACT).any():
        raise EditRefused(Text("There is a beat there already; relabel or move that one."))
    touched = np.array([Touch.CHECKED | Touch.PLACED], dtype=np.uint8)
    return review.with_table(table.joined(BeatTable(beat, touched)))

"""Replaces a study's analysis, and keeps the operator's edits."""

from dataclasses import dataclass, replace

import numpy as np

from workstation.analysis import Analysis, Beats
from workstation.analysis.beats import NO_SHAPE
from workstation.arrays import Integers, Positions, nearest_rows
from workstation.language import Text
from workstation.study.beat_table import BeatTable, Touch
from workstation.study.edits.base import Edit
from workstation.study.errors import EditRefused
from workstation.study.events import SAME_EDGE_S
from workstation.study.review import Labelling, Review, Ruling


@dataclass(frozen=True, eq=False)
class Reanalyze(Edit):
    """Takes a new analysis. The beats and ranges that the operator has edited stay as they are."""

    analysis: Analysis

    def apply(self, review: Review) -> Review:
        if len(self.analysis.unreadable_by_lead) != len(review.lead_names):
            raise EditRefused(Text("That analysis is of other leads; analyse the whole recording."))
        reach = review.clock.position(SAME_EDGE_S)
        table, positions_now = _carried_over(review.table, self.analysis.beats, reach)
        before = review.table.beats.position
        rulings = tuple(
            Ruling(ruling.event, positions_now[np.searchsorted(before, ruling.relabelled)])
            for ruling in review.rulings
        )
        return replace(
            review,
            analysis=self.analysis,
            labelling=Labelling(table, self.analysis.episodes),
            labels_file="",
            range_marks=(),
            rulings=rulings,
        ).with_ranges(*review.range_marks)

    def describe(self, review: Review) -> str:
        leads = ", ".join(review.lead_names[lead] for lead in self.analysis.settings.leads)
        engine, file = self.analysis.engine_version, review.labels_file
        if leads and file:
            return Text(
                "Analyse again on {lead_names} with engine {engine_name}, in place of {path}",
                lead_names=leads,
                engine_name=engine,
                path=file,
            )
        if leads:
            return Text(
                "Analyse again on {lead_names} with engine {engine_name}",
                lead_names=leads,
                engine_name=engine,
            )
        if file:
            return Text(
                "Analyse again on all leads with engine {engine_name}, in place of {path}",
                engine_name=engine,
                path=file,
            )
        return Text("Analyse again on all leads with engine {engine_name}", engine_name=engine)


def _carried_over(old: BeatTable, new: Beats, reach: int) -> tuple[BeatTable, Positions]:
    """The new beats with the touched old ones in their place, and where each old beat now is."""
    old_rows, new_rows = _matches(old.beats.position, new.position, reach)
    position, label = old.beats.position.copy(), old.beats.label.copy()
    template = _shapes_now(old, new, old_rows, new_rows)
    for column, fresh, kept_by in (
        (position, new.position, Touch.PLACED),
        (label, new.label, Touch.CHECKED),
        (template, new.template, Touch.REGROUPED),
    ):
        free = ~old.has(kept_by)[old_rows]
        column[old_rows[free]] = fresh[new_rows[free]]
    carried = BeatTable(Beats(position, label, template, old.beats.confidence), old.touched)
    touched = np.flatnonzero(old.touched)
    superseded = np.zeros(len(new), dtype=np.bool_)
    superseded[new_rows[old.touched[old_rows] > 0]] = True
    in_order = touched[np.argsort(position[touched], kind="stable")]
    return BeatTable.untouched(new[~superseded]).joined(carried[in_order]), position


def _matches(old: Positions, new: Positions, reach: int) -> tuple[Integers, Integers]:
    """The rows of beats that are each other's nearest, and close enough to be the same beat."""
    if not len(old) or not len(new):
        return np.empty(0, dtype=np.intp), np.empty(0, dtype=np.intp)
    partner = nearest_rows(new, old)
    mutual = nearest_rows(old, new)[partner] == np.arange(len(old))
    rows = np.flatnonzero(mutual & (np.abs(new[partner] - old) <= reach))
    return rows, partner[rows]


def _shapes_now(
    old: BeatTable, new: Beats, old_rows: Integers, new_rows: Integers
) -> np.typing.NDArray[np.int32]:
    """The new shape number of each old beat: the one that most beats of its shape now have."""
    native = ~old.has(Touch.REGROUPED)[old_rows]
    was, now = old.beats.template[old_rows[native]], new.template[new_rows[native]]
    numbers = np.full(old.unused_shape, NO_SHAPE, dtype=np.int32)
    unused = BeatTable.untouched(new).unused_shape
    for shape in np.setdiff1d(old.beats.template[old.touched > 0], [NO_SHAPE]):
        if len(heirs := now[was == shape]):
            numbers[shape] = np.bincount(heirs).argmax()
        else:
            numbers[shape], unused = unused, unused + 1
    return numbers[old.beats.template]

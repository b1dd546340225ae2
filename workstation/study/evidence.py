"""Asks the engine what follows from the operator's labels and word on a pacemaker."""

from dataclasses import replace

import numpy as np

from workstation.analysis import Beats, Label, engine
from workstation.recording import Span
from workstation.recording.spans import inside
from workstation.study.beat_table import Touch
from workstation.study.edits import Reinterpret
from workstation.study.events import SAME_EDGE_S
from workstation.study.review import Review


def can_carry(review: Review) -> bool:
    """Whether there is new evidence, and an analysis that can take it."""
    return review.new_evidence and review.analysis.perception is not None


def carried_through(review: Review) -> Reinterpret:
    """It takes about a second for a day, and may run in any thread."""
    analysis = review.analysis
    new = engine.reinterpret(analysis, _known(review), analysis.settings.pacemaker)
    return Reinterpret.of(review, new)


def _known(review: Review) -> Beats:
    table, reach = review.table, review.clock.position(SAME_EDGE_S)
    position, deleted = table.beats.position, table.has(Touch.DELETED)
    # A moved beat leaves a deleted row behind, which must not tell the engine that it is none.
    placed = position[table.has(Touch.PLACED) & ~deleted].tolist()
    moved = inside(position, (Span(at - reach, at + reach + 1) for at in placed))
    label = np.where(deleted, Label.ARTEFACT, table.beats.label).astype(np.uint8)
    return replace(table.beats, label=label)[np.where(deleted, ~moved, table.has(Touch.CHECKED))]

"""Joins the beats of all chunks into one table, without duplicates and false detections."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workstation.analysis.beats import NO_SHAPE, Label
from workstation.analysis.chunk_analysis import ChunkBeats
from workstation.analysis.patient.families import join_shapes
from workstation.analysis.perception.conditioning import rate_ratio
from workstation.analysis.perception.sighting import MIN_INTERVAL, spaced
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.memory import release_freed
from workstation.recording.spans import Span

# A detection is dropped if it is this likely to be false. The bar is high, because the classifier
# takes many an odd ventricular beat for noise.
_MAX_FALSE = 0.85
# Narrow beats overrule VF if intervals under 0.33 s (over 180 bpm) fill 85 % of the episode. A few
# stray detections, as true VF gives, must not be enough.
_FAST_S, _FILLED = 0.33, 0.85


@dataclass(frozen=True)
class Candidates:
    """The recording's beats before their labels are decided. `ChunkBeats` explains the columns."""

    position: Positions
    template: Integers
    probability: Floats
    is_narrow: Mask
    atrial_activity: Floats

    def __getitem__(self, rows: Mask | Integers) -> "Candidates":
        return Candidates(*(column[rows] for column in vars(self).values()))

    def fill_with_narrow_beats(self, span: Span, rate_hz: float) -> bool:
        """Whether fast, narrow beats fill the span, so that it is not VF.

        A supraventricular tachycardia near 300 bpm can pass for ventricular flutter.
        """
        rows = slice(*np.searchsorted(self.position, [span.start, span.stop]))
        intervals = np.diff(self.position[rows][self.is_narrow[rows]])
        return bool(intervals[intervals < _FAST_S * rate_hz].sum() > _FILLED * span.length)


def assembled(chunks: Sequence[ChunkBeats], sample_count: int, rate_hz: float) -> Candidates:
    """The beats of the whole recording in order of time, each with its template."""
    rows, position, template = _placed(chunks, sample_count, rate_hz)
    release_freed()  # what follows is the peak of an analysis's memory
    names = "probability", "is_narrow", "atrial_activity"
    return Candidates(position, template, *(_column(chunks, n).take(rows, 0) for n in names))


def _placed(
    chunks: Sequence[ChunkBeats], sample_count: int, rate_hz: float
) -> tuple[Integers, Positions, Integers]:
    """The rows that are beats, in order of time, with their aligned positions and templates."""
    per_working = float(1 / rate_ratio(rate_hz))
    position = _column(chunks, "position")
    template = np.full(len(position), NO_SHAPE, dtype=np.int32)
    if len(position):
        shapes = [(chunk.cluster, chunk.shapes) for chunk in chunks if chunk.shapes]
        firsts = accumulate((len(own.count) for _, own in shapes), initial=0)
        cluster = np.concatenate([c + first for (c, _), first in zip(shapes, firsts, strict=False)])
        of_cluster, shift = join_shapes([own for _, own in shapes])
        np.copyto(template, of_cluster[cluster], where=_column(chunks, "is_member"))
        position += shift[cluster] * per_working
    rounded = np.round(position).astype(np.int64)
    false = np.concatenate([chunk.probability[:, Label.ARTEFACT] for chunk in chunks])
    rows = np.flatnonzero((false < _MAX_FALSE) & (rounded >= 0) & (rounded < sample_count))
    rows = rows[np.argsort(rounded[rows], kind="stable")]
    rows = rows[spaced(position[rows], -false[rows], MIN_INTERVAL * per_working)]
    return rows, rounded[rows], template[rows]


def _column(chunks: Sequence[ChunkBeats], name: str) -> NDArray[Any]:
    return np.concatenate([getattr(chunk, name) for chunk in chunks])

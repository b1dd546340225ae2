"""Joins the chunks' beats into one table."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workstation.analysis.beats import NO_SHAPE, Label
from workstation.analysis.chunk_analysis import ChunkBeats
from workstation.analysis.patient.families import join_shapes
from workstation.analysis.perception.conditioning import rate_ratio
from workstation.analysis.perception.sighting import MIN_INTERVAL, spaced
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recording.spans import Span

# The classifier takes many an odd ventricular beat for noise, so it must be sure to drop one.
_MAX_FALSE = 0.85
_FAST_S, _FILLED = 0.33, 0.85


@dataclass(frozen=True)
class Candidates:
    """Beats before their labels are decided."""

    position: Positions
    template: Integers
    probability: Floats
    is_narrow: Mask
    atrial_activity: Floats

    def __getitem__(self, rows: Mask | Integers) -> "Candidates":
        return Candidates(*(column[rows] for column in vars(self).values()))

    def fill_with_narrow_beats(self, span: Span, rate_hz: float) -> bool:
        """A supraventricular tachycardia near 300 bpm can pass for ventricular flutter."""
        rows = slice(*np.searchsorted(self.position, [span.start, span.stop]))
        intervals = np.diff(self.position[rows][self.is_narrow[rows]])
        return bool(intervals[intervals < _FAST_S * rate_hz].sum() > _FILLED * span.length)


def assembled(chunks: Sequence[ChunkBeats], sample_count: int, rate_hz: float) -> Candidates:
    def column(name: str) -> Floats:
        return np.concatenate([getattr(chunk, name) for chunk in chunks])

    per_working = float(1 / rate_ratio(rate_hz))
    position = column("position")
    template = np.full(len(position), NO_SHAPE)
    if len(position):
        shapes = [(chunk.cluster, chunk.shapes) for chunk in chunks if chunk.shapes]
        firsts = np.cumsum([0, *(len(own.count) for _, own in shapes)])
        cluster = np.concatenate([c + first for (c, _), first in zip(shapes, firsts, strict=False)])
        of_cluster, shift = join_shapes([own for _, own in shapes])
        template = np.where(column("is_member"), of_cluster[cluster], NO_SHAPE)
        position = position + shift[cluster] * per_working
    found = Candidates(
        np.round(position).astype(np.int64),
        template,
        column("probability"),
        column("is_narrow").astype(bool),
        column("atrial_activity"),
    )
    is_real = found.probability[:, Label.ARTEFACT] < _MAX_FALSE
    rows = np.flatnonzero(is_real & (found.position >= 0) & (found.position < sample_count))
    rows = rows[np.argsort(found.position[rows], kind="stable")]
    strength = -found.probability[rows, Label.ARTEFACT]
    return found[rows[spaced(position[rows], strength, MIN_INTERVAL * per_working)]]

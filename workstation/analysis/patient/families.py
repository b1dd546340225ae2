"""Joins the chunks' clusters into the recording's templates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from workstation.analysis.beats import NO_SHAPE
from workstation.analysis.perception.outline import distances, moved
from workstation.arrays import Floats, Integers

# Few enough to review. In each MIT-BIH record, at most 19 templates hold 99 % of the beats.
MAX_SHAPES = 60
# Distances between shapes. Clusters with a correlation of about 0.9 share a template. A rare one
# joins at about 0.8, which trades a less pure template for fewer to review.
_SAME, _SIMILAR = 0.09, 0.2
# A template is the mean of about this many recent beats, so that it follows a slow change of
# posture.
_MEMORY = 5000
# A cluster is compared only with this many templates, the recent and the common, to bound the time.
_COMPARED = 96
_MIN_MEMBERS = 2  # a single beat makes no template


@dataclass(frozen=True)
class Shapes:
    """The clusters of one chunk: mean outline, weight of each lead, and number of beats."""

    model: Floats
    weight: Floats
    count: Integers


def join_shapes(chunks: Sequence[Shapes]) -> tuple[Integers, Floats]:
    """Assign the clusters of all chunks to templates.

    Gives, for each cluster in order, its template and the shift that aligns its beats with it.
    """
    models, weights = (np.concatenate([getattr(c, n) for c in chunks]) for n in ("model", "weight"))
    counts = np.concatenate([chunk.count for chunk in chunks])
    # A template is stored in the row of the cluster that founded it.
    founder, shift = np.arange(len(models)), np.zeros(len(models))
    total, last_seen = np.zeros(len(models), dtype=np.int64), np.full(len(models), -1)
    start = 0
    for number, chunk in enumerate(chunks):
        rows = np.arange(start, start := start + len(chunk.count))
        if not len(rows):
            continue
        known = np.flatnonzero(last_seen >= 0)
        known = known[np.argsort(-last_seen[known] - np.log1p(total[known]) * 20)[:_COMPARED]]
        options = np.concatenate([known, rows])
        distance, shifts = distances(chunk.model, chunk.weight, models[options])
        joining = []
        for own in np.argsort(-chunk.count, kind="stable")[: np.count_nonzero(chunk.count)]:
            row, near = rows[own], np.where(last_seen[options] >= 0, distance[own], 1)
            if near[nearest := near.argmin()] < _SAME:
                founder[row], shift[row] = options[nearest], shifts[own, nearest]
                share = counts[row] / (counts[row] + min(total[founder[row]], _MEMORY))
                joining.append((own, founder[row], share))
            total[founder[row]] += counts[row]
            last_seen[founder[row]] = number
        aligned = moved(chunk.model, shift[rows])
        for own, row, share in joining:
            models[row] += share * (aligned[own] - models[row]) * (chunk.weight[own, :, None] > 0)
    template, further = _reviewable(Shapes(models, weights, total))
    return template[founder], shift + further[founder]


def _reviewable(shapes: Shapes) -> tuple[Integers, Floats]:
    """Reduce the shapes to at most `MAX_SHAPES`.

    A rare shape joins a common one that it resembles.
    """
    template, shift = np.full(len(shapes.count), NO_SHAPE), np.zeros(len(shapes.count))
    waiting = np.argsort(-shapes.count, kind="stable")[: np.count_nonzero(shapes.count)]
    for number in range(1, MAX_SHAPES + 1):
        if not len(waiting) or (number > 1 and shapes.count[waiting[0]] < _MIN_MEMBERS):
            break
        leader = waiting[:1]
        distance, shifts = distances(
            shapes.model[waiting], shapes.weight[waiting], shapes.model[leader]
        )
        is_rare = shapes.count[waiting] < 0.005 * shapes.count.sum()
        joins = (distance[:, 0] < np.where(is_rare, _SIMILAR, _SAME)) | (waiting == leader)
        template[waiting[joins]], shift[waiting[joins]] = number, shifts[joins, 0]
        waiting = waiting[~joins]
    return template, shift


def numbered_by_size(template: Integers) -> Integers:
    """Renumber the templates so that 1 has the most beats. `NO_SHAPE` keeps its number."""
    sizes = np.bincount(template, minlength=1)[1:]
    by_size = np.argsort(np.argsort(-sizes, kind="stable")) + 1
    return np.insert(by_size, 0, NO_SHAPE).astype(np.int32)[template]

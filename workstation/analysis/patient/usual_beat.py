"""Learns what the patient's conducted beat looks like, from the whole recording.

It need not be the commonest beat. It belongs to the family that follows a P wave, comes on time
and is narrow. Its shape is taken anew in each chunk, as posture changes it.
"""

from dataclasses import dataclass

import numpy as np

from workstation.analysis.columnwise import group_means
from workstation.analysis.patient.conduction import Conduction
from workstation.analysis.patient.form import breadth
from workstation.analysis.patient.timing import Timing
from workstation.analysis.perception.columns import SeenBeats
from workstation.analysis.perception.shapes import NOISE, in_millivolts
from workstation.arrays import Floats, Integers, Mask, nearest_rows

_TYPICAL_DISTANCE = 0.15
_EARLY, _WORTH_OF_EARLY = np.log(0.87), 0.2
_WORTH_WITHOUT_P = 0.15  # in AF no family has one
_WORTH_OF_NUMBERS = 0.4  # the power of a cluster's share
# A chunk whose best cluster is worth less than this much of the patient's best has none of its own.
_LEAST_WORTH = 0.13
_MAX_AVERAGED = 100


@dataclass(frozen=True)
class UsualBeats:
    """(chunks, leads, values) each."""

    conducted: Floats
    commonest: Floats
    conducted_cluster: Integers


def typicality(beats: SeenBeats) -> Floats:
    """From 0 to 1: how good an example of its cluster each beat is."""
    return np.exp(-((beats.distance.astype(np.float32) / _TYPICAL_DISTANCE) ** 2)) + 1e-3


def usual_beats(
    beats: SeenBeats, kin: Integers, timing: Timing, conduction: Conduction, told: Floats
) -> UsualBeats:
    """`told` is positive for a beat that is known to be conducted, and negative if known not."""
    typical, cluster = typicality(beats), beats.cluster
    sizes = np.bincount(cluster, typical)
    first = np.zeros(len(sizes), dtype=np.int64)
    first[cluster[::-1]] = np.arange(len(cluster))[::-1]
    means, chunk = _mean_shapes(beats, typical), np.where(sizes > 0, beats.chunk[first], -1)

    on_time = np.where(timing.before - timing.local < _EARLY, _WORTH_OF_EARLY, 1)
    evidence = np.column_stack([on_time, conduction.p_probability, told])
    # A few beats prove little.
    trust = 1 - 1 / (2 + np.bincount(kin, typical))
    on_time, led, word = group_means(evidence, kin, typical)[kin[first]].T
    width = breadth(means, np.ones(means.shape[:2], dtype=np.float32)).mean(axis=0)
    worth = on_time * (led + _WORTH_WITHOUT_P) * np.exp(3 * word - 0.7 * width) * trust[kin[first]]

    in_chunk = np.bincount(beats.chunk, typical) + 1e-9
    commonest = _best_in_each(chunk, sizes)
    best = _best_in_each(chunk, worth * (sizes / in_chunk[chunk]) ** _WORTH_OF_NUMBERS)
    # The patient's best is judged as if it were among all the recording's beats.
    share = (np.bincount(kin, typical) / typical.sum())[kin[first]]
    patients_best = worth[(worth * share**0.25).argmax()]
    lenders = np.flatnonzero((worth[best] >= _LEAST_WORTH * patients_best) & (in_chunk > 1e-6))
    if len(lenders):
        best = best[lenders[nearest_rows(lenders, np.arange(len(best)))]]
    return UsualBeats(means[best], means[commonest], best)


def _best_in_each(chunk: Integers, merit: Floats | Integers) -> Integers:
    best = np.zeros(chunk.max() + 1, dtype=np.int64)
    in_order = np.argsort(merit, kind="stable")
    in_order = in_order[chunk[in_order] >= 0]
    best[chunk[in_order]] = in_order
    return best


def _mean_shapes(beats: SeenBeats, typical: Floats) -> Floats:
    """(clusters, leads, values), from a sample of each cluster's beats."""
    counts = np.bincount(beats.cluster)
    in_order = np.argsort(beats.cluster, kind="stable")
    rank = np.arange(len(in_order)) - np.repeat(np.cumsum(counts) - counts, counts)
    rows = in_order[rank % (counts // _MAX_AVERAGED + 1)[beats.cluster[in_order]] == 0]
    means = np.zeros((len(counts), *beats.shape.shape[1:]), dtype=np.float32)
    for lead in range(means.shape[1]):
        shapes = in_millivolts(beats.shape[rows, lead])
        is_alive: Mask = shapes[:, NOISE] >= 0
        means[:, lead] = group_means(shapes, beats.cluster[rows], typical[rows] * is_alive)
    return means

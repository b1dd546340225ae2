"""Groups the beats that nobody has checked, so that one key can settle each group.

The bands and the weights were chosen on training records, with tests/benchmarks/effort.py.
"""

from dataclasses import dataclass
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from workstation.analysis import Label
from workstation.analysis.beats import NO_SHAPE
from workstation.analysis.episodes import spans_of
from workstation.arrays import Floats, Integers, Mask
from workstation.recording.spans import inside
from workstation.study.findings.series import BeatSeries
from workstation.study.findings.templates import grouped
from workstation.study.ranges import ATRIAL

if TYPE_CHECKING:
    from workstation.study.findings.findings import Findings

_DOUBT_LIMITS = (0.1, 0.3)
_DOUBT_WORDS = ("", "less sure", "unsure")
_PREMATURITY_LIMITS = (0.8, 0.92)
_TIMING_WORDS = ("early", "slightly early", "")
_EARLY, _ON_TIME = 0, len(_PREMATURITY_LIMITS)
_SMALLEST_GROUP = 8
_ECTOPY_WEIGHT = 0.002  # even a sure ectopic template is worth a look before a sure normal one
_MIXED_SHAPES_WEIGHT = 0.6  # one key seldom suits beats of different shapes
_BASELINE_BEATS, _ABRUPT_BEATS = 8, 6
_ABRUPT_ONSET, _ABRUPT_END = 0.75, 0.8  # of the interval before the run
_LONGEST_RUN_BEATS = 20_000
_ABRUPT_RUN_WEIGHT = 0.1


@dataclass(frozen=True, eq=False)
class Doubt:
    title: str
    rows: Integers
    """Among the review's beats, in order of time."""
    worth: float
    """Roughly how many labels a look may put right."""


def doubts(findings: "Findings") -> list[Doubt]:
    """Every unchecked beat is in one group. The most worthwhile come first."""
    beats, checked = findings.review.beats, findings.review.checked
    in_run = np.zeros(len(beats), dtype=np.bool_)
    in_run[beats.label != Label.ARTEFACT] = _in_abrupt_run(findings.series)
    runs = np.flatnonzero(in_run & ~checked & (beats.label == Label.NORMAL))
    runs = runs[~inside(beats.position[runs], spans_of(findings.review.episodes, *ATRIAL))]
    remaining = ~checked
    remaining[runs] = False
    found = _by_template(findings, np.flatnonzero(remaining))
    if len(runs):
        found.append(Doubt("N in abrupt fast runs", runs, _ABRUPT_RUN_WEIGHT * len(runs)))
    return sorted(found, key=lambda doubt: -doubt.worth)


def _by_template(findings: "Findings", rows: Integers) -> list[Doubt]:
    beats = findings.review.beats[rows]
    doubt = 1 - beats.confidence
    tier = _band(doubt, _DOUBT_LIMITS)
    timing = _band(np.nan_to_num(findings.prematurity[rows], nan=1), _PREMATURITY_LIMITS)
    # Timing tells N from S; of a beat that is surely neither, it says nothing.
    timing[(tier == 0) & (beats.label > Label.SUPRAVENTRICULAR)] = _ON_TIME

    def keys(shape: Integers) -> Integers:
        template = shape * len(Label) + beats.label
        return (template * len(_DOUBT_WORDS) + tier) * len(_TIMING_WORDS) + timing

    # A queue of ones and twos is slow to work through, so the smallest groups are pooled.
    own = keys(beats.template)
    pooled = (np.bincount(own)[own] < _SMALLEST_GROUP) | (beats.template == NO_SHAPE)
    timing[pooled] = np.where(timing[pooled] < _ON_TIME, _EARLY, _ON_TIME)
    found = []
    for members in grouped(keys(np.where(pooled, NO_SHAPE, beats.template))):
        first, shapes = members[0], beats.template[members]
        label, mixed = Label(beats.label[first]), not np.all(shapes == shapes[0])
        weight = float(doubt[members].mean()) ** 2
        weight += _ECTOPY_WEIGHT * (label not in (Label.NORMAL, Label.PACED))
        weight *= _MIXED_SHAPES_WEIGHT if mixed or shapes[0] == NO_SHAPE else 1
        name = f"{label.letter} of several shapes" if mixed else f"{label.letter}{shapes[0]}"
        words = (name, _TIMING_WORDS[timing[first]], _DOUBT_WORDS[tier[first]])
        found.append(Doubt(", ".join(filter(None, words)), rows[members], weight * len(members)))
    return found


def _band(values: Floats, limits: tuple[float, ...]) -> Integers:
    return np.asarray(sum(values > limit for limit in limits))


def _in_abrupt_run(series: BeatSeries) -> Mask:
    """Sinus rhythm speeds up gradually and an atrial run at once; within it, no beat is early."""
    rr_ms = series.rr_ms
    slowest_ms = reduce(np.maximum, (np.roll(rr_ms, -ahead) for ahead in range(_ABRUPT_BEATS)))
    onsets = np.flatnonzero(slowest_ms < _ABRUPT_ONSET * series.running_rr_ms)
    onsets = onsets[onsets > _BASELINE_BEATS]
    # The median, or all that follows a pause would seem fast. It is NaN soon after a break.
    baselines_ms = np.median(rr_ms[onsets[:, None] - 1 - np.arange(_BASELINE_BEATS)], axis=1)
    in_run = np.zeros(len(series), dtype=np.bool_)
    for first, before_ms in zip(onsets.tolist(), baselines_ms.tolist(), strict=True):
        if slowest_ms[first] < _ABRUPT_ONSET * before_ms and not in_run[first]:
            still_fast = rr_ms[first : first + _LONGEST_RUN_BEATS] < _ABRUPT_END * before_ms
            in_run[first : first + np.append(still_fast, False).argmin()] = True
    return in_run

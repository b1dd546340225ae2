"""Groups the beats that nobody has checked, so that one key can settle each group.

The bands and the weights were chosen on training records, with tests/benchmarks/effort.py.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from workstation.analysis import Label
from workstation.analysis.beats import NO_SHAPE
from workstation.analysis.episodes import spans_of
from workstation.arrays import Floats, Integers, Mask
from workstation.language import Text
from workstation.recording.spans import inside
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.phrases import listed
from workstation.study.findings.series import BeatSeries
from workstation.study.findings.templates import grouped
from workstation.study.ranges import ATRIAL

_DOUBT_LIMITS = (0.1, 0.3)
_DOUBT_WORDS = ("", Text("less sure", context="beats"), Text("unsure", context="beats"))
_PREMATURITY_LIMITS = (0.8, 0.92)
_TIMING_WORDS = (Text("early", context="beats"), Text("slightly early", context="beats"), "")
_EARLY, _ON_TIME = 0, len(_PREMATURITY_LIMITS)
_KINDS = len(Label) * len(_DOUBT_WORDS) * len(_TIMING_WORDS)
_SMALLEST_GROUP = 8
_ECTOPY_WEIGHT = 0.002  # even a sure ectopic template is worth a look before a sure normal one
_MIXED_SHAPES_WEIGHT = 0.6  # one key seldom suits beats of different shapes
_BASELINE_BEATS, _ABRUPT_BEATS = 8, 6
_ABRUPT_ONSET, _ABRUPT_END = 0.75, 0.8  # of the interval before the run
_LONGEST_RUN_BEATS = 20_000
_ABRUPT_RUN_WEIGHT = 0.1


@dataclass(frozen=True, eq=False)
class Doubt:
    """A group of unchecked beats that are alike in label, shape, timing and confidence."""

    title: str
    rows: Integers
    """Its rows among the review's beats, in order of time."""
    worth: float
    """Roughly how many labels a look may put right."""


def doubts(findings: BasicFindings) -> list[Doubt]:
    """The groups, those most worth a look first. Every unchecked beat is in exactly one."""
    beats, checked = findings.review.beats, findings.review.checked
    series = findings.series
    fast = series.of_timing("abrupt", lambda: series.position[_in_abrupt_run(series)])
    runs = beats.position.searchsorted(fast)
    runs = runs[~checked[runs] & (beats.label[runs] == Label.NORMAL)]
    runs = runs[~inside(beats.position[runs], spans_of(findings.review.episodes, *ATRIAL))]
    remaining = ~checked
    remaining[runs] = False
    found = _by_template(findings, remaining)
    if len(runs):
        found.append(Doubt(Text("N in abrupt fast runs"), runs, _ABRUPT_RUN_WEIGHT * len(runs)))
    return sorted(found, key=lambda doubt: -doubt.worth)


def _by_template(findings: BasicFindings, remaining: Mask) -> list[Doubt]:
    beats, recall = findings.review.beats, findings.series.recall
    doubt, tier = recall.of("doubt", _tiers, beats.confidence)
    timing = recall.of("early", _timing, findings.prematurity).copy()
    # Timing tells N from S; of a beat that is surely neither, it says nothing.
    timing[(tier == 0) & (beats.label > Label.SUPRAVENTRICULAR.value)] = _ON_TIME

    def keys(rows: slice | Integers, shape: Integers | int) -> Integers:
        """A number for each beat's group; zero for the beats that are left out."""
        kind = (beats.label[rows] * len(_DOUBT_WORDS) + tier[rows]) * len(_TIMING_WORDS)
        return np.asarray((shape * _KINDS + (kind + timing[rows]) + 1) * remaining[rows])

    # A queue of ones and twos is slow to work through, so the smallest groups are pooled.
    key = keys(slice(None), beats.template)
    is_small = np.bincount(key, minlength=1) < _SMALLEST_GROUP
    is_small[: _KINDS + 1] = True  # those without a shape too
    pooled = np.flatnonzero(is_small.take(key) & remaining)
    timing[pooled] = np.where(timing[pooled] < _ON_TIME, _EARLY, _ON_TIME)
    key[pooled] = keys(pooled, NO_SHAPE)
    found = []
    for members in grouped(key)[0 if remaining.all() else 1 :]:
        first = members[0]
        shapes = beats.template[members if key[first] <= _KINDS else members[:1]]
        label, mixed = Label(int(beats.label[first])), bool((shapes != shapes[0]).any())
        weight = float(doubt[members].mean()) ** 2
        weight += _ECTOPY_WEIGHT * (label not in (Label.NORMAL, Label.PACED))
        weight *= _MIXED_SHAPES_WEIGHT if mixed or shapes[0] == NO_SHAPE else 1
        title = _title(
            label, None if mixed else int(shapes[0]), int(timing[first]), int(tier[first])
        )
        found.append(Doubt(title, members, weight * len(members)))
    return found


@lru_cache(maxsize=4096)  # every edit makes the same few hundred groups again
def _title(label: Label, shape: int | None, timing: int, tier: int) -> str:
    mixed = Text("{letter} of several shapes", letter=label.letter)
    name = mixed if shape is None else f"{label.letter}{shape}"
    return listed(name, _TIMING_WORDS[timing], _DOUBT_WORDS[tier])


def _tiers(confidence: Floats) -> tuple[Floats, NDArray[np.uint8]]:
    doubt = 1 - confidence
    return doubt, np.add(*(doubt > limit for limit in _DOUBT_LIMITS), dtype=np.uint8)


def _timing(prematurity: Floats) -> NDArray[np.uint8]:
    """Each beat's band of prematurity. One whose prematurity is unknown counts as on time."""
    return np.add(*(~(prematurity <= limit) for limit in _PREMATURITY_LIMITS), dtype=np.uint8)


def _in_abrupt_run(series: BeatSeries) -> Mask:
    """Which beats are in a fast run that began abruptly, as an atrial run does.

    The engine can miss such a run, because within it no beat is earlier than its neighbours.
    """
    rr_ms = series.rr_ms
    onsets = np.flatnonzero(rr_ms < _ABRUPT_ONSET * series.running_rr_ms)
    slowest_ms = rr_ms.take(onsets[:, None] + np.arange(_ABRUPT_BEATS), mode="wrap").max(axis=1)
    abrupt = (slowest_ms < _ABRUPT_ONSET * series.running_rr_ms[onsets]) & (
        onsets > _BASELINE_BEATS
    )
    onsets, slowest_ms = onsets[abrupt], slowest_ms[abrupt]
    # The median, or all that follows a pause would seem fast. It is NaN soon after a break.
    baselines_ms = np.median(rr_ms[onsets[:, None] - 1 - np.arange(_BASELINE_BEATS)], axis=1)
    in_run = np.zeros(len(series), dtype=np.bool_)
    abrupt = slowest_ms < _ABRUPT_ONSET * baselines_ms
    for first, before_ms in zip(
        onsets[abrupt].tolist(), baselines_ms[abrupt].tolist(), strict=True
    ):
        if not in_run[first]:
            still_fast = rr_ms[first : first + _LONGEST_RUN_BEATS] < _ABRUPT_END * before_ms
            in_run[first : first + np.append(still_fast, False).argmin()] = True
    return in_run

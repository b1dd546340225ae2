"""Heart-rate turbulence and deceleration capacity, by their published definitions."""

from dataclasses import dataclass

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Floats, Mask
from workstation.language import Text
from workstation.study.findings.series import BeatSeries

BEFORE, AFTER = 5, 15  # sinus intervals around a V beat
FEWEST_V_BEATS = 5
FEWEST_ANCHORS = 200  # about eight minutes of sinus rhythm

# These limits are those of the publications that `METHOD` names.
_SLOPE_INTERVALS = 5
_SHORTEST_MS, _LONGEST_MS, _LARGEST_STEP_MS = 300, 2000, 200
_DEVIATION = 0.2
_LARGEST_ANCHOR_STEP = 0.05

METHOD = Text(
    "Turbulence follows the ISHNE consensus (Bauer and others, 2008). It uses single V beats that "
    "are at least 20 % early, with a pause at least 20 % long, {before:d} steady sinus intervals "
    "before and {after:d} after, and needs {beats:d} of them. An onset under 0 % and a "
    "slope over 2.5 ms per interval are normal. Deceleration capacity (Bauer and others, 2006) "
    "averages the NN intervals around each one that is up to 5 % longer than the one before, and "
    "needs {anchors:d} such anchors. After an infarction, over 4.5 ms means a low risk and "
    "2.5 ms or less a high one. These limits are for recordings of 24 hours.",
    before=BEFORE,
    after=AFTER,
    beats=FEWEST_V_BEATS,
    anchors=FEWEST_ANCHORS,
)


@dataclass(frozen=True)
class Turbulence:
    v_beats: int
    """How many V beats could be used."""
    onset_percent: float | None = None
    slope_ms_per_rr: float | None = None
    tachogram_ms: tuple[float, ...] = ()
    """The means of 5 intervals before, the coupling interval, the pause, and 15 intervals after."""


@dataclass(frozen=True)
class Deceleration:
    anchors: int
    capacity_ms: float | None = None


def turbulence_of(series: BeatSeries, sinus_ms: Floats) -> Turbulence:
    """Turbulence onset and slope. `sinus_ms` has NaN for all but the sinus intervals."""
    rows = np.flatnonzero(series.label == Label.VENTRICULAR.value)
    rows = rows[(rows > BEFORE) & (rows + 1 + AFTER < len(series))]
    rows = rows[np.isfinite(sinus_ms[rows - 1] + sinus_ms[rows + 2])]
    before = sinus_ms[rows[:, None] + np.arange(-BEFORE, 0)]
    after = sinus_ms[rows[:, None] + 2 + np.arange(AFTER)]
    coupling, pause, reference = series.rr_ms[rows], series.rr_ms[rows + 1], before.mean(axis=1)
    usable = (coupling <= (1 - _DEVIATION) * reference) & (pause >= (1 + _DEVIATION) * reference)
    usable &= _steady(before, reference) & _steady(after, reference)
    if (count := int(usable.sum())) < FEWEST_V_BEATS:
        return Turbulence(count)
    last_two, first_two = before[usable, -2:].sum(axis=1), after[usable, :2].sum(axis=1)
    tachogram = np.column_stack([before, coupling, pause, after])[usable].mean(axis=0)
    ramp = np.arange(_SLOPE_INTERVALS) - (_SLOPE_INTERVALS - 1) / 2
    slopes = np.correlate(tachogram[-AFTER:], ramp / (ramp @ ramp))
    onset_percent = float(np.mean(100 * (first_two - last_two) / last_two))
    return Turbulence(count, onset_percent, float(slopes.max()), tuple(tachogram.tolist()))


def _steady(intervals_ms: Floats, reference_ms: Floats) -> Mask:
    within = (intervals_ms >= _SHORTEST_MS) & (intervals_ms <= _LONGEST_MS)
    within &= np.abs(intervals_ms / reference_ms[:, None] - 1) <= _DEVIATION
    smooth = np.abs(np.diff(intervals_ms)) <= _LARGEST_STEP_MS
    return np.asarray(within.all(axis=1) & smooth.all(axis=1))


def deceleration_of(nn_ms: Floats) -> Deceleration:
    """Phase-rectified signal averaging: (X(0) + X(1) − X(−1) − X(−2)) / 4."""
    count = max(len(nn_ms) - 3, 0)
    earlier, before, anchor, after = (nn_ms[shift : shift + count] for shift in range(4))
    slowing = (anchor > before) & (anchor <= (1 + _LARGEST_ANCHOR_STEP) * before)
    steps_ms = (anchor + after - before - earlier)[slowing] / 4
    steps_ms = steps_ms[np.isfinite(steps_ms)]
    enough = len(steps_ms) >= FEWEST_ANCHORS
    return Deceleration(len(steps_ms), float(steps_ms.mean()) if enough else None)

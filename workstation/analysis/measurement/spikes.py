"""Finds pacemaker spikes in one lead, and tells them from stray clicks."""

import math
from functools import reduce

import numpy as np

from workstation.analysis.windows import windows_around
from workstation.arrays import Floats, Integers, Mask, Positions

MIN_HEIGHT_MV = 0.18  # a little under the 0.2 mV that EC38 4.2.7.8 wants to see
# A pulse lasts 2 ms at most; the recorder's filter spreads it over a few more.
_HALF_WIDTH_S = 0.0045
# The share of its height that a spike may keep one half width from its tip. The narrowest R wave of
# the standards, a 20 ms triangle, keeps a fifth of its height there.
_MAX_SHOULDER = 0.16
_MAX_UNDERSHOOT = 0.6  # the recorder's filter may ring, but a larger swing back is noise
# The trace must be smooth for this long on either side of a spike, as it is not in muscle noise.
_QUIET_S = 0.04
# Shares of the spike's own sharpness. More is allowed after it, where the paced QRS begins.
_MAX_ROUGHNESS_BEFORE, _MAX_ROUGHNESS_AFTER = 0.2, 0.3

_BLURRED_HALF_WIDTH_S = 0.0085  # a tape widens a spike to about 11 ms
# A blurred spike is sought from 150 ms before the middle of a paced QRS to 30 ms after it.
_BEFORE_PACED_BEAT_S = (0.15, -0.03)
# Shares of its height, within one half width. The fall may be less, as the QRS follows at once.
_MIN_BLURRED_RISE, _MIN_BLURRED_FALL = 0.65, 0.4

SAME_STIMULUS_S = 0.05  # shorter than any AV delay
_PACING_INTERVAL_S = (0.27, 2.1)  # about 30 to 220 stimuli a minute
_CAPTURE_S = (0.02, 0.4)  # from a spike to its beat; long enough for an atrial stimulus
_JITTER_S = 0.01  # a pacemaker's timing is far steadier than this; sampling adds the rest
# All spikes are kept if this many, and this share, behave like a pacemaker's. Lower limits would
# mark more of a rarely pacing device, and more clicks in patients who have none.
_MIN_STIMULI, _MIN_STIMULUS_SHARE = 5, 0.3


def half_width(rate_hz: float) -> int:
    """Samples from the tip of a spike to where it has passed."""
    return math.ceil(_HALF_WIDTH_S * rate_hz)


def sharp_spikes(lead_mv: Floats, rate_hz: float) -> Positions:
    """Find deflections that are too narrow to be a QRS, on an otherwise smooth trace."""
    half = half_width(rate_hz)
    reach = 2 * half + round(_QUIET_S * rate_hz)
    bend = 2 * lead_mv[half:-half]
    bend -= lead_mv[: -2 * half]
    bend -= lead_mv[2 * half :]
    size = np.abs(bend)
    at = np.flatnonzero(size[reach:-reach] > 2 * MIN_HEIGHT_MV) + reach
    at = at[(size[at] >= size[at - 1]) & (size[at] > size[at + 1])]
    at = at[size[at - 2 * half] < _MAX_ROUGHNESS_BEFORE * size[at]]

    around = lead_mv[at[:, None] + half * np.arange(-1, 4)] * np.sign(bend[at, None])
    around -= np.linspace(around[:, 0], around[:, 4], 5, axis=1)
    height, shoulders = around[:, 2], around[:, [1, 3]]
    at = at[
        (height > MIN_HEIGHT_MV)
        & (shoulders.max(axis=1) < _MAX_SHOULDER * height)
        & (shoulders.min(axis=1) > -_MAX_UNDERSHOOT * height)
    ]
    beside = np.arange(2 * half + 1, reach + 1)
    at = at[
        (size[at[:, None] - beside].max(axis=1) < _MAX_ROUGHNESS_BEFORE * size[at])
        & (size[at[:, None] + beside].max(axis=1) < _MAX_ROUGHNESS_AFTER * size[at])
    ]
    return first_of_each(at + half, 2 * half)


def blurred_spikes(lead_mv: Floats, rate_hz: float, paced_beats: Integers) -> Positions:
    """Spikes that a tape recorder has widened to about 11 ms, or that a steep QRS follows at once.

    A narrow R wave looks much the same, so they are sought only at the start of a paced beat.
    """
    if not len(paced_beats):
        return np.empty(0, dtype=np.int64)
    half = round(_BLURRED_HALF_WIDTH_S * rate_hz)
    earliest, latest = (round(-seconds * rate_hz) for seconds in _BEFORE_PACED_BEAT_S)
    stretch = windows_around(lead_mv[None], paced_beats, half - earliest, latest - 1 + half)[:, 0]
    # Laid end to end, the stretches are worked through in one pass.
    flat, pointedness = stretch.ravel(), np.zeros(stretch.size, stretch.dtype)
    tip = flat[half:-half]
    np.multiply(tip - flat[: -2 * half], tip - flat[2 * half :], out=pointedness[half:-half])
    pointedness[np.isnan(pointedness)] = -1
    at = paced_beats + earliest + pointedness.reshape(stretch.shape)[:, half:-half].argmax(axis=1)

    around = lead_mv[at[:, None] + half * np.arange(-5, 2)]
    around -= around[:, 2:3]
    height = around[:, 5]
    share = around / np.where(np.abs(height) > MIN_HEIGHT_MV, height, np.nan)[:, None]
    is_spike = (
        (np.abs(share[:, :4]).max(axis=1) < _MAX_ROUGHNESS_BEFORE)
        & (share[:, 4] < 1 - _MIN_BLURRED_RISE)
        & (share[:, 6] < 1 - _MIN_BLURRED_FALL)
    )
    return np.asarray(at[is_spike], dtype=np.int64)


def first_of_each(positions: Integers, within: float) -> Positions:
    """Sort the positions and drop each that closely follows another."""
    ordered = np.sort(positions).astype(np.int64)
    return ordered[np.diff(ordered, prepend=-np.inf) > within]


def from_pacemaker(spikes: Positions, beats: Positions, paced: Mask, rate_hz: float) -> Positions:
    """Drop the spikes that are only clicks.

    Muscle noise and static make clicks of the same shape, and a mark tells the reader that there is
    a pacemaker. True spikes come at a fixed interval, or before paced beats, or at a fixed time
    before beats. If enough spikes do so, all are kept; otherwise only those at a fixed interval or
    before a paced beat.
    """
    jitter = max(_JITTER_S * rate_hz, 1.5)
    enough = max(_MIN_STIMULI, _MIN_STIMULUS_SHARE * len(spikes))
    stimulus = _clocked(spikes, rate_hz, jitter)
    if len(beats):
        following = np.searchsorted(beats, spikes + _BEFORE_PACED_BEAT_S[1] * rate_hz)
        following = np.minimum(following, len(beats) - 1)
        latency = beats[following] - spikes
        stimulus |= paced[following] & (np.abs(latency) <= _BEFORE_PACED_BEAT_S[0] * rate_hz)
        captures = np.sort(latency[latency > _CAPTURE_S[0] * rate_hz])
        captures = captures[captures < _CAPTURE_S[1] * rate_hz]
        alike = np.searchsorted(captures, captures + jitter, "right") - np.arange(len(captures))
        if alike.max(initial=0) >= enough:
            return spikes
    return spikes if stimulus.sum() >= enough else spikes[stimulus]


def _clocked(spikes: Positions, rate_hz: float, jitter: float) -> Mask:
    """Which spikes are among several in a row at one interval.

    With two chambers paced, that holds for every second spike.
    """
    clocked = np.zeros(len(spikes), dtype=bool)
    shortest, longest = (seconds * rate_hz for seconds in _PACING_INTERVAL_S)
    for stride in (1, 2):
        steps = stride * np.arange(_MIN_STIMULI + stride - 1)
        count = max(len(spikes) - steps[-1], 0)
        intervals = spikes[stride:] - spikes[:-stride]
        in_a_row = [intervals[step : step + count] for step in steps[:-1]]
        least, most = reduce(np.minimum, in_a_row), reduce(np.maximum, in_a_row)
        steady = (most - least <= jitter) & (least > shortest) & (most < longest)
        for step in steps:
            clocked[step : step + count] |= steady
    return clocked

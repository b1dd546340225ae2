"""Which beats are paced. That takes spikes or the operator's word, as block looks much the same."""

import numpy as np
from scipy import ndimage

from workstation.analysis.columnwise import group_means, running_among
from workstation.analysis.patient.timing import Timing
from workstation.analysis.perception.columns import SeenBeats
from workstation.analysis.perception.reading import MEMBER_DISTANCE
from workstation.analysis.perception.stimuli import PERHAPS, SURELY
from workstation.analysis.result import Pacemaker
from workstation.arrays import Floats, Integers, Mask

FASTEST_S = 0.55
"""With no spike to prove it, "paced" must never hide a ventricular tachycardia."""

_SLOWEST_S = 1.55
_MIN_BEATS, _MIN_SHARP_BEATS = 5, 3
_EARLY = np.log(0.87)
_CLOCK_JITTER_S, _CLOCKED_SHARE = 0.01, 0.6
_BEATS_TIMED, _UNLESS_PLAINLY_NONE = 101, -4.5
_STEADY, _DUE, _ON_TIME = 0.03, 0.08, 0.015  # shares of the pacing interval
_PREVAILING_SHARE = 0.1


def spiked(beats: SeenBeats, kin: Integers, pacemaker: Pacemaker) -> Mask:
    """The beats that a spike starts: a sharp one of their own, or one in their shape's mean."""
    if pacemaker is Pacemaker.NO:
        return np.zeros(len(beats), dtype=bool)
    sharp = np.bincount(beats.cluster, beats.has_sharp_spike)
    as_a_rule = (sharp >= _MIN_SHARP_BEATS) & (sharp > np.bincount(beats.cluster) / 2)
    is_sharp = beats.has_sharp_spike & as_a_rule[beats.cluster]

    timing = Timing.of(beats.time_s, beats.follows_break)
    # A stray beat has its nearest shape's spike only if it comes when a paced beat would.
    belongs = (beats.distance < MEMBER_DISTANCE) | (timing.before - timing.local > _EARLY)
    log_odds = np.where(belongs, _spike_log_odds(beats, kin), -np.inf)
    is_sure = is_sharp | (log_odds > SURELY)
    if pacemaker is Pacemaker.UNKNOWN and is_sure.sum() < min(_MIN_BEATS, len(beats) / 3):
        return np.zeros(len(beats), dtype=bool)
    is_slow = timing.before > np.log(FASTEST_S)
    # Of a stray beat, its nearest shape says nothing.
    might_be = (log_odds > _UNLESS_PLAINLY_NONE) | (beats.distance >= MEMBER_DISTANCE)
    is_due = _is_due(timing, is_sure, might_be)
    is_likely = beats.has_sharp_spike | (log_odds > PERHAPS) | is_due
    return np.asarray(is_sure | (is_slow & is_likely))


def _is_due(timing: Timing, is_paced: Mask, might_be: Mask) -> Mask:
    """The beats that come just when a pacemaker with a steady rate fires. Some are fusions.

    Only an early beat holds the pacemaker back. So between paced beats, one that is not early has
    a spike somewhere in its QRS, whatever its shape.
    """
    late = timing.before - running_among(timing.before, is_paced, _BEATS_TIMED, np.inf)
    is_steady = running_among(np.abs(late), is_paced, _BEATS_TIMED, np.inf) < _STEADY
    is_between = ndimage.grey_closing(np.pad(is_paced, _BEATS_TIMED), _BEATS_TIMED)
    is_overtaken = is_between[_BEATS_TIMED:-_BEATS_TIMED] & (late > -_ON_TIME)
    return np.asarray(is_steady & (np.abs(late) < _DUE) & (might_be | is_overtaken))


def like_pacing(beats: SeenBeats, kin: Integers, ventricular: Floats) -> Mask:
    """The beats of families that show no sure spikes, yet behave as paced ones do.

    They start in the ventricles, and follow one another at a pacemaker's rate. They keep time like
    a clock, or make up much of the recording, or show a hint of a spike.
    """
    rr_s = np.diff(beats.time_s, prepend=-1e3)
    follows_kin = (kin == np.roll(kin, 1)) & (rr_s > FASTEST_S) & (rr_s < _SLOWEST_S)
    in_a_row = follows_kin & np.roll(follows_kin, 1)
    is_clocked = in_a_row & (np.abs(rr_s - np.roll(rr_s, 1)) < _CLOCK_JITTER_S)
    count, rows, clocked = (np.bincount(kin, w) for w in (None, in_a_row, is_clocked))
    everyone = np.ones(len(kin))
    is_broad = group_means(ventricular, kin, everyone) > 0.5
    has_hint = group_means(_spike_log_odds(beats, kin), kin, everyone) > PERHAPS
    is_telling = (clocked > _CLOCKED_SHARE * rows) | (count > _PREVAILING_SHARE * len(kin))
    is_steady = (rows >= _MIN_BEATS) & (rows > count / 3)
    return np.asarray((is_broad & is_steady & (is_telling | has_hint))[kin] & (rr_s > FASTEST_S))


def _spike_log_odds(beats: SeenBeats, kin: Integers) -> Floats:
    """Half from the beat's cluster, and half from its whole family."""
    own = beats.spike_log_odds.astype(np.float32)
    return np.asarray((own + group_means(own, kin, np.ones(len(kin)))[kin]) / 2)

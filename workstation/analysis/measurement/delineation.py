"""Finds where the P wave, the QRS and the T wave of averaged beats begin and end.

All leads are taken together as one vector, so a limit is the earliest or latest in any lead.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from workstation.analysis.measurement.averaging import STEP_MS, TIME_MS, Averages
from workstation.arrays import Floats, Integers, Mask

# A lead with a larger standard error is left out: its noise would pass for a wave's slope.
_MAX_ERROR_MV = 0.04
# The QRS is at least the part within 100 ms of the beat that has 30 % of its steepest slope. Its
# limits are sought outwards from there, so that a notch does not end it.
_QRS_CORE_MS = 100
_QRS_CORE_SHARE = 0.3
_QRS_MS = (40, 240)  # a duration outside this range is taken for a failed measurement
_MIN_T_MV = 0.06  # a flatter T wave has no end that can be placed
_MAX_T_END_LEVEL = 0.8  # a T wave that ends above this share of its height was cut short
_MIN_P_MV = 0.03  # a smaller bump may be the end of a T or U wave
_MIN_WAVE_TO_ERROR = 4  # a wave must stand this many standard errors out of the noise
_PR_MS = (70, 380)  # from pre-excitation up to the longest PR that the averaged window holds


@dataclass(frozen=True)
class Criteria:
    """Where a wave begins or ends: where its slope has fallen to this share of its steepest.

    `resources/training/fit_wave_limits.py` fitted the shares to the QT Database.
    """

    p_onset_share: float = 0.15
    qrs_onset_share: float = 0.03
    qrs_end_share: float = 0.08
    t_end_share: float = 0.2


@dataclass(frozen=True, eq=False)
class Limits:
    """Each average's wave limits, in ms from the beat's position; NaN where no wave is seen."""

    p_onset_ms: Floats
    qrs_onset_ms: Floats
    j_point_ms: Floats
    t_end_ms: Floats


def delineate(
    averages: Averages, before_ms: Floats, after_ms: Floats, criteria: Criteria | None = None
) -> Limits:
    """Find the wave limits of each average.

    `before_ms` and `after_ms` are its mean RR intervals, which say where the neighbours' waves lie.
    """
    criteria = criteria or Criteria()
    beats, error_mv = _clean_leads(averages)
    onset, j_point = _qrs(beats, criteria)
    beats = beats - _at(beats, onset - 12)[:, :, None]
    t_end = _t_end(beats, error_mv, onset, j_point, (before_ms + after_ms) / 2, after_ms, criteria)
    # Without a T wave of its own, the last beat's is taken to end at a usual QT.
    last_t_end = np.where(np.isfinite(t_end), t_end, onset + 12.5 * np.sqrt(before_ms)) - before_ms
    p_onset = _p_onset(beats, error_mv, onset, last_t_end, criteria)
    return Limits(p_onset, onset, j_point, t_end)


def qrs_limits_ms(averages: Averages, criteria: Criteria) -> tuple[Floats, Floats]:
    """Find only the QRS onset and the J point of each average."""
    return _qrs(_clean_leads(averages)[0], criteria)


def _clean_leads(averages: Averages) -> tuple[Floats, Floats]:
    """The beats with every noisy lead set to zero, and the error of what remains."""
    clean = np.isfinite(averages.waveform_mv[:, :, 0]) & (averages.error_mv < _MAX_ERROR_MV)
    error_mv = np.sqrt((np.where(clean, averages.error_mv, 0) ** 2).sum(axis=1))
    return np.where(clean[:, :, None], averages.waveform_mv, 0), error_mv


def _qrs(beats: Floats, criteria: Criteria) -> tuple[Floats, Floats]:
    near = slice(*np.searchsorted(TIME_MS, [-_QRS_MS[1], _QRS_MS[1]]))
    speed = np.zeros((len(beats), len(TIME_MS)), dtype=np.float32)
    speed[:, near] = _length(_slopes(beats[:, :, near], 3))
    core = np.abs(TIME_MS) <= _QRS_CORE_MS
    steepest = (speed * core).max(axis=1, keepdims=True)
    steep = core & (speed > _QRS_CORE_SHARE * steepest)
    # The slope also dips at every peak, so a limit needs a stretch of stillness beyond it.
    behind = scipy.ndimage.maximum_filter1d(speed, 4, axis=1, origin=1)
    ahead = scipy.ndimage.maximum_filter1d(speed, 5, axis=1, origin=-2)
    first, last = _first(steep), _last(steep)
    onset = _last(_settled(behind, steepest * criteria.qrs_onset_share, first - 80, first))
    j_point = _first(_settled(ahead, steepest * criteria.qrs_end_share, last, last + 90))
    plausible = (j_point - onset >= _QRS_MS[0]) & (j_point - onset <= _QRS_MS[1])
    return np.where(plausible, onset, np.nan), np.where(plausible, j_point, np.nan)


def _settled(speed: Floats, margin: Floats, first_ms: Floats, last_ms: Floats) -> Mask:
    """Where the speed is within `margin` of its least: a PR or ST segment may itself slope."""
    within = _between(first_ms, last_ms)
    least = np.where(within, speed, np.inf).min(axis=1, keepdims=True)
    return np.asarray(within & (speed <= least + margin))


def _t_end(
    beats: Floats,
    error_mv: Floats,
    onset: Floats,
    j_point: Floats,
    rr_ms: Floats,
    after_ms: Floats,
    criteria: Criteria,
) -> Floats:
    held = _held(beats, j_point, onset + after_ms)
    slopes = _slopes(held, 12)
    speed = _length(slopes)
    # The T wave's last limb lies before the next P wave, and within a QTc of about 700 ms.
    latest = np.minimum(onset + 21 * np.sqrt(rr_ms), onset + after_ms - 0.22 * rr_ms)
    within = _between(j_point + 70, np.minimum(latest, TIME_MS[-1] - 40))
    returning = (slopes * (held - _at(held, latest)[:, :, None])).sum(axis=1) < 0
    limbs = within & returning & _peaks(speed)
    steepest = (speed * limbs).max(axis=1, keepdims=True)
    limb = _last(limbs & (speed >= 0.5 * steepest))
    limb_speed = _at(speed[:, None], limb)
    after_limb = _between(limb, np.minimum(limb + 160, onset + after_ms - 60))
    turned = (slopes * _at(slopes, limb)[:, :, None]).sum(axis=1) / (limb_speed + 1e-9)
    end = _first(after_limb & ((turned < criteria.t_end_share * limb_speed) | _peaks(-turned)))
    height = (_length(held - _at(held, end)[:, :, None]) * _between(j_point + 40, end)).max(axis=1)
    seen = height > np.maximum(_MIN_T_MV, _MIN_WAVE_TO_ERROR * error_mv)
    # A T wave that the next beat cuts short has not come back to the baseline.
    seen &= np.linalg.norm(_at(held, end), axis=1) < _MAX_T_END_LEVEL * height
    return np.where(seen, end, np.nan)


def _p_onset(
    beats: Floats, error_mv: Floats, onset: Floats, last_t_end: Floats, criteria: Criteria
) -> Floats:
    earliest = np.maximum(last_t_end, onset - _PR_MS[1] - 20)
    held = _held(beats, earliest - 40, onset - 4)
    smooth = scipy.ndimage.gaussian_filter1d(held, 8 / STEP_MS, axis=2)
    reach = 56 // STEP_MS
    bump = smooth - (np.roll(smooth, reach, axis=2) + np.roll(smooth, -reach, axis=2)) / 2
    size = _length(bump) * _between(earliest + 30, onset - 36)
    peak = np.where(size.any(axis=1), TIME_MS[size.argmax(axis=1)], np.nan)

    speed = _length(_slopes(held, 6))
    limb_speed = (speed * _between(peak - 70, peak)).max(axis=1, keepdims=True)
    limb = _first(_between(peak - 70, peak) & _peaks(speed) & (speed >= 0.5 * limb_speed))
    behind = scipy.ndimage.maximum_filter1d(speed, 3, axis=1, origin=1)
    margin = criteria.p_onset_share * _at(speed[:, None], limb)
    start = _last(_settled(behind, margin, limb - 60, limb))
    seen = size.max(axis=1) > np.maximum(_MIN_P_MV, _MIN_WAVE_TO_ERROR * error_mv)
    seen &= (start >= earliest) & (onset - start >= _PR_MS[0]) & (onset - start <= _PR_MS[1])
    return np.where(seen, start, np.nan)


def _slopes(beats: Floats, smoothing_ms: float) -> Floats:
    """The smoothed slope, in mV/ms."""
    slopes = scipy.ndimage.gaussian_filter1d(
        beats, smoothing_ms / STEP_MS, axis=2, order=1, truncate=3
    )
    return np.asarray(slopes / STEP_MS)


def _length(vectors: Floats) -> Floats:
    return np.asarray(np.sqrt(np.einsum("glt,glt->gt", vectors, vectors)))


def _held(beats: Floats, first_ms: Floats, last_ms: Floats) -> Floats:
    """Hold the level outside a stretch, so that smoothing does not carry a QRS into it."""
    columns = np.clip(np.arange(len(TIME_MS)), _column(first_ms), _column(last_ms))
    return np.take_along_axis(beats, columns[:, None], axis=2)


def _column(time_ms: Floats) -> Integers:
    columns = np.round((np.nan_to_num(time_ms) - TIME_MS[0]) / STEP_MS).astype(int)
    return np.asarray(np.clip(columns, 0, len(TIME_MS) - 1)[:, None])


def _at(beats: Floats, time_ms: Floats) -> Floats:
    return np.take_along_axis(beats, _column(time_ms)[:, None], axis=2)[:, :, 0]


def _between(first_ms: Floats, last_ms: Floats) -> Mask:
    return np.asarray((first_ms[:, None] <= TIME_MS) & (last_ms[:, None] >= TIME_MS))


def _peaks(curve: Floats) -> Mask:
    return np.asarray((curve >= np.roll(curve, 1, axis=1)) & (curve > np.roll(curve, -1, axis=1)))


def _first(mask: Mask) -> Floats:
    return np.where(mask.any(axis=1), TIME_MS[mask.argmax(axis=1)], np.nan)


def _last(mask: Mask) -> Floats:
    return np.where(mask.any(axis=1), TIME_MS[::-1][mask[:, ::-1].argmax(axis=1)], np.nan)

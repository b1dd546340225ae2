"""Looks for a ventricular pacemaker spike in each cluster's average beat.

A tape or a low sampling rate leaves only a blip, which single beats do not show above the noise.
"""

from functools import cache

import numpy as np

from workstation.analysis.models import Model, shipped_model
from workstation.analysis.windows import windows_around
from workstation.arrays import Floats, Integers

SURELY, PERHAPS = 3.5, 0.0
"""In log odds. Both were chosen on the patients who are set aside."""

RATE_HZ = 250
SECONDS = np.arange(-48, 48) / RATE_HZ
"""The samples of an average, from the middle of the QRS."""
CHANNELS = 4

_MAX_BEATS = 30
# Below these, evidence for a spike is halved: a small r wave, or a click, can look the same.
_AMPLE_RATE_HZ, _AMPLE_BEATS = 175, 3
_MIN_HEIGHT_MV = 0.05
_LOBES = 3  # of the resampling kernel, to either side
_UNSEEN = -10.0  # the log odds of a cluster that no lead shows


def stimulus_log_odds(
    samples_mv: Floats, rate_hz: float, beats: Floats, cluster: Integers
) -> Floats:
    """For each cluster, the log odds that a ventricular stimulus starts its QRS.

    `samples_mv` is (leads, samples) as recorded, and `beats` are positions in those samples.
    """
    if not len(beats):
        return np.zeros(0, dtype=np.float32)
    averages, counts = averaged(samples_mv, beats, cluster, reach_of(rate_hz))
    return weighed(shipped_model("stimuli"), averages @ resampler(rate_hz), counts, rate_hz)


def weighed(model: Model, averages: Floats, counts: Floats, rate_hz: float) -> Floats:
    (log_odds,) = model(described(averages, counts), counts > 0)
    if rate_hz < _AMPLE_RATE_HZ:
        log_odds = np.minimum(log_odds, log_odds / 2)
    log_odds = np.minimum(log_odds, log_odds / np.where(counts.max(axis=1) < _AMPLE_BEATS, 2, 1))
    return np.where(counts.any(axis=1), log_odds, np.float32(_UNSEEN))


def averaged(
    samples_mv: Floats, beats: Floats, cluster: Integers, reach: int
) -> tuple[Floats, Floats]:
    """(clusters, leads, samples), and how many beats went into each: none with a missing sample."""
    members = cluster == np.arange(cluster.max() + 1)[:, None]
    members &= (beats >= reach) & (beats < samples_mv.shape[1] - reach - 1)
    every = members.sum(axis=1, keepdims=True) // (_MAX_BEATS + 1) + 1
    members &= members.cumsum(axis=1) % every == 0
    used = members.any(axis=0)
    windows = np.zeros((0, len(samples_mv), 2 * reach + 1), dtype=np.float32)
    if used.any():
        windows = windows_around(samples_mv, np.round(beats[used]).astype(np.int64), reach, reach)
    whole = np.isfinite(windows).all(axis=2)
    windows[~whole] = 0
    windows -= windows[..., :1]
    shares = members[:, used].astype(np.float32)
    counts = shares @ whole
    sums = np.tensordot(shares, windows, axes=1)
    return sums / np.maximum(counts, 1)[..., None], counts


def reach_of(rate_hz: float) -> int:
    return int(rate_hz * (_LOBES / min(rate_hz, RATE_HZ) - SECONDS[0]))


@cache
def resampler(rate_hz: float) -> Floats:
    """The matrix that takes a window at the recording's rate to `SECONDS`."""
    reach = reach_of(rate_hz)
    apart = (np.arange(-reach, reach + 1)[:, None] / rate_hz - SECONDS) * min(rate_hz, RATE_HZ)
    kernel = np.sinc(apart) * np.sinc(apart / _LOBES) * (np.abs(apart) < _LOBES)
    return np.asarray(kernel / kernel.sum(axis=0), dtype=np.float32)


def described(averages: Floats, counts: Floats) -> Floats:
    """(..., CHANNELS, samples): level, slope and bend in QRS heights, and the noise left over."""
    level = averages - averages.mean(axis=-1, keepdims=True)
    level /= np.maximum(np.ptp(level, axis=-1, keepdims=True), _MIN_HEIGHT_MV)
    inputs = np.zeros((*counts.shape, CHANNELS, len(SECONDS)), dtype=np.float32)
    inputs[..., 0, :] = 3 * level
    # Compressed, as a spike may be a fiftieth of the QRS or ten times it.
    inputs[..., 1, 1:] = np.arcsinh(25 * np.diff(level))
    inputs[..., 2, 1:-1] = np.arcsinh(60 * np.diff(level, 2))
    inputs[..., 3, :] = np.maximum(counts[..., None], 1) ** -0.5
    return inputs

"""Follows the sinus P wave through time, and says how far each beat's departs from it.

In a long atrial run the commonest P wave is the ectopic one. So there is a second reference: the
P wave of beats that end a long interval, which is the sinus node's.
"""

from functools import cache

import numpy as np
import scipy

from workstation.analysis.labelling.form import likeness, on_log_scale, weighted_mean
from workstation.analysis.perception.clusters import Clusters
from workstation.analysis.windows import dot, energy, times, windows_at
from workstation.arrays import Floats

_FIRST, _LAST = 38, 7  # samples before the centre of the QRS: 304 ms and 56 ms
# A second, shorter window from 216 ms: at a fast rate, anything earlier is the last T wave.
_NEAR_FIRST = 27
# About a minute: enough to average noise away, and short enough to follow a change of posture.
_BEATS_FOLLOWED = 81


@cache
def _view(first: int) -> Floats:
    """A matrix that smooths, halves the rate and removes a straight line."""
    smoothing = scipy.ndimage.gaussian_filter1d(
        np.eye(_FIRST - _LAST + 1), 1.1, axis=0, mode="nearest"
    )
    rows = smoothing[_FIRST - first :: 2]
    line, _ = np.linalg.qr(np.vander(np.arange(len(rows)), 2))
    return np.asarray((rows - line @ (line.T @ rows)).T, dtype=np.float32)


def p_wave_features(
    ecg: Floats, clusters: Clusters, conducted: Floats, lateness: Floats
) -> tuple[Floats, Floats]:
    """The P-wave features: those that are also averaged over a cluster, and the rest.

    `conducted` and `lateness` run from 0 to 1, and weigh each beat as an example of the usual P
    wave and of the sinus node's.
    """
    stretch = windows_at(ecg, clusters.centre - _LAST, _FIRST - _LAST, 0)
    common = clusters.weight * conducted[:, None].astype(np.float32)
    late = common * lateness[:, None].astype(np.float32)
    leads = np.maximum((clusters.weight > 0).sum(axis=1, dtype=np.float32), 1)
    shared, own = [], []
    for first in (_FIRST, _NEAR_FIRST):
        waves = times(stretch, _view(first))
        usual, sinus = _followed(waves, common), _followed(waves, late)
        steps = energy(np.diff(waves, axis=0, prepend=waves[-1:]))
        scatter = np.quantile(steps, 0.35, axis=0) / 2 + 1e-6
        rise = clusters.noise / (np.median(clusters.noise, axis=0) + 1e-7)
        weight = ((clusters.weight > 0) / (scatter * np.maximum(rise, 1))).astype(np.float32)

        def in_scatters(difference: Floats, weight: Floats = weight) -> Floats:
            return on_log_scale(dot(weight, energy(difference)) / leads, 0.3) - 1.5

        shared += [*likeness(waves, usual, weight)[1:], in_scatters(waves - usual)]
        own += [
            *likeness(waves, sinus, weight)[1:],
            in_scatters(waves - sinus),
            in_scatters(sinus),
            in_scatters(usual - sinus),
            likeness(usual, sinus, weight)[1],
            in_scatters(waves - np.roll(waves, 1, axis=0)),
            likeness(waves, np.roll(waves, 1, axis=0), weight)[1],
            likeness(waves, weighted_mean(waves, late), weight)[1],
        ]
    # A cluster with a P wave of its own is conducted, however wide its QRS.
    means = clusters.mean_of(waves.reshape(len(waves), -1), np.ones(len(waves)))
    shared.append(likeness(waves, means[clusters.nearest].reshape(waves.shape), weight)[0])
    return np.column_stack(shared), np.column_stack(own)


def _followed(waves: Floats, weight: Floats) -> Floats:
    """For each beat, its neighbours' mean wave.

    Where they are few, the chunk's mean counts more.
    """

    def others(values: Floats) -> Floats:
        means = scipy.ndimage.uniform_filter1d(values, _BEATS_FOLLOWED, axis=0, mode="constant")
        whole = np.einsum("b...->...", values) / np.float32(len(values))
        return np.asarray(means * _BEATS_FOLLOWED - values + 3 * whole)

    weight = weight[..., None]
    return np.asarray(others(waves * weight) / (np.abs(others(weight)) + 1e-6))

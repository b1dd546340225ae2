"""How each beat's QRS and T wave differ from the patient's normal beat."""

import numpy as np

from workstation.analysis.perception.clusters import Clusters
from workstation.analysis.perception.outline import LENGTH, core
from workstation.analysis.windows import dot, energy, times, total, windows_around
from workstation.arrays import Floats

_TINY = 1e-9


def on_log_scale(ratio: Floats, floor: float = 0.01) -> Floats:
    """Compress a ratio into the classifier's range. Values under `floor` are hardly told apart."""
    return np.asarray(np.log(np.maximum(ratio, 0, dtype=np.float32) + floor) / 2 + 1)


def likeness(beats: Floats, model: Floats, weight: Floats) -> list[Floats]:
    """Three features that compare each beat with a model: distance, correlation and size."""
    own, other, shared = (
        dot(weight, value) for value in (energy(beats), energy(model), dot(beats, model))
    )
    return [
        on_log_scale(1 - 2 * shared / (own + other + _TINY)),
        on_log_scale(1 - shared / np.sqrt(own * other + _TINY)),
        np.log((own + _TINY) / (other + _TINY)).clip(-6, 6) / 2,
    ]


def weighted_mean(windows: Floats, weight: Floats) -> Floats:
    """The mean (leads, samples) of (beats, leads, samples), weighted by (beats, leads)."""
    sums = np.einsum("bl,bls->ls", weight, windows)
    return np.asarray(sums / (weight.sum(axis=0)[:, None] + _TINY))


def form_features(ecg: Floats, clusters: Clusters, normal: int, typical: Floats) -> Floats:
    """The features of each beat's QRS and T wave, as (beats, features).

    `typical` weighs each beat as an example of the cluster `normal`.
    """
    weight, qrs = clusters.weight, clusters.qrs
    exemplary = weight * typical[:, None].astype(np.float32)
    normal_qrs = core(clusters.model[normal])
    whole = windows_around(ecg, np.round(clusters.centre).astype(np.int64), 14, 45)
    whole = whole - total(whole[..., :4])[..., None] / 4
    complex_, t_wave = _levelled(whole[..., :32]), _levelled(whole[..., 26::2])

    by_lead = energy(qrs - normal_qrs) / (energy(qrs) + energy(normal_qrs) + _TINY)
    telling = weight * (energy(qrs) + energy(normal_qrs))
    counts = telling >= 0.15 * telling.max(axis=1, keepdims=True)
    widths = _widths(qrs, complex_, weight)
    usual_widths = typical @ widths / (typical.sum() + _TINY)
    noise = dot(weight, clusters.noise) * LENGTH
    return np.column_stack(
        [
            on_log_scale(clusters.distance[:, normal]),
            *likeness(qrs, normal_qrs, weight),
            *likeness(complex_, weighted_mean(complex_, exemplary), weight),
            *likeness(t_wave, weighted_mean(t_wave, exemplary), weight),
            on_log_scale(np.where(counts, by_lead, 2).min(axis=1)),
            on_log_scale(np.where(counts, by_lead, 0).max(axis=1)),
            on_log_scale(noise / (dot(weight, energy(normal_qrs)) + _TINY), 0.001),
            on_log_scale(noise / (dot(weight, energy(qrs - normal_qrs)) + _TINY)),
            widths,
            widths - usual_widths,
            dot(total(complex_) * weight, total(t_wave[..., 4:14]))
            / (dot(weight, energy(complex_) + energy(t_wave)) * 3 + _TINY),
        ]
    )


def _levelled(windows: Floats) -> Floats:
    """Subtract the straight line between each window's ends, which is mostly baseline."""
    ramp = np.linspace(0, 1, windows.shape[2], dtype=np.float32)
    matrix = np.eye(len(ramp), dtype=np.float32)
    matrix[[0, -1]] -= 1 - ramp, ramp
    return times(windows, matrix)


def _widths(qrs: Floats, complex_: Floats, weight: Floats) -> Floats:
    """Three measures of the QRS's width. They need no onset or end, which noise would hide."""
    slope = np.diff(complex_)
    steep = np.einsum("bl,bls->bs", weight, slope * slope) + _TINY
    steepness = total(steep)
    spread = steepness**2 / energy(steep)
    slowness = (dot(weight, energy(complex_)) + _TINY) / steepness
    power, bends = (dot(weight, energy(part)) + _TINY for part in (qrs, np.diff(qrs)))
    return np.asarray(
        2 * np.log(np.column_stack([spread / 8, (slowness / 4) ** 0.5, power / bends]))
    )

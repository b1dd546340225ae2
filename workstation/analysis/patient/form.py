"""How each beat's P wave, QRS and T wave differ from the patient's conducted beat."""

from functools import cache

import numpy as np

from workstation.analysis.columnwise import compressed, on_log_scale, stacked
from workstation.analysis.perception.shapes import NOISE, QRS, P, T
from workstation.analysis.windows import dot, energy
from workstation.arrays import Floats

_TINY = 1e-9
_NATURAL_VARIATION = 0.02  # of a lead's power, even without noise
_SHIFTS = np.arange(-3, 3.5, 0.5)
_MIN_HEIGHT_MV = 0.1


def likeness(beats: Floats, model: Floats, weight: Floats) -> list[Floats]:
    """Distance, correlation and relative size, across leads."""
    own, other, shared = (
        dot(weight, value) for value in (energy(beats), energy(model), dot(beats, model))
    )
    return [
        on_log_scale(1 - 2 * shared / (own + other + _TINY)),
        on_log_scale(1 - shared / np.sqrt(own * other + _TINY)),
        np.clip(np.log((own + _TINY) / (other + _TINY)) / 2, -3, 3),
    ]


@cache
def without_line(length: int) -> Floats:
    """A matrix that removes the straight line that fits best, which is mostly baseline."""
    line, _ = np.linalg.qr(np.vander(np.arange(length), 2))
    return np.asarray(np.eye(length) - line @ line.T, dtype=np.float32)


def steep_part(shapes: Floats) -> Floats:
    """The QRS with little of motion, P or T."""
    qrs = shapes[..., QRS]
    steep = qrs[..., 1:] - np.float32(0.8) * qrs[..., :-1]
    return np.asarray(steep - steep.mean(axis=-1, keepdims=True))


def lead_weights(shapes: Floats, usual: Floats) -> Floats:
    """(beats, leads): the inverse of what a lead's samples may be off by; zero in a dead lead."""
    noise, steep = shapes[..., NOISE], steep_part(usual)
    power = energy(steep) / steep.shape[-1]
    return np.asarray((noise >= 0) / (noise**2 / 2 + _NATURAL_VARIATION * power + 1e-6))


def breadth(shapes: Floats, weight: Floats) -> Floats:
    """(3, beats): measures of the QRS's width that need no onset or end, which noise would hide."""
    qrs = shapes[..., QRS] @ without_line(QRS.stop - QRS.start)
    slope = np.diff(qrs)
    steep = np.einsum("bl,bls->bs", weight, slope * slope) + _TINY
    total, bends = steep.sum(axis=1), dot(weight, energy(np.diff(slope))) + _TINY
    spread, slowness = total**2 / energy(steep), (dot(weight, energy(qrs)) + _TINY) / total
    return np.asarray(np.log([(spread / 5) ** 2, slowness / 1.5, total / bends]))


def form_features(shapes: Floats, usual: Floats, common: Floats) -> Floats:
    """(features, beats), against the conducted beat and against the commonest beat nearby."""
    weight = lead_weights(shapes, usual)
    steep, usual_steep = steep_part(shapes), steep_part(usual)
    whole, t_wave = slice(QRS.start, T.stop), shapes[..., T]
    power = energy(steep) + energy(usual_steep) + _TINY
    apart = energy(steep - usual_steep)
    counts = weight * power >= 0.15 * (weight * power).max(axis=1, keepdims=True)
    noise = dot(weight, shapes[..., NOISE] ** 2) * steep.shape[-1]
    own_breadth = breadth(shapes, weight)
    p_line, qrs_line = (without_line(part.stop - part.start) for part in (P, QRS))
    return stacked(
        on_log_scale(_distance_at_best_shift(steep, usual_steep, weight)),
        on_log_scale(_distance_at_best_shift(steep, steep_part(common), weight)),
        *likeness(steep, usual_steep, weight),
        *likeness(shapes[..., QRS] @ qrs_line, usual[:, QRS] @ qrs_line, weight),
        *likeness(t_wave, usual[:, T], weight),
        *likeness(shapes[..., P] @ p_line, usual[:, P] @ p_line, weight)[1:],
        on_log_scale(np.where(counts, apart / power, 2).min(axis=1)),
        on_log_scale(np.where(counts, apart / power, 0).max(axis=1)),
        on_log_scale(noise / (weight @ energy(usual_steep) + _TINY), 0.001),
        on_log_scale(noise / (dot(weight, apart) + _TINY)),
        own_breadth,
        own_breadth - breadth(usual[None], weight.mean(axis=0, keepdims=True)),
        dot(shapes[..., QRS].sum(axis=2) * weight, t_wave[..., 1:4].sum(axis=2))
        / (dot(weight, energy(shapes[..., whole])) + _TINY),
    )


def lead_views(shapes: Floats, usual: Floats) -> Floats:
    """(leads, values, beats): each beat beside the conducted one, whose QRS is turned upwards."""
    qrs = usual[..., QRS]
    height_mv = np.maximum(np.ptp(qrs, axis=-1, keepdims=True), _MIN_HEIGHT_MV)
    scale = np.where((qrs * qrs * qrs).sum(axis=-1, keepdims=True) < 0, -4, 4) / height_mv
    gains = np.ones(NOISE, dtype=np.float32)
    gains[P] = 3
    scale = scale.astype(np.float32) * gains
    noise = 12 * shapes[..., NOISE:].clip(0) / height_mv
    views = np.concatenate([shapes[..., :NOISE] * scale, usual[..., :NOISE] * scale, noise], axis=2)
    return compressed(views).transpose(1, 2, 0)


@cache
def _slider(length: int) -> Floats:
    apart = np.arange(length)[:, None] - np.arange(length) - _SHIFTS[:, None, None]
    return np.asarray(np.sinc(apart) * np.sinc(np.clip(apart / 3, -1, 1)), dtype=np.float32)


def _distance_at_best_shift(beats: Floats, model: Floats, weight: Floats) -> Floats:
    """Shapes are centred one by one, and so a little differently."""
    slid = model @ _slider(model.shape[-1])
    shared = (beats * weight[..., None]).reshape(len(beats), -1) @ slid.reshape(len(slid), -1).T
    total = weight @ energy(slid).T + dot(weight, energy(beats))[:, None] + _TINY
    return np.asarray(1 - 2 * (shared / total).max(axis=1))

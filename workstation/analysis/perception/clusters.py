"""Aligns one chunk's beats and groups them by shape."""

from dataclasses import dataclass, replace

import numpy as np

from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.perception.outline import (
    LENGTH,
    core,
    distances,
    noise_power,
    outlines_at,
    sharpened,
)
from workstation.analysis.windows import dot, energy, windows_around
from workstation.arrays import Floats, Integers, Mask

_NEAR = 0.1  # Distances between shapes. A beat joins a seed beat at a correlation of about 0.9.
_SAME = 0.06  # Two means are one shape. This is stricter, as a mean has less noise.
_ALIGNABLE = 0.4  # a beat less like its cluster than this is not moved to fit it
_NARROW = 0.25  # the power of a 10 Hz wave's sample-to-sample steps, over its own power
# Seed beats tried in each round, rounds, and clusters in a chunk. They bound the time taken.
_SEEDS, _ROUNDS, _MAX_CLUSTERS = 16, 4, 32
# A lead's beats vary by about this share of their power even without noise.
_NATURAL_VARIATION = 0.02
# Noise over QRS power. A cleaner beat may form a cluster alone; a noisier one needs three beats, as
# its odd shape may be only noise.
_MAX_NOISE_OF_LONE_SHAPE = 0.03


@dataclass(frozen=True)
class Clusters:
    """One chunk's beats, aligned and grouped by shape."""

    centre: Floats
    """(beats,): aligned positions, in working samples."""
    qrs: Floats
    """(beats, leads, samples): each beat's QRS, as `outline.core` gives it."""
    noise: Floats
    """(beats, leads): the power of the noise around each beat."""
    weight: Floats
    """(beats, leads): the inverse of each lead's noise and natural variation; zero if dead."""
    nearest: Integers
    """(beats,): the number of each beat's cluster."""
    distance: Floats
    """(beats, clusters): the distance from each beat to each cluster's mean."""
    model: Floats
    """(clusters, leads, samples): the mean outlines."""

    def __getitem__(self, rows: Integers) -> "Clusters":
        by_beat = {name: column[rows] for name, column in vars(self).items() if name != "model"}
        return replace(self, **by_beat)

    @property
    def own_distance(self) -> Floats:
        """(beats,): the distance from each beat to its own cluster's mean."""
        return self.distance[np.arange(len(self.nearest)), self.nearest]

    @property
    def is_narrow(self) -> Mask:
        """(beats,): whether the beat's shape has its power above 10 Hz, unlike a flutter wave."""
        shapes, weight = core(self.model), self.mean_of(self.weight, np.ones(len(self.nearest)))
        sharp = dot(weight, energy(np.diff(shapes))) > _NARROW * dot(weight, energy(shapes))
        return np.asarray(sharp[self.nearest] & (self.own_distance < _NEAR))

    def mean_of(self, values: Floats, weights: Floats | Mask) -> Floats:
        """Each cluster's weighted mean of per-beat rows."""
        shares = (self.nearest == np.arange(len(self.model))[:, None]) * weights.astype(np.float32)
        return np.asarray(shares @ values / (shares.sum(axis=1, keepdims=True) + 1e-9))


def cluster_beats(ecg: Floats, rough: Floats, dead: Mask) -> Clusters:
    """Align and group the beats near `rough`, of which there must be at least one.

    `dead` is (leads, frames).
    """
    sharp = sharpened(ecg)
    noise = noise_power(sharp, rough)
    power = energy(core(outlines_at(sharp, np.round(rough).astype(np.int64)))) / LENGTH
    alive = ~dead[:, rough.astype(np.int64) // FRAME].T
    usual = [np.median(p[a]) if a.any() else 1 for p, a in zip(power.T, alive.T, strict=True)]
    weight = (alive / (noise + _NATURAL_VARIATION * np.array(usual) + 1e-6)).astype(np.float32)
    centre = _centred(sharp, rough, weight)
    noisiness = dot(weight, noise) / (dot(weight, power) + 1e-9)

    outline = outlines_at(sharp, centre)
    member, shift = _gather(outline, weight, noisiness)
    model = _means(outlines_at(sharp, centre + shift), weight, member)
    model = model[_distinct(model, _means(weight[..., None], np.ones_like(weight), member)[..., 0])]

    distance, shifts = distances(outline, weight, model)
    rows, nearest = np.arange(len(centre)), distance.argmin(axis=1)
    centre = centre + shifts[rows, nearest] * (distance[rows, nearest] < _ALIGNABLE)
    used, nearest = np.unique(nearest, return_inverse=True)
    qrs = core(outlines_at(sharp, centre))
    return Clusters(centre, qrs, noise, weight, nearest, distance[:, used], model[used])


def _centred(sharp: Floats, rough: Floats, weight: Floats) -> Floats:
    """The centre of each complex's steep part, which is the same for beats of one shape."""
    reach = 12
    whole = np.round(rough).astype(np.int64)
    steep = np.einsum("bl,bls->bs", weight, windows_around(sharp, whole, reach, reach) ** 2)
    offsets = np.arange(-reach, reach + 1)
    shift = rough - whole
    for _ in range(2):
        mass = steep * np.clip((reach - np.abs(offsets - shift[:, None])) / 5, 0, 1)
        shift = np.clip(mass @ offsets / (mass.sum(axis=1) + 1e-12), -7, 7)
    return np.asarray(whole + shift)


def _gather(outline: Floats, weight: Floats, noisiness: Floats) -> tuple[Integers, Floats]:
    """Group the beats around seed beats, the seed with most neighbours first.

    Gives each beat's cluster, or -1 if it is left over, and the shift that aligns it.
    """
    member, shift = np.full(len(outline), -1), np.zeros(len(outline))
    untried = np.ones(len(outline), dtype=bool)
    count = 0
    for _ in range(_ROUNDS):
        free = np.flatnonzero(member < 0)
        candidates = free[untried[free]]
        if not len(candidates):
            break
        groups = np.array_split(candidates, min(_SEEDS, len(candidates)))
        seeds = np.array([group[noisiness[group].argmin()] for group in groups])
        untried[seeds] = False
        distance, shifts = distances(outline[free], weight[free], outline[seeds])
        near = distance < _NEAR
        least = np.where(noisiness[seeds] < _MAX_NOISE_OF_LONE_SHAPE, 1, 3)
        while count < _MAX_CLUSTERS and (votes := near.sum(axis=0))[votes >= least].any():
            best = (votes * (votes >= least)).argmax()
            taken = near[:, best].copy()
            member[free[taken]], shift[free[taken]] = count, shifts[taken, best]
            near[taken] = False
            near[:, member[seeds] >= 0] = False
            count += 1
    if count == 0:
        member[noisiness.argmin()] = 0
    return member, shift


def _means(values: Floats, weight: Floats, member: Integers) -> Floats:
    """(clusters, leads, samples), each lead averaged with its own weights."""
    shares = (member == np.arange(member.max() + 1)[:, None]) * weight.T[:, None]
    means = (
        shares
        @ np.ascontiguousarray(values.swapaxes(0, 1))
        / (shares.sum(axis=2, keepdims=True) + 1e-9)
    )
    return np.asarray(means.swapaxes(0, 1), dtype=np.float32)


def _distinct(model: Floats, weight: Floats) -> list[int]:
    """The clusters that remain when each that repeats an earlier one is dropped."""
    distance, _ = distances(model, weight, model)
    kept: list[int] = []
    for number in range(len(model)):
        if not (distance[number, kept] < _SAME).any():
            kept.append(number)
    return kept

"""Clips of what a heart may do, varied so that a few patients can stand for many."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from resources.training.drawn_ecg import drawn_record
from resources.training.fibrillation.sources import (
    AFTER_QRS,
    BEATS,
    BEFORE_QRS,
    FLAT,
    VF,
    Source,
    source_of,
)
from resources.training.noise import log_uniform
from resources.training.oscillations import oscillation, wavering
from workstation.analysis import Label
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.perception.fibrillation import STEP
from workstation.analysis.windows import cubic_taps
from workstation.arrays import Floats, Integers, Mask

STEPS = 40
SAMPLES = STEPS * STEP

_NARROW = 0.2  # the least power of a narrow beat's steps, over its own

_Moments = list[tuple[Source, Integers]]


@dataclass(frozen=True)
class Clip:
    """Two leads, with `heart` and `shows` as in a `Source`."""

    ecg: Floats
    heart: Integers
    shows: Mask

    @classmethod
    def all_of(cls, ecg: Floats, heart: int) -> "Clip":
        return cls(ecg, np.full(STEPS, heart), np.ones((2, STEPS), dtype=bool))


class Hearts:
    def __init__(self, sources: list[Source], random: np.random.Generator) -> None:
        self._random = random

        def moments(masks: list[Mask], least: int = 1) -> _Moments:
            pairs = zip(sources, masks, strict=True)
            return [(source, np.flatnonzero(mask)) for source, mask in pairs if mask.sum() >= least]

        self._vf = moments([s.heart == VF for s in sources])
        self._vf += 2 * moments([s.heart == VF for s in sources], least=150)
        self._nearly_vf = moments([s.heart == BEATS | VF for s in sources], least=40)
        self._any = moments([s.heart == BEATS for s in sources])
        self._holter = moments([s.heart == BEATS for s in sources], least=1000)
        self._vt = moments([(s.heart == BEATS) & s.has_vt for s in sources], least=100)
        self._disturbed = moments([~np.all(s.shows, axis=0) for s in sources], least=10)
        self._malignant = [
            pair for pair in moments([s.heart != VF for s in sources]) if "vfdb" in pair[0].name
        ]
        # The false alarms come at 90 s, and those named "f" were for VF.
        alarms = [s for s in sources if "cinc2015" in s.name and (s.heart == BEATS).all()]
        alarms += 4 * [source for source in alarms if "/f" in source.name]
        self._alarms: _Moments = [(source, np.arange(140, 175)) for source in alarms]
        drawn = (source_of(drawn_record(random)) for _ in range(150))
        self._drawn: _Moments = [(source, np.arange(110)) for source in drawn]
        normal, self._broad = (
            np.concatenate([s.single_beats[label] for s in sources if label in s.single_beats])
            for label in (Label.NORMAL, Label.VENTRICULAR)
        )
        qrs = normal[..., : 2 * BEFORE_QRS]
        self._narrow = normal[(np.diff(qrs).var(axis=2) > _NARROW * qrs.var(axis=2)).all(axis=1)]

    def fibrillation(self) -> Clip:
        clip, random = self._smooth_fibrillation(), self._random
        if random.random() < 0.7 or (clip.heart != VF).any():
            return clip
        # Some hearts give steep, notched waves, which the few patients at hand do not.
        ecg = clip.ecg / clip.ecg.std()
        ecg += random.normal(0, 0.25, (2, 1)) * np.roll(ecg * np.abs(ecg[::-1]), random.integers(9))
        ecg += random.normal(0, 2.5, (2, 1)) * np.gradient(ecg, axis=1)
        return Clip(ecg * clip.ecg.std() / ecg.std(), clip.heart, clip.shows)

    def _smooth_fibrillation(self) -> Clip:
        random = self._random
        kind = random.choice(5, p=[0.53, 0.17, 0.14, 0.12, 0.04])
        if kind == 0:
            return self._cut(self._vf, log_uniform(random, 0.75, 1.5))
        if kind == 1:  # played faster, these pass the rate at which VT is called flutter
            clip = self._cut(self._nearly_vf, log_uniform(random, 1.16, 1.7))
            return Clip(clip.ecg, np.where(clip.heart == BEATS | VF, VF, clip.heart), clip.shows)
        if kind == 2:  # flutter, or complexes that twist from one shape into another
            rr_s, scatter = log_uniform(random, 0.17, 0.27), log_uniform(random, 0.01, 0.25)
            first, second = (self._train(self._broad, rr_s, scatter) for _ in range(2))
            twist = (scatter > 0.04) * wavering(random, SAMPLES, random.uniform(0.5, 2), rows=1)
            waves: Floats = first * np.cos(twist) + second * np.sin(twist)
            waves = ndimage.gaussian_filter1d(waves, random.uniform(0.5, 2))
        elif kind == 3:
            chaos = random.uniform(0, 1.3)
            hertz = log_uniform(random, 3.7 - 0.8 * chaos, 6 + 3 * chaos)
            waves = oscillation(random, SAMPLES, hertz, chaos, sharpness=1.6 + 1.2 * chaos)
        else:  # several wavefronts at once
            parts = [self._cut(self._vf, log_uniform(random, 0.7, 1.5)) for _ in range(2)]
            if any((part.heart != VF).any() for part in parts):
                return parts[0]
            waves = parts[0].ecg / parts[0].ecg.std() + parts[1].ecg / parts[1].ecg.std()
        return Clip.all_of(waves * log_uniform(random, 0.1, 0.8) / waves.std(), VF)

    def rhythm(self) -> Clip:
        random = self._random
        if random.random() < 0.13:
            return self.tachycardia()
        pool, fastest = (
            (self._any, 1.5),
            (self._holter, 1.5),
            (self._disturbed, 1.5),
            (self._alarms, 1.3),
            (self._malignant, 1.05),
            (self._vt, 1.05),
            (self._drawn, 1.05),
        )[random.choice(7, p=[0.17, 0.2, 0.17, 0.14, 0.15, 0.13, 0.04])]
        return self._cut(pool, log_uniform(random, 0.75, fastest))

    def tachycardia(self) -> Clip:
        """Narrow at any rate; or broad and under 190 a minute, however like a sine wave."""
        random = self._random
        kind, scatter = random.random(), log_uniform(random, 0.005, 0.08)
        if kind < 0.35:
            ecg = self._train(self._narrow, log_uniform(random, 0.19, 0.4), scatter)
        elif kind < 0.85:
            ecg = self._train(self._broad, log_uniform(random, 0.315, 0.6), scatter)
        else:
            waves = oscillation(random, SAMPLES, random.uniform(1.7, 2.9), 0.1 * random.random(), 3)
            ecg = waves * log_uniform(random, 0.2, 1.5)
        return Clip.all_of(ecg, BEATS)

    def standstill(self) -> Clip:
        """Nothing, or P waves, or the waves of atrial fibrillation or flutter."""
        random = self._random
        kind = random.integers(3)
        ecg: Floats = np.zeros((2, SAMPLES))
        if kind == 1:
            ecg[:, :: random.integers(50, 160)] = 1
            ecg = ndimage.gaussian_filter1d(ecg, random.uniform(2, 3.5))
            ecg *= random.uniform(0.03, 0.2, (2, 1)) / ecg.max()
        elif kind == 2:
            ecg = oscillation(random, SAMPLES, log_uniform(random, 3.5, 9), random.uniform(0, 1.2))
            ecg *= log_uniform(random, 0.008, 0.06) * random.uniform(0.3, 1, (2, 1))
        return Clip.all_of(ecg, FLAT)

    def _cut(self, moments: _Moments, speed: float) -> Clip:
        random = self._random
        source, steps = moments[random.integers(len(moments))]
        middle, length = random.choice(steps) * STEP, source.ecg.shape[1] - 4
        start = np.clip(middle - speed * SAMPLES / 2, 0, max(length - speed * SAMPLES, 0))
        if speed > 1.05 and source.has_vt[int(start) // STEP :][: 2 * STEPS].mean() > 0.3:
            speed = 1.0
        at = 1 + (start + speed * np.arange(SAMPLES)) % length  # a short strip repeats
        before = at.astype(np.int64)
        ecg = (cubic_taps(at % 1) * source.ecg[:, before + np.arange(-1, 3)[:, None]]).sum(axis=1)
        rows, order = before[STEP // 2 :: STEP] // STEP, random.permutation(2)
        shows = source.shows[:, rows]
        if shows.all() and random.random() < 0.4:  # other electrode positions
            ecg = ecg + random.normal(0, 0.5, (2, 1)) * ecg[::-1]
        return Clip(ecg[order], source.heart[rows], shows[order])

    def _train(self, beats: Floats, rr_s: float, scatter: float) -> Floats:
        """One real beat over and over, with its T wave drawn in as the rate would draw it."""
        random = self._random
        beat = beats[random.integers(len(beats))]
        beat = (beat - beat[:, :1]) * signal.windows.tukey(beat.shape[1], 0.2)
        knots = np.array([-BEFORE_QRS, 8, AFTER_QRS])
        moved = np.array([-BEFORE_QRS, 8, 8 + (AFTER_QRS - 8) * (rr_s / 0.8) ** 0.6])
        moved *= random.uniform(0.85, 1.25)
        times = np.cumsum(rr_s * WORKING_RATE_HZ * random.lognormal(0, scatter, 140)) - 100
        last = np.searchsorted(times, np.arange(SAMPLES) - moved[0]) - 1
        since = np.arange(SAMPLES) - times[np.maximum(last - np.arange(3)[:, None], 0)]
        at = np.interp(since, moved, knots + BEFORE_QRS)
        ecg = np.array([np.interp(at, np.arange(len(lead)), lead).sum(axis=0) for lead in beat])
        ecg *= 1 + random.uniform(0, 0.15) * wavering(random, SAMPLES, 1.5)
        return np.asarray(ecg - ecg.mean(axis=1, keepdims=True))

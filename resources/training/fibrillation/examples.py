"""Hearts as a recorder meets them: changing rhythm, in noise, and with leads that fail."""

from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from resources.training.fibrillation.hearts import SAMPLES, STEPS, Clip, Hearts
from resources.training.fibrillation.sources import BEATS, FLAT, NOISE, VF, Source
from resources.training.noise import CLIP_SAMPLES, log_uniform, noise_clips
from resources.training.oscillations import oscillation
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ, conditioned
from workstation.analysis.perception.fibrillation import STEP
from workstation.arrays import Floats, Integers, Mask

_SECONDS = np.arange(SAMPLES) / WORKING_RATE_HZ
# Root mean squares. Noise leaves a line flat below the first, and hides it above the second.
_CALM_MV, _NOISY_MV = 0.015, 0.035
_FINE_VF_MV = 0.055  # smaller waves may as well be the atria's
# Noise may hide beats when its slope is this share of their steepest, and VF when as large as it.
_HIDES_BEATS, _HIDES_VF = 0.35, 0.7


class Examples:
    def __init__(
        self, ecg_folder: Path, sources: list[Source], random: np.random.Generator
    ) -> None:
        self._random = random
        self._hearts = Hearts(sources, random)
        clips = np.concatenate([noise_clips(ecg_folder, random, 1200), _steady_noise(random, 400)])
        self._noises = clips / clips.std(axis=1, keepdims=True)

    def example(self) -> tuple[Floats, Mask, Integers]:
        """Two leads, which of them are there, and each step's possible traces as bits."""
        random, hearts = self._random, self._hearts
        makers = (hearts.fibrillation, hearts.rhythm, hearts.tachycardia, hearts.standstill)
        clip = makers[random.choice(4, p=[0.27, 0.55, 0, 0.18])]()
        if random.random() < 0.4:  # not every sudden change is VF
            clip = self._spliced(clip, makers[random.choice(4, p=[0.35, 0.3, 0.15, 0.2])]())
        gain = log_uniform(random, 0.5, 1 if (clip.heart == FLAT).any() else 2.5)
        ecg, shows = gain * clip.ecg, clip.shows.copy()
        noise = self._interference(ecg, clip.heart)
        present = np.array([True, random.random() < 0.5])
        if present[1] and random.random() < 0.3 and (clip.heart != FLAT).all():
            ecg[1], noise[1], shows[1] = 0, self._useless_lead(clip), False
        allowed = _allowed(clip.heart, ecg[present], noise[present], shows[present])
        return self._as_recorded(ecg + noise + self._rhythmic(ecg, clip.heart)), present, allowed

    def _spliced(self, outer: Clip, inner: Clip) -> Clip:
        random = self._random
        length = int(log_uniform(random, 6, STEPS))
        start = random.integers(-length // 2, STEPS - length // 2)
        chosen = (np.arange(STEPS) >= start) & (np.arange(STEPS) < start + length)
        share = ndimage.uniform_filter1d(np.repeat(chosen, STEP).astype(np.float32), 15)
        return Clip(
            outer.ecg + share * (inner.ecg - outer.ecg),
            np.where(chosen, inner.heart, outer.heart),
            np.where(chosen, inner.shows, outer.shows),
        )

    def _noise(self) -> Floats:
        random = self._random
        rows = random.integers(len(self._noises), size=2)
        starts = random.integers(CLIP_SAMPLES - SAMPLES, size=2)
        noise = np.array([self._noises[r, s:][:SAMPLES] for r, s in zip(rows, starts, strict=True)])
        if random.random() < 0.4:  # the leads share an electrode
            angle = random.uniform(0, 2 * np.pi)
            noise[1] = np.cos(angle) * noise[0] + np.sin(angle) * noise[1]
        return noise

    def _burst(self, longest_s: float) -> Floats:
        middle_s, length_s = self._random.choice(_SECONDS), log_uniform(self._random, 1, longest_s)
        return np.asarray(np.clip((length_s / 2 - np.abs(_SECONDS - middle_s)) * 4, 0, 1))

    def _interference(self, ecg: Floats, heart: Integers) -> Floats:
        random = self._random
        size_mv, has_vf = ecg.std(axis=1, keepdims=True), (heart & VF).any()
        noise = self._noise() * log_uniform(random, 0.001, 0.012)
        if (heart == FLAT).mean() > 0.3 and random.random() < 0.75:
            lasting = np.repeat(heart == FLAT, STEP) | (random.random() < 0.3)
            return np.asarray(noise + self._noise() * lasting * log_uniform(random, 0.025, 1))
        if random.random() < 0.55:
            noise += self._noise() * size_mv * log_uniform(random, 0.1, 1 if has_vf else 6)
        if random.random() < 0.25:
            noise += self._noise() * size_mv * self._burst(12) * log_uniform(random, 1, 6)
        if random.random() < (0.15 if has_vf else 0.05):  # chest compressions, or steps
            thrusts = oscillation(
                random, SAMPLES, random.uniform(1, 2.3), random.uniform(0, 0.6), 3
            )
            noise += thrusts * size_mv * log_uniform(random, 0.5, 3) * self._burst(80)
        return noise

    def _rhythmic(self, ecg: Floats, heart: Integers) -> Floats:
        """What makes beats look like VF, or VF like beats, and changes neither."""
        random = self._random
        if (heart == BEATS).all() and random.random() < 0.18:  # tremor, or atrial flutter
            tremor = oscillation(random, SAMPLES, log_uniform(random, 2.5, 11), random.random())
            height_mv = np.median(np.ptp(ecg.reshape(2, 10, -1), axis=2), axis=1)[:, None]
            return np.asarray(
                tremor * height_mv * log_uniform(random, 0.03, 0.22) * self._burst(80)
            )
        if random.random() < 0.06:  # a pacemaker may fire on through VF
            spikes = np.arange(SAMPLES) % random.integers(70, 140) == 0
            shape = np.array([-0.15, 0.4, 1, 0.4, -0.15]) + random.normal(0, 0.15, 5)
            sizes = ecg.std(axis=1, keepdims=True) * random.normal(0, 2, (2, 1))
            return np.asarray(np.convolve(spikes, shape, "same") * sizes)
        return np.zeros_like(ecg)

    def _useless_lead(self, clip: Clip) -> Floats:
        """Flat or noisy; or like VF, which a plain rhythm in the other lead must overrule."""
        kind = self._random.integers(3)
        is_plain = (clip.heart == BEATS).all() and np.ptp(clip.ecg[0]) > 7 * clip.ecg[0].std()
        if kind == 0 and is_plain and clip.shows[0].all():
            return np.asarray(self._hearts.fibrillation().ecg[0])
        return np.asarray(self._noise()[0] * (log_uniform(self._random, 0.005, 1.5) if kind else 0))

    def _as_recorded(self, ecg: Floats) -> Floats:
        """Recorders differ in range and bandwidth."""
        random = self._random
        if random.random() < 0.12:
            low, high = ecg.std(axis=1, keepdims=True) * random.uniform(0.7, 3, (2, 1, 1))
            ecg = np.clip(ecg, -low, high)
            ecg -= ndimage.uniform_filter1d(ecg, 2 * WORKING_RATE_HZ)
        if random.random() < 0.3:
            low, high = np.exp(-2 * np.pi * random.uniform([0.2, 12], [1.5, 40]) / WORKING_RATE_HZ)
            ecg = signal.lfilter([1 - high, high - 1], [1, -low - high, low * high], ecg)
        return ecg


def _steady_noise(random: np.random.Generator, count: int) -> Floats:
    """White for the most part, and every other colour from blue to a loose electrode's drift."""
    hertz = np.fft.rfftfreq(CLIP_SAMPLES, 1 / WORKING_RATE_HZ) + 0.1
    slopes = random.uniform(-1, 3, (count, 1)) * (random.random((count, 1)) < 0.7)
    spectra = np.fft.rfft(random.normal(size=(count, CLIP_SAMPLES))) * hertz ** (-slopes / 2)
    return conditioned(np.fft.irfft(spectra), WORKING_RATE_HZ)


def _size(waves: Floats) -> Floats:
    """The root mean square about each step."""
    power = (waves.reshape(len(waves), STEPS, -1) ** 2).mean(axis=2)
    return np.asarray(np.sqrt(np.abs(ndimage.uniform_filter1d(power, 3))))


def _allowed(heart: Integers, ecg: Floats, noise: Floats, shows: Mask) -> Integers:
    """Where no lead is sure to show what the heart does, "noise" or "flat" is right as well."""
    slope, noise_slope = (np.diff(each, prepend=each[:, :1]) for each in (ecg, noise))
    steepest = ndimage.maximum_filter1d(np.abs(slope).reshape(len(ecg), STEPS, -1).max(axis=2), 5)
    ecg_mv, noise_mv = _size(ecg), _size(noise)
    clear = np.where(
        heart == VF, noise_mv < _HIDES_VF * ecg_mv, _size(noise_slope) < _HIDES_BEATS * steepest
    )
    large = np.where(heart == VF, ecg_mv > _FINE_VF_MV, steepest > 0.02)
    living = heart | NOISE * ~(shows & clear & large).any(axis=0) | FLAT * ~(shows & large).any(0)
    least_mv = noise_mv.min(axis=0)
    still = FLAT * (least_mv < _NOISY_MV) | NOISE * (least_mv > _CALM_MV)
    return np.asarray(np.where(heart == FLAT, still, living))

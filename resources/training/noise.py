"""Noise to train against: recorded muscle noise and baseline wander, and synthetic motion.

The recorded electrode-motion noise is never used, as the noise stress test is made from it.
"""

from pathlib import Path

import numpy as np
import wfdb
from scipy import ndimage, signal

from workstation.analysis.perception.conditioning import WORKING_RATE_HZ, conditioned
from workstation.arrays import Floats

NOISE_RECORDS = ("nstdb/ma", "nstdb/bw")
CLIP_SAMPLES = 64 * WORKING_RATE_HZ


def log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def noise_clips(ecg_folder: Path, random: np.random.Generator, count: int = 900) -> Floats:
    """(count, CLIP_SAMPLES) of conditioned noise, each with a root-mean-square slope of one."""
    muscle, wander = (
        wfdb.rdrecord(str(ecg_folder / name), return_res=32).p_signal.T for name in NOISE_RECORDS
    )
    makers = (
        lambda: _replayed(muscle, log_uniform(random, 0.4, 1.5), random),
        lambda: _replayed(wander, log_uniform(random, 1, 12), random),
        lambda: _coloured(random),
        lambda: _jolts(random),
        lambda: _jolts(random),
    )
    clips = []
    for _ in range(count):
        parts = [makers[n]() for n in random.integers(len(makers), size=random.integers(1, 4))]
        clips.append(_unit_slope(sum(_unit_slope(p) * random.uniform(0.3, 1) for p in parts)))
    return np.array(clips, dtype=np.float32)


def _unit_slope(clip: Floats) -> Floats:
    return clip / np.diff(clip).std()


def _band_limited(clip: Floats) -> Floats:
    return conditioned(clip[None].astype(np.float32), WORKING_RATE_HZ)[0]


def _replayed(recorded: Floats, speed: float, random: np.random.Generator) -> Floats:
    rate_hz = WORKING_RATE_HZ * max(round(4 * 360 * speed / WORKING_RATE_HZ), 4) / 4
    length = round(66 * rate_hz)
    start = random.integers(recorded.shape[1] - length)
    return conditioned(recorded[[random.integers(2)], start : start + length], rate_hz)[
        0, :CLIP_SAMPLES
    ]


def _swell(random: np.random.Generator) -> Floats:
    slow = ndimage.gaussian_filter1d(random.normal(size=CLIP_SAMPLES), log_uniform(random, 8, 200))
    return np.exp(random.uniform(0, 0.9) * slow / slow.std())


def _coloured(random: np.random.Generator) -> Floats:
    hertz = np.fft.rfftfreq(CLIP_SAMPLES, 1 / WORKING_RATE_HZ)
    gain = (1 + (hertz / log_uniform(random, 1.5, 25)) ** 2) ** -random.uniform(0.4, 2)
    spectrum = np.fft.rfft(random.normal(size=CLIP_SAMPLES)) * gain
    return _band_limited(np.fft.irfft(spectrum) * _swell(random))


def _jolts(random: np.random.Generator) -> Floats:
    """Steps, bumps and ringing, at random or in step with walking; many resemble a QRS."""
    seconds = np.arange(-40, 160) / WORKING_RATE_HZ
    after = np.maximum(seconds, 0)
    clip = np.zeros(CLIP_SAMPLES)
    for _ in range(6):
        width_s = log_uniform(random, 0.01, 0.09)
        decay = (seconds >= 0) * np.exp(-after / log_uniform(random, 0.04, 0.6))
        shape = (
            decay,
            decay[::-1],
            decay * np.sin(2 * np.pi * log_uniform(random, 1.5, 9) * after),
            (seconds == 0) * 1.0,
        )[random.integers(4)]
        shape = ndimage.gaussian_filter1d(shape, width_s * WORKING_RATE_HZ)
        count = int(64 * log_uniform(random, 0.1, 1.5))
        moments = random.integers(CLIP_SAMPLES, size=count)
        sizes = random.standard_t(4, size=count)
        if random.random() < 0.08:
            moments = np.cumsum(random.normal(random.uniform(45, 110), 5, 70)).astype(int)
            sizes = random.normal(1, 0.4, size=70)
        impulses = np.bincount(moments, sizes, CLIP_SAMPLES)[:CLIP_SAMPLES]
        clip += signal.oaconvolve(impulses, shape / np.abs(shape).max(), mode="same")
    return _band_limited(clip * _swell(random) ** 0.5)

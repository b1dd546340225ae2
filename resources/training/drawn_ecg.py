"""Drawn ECG for what the databases lack: extreme rates, block, standstill and tall T waves."""

import numpy as np

from resources.training.corpus import Record
from resources.training.noise import log_uniform
from workstation.analysis import Label
from workstation.arrays import Floats

RATE_HZ = 250
_SECONDS = np.arange(-100, 200) / RATE_HZ


def _bump(centre_s: float, width_s: float) -> Floats:
    return np.exp(-0.5 * ((_SECONDS - centre_s) / width_s) ** 2)


def _qrs(random: np.random.Generator, duration_s: float) -> Floats:
    if random.random() < 0.15:  # the standards' test signals are triangles
        triangle = np.maximum(1 - np.abs(_SECONDS) / (duration_s / 2), 0)
        return np.outer(random.uniform(0.4, 1, 2), triangle)
    lobes = [
        _bump(n * duration_s / 3.6, duration_s * random.uniform(0.09, 0.17)) for n in (-1, 0, 1)
    ]
    shape = (random.normal(size=(2, 3)) * [0.3, 1, 0.6]) @ np.array(lobes)
    return shape / np.ptp(shape, axis=1, keepdims=True) * random.uniform(0.5, 1, (2, 1))


def _beat(qrs: Floats, t_height: Floats, rr_s: float, wide: bool) -> Floats:
    pace = min(rr_s, 1.3) ** 0.55
    peak_s = (0.31 if wide else 0.27) * pace
    return qrs + np.outer(
        t_height, 0.7 * _bump(peak_s, 0.04 * pace) + 0.4 * _bump(0.8 * peak_s, 0.06 * pace)
    )


def drawn_record(random: np.random.Generator, seconds: int = 60) -> Record:
    narrow = _qrs(random, random.uniform(0.04, 0.13))
    wide = _qrs(random, random.uniform(0.13, 0.21)) * random.uniform(0.6, 2)
    narrow_t = random.normal(0, random.choice([0, 0.25, 0.25, 0.7]), 2).clip(-1.2, 1.2)
    wide_t = -np.sign(wide.sum(axis=1)) * np.ptp(wide, axis=1) * random.uniform(0.2, 0.6, 2)
    p_height = random.normal(0, random.choice([0, 0.1, 0.15]), 2).clip(-0.28, 0.28)
    p_wave = np.outer(p_height, _bump(-random.uniform(0.12, 0.26), random.uniform(0.016, 0.03)))
    samples = np.zeros((2, (seconds + 6) * RATE_HZ))
    beats: list[tuple[int, Label]] = []

    def draw(at_s: float, shape: Floats) -> None:
        start = round(at_s * RATE_HZ) - 100
        samples[:, start : start + len(_SECONDS)] += shape * random.normal(1, 0.05)

    now_s = 0.5
    while now_s < seconds:
        kind = random.choice(
            ["sinus", "ventricular", "standstill", "block"], p=[0.55, 0.25, 0.1, 0.1]
        )
        rr_s = log_uniform(
            random, *{"sinus": (0.19, 3.2), "ventricular": (0.22, 0.7)}.get(kind, (0.5, 1.2))
        )
        jitter = random.choice([0.01, 0.03, 0.2])
        stop_s = min(now_s + log_uniform(random, 0.5 if kind == "ventricular" else 4, 20), seconds)
        conducted, number = random.integers(2, 5), 0
        while now_s < stop_s:
            now_s += max(0.19, rr_s * float(np.exp(np.clip(random.normal(0, jitter), -0.4, 0.4))))
            number += 1
            if kind == "ventricular":
                draw(now_s, _beat(wide, wide_t, rr_s, wide=True))
                beats.append((round(now_s * RATE_HZ), Label.VENTRICULAR))
                continue
            draw(now_s, p_wave * (rr_s > 0.33))
            if kind == "sinus" or (kind == "block" and number % conducted == 0):
                draw(now_s, _beat(narrow, narrow_t * min(1, 2 * rr_s), rr_s, wide=False))
                beats.append((round(now_s * RATE_HZ), Label.NORMAL))
        now_s += 0.15
    samples += random.normal(0, log_uniform(random, 0.001, 0.02), samples.shape)
    position, label = np.array(beats, dtype=np.int64).reshape(-1, 2).T
    scaled = (samples * log_uniform(random, 0.4, 2.5)).astype(np.float32)
    return Record("drawn", scaled, RATE_HZ, position, label.astype(np.uint8), ())

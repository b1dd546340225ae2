"""The scenes without P waves: atrial fibrillation and flutter."""

import numpy as np
from scipy import ndimage

from resources.training.cases.heart import AtrialWaves, Heart, Shape
from resources.training.noise import log_uniform
from workstation.analysis.classes import Rhythm
from workstation.arrays import Floats, Integers

_FLUTTER_CYCLE_S = (0.17, 0.27)
_CONDUCTION = ([2], [4], [3], [2, 4], [2, 2, 3], [2, 3, 4], [3, 4, 5], [4, 4, 6], [2, 2, 3, 4])
_STEADY_BEATS = 15  # the AV node changes an interval at once, but the atria only slowly


def fibrillation(heart: Heart, count: int) -> None:
    random, start_s = heart.random, heart.last_beat_s + 0.2
    piece = heart.bank.af[random.integers(len(heart.bank.af))]
    slowing = log_uniform(random, *((0.8, 1.9) if count > 25 else (0.75, 1.0)))
    ectopy = log_uniform(random, 0.02, 0.3) * heart.chance(0.3)
    repeating = random.uniform(0, 0.7) * heart.chance(0.4)
    pacing_s = random.uniform(0.8, 1.1) if heart.chance(0.06) else np.inf
    for number, interval_s in enumerate(np.resize(piece.rr_s, count)):
        rr_s = max(slowing * interval_s, 0.27)
        if number == 0:
            rr_s = min(rr_s, 0.75 * heart.resting_s)
        if heart.chance(ectopy):
            heart.beat(heart.last_beat_s + heart.around(0.47, 0.06), Rhythm.AF, Shape.VENTRICULAR)
            rr_s *= 1.3
            while heart.chance(repeating):
                after_s = heart.around(0.4, 0.15)
                heart.beat(heart.last_beat_s + after_s, Rhythm.AF, Shape.VENTRICULAR)
        shape = Shape.PACED if rr_s > pacing_s else Shape.USUAL
        heart.beat(heart.last_beat_s + min(rr_s, pacing_s), Rhythm.AF, shape)
    _end_atrial_waves(heart, start_s, None)


def flutter(heart: Heart, count: int) -> None:
    random, start_s = heart.random, heart.last_beat_s + 0.2
    rr_s, waves = (_recorded_flutter if heart.chance(0.55) else _drawn_flutter)(heart, count)
    ectopy = log_uniform(random, 0.01, 0.2) * heart.chance(0.25)
    first_s = heart.last_beat_s
    for time_s in first_s + np.cumsum(rr_s):
        if heart.chance(ectopy):
            early_s = min(heart.last_beat_s + heart.around(0.47, 0.06), time_s - 0.03)
            heart.beat(early_s, Rhythm.FLUTTER, Shape.VENTRICULAR)
        elif time_s > heart.last_beat_s + 0.28:
            heart.beat(time_s, Rhythm.FLUTTER)
    elapsed_s, cycles = (ndimage.uniform_filter1d(x * 1.0, _STEADY_BEATS) for x in (rr_s, waves))
    cycles_s = np.pad(np.repeat(elapsed_s / cycles, waves), 6, mode="edge")
    _end_atrial_waves(heart, start_s, first_s - cycles_s[0] + np.cumsum(cycles_s))


def fibrillation_and_flutter(heart: Heart, count: int) -> None:
    """Each turns into the other, with no sinus beat between."""
    stop, turn = len(heart.beats) + count, heart.random.integers(2)
    while len(heart.beats) < stop:
        (fibrillation, flutter)[turn](heart, int(log_uniform(heart.random, 15, 200)))
        turn = 1 - turn


def _recorded_flutter(heart: Heart, count: int) -> tuple[Floats, Integers]:
    """A patient's intervals at another speed, and how many flutter waves each holds."""
    random = heart.random
    episodes = heart.bank.flutter[random.integers(len(heart.bank.flutter))]
    episode_s = episodes[random.integers(len(episodes))]
    at = (random.integers(len(episode_s)) + np.arange(count)) % (2 * len(episode_s))
    rr_s = np.concatenate([episode_s, episode_s[::-1]])[at]
    # All of these patients conduct 2:1 most of the time.
    cycles = 2 * rr_s / np.median(episode_s)
    return cycles * random.uniform(*_FLUTTER_CYCLE_S), np.round(cycles).astype(int).clip(1)


def _drawn_flutter(heart: Heart, count: int) -> tuple[Floats, Integers]:
    random = heart.random
    ratios = _CONDUCTION[random.integers(len(_CONDUCTION))]
    waves = random.choice(ratios, count)
    wenckebach_s = random.uniform(0, 0.1) * (len(ratios) > 1)
    scatter_s = log_uniform(random, 0.003, 0.04 if len(ratios) > 1 else 0.015)
    delay_s = wenckebach_s * (waves == min(ratios)) + random.normal(0, scatter_s, count)
    return waves * random.uniform(*_FLUTTER_CYCLE_S) + np.diff(delay_s, prepend=0), waves


def _end_atrial_waves(heart: Heart, start_s: float, flutter_s: Floats | None) -> None:
    heart.atrial_waves.append(AtrialWaves(start_s, heart.last_beat_s + 0.25, flutter_s))
    heart.now_s = heart.last_beat_s + log_uniform(heart.random, 0.05, 2.5) - heart.pr_s

"""The simulated patient's sinus rate through the day."""

from collections.abc import Sequence
from datetime import time

import numpy as np

from workstation.arrays import Floats
from workstation.simulation.randomness import breathing, drift
from workstation.simulation.script import DAY_S, SHORT_S, Feature, Scene, elapsed_s

STEP_S = 0.25

_RESTING_BPM = {
    time(8): 74,
    time(10): 79,
    time(12): 75,
    time(13): 80,
    time(15): 73,
    time(18): 79,
    time(20): 72,
    time(22, 30): 67,
    time(23, 30): 60,
    time(2): 58,
    time(5): 58,
    time(6, 30): 61,
    time(7): 76,
}
_EXERCISE_BPM = 122
_BRADYCARDIA_BPM = 43


def sinus_rr_s(duration_s: float, scenes: Sequence[Scene], seed: int) -> Floats:
    """The interval that the sinus node would keep, every `STEP_S` from the start."""
    time_s = np.arange(0, duration_s, STEP_S)
    day_time_s = time_s * DAY_S / np.clip(duration_s, SHORT_S, DAY_S)
    knots_s = [elapsed_s(at) for at in _RESTING_BPM]
    bpm = np.interp(day_time_s, knots_s, list(_RESTING_BPM.values()), period=DAY_S)
    awake = np.clip((bpm - 58) / 16, 0, 1)
    activity = drift(time_s, 0.0006, (seed, 10))[0] + 0.7 * drift(time_s, 0.004, (seed, 11))[0]
    # Bounded, so that the only bradycardia and sinus tachycardia are those of the script.
    bpm += (2.5 + 8.5 * awake) * np.tanh(activity / 1.8)
    for scene in scenes:
        if scene.feature is Feature.EXERCISE:
            bpm += (_EXERCISE_BPM - bpm) * plateau(time_s, scene, 0.35 * scene.duration_s)
        elif scene.feature is Feature.BRADYCARDIA:
            bpm += (_BRADYCARDIA_BPM - bpm) * plateau(time_s, scene, 6)
    vagal_tone = np.clip((130 - bpm) / 70, 0.15, 1)
    mayer_waves = drift(time_s, 0.12, (seed, 12))[0]
    slow_waves = drift(time_s, 0.025, (seed, 13))[0]
    variation = 0.017 * (mayer_waves + slow_waves) - 0.028 * vagal_tone * breathing(time_s, seed)
    return np.asarray(60 / bpm * (1 + vagal_tone * variation))


def plateau(time_s: Floats, scene: Scene, ramp_s: float) -> Floats:
    """Zero outside the scene, and rising smoothly to one within it."""
    from_edge_s = np.minimum(time_s - scene.start_s, scene.stop_s - time_s)
    return np.asarray(np.sin(np.pi / 2 * np.clip(from_edge_s / ramp_s, 0, 1)) ** 2)

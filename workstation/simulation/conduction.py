"""Plays the script beat by beat: sinus rhythm, stray ectopics and the arrhythmias."""

import math
from collections.abc import Callable

import numpy as np

from workstation.arrays import Floats
from workstation.simulation.heartbeats import BeatKind
from workstation.simulation.script import Feature, Scene
from workstation.simulation.sinus_node import STEP_S

_VT_RR_S = 0.36  # 167 bpm
_SVT_RR_S = 0.38  # 158 bpm
_AF_REFRACTORY_S = 0.36  # the shortest interval in AF
_STRAY_KINDS = (BeatKind.VENTRICULAR, BeatKind.ATRIAL, BeatKind.VENTRICULAR, BeatKind.VENTRICULAR_2)
_MEAN_BEATS_BETWEEN_STRAYS = 70
# Stray ectopics keep their distance, so that they never form a pattern that the script lacks.
_MIN_BEATS_BETWEEN_STRAYS = 8
_CALM_BEFORE_SCENE_S = 8.0


class Heart:
    """Makes the beats of one scene after another, and collects them in `time_s` and `kind`."""

    def __init__(self, sinus_rr_s: Floats, first_beat_s: float, seed: int) -> None:
        self.time_s = [first_beat_s]
        self.kind = [BeatKind.SINUS]
        self._sinus_rr_s: list[float] = sinus_rr_s.tolist()
        self._random = np.random.default_rng((seed, 20))
        self._strays = 0
        self._players: dict[Feature, Callable[[float], None]] = {
            Feature.COUPLET: lambda _: self._ventricular_run(2, BeatKind.VENTRICULAR),
            Feature.BIGEMINY: lambda seconds: self._alternate(seconds, 1, BeatKind.VENTRICULAR),
            Feature.TRIGEMINY: lambda seconds: self._alternate(seconds, 2, BeatKind.VENTRICULAR_2),
            Feature.VT: lambda seconds: self._ventricular_run(
                round(seconds / _VT_RR_S), BeatKind.VENTRICULAR
            ),
            Feature.SVT: lambda seconds: self._atrial_run(round(seconds / _SVT_RR_S)),
            Feature.AF: self._fibrillate,
            Feature.PAUSE: lambda seconds: self._beat(seconds, BeatKind.SINUS),
        }

    def plays(self, scene: Scene) -> bool:
        """Whether the scene is an arrhythmia, and not noise or a change of the sinus rate."""
        return scene.feature in self._players

    def play(self, scene: Scene) -> tuple[float, float]:
        """Add the beats up to the scene's end. Gives the times of its first and last beat."""
        self.beat_until(scene.start_s)
        first = len(self.time_s)
        self._players[scene.feature](scene.duration_s)
        if scene.feature is Feature.PAUSE:
            return self.time_s[-2], self.time_s[-1]
        return self.time_s[first], self.time_s[-2]

    def beat_until(self, stop_s: float) -> None:
        """Add sinus rhythm with stray ectopics, up to this time."""
        while self.time_s[-1] < stop_s:
            # Ectopy comes and goes over the hours.
            spacing = _MEAN_BEATS_BETWEEN_STRAYS * math.exp(-0.7 * math.sin(self.time_s[-1] / 9000))
            for _ in range(_MIN_BEATS_BETWEEN_STRAYS + int(self._random.exponential(spacing))):
                if self.time_s[-1] < stop_s:
                    self._beat(self._rr_s(), BeatKind.SINUS)
            if self.time_s[-1] < stop_s - _CALM_BEFORE_SCENE_S:
                self._stray()

    def _stray(self) -> None:
        kind = _STRAY_KINDS[self._strays % len(_STRAY_KINDS)]
        self._strays += 1
        if self._rr_s() > 1.2:  # a compensatory pause would be a pause in its own right
            self._beat(self._rr_s(), BeatKind.SINUS)
        elif kind is BeatKind.ATRIAL:
            self._atrial_run(1)
        else:
            self._ventricular_run(1, kind)

    def _rr_s(self) -> float:
        return self._sinus_rr_s[min(int(self.time_s[-1] / STEP_S), len(self._sinus_rr_s) - 1)]

    def _beat(self, rr_s: float, kind: BeatKind) -> None:
        self.time_s.append(self.time_s[-1] + rr_s)
        self.kind.append(kind)

    def _about(self, seconds: float, spread: float = 0.025) -> float:
        return seconds * (1 + self._random.uniform(-spread, spread))

    def _ventricular_run(self, count: int, kind: BeatKind) -> None:
        """Add ventricular beats. The sinus node keeps its time, so the pause is compensatory."""
        last_sinus_s, rr_s = self.time_s[-1], self._rr_s()
        coupling_s = 0.22 + (0.34 if kind is BeatKind.VENTRICULAR else 0.39) * rr_s
        self._beat(self._about(coupling_s), kind)
        for _ in range(count - 1):
            self._beat(self._about(_VT_RR_S if count > 2 else 0.42), kind)
        since_s = self.time_s[-1] - last_sinus_s
        cycles = max(2, math.ceil((since_s + 0.9 * rr_s) / rr_s))
        self._beat(cycles * rr_s - since_s, BeatKind.SINUS)

    def _atrial_run(self, count: int) -> None:
        """Add atrial beats. They reset the sinus node, so the pause is less than compensatory."""
        self._beat(self._about(0.12 + 0.5 * self._rr_s(), 0.05), BeatKind.ATRIAL)
        for number in range(count - 1):
            warming_up = 1 + 0.15 * 0.5**number
            self._beat(self._about(_SVT_RR_S * warming_up, 0.012), BeatKind.ATRIAL)
        self._beat(self._rr_s() * (1.1 if count == 1 else 1.35), BeatKind.SINUS)

    def _alternate(self, seconds: float, sinus_beats: int, kind: BeatKind) -> None:
        """Add bigeminy or trigeminy."""
        stop_s = self.time_s[-1] + seconds
        self._ventricular_run(1, kind)
        while self.time_s[-1] < stop_s:
            for _ in range(sinus_beats - 1):
                self._beat(self._rr_s(), BeatKind.SINUS)
            self._ventricular_run(1, kind)

    def _fibrillate(self, seconds: float) -> None:
        stop_s = self.time_s[-1] + seconds
        self._beat(0.6 * self._rr_s(), BeatKind.NO_P)
        while self.time_s[-1] < stop_s:
            wait_s = self._random.gamma(2.6, 0.125 * self._rr_s())
            self._beat(_AF_REFRACTORY_S + min(wait_s, 1.0), BeatKind.NO_P)
        self._beat(1.5 * self._rr_s(), BeatKind.SINUS)

"""A heart that plays one rhythm after another, and notes what its atria and ventricles do.

It supplies what the databases hold too little of, and the rhythms that only look like those.
"""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from resources.training.cases.intervals import IntervalBank
from resources.training.noise import log_uniform
from workstation.analysis.classes import Rhythm

SINUS_NODE, RETROGRADE = 0, 4
"""Atrial foci. Those between them are ectopic."""
_REFRACTORY_S, _JUNCTION_REFRACTORY_S = 0.24, 0.45
_PLAINLY_EARLY_S = 0.05


class Shape(Enum):
    USUAL = auto()
    ABERRANT = auto()
    VENTRICULAR = auto()
    OTHER_VENTRICULAR = auto()
    FUSED = auto()
    PACED = auto()


@dataclass(frozen=True)
class Beat:
    time_s: float
    shape: Shape
    rhythm: Rhythm
    is_ectopic: bool


@dataclass(frozen=True)
class PWave:
    time_s: float
    focus: int
    is_lone: bool
    wandering: float = 0.0
    """From 0 to 1: how far a sinus P wave has moved to another shape."""


@dataclass(frozen=True)
class AtrialWaves:
    start_s: float
    stop_s: float
    flutter_cycle_s: float | None


class Heart:
    def __init__(self, random: np.random.Generator, bank: IntervalBank, pr_s: float) -> None:
        self.random, self.bank = random, bank
        self.beats: list[Beat] = []
        self.p_waves: list[PWave] = []
        self.atrial_waves: list[AtrialWaves] = []
        self.now_s = 0.0
        """When the atria last fired."""
        self.pr_s = pr_s + random.uniform(0.03, 0.2) * self.chance(0.12)
        self.resting_s = log_uniform(random, *((0.42, 1.7) if self.chance(0.4) else (0.6, 1.1)))
        restless = self.chance(0.25) and self.resting_s > 0.65
        self._breathing = log_uniform(random, *((0.06, 0.22) if restless else (0.003, 0.05)))
        self._breath_s, self._slowing = random.uniform(3, 9), random.uniform(0.1, 0.5)
        self._jitter, self._agility = log_uniform(random, 0.003, 0.025), random.uniform(0.04, 0.25)
        self._is_clocked = self.chance(0.05)  # as by an atrial pacemaker
        self._wandering = random.uniform(0, 2) * self.chance(0.4)
        self._breath = self._arousal = self._target = self._swing = 0.0
        self._depth = 1.0
        self._aberrancy = random.uniform(0.1, 0.9) * self.chance(0.25)
        self._earliness = random.uniform(0.45, 0.85, 4)
        self._coupling_s = min(random.uniform(0.38, 0.62), 0.85 * self.resting_s)
        self.wide_above_s = self.resting_s * random.uniform(0.8, 1.05) * self.chance(0.06)
        """Bundle branch block that comes with the rate."""
        self.escape_s = np.inf
        """The junction fires when it has waited this long for a sinus beat."""

    def chance(self, probability: float) -> bool:
        return bool(self.random.random() < probability)

    def around(self, value: float, scatter: float) -> float:
        return value * float(np.exp(self.random.normal(0, scatter)))

    @property
    def last_beat_s(self) -> float:
        return self.beats[-1].time_s if self.beats else -1.0

    def sinus_interval(self) -> float:
        if self._is_clocked:
            return self.resting_s
        if self.chance(0.03):
            self._target = -self.random.uniform(0, 0.55) * self.chance(0.4)
        self._arousal += self._agility * (self._target - self._arousal)
        # The heart speeds up through a breath in, and slows at once with the breath out.
        breath = float(np.interp(self._breath, [0, self._slowing, 1], [-1, 1, -1]))
        self._swing = self._arousal + self._depth * self._breathing * breath
        interval_s = max(self.around(self.resting_s * np.exp(self._swing), self._jitter), 0.34)
        self._breath += interval_s / self._breath_s
        if self._breath >= 1:
            self._breath, self._depth = self._breath % 1, self.random.uniform(0.4, 1.4)
        return interval_s

    def beat(
        self, time_s: float, rhythm: Rhythm, shape: Shape = Shape.USUAL, is_ectopic: bool = False
    ) -> bool:
        rr_s = time_s - self.last_beat_s
        if rr_s < _REFRACTORY_S:
            return False
        if shape is Shape.USUAL and len(self.beats) > 1:
            # A short interval after a long one finds a bundle branch still refractory.
            is_short = rr_s < min(0.55, 0.68 * (self.last_beat_s - self.beats[-2].time_s))
            if (is_short and self.chance(self._aberrancy)) or rr_s < self.wide_above_s:
                shape = Shape.ABERRANT
        self.beats.append(Beat(time_s, shape, rhythm, is_ectopic))
        return True

    def fire(
        self, after_s: float, rhythm: Rhythm | None, focus: int = SINUS_NODE, delay_s: float = 0
    ) -> None:
        """A P wave, which is conducted unless there is no `rhythm` to name its beat."""
        self.now_s += after_s
        due_s = self.now_s + self.around(self.pr_s, 0.012) + delay_s
        forestalled = rhythm is Rhythm.SINUS and self._escapes_before(due_s)
        conducted = forestalled or (
            rhythm is not None and self.beat(due_s, rhythm, is_ectopic=focus != SINUS_NODE)
        )
        wandering = float(np.clip(-self._swing * self._wandering, 0, 1))
        self.p_waves.append(PWave(self.now_s, focus, not conducted, wandering))

    def _escapes_before(self, due_s: float) -> bool:
        """Whether an escape beat takes the place of the beat that is due."""
        escaped = False
        while self.beats and self.last_beat_s + self.escape_s < due_s - _PLAINLY_EARLY_S:
            time_s = self.last_beat_s + self.around(self.escape_s, 0.015)
            escaped = self.beat(time_s, Rhythm.JUNCTIONAL, is_ectopic=True)
        return escaped and due_s < self.last_beat_s + _JUNCTION_REFRACTORY_S

    def fire_unheeded(self, until_s: float) -> None:
        """The sinus node goes on, while the ventricles are busy or cut off."""
        while self.now_s + (interval_s := self.sinus_interval()) < until_s:
            self.fire(interval_s, None)

    def atrial_ectopic(self, focus: int, conducted: bool = True) -> None:
        early_s = max(self.around(self.sinus_interval() * self._earliness[focus], 0.05), 0.3)
        delay_s = (self._earliness[focus] - 0.6) * -0.1 + (focus - 2) * 0.015
        if conducted:
            self.fire(early_s, Rhythm.SINUS, focus, delay_s)
        else:
            self.fire(min(early_s, self.random.uniform(0.3, 0.45)), None, focus)
        self.now_s += self.resting_s * self.random.uniform(0, 0.3)

    def ventricular_ectopic(self, shape: Shape, count: int = 1) -> None:
        time_s = self.last_beat_s + self.around(self._coupling_s, 0.05)
        for _ in range(count):
            self.beat(time_s, Rhythm.SINUS, shape)
            time_s += self.around(self._coupling_s * 0.95, 0.12)
        is_interpolated = count == 1 and self.resting_s > 0.95 and self.chance(0.4)
        if not is_interpolated:
            self.fire(self.sinus_interval(), None)
            self.fire_unheeded(self.last_beat_s + 0.3)

    def late_ventricular(self, shape: Shape) -> None:
        """It falls after the sinus P wave, and may fuse with the conducted beat."""
        self.fire(self.sinus_interval(), None)
        lead_s = self.random.uniform(0.0, 0.16)
        shape = Shape.FUSED if lead_s < 0.03 else shape
        self.beat(self.now_s + self.pr_s - lead_s, Rhythm.SINUS, shape)

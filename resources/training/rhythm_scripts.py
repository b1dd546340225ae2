"""Random rhythms that the databases hold too few of.

Atrial and ventricular runs, ectopy that outnumbers the sinus beats, and pacing; and the rhythms
that only look like them: block, sinus pauses and a sinus rate that swings.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from resources.training.noise import log_uniform
from workstation.analysis import Label

BLOCKED = -1  # a P wave that no QRS follows


class Event(NamedTuple):
    interval_s: float
    """From the event before."""
    label: int = Label.NORMAL
    wandering: float = 0.0
    """From 0 to 1: how far a sinus beat's P wave has moved to another shape."""


def rhythm_script(random: np.random.Generator, seconds: int, has_wide: bool) -> Iterator[Event]:
    kind = random.choice(["S", "block", "sinus", "V", "paced"], p=[0.33, 0.14, 0.27, 0.16, 0.1])
    if kind in ("V", "paced") and not has_wide:
        kind = "S"
    slowest_s = {"block": 1.2, "paced": 1.1}.get(kind, 2.1)
    restless = kind == "sinus" or (kind == "S" and random.random() < 0.15)
    sinus = _sinus(random, log_uniform(random, 0.48, slowest_s), restless)
    if kind in ("S", "V"):
        label = Label.SUPRAVENTRICULAR if kind == "S" else Label.VENTRICULAR
        events = _with_runs(random, sinus, label)
    else:
        events = {"block": _with_block, "paced": _with_pacing}.get(kind, lambda _, s: s)(
            random, sinus
        )
    now_s = 0.0
    while now_s < seconds:
        event = next(events)
        now_s += event.interval_s
        yield event


def _sinus(random: np.random.Generator, resting_s: float, restless: bool) -> Iterator[Event]:
    breathing = log_uniform(random, *((0.06, 0.25) if restless else (0.003, 0.08)))
    breath_s, jitter = random.uniform(3, 9), log_uniform(random, 0.004, 0.04)
    agility, wandering = random.uniform(0.1, 0.3), random.uniform(0, 3) * (random.random() < 0.6)
    arousals = random.choice([0, 0.4, 0.6]) if not restless else 0.6
    # The heart speeds up through a breath in, and slows at once with the breath out.
    slowing = random.uniform(0.08, 0.5)
    breath = arousal = target = 0.0
    depth = 1.0
    while True:
        if random.random() < 0.05:
            target = -random.uniform(0, 0.5) * (random.random() < arousals)
        arousal += agility * (target - arousal)
        swing = arousal + depth * breathing * np.interp(breath, [0, slowing, 1], [-1, 1, -1])
        interval_s = resting_s * float(np.exp(swing + random.normal(0, jitter)))
        breath += interval_s / breath_s
        if breath >= 1:
            breath, depth = breath % 1, random.uniform(0.4, 1.4)
        yield Event(interval_s, wandering=float(np.clip(-swing * wandering, 0, 1)))


def _with_runs(
    random: np.random.Generator, sinus: Iterator[Event], label: Label
) -> Iterator[Event]:
    chance = log_uniform(random, 0.02, 1.5)
    longest = 9 if label == Label.SUPRAVENTRICULAR else 20
    mean_length = max(log_uniform(random, 0.6, longest), 1)
    earliness, jitter = random.uniform(0.35, 0.88), log_uniform(random, 0.01, 0.08)
    # The beat that ends the pause after a run often starts a little away from the sinus node.
    displaced = random.random() * (random.random() < 0.4)
    after_run = False
    for beat in sinus:
        pause = Event(beat.interval_s * random.uniform(0.95, 1.4), wandering=displaced)
        yield pause if after_run else beat
        if after_run := random.random() < chance:
            cycle_s = min(max(beat.interval_s * earliness, 0.29), 0.95, 0.88 * beat.interval_s)
            for _ in range(random.geometric(1 / mean_length)):
                yield Event(max(cycle_s * float(np.exp(random.normal(0, jitter))), 0.25), label)


def _with_block(random: np.random.Generator, sinus: Iterator[Event]) -> Iterator[Event]:
    chance, mean_length = log_uniform(random, 0.005, 0.35), log_uniform(random, 1, 25)
    pause, shows_p = random.choice([2, 2, random.uniform(1.3, 3.5)]), random.random() < 0.5
    for beat in sinus:
        yield beat
        for _ in range(random.geometric(1 / mean_length) if random.random() < chance else 0):
            if shows_p:
                yield from (beat._replace(label=BLOCKED), beat)
            else:
                yield beat._replace(interval_s=beat.interval_s * pause)


def _with_pacing(random: np.random.Generator, sinus: Iterator[Event]) -> Iterator[Event]:
    escape_s, mean_length = random.uniform(0.7, 1.1), log_uniform(random, 3, 500)
    chance = log_uniform(random, 0.05, 1)
    for beat in sinus:
        yield beat._replace(interval_s=min(beat.interval_s, escape_s * random.uniform(0.9, 1)))
        if random.random() < chance:
            yield from [Event(escape_s, Label.PACED)] * random.geometric(1 / mean_length)

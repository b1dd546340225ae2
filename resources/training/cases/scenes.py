"""The rhythms that a `Heart` plays. Each scene adds about `count` beats."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from resources.training.cases.heart import RETROGRADE, AtrialWaves, Heart, PWave, Shape
from resources.training.noise import log_uniform
from workstation.analysis.classes import Rhythm

Scene = Callable[[Heart, int], None]
_PACED_THROUGHOUT, _RESTLESS_ATRIA = 0.04, 0.4
_LONGEST_CYCLE_OF_BLOCK = 6  # beats; drops further apart are episodes of their own


def sinus(heart: Heart, count: int) -> None:
    for _ in range(count):
        heart.fire(heart.sinus_interval(), Rhythm.SINUS)


def exercise(heart: Heart, count: int) -> None:
    """Sinus tachycardia, which warms up and cools down. Its P wave may sink into the T wave."""
    random, resting_s = heart.random, heart.resting_s
    peak_s = min(random.uniform(0.35, 0.55), resting_s)
    warming, cooling = (int(log_uniform(random, least, 120)) for least in (14, 20))
    ramps = np.linspace(0, 1, warming), np.ones(count), np.linspace(1, 0, cooling)
    scatter, ectopy = log_uniform(random, 0.001, 0.015), random.uniform(0, 0.05) * heart.chance(0.3)
    for effort in np.concatenate(ramps):
        heart.resting_s = resting_s + effort * (peak_s - resting_s)
        heart.fire(heart.around(heart.resting_s, scatter), Rhythm.SINUS)
        if heart.chance(ectopy):
            heart.atrial_ectopic(1)
    heart.resting_s = resting_s


def _ectopy(heart: Heart, count: int, ectopic: Callable[[], None]) -> None:
    """In bigeminy, in trigeminy or at random."""
    every, often = heart.random.choice([0, 0, 0, 1, 1, 2]), log_uniform(heart.random, 0.05, 0.7)
    for number in range(count):
        sinus(heart, 1)
        if (number % every == 0 and heart.chance(0.95)) if every else heart.chance(often):
            ectopic()
    sinus(heart, 1)


def atrial_ectopy(heart: Heart, count: int) -> None:
    foci = heart.random.choice([1, 2, 3], heart.random.choice([1, 1, 3]))
    repeating = heart.random.uniform(0, 0.5) * heart.chance(0.5)

    def ectopic() -> None:
        heart.atrial_ectopic(heart.random.choice(foci))
        while heart.chance(repeating):
            heart.now_s = heart.p_waves[-1].time_s
            heart.atrial_ectopic(heart.random.choice(foci))

    _ectopy(heart, count, ectopic)


def blocked_atrial_ectopy(heart: Heart, count: int) -> None:
    conducted = heart.random.uniform(0, 0.6)
    _ectopy(heart, count, lambda: heart.atrial_ectopic(1, heart.chance(conducted)))


def ventricular_ectopy(heart: Heart, count: int) -> None:
    paired, late, other = (heart.random.uniform(0, 0.8) * heart.chance(0.25) for _ in range(3))

    def ectopic() -> None:
        shape = Shape.OTHER_VENTRICULAR if heart.chance(other) else Shape.VENTRICULAR
        if heart.chance(late):
            heart.late_ventricular(shape)
        else:
            heart.ventricular_ectopic(shape, 1 + heart.chance(paired))

    _ectopy(heart, count, ectopic)


def replayed_sinus(heart: Heart, count: int) -> None:
    """Another patient's intervals and ectopy."""
    piece = heart.bank.sinus[heart.random.integers(len(heart.bank.sinus))]
    heart.resting_s = float(np.median(piece.rr_s))
    for rr_s, letter in zip(piece.rr_s[:count], piece.letters, strict=False):
        if letter == "V":
            heart.now_s += rr_s
            heart.beat(heart.now_s + heart.pr_s, Rhythm.SINUS, Shape.VENTRICULAR)
        else:
            heart.fire(rr_s, Rhythm.SINUS, focus=(letter == "S") * heart.random.choice([1, 1, 2]))


def sinus_pauses(heart: Heart, count: int) -> None:
    """Arrest or exit block, perhaps ended by an escape beat."""
    ratio, escape = heart.random.choice([2, 2, 0]), heart.random.choice([0, 0, 0, 1, 1, 2])

    def pause() -> None:
        interval_s = heart.sinus_interval()
        stretch = log_uniform(heart.random, 1.1, 2) if escape else ratio
        heart.now_s += interval_s * ((stretch or log_uniform(heart.random, 1.35, 4.5)) - 1)
        if escape:
            heart.now_s += interval_s
            shape = Shape.USUAL if escape == 1 else Shape.VENTRICULAR
            heart.beat(heart.now_s + heart.pr_s, Rhythm.SINUS, shape, is_ectopic=True)

    _ectopy(heart, count, pause)


def svt(heart: Heart, count: int) -> None:
    """Atrial tachycardia with its own P wave, or re-entry that hides it."""
    random = heart.random
    slowest_s = min(0.78 * heart.sinus_interval(), 0.75 if heart.chance(0.3) else 0.5)
    cycle_s = random.uniform(0.27, max(slowest_s, 0.28))
    scatter = log_uniform(random, 0.002, 0.09 if count < 20 else 0.03)
    shows_p, focus = heart.chance(0.65), random.integers(1, 4)
    shape = Shape.ABERRANT if heart.chance(0.08) else Shape.USUAL
    ectopy, drift = log_uniform(random, 0.02, 0.25) * heart.chance(0.25), random.normal(0, 0.06)
    for number in range(count):
        change = 0.12 * 0.5**number + drift * min(number / 60, 1)
        interval_s = heart.around(cycle_s * (1 + change), scatter)
        if count > 8 and heart.chance(ectopy):
            heart.now_s += interval_s
            heart.beat(heart.now_s + heart.pr_s - 0.06, Rhythm.SVT, Shape.VENTRICULAR)
        elif shows_p:
            heart.fire(interval_s, Rhythm.SVT, focus)
        else:
            heart.now_s += interval_s
            heart.beat(heart.now_s + heart.pr_s, Rhythm.SVT, shape, is_ectopic=True)
    heart.now_s += heart.resting_s * random.uniform(0, 0.7)


def repeated_atrial_runs(heart: Heart, count: int) -> None:
    """Ectopic beats may outnumber those of a slow sinus node, which then look like pauses."""
    random = heart.random
    heart.resting_s = max(heart.resting_s, log_uniform(random, 0.6, 2.3))
    often, mean_length = log_uniform(random, 0.2, 2), log_uniform(random, 1, 9)
    earliness, scatter = random.uniform(0.35, 0.8), log_uniform(random, 0.01, 0.08)
    focus, stop = random.integers(1, 4), len(heart.beats) + count
    while len(heart.beats) < stop:
        sinus(heart, 1)
        if heart.chance(often):
            cycle_s = float(np.clip(heart.resting_s * earliness, 0.33, 0.9))
            for _ in range(random.geometric(1 / mean_length)):
                heart.fire(heart.around(cycle_s, scatter), Rhythm.SINUS, focus)
            heart.now_s += heart.resting_s * random.uniform(0, 0.5)
    sinus(heart, 1)


def ectopic_atrial_rhythm(heart: Heart, count: int) -> None:
    """Another focus at about the sinus rate. Annotators call its beats N."""
    cycle_s = heart.sinus_interval() * heart.random.uniform(0.9, 1.1)
    focus = heart.random.choice(4)
    scatter = log_uniform(heart.random, 0.001, 0.02)
    for _ in range(count):
        heart.fire(heart.around(cycle_s, scatter), Rhythm.SINUS, focus + 1)
        heart.beats[-1] = replace(heart.beats[-1], is_ectopic=False)


def junctional(heart: Heart, count: int) -> None:
    cycle_s = max(heart.resting_s * heart.random.uniform(0.85, 1.6), 0.62)
    p_from_qrs_s = heart.random.choice([np.nan, np.nan, -0.07, 0.09])
    for _ in range(count):
        heart.now_s += heart.around(cycle_s, 0.012)
        heart.beat(heart.now_s + heart.pr_s, Rhythm.JUNCTIONAL, is_ectopic=True)
        if not np.isnan(p_from_qrs_s):
            heart.p_waves.append(PWave(heart.last_beat_s + p_from_qrs_s, RETROGRADE, False))


def sick_sinus(heart: Heart, count: int) -> None:
    """The junction ends any long interval, as after an early beat."""
    heart.resting_s = max(heart.resting_s, 0.7)
    heart.escape_s = heart.resting_s * heart.random.uniform(0.98, 1.3)
    (atrial_ectopy if heart.chance(0.6) else sinus_pauses if heart.chance(0.4) else sinus)(
        heart, count
    )
    heart.escape_s = np.inf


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
    cycle_s = random.uniform(0.17, 0.27)
    choices = ([2], [2], [4], [3], [2, 4], [2, 2, 3], [2, 3, 4], [3, 4, 5], [4, 4, 6], [2, 2, 3, 4])
    ratios, time_s = choices[random.integers(len(choices))], start_s - random.uniform(0, cycle_s)
    wenckebach_s = random.uniform(0, 0.1) * (len(ratios) > 1)
    scatter_s = log_uniform(random, 0.003, 0.04 if len(ratios) > 1 else 0.008)
    for ratio in random.choice(ratios, count):
        time_s += ratio * cycle_s
        delay_s = wenckebach_s * (ratio == min(ratios)) + random.normal(0, scatter_s)
        heart.beat(time_s + delay_s, Rhythm.FLUTTER)
    _end_atrial_waves(heart, start_s, cycle_s)


def _end_atrial_waves(heart: Heart, start_s: float, cycle_s: float | None) -> None:
    heart.atrial_waves.append(AtrialWaves(start_s, heart.last_beat_s + 0.25, cycle_s))
    heart.now_s = heart.last_beat_s + log_uniform(heart.random, 0.05, 2.5) - heart.pr_s


def second_degree_block(heart: Heart, count: int) -> None:
    random = heart.random
    heart.resting_s = min(heart.resting_s, 1.15)
    choices = ([1], [1], [2], [2, 3], [3, 4, 5], [1, 2, 3], [8, 15, 25], [20, 40])
    cycles, stop = choices[random.integers(len(choices))], len(heart.beats) + count
    lengthening_s = random.uniform(0.05, 0.2) * heart.chance(0.5)
    dropped = 1 + heart.chance(0.1) * random.integers(1, 4)
    while len(heart.beats) < stop:
        conducted = random.choice(cycles)
        goes_on = conducted <= _LONGEST_CYCLE_OF_BLOCK and len(heart.beats) + conducted < stop
        for _ in range(dropped):
            # A P wave that follows a QRS comes a little early.
            heart.fire(heart.sinus_interval() * random.uniform(0.94, 1), None)
        for number in range(conducted):
            delay_s = lengthening_s * (number / max(conducted - 1, 1)) ** 0.6
            rhythm = Rhythm.SECOND_DEGREE_BLOCK if number == 0 or goes_on else Rhythm.SINUS
            heart.fire(heart.sinus_interval(), rhythm, delay_s=delay_s)


def complete_block(heart: Heart, count: int) -> None:
    heart.resting_s = min(heart.resting_s, 0.95)
    cycle_s = heart.random.uniform(max(1.15, 1.35 * heart.resting_s), 2.3)
    shape = Shape.USUAL if heart.chance(0.55) else Shape.VENTRICULAR
    for _ in range(count):
        heart.beat(heart.last_beat_s + heart.around(cycle_s, 0.012), Rhythm.COMPLETE_BLOCK, shape)
    heart.fire_unheeded(heart.last_beat_s + 0.35)


def ventricular_run(heart: Heart, count: int) -> None:
    random = heart.random
    slowest_s = 1.2 * heart.resting_s if heart.chance(0.25) else min(0.6, 0.85 * heart.resting_s)
    cycle_s, scatter = log_uniform(random, 0.28, slowest_s), log_uniform(random, 0.005, 0.1)
    varying = heart.chance(0.2) * 0.4
    heart.beat(heart.last_beat_s + max(cycle_s, 0.4), Rhythm.VENTRICULAR, Shape.VENTRICULAR)
    for _ in range(count - 1):
        shape = Shape.OTHER_VENTRICULAR if heart.chance(varying) else Shape.VENTRICULAR
        heart.beat(heart.last_beat_s + heart.around(cycle_s, scatter), Rhythm.VENTRICULAR, shape)
    if cycle_s < 0.6:
        heart.fire_unheeded(heart.last_beat_s + 0.45)
    heart.now_s = max(heart.now_s, heart.last_beat_s - 0.1)


def pacing(heart: Heart, count: int) -> None:
    """On demand, or after each P wave."""
    cycle_s, follows_p = heart.random.uniform(0.7, 1.2), heart.chance(0.4)
    for _ in range(count):
        if follows_p:
            heart.now_s += heart.sinus_interval()
            heart.p_waves.append(PWave(heart.now_s, 0, False))
        time_s = heart.now_s + 0.22 if follows_p else heart.last_beat_s + cycle_s
        heart.beat(time_s, Rhythm.PACED, Shape.PACED)
    if not follows_p:
        heart.fire_unheeded(heart.last_beat_s + 0.35)


# Each scene's share, and the fewest and most beats that it lasts.
_SCENES: dict[Scene, tuple[float, int, int]] = {
    sinus: (8, 30, 200),
    exercise: (8, 10, 250),
    replayed_sinus: (14, 60, 120),
    atrial_ectopy: (12, 10, 120),
    blocked_atrial_ectopy: (5, 5, 60),
    ventricular_ectopy: (10, 10, 120),
    sinus_pauses: (7, 5, 60),
    svt: (12, 3, 400),
    repeated_atrial_runs: (12, 60, 400),
    ectopic_atrial_rhythm: (2, 15, 150),
    junctional: (3, 3, 100),
    sick_sinus: (5, 10, 120),
    fibrillation: (16, 6, 300),
    flutter: (8, 10, 200),
    second_degree_block: (9, 1, 120),
    complete_block: (3, 5, 100),
    ventricular_run: (6, 3, 120),
    pacing: (2, 4, 150),
}


def play(heart: Heart, seconds: float) -> None:
    """A patient has a few kinds of scene, most often with sinus rhythm between them."""
    random, scenes = heart.random, list(_SCENES)
    shares = np.array([share for share, _, _ in _SCENES.values()])
    own = random.choice(len(scenes), random.integers(1, 4), p=shares / shares.sum())
    # Some recordings hold no sinus rhythm to compare with.
    unbroken = heart.chance(0.15) and scenes[own[0]] not in (svt, ventricular_run)
    between: Scene = sinus
    if {fibrillation, flutter} & {scenes[n] for n in own} and heart.chance(_RESTLESS_ATRIA):
        between = (atrial_ectopy, atrial_ectopy, sick_sinus, replayed_sinus)[random.integers(4)]
    if heart.chance(_PACED_THROUGHOUT):
        between, own, unbroken = pacing, [scenes.index(ventricular_run), *own[1:]], False
    heart.fire(0.2, Rhythm.SINUS)
    while heart.last_beat_s < seconds:
        scene = scenes[own[0] if unbroken else random.choice(own)]
        if not unbroken:
            between(heart, int(log_uniform(random, 2, 70)))
        scene(heart, 400 if unbroken else int(log_uniform(random, *_SCENES[scene][1:])))

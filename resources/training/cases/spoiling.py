"""Changes a real case: beats cut out, other leads, another speed, noise."""

from dataclasses import replace

import numpy as np
from scipy import ndimage, signal

from resources.training.cases.case import Case
from resources.training.cases.waves import waves_of
from resources.training.networks import any_of
from resources.training.noise import log_uniform
from workstation.analysis.classes import Rhythm
from workstation.analysis.windows import windows_around
from workstation.arrays import Floats

_MIN_RR = 66  # at a faster rate the next P wave would be cut with the T wave


def with_beats_cut(case: Case, random: np.random.Generator) -> Case | None:
    """AV block, where the P wave stays, or sinus pauses, where it goes too."""
    waves = waves_of(case, case.is_sinus_beat, has_p=True)
    if waves is None or waves.p is None:
        return None
    sinus = ndimage.minimum_filter1d(case.is_sinus_beat, 3, mode="constant")
    every, keeps_p = random.choice([2, 2, 3, 4, 7, 15, 30]), random.random() < 0.55
    number = np.arange(len(sinus)) + random.integers(300)
    in_scene = number // random.choice([25, 60, 999]) % 2 == 0
    is_cut = sinus & in_scene & (number % every == 0)
    is_cut &= np.diff(case.beats, append=0) > _MIN_RR
    ecg, rhythm = case.ecg.copy(), case.rhythm.copy()
    p_is_lone, p_stays = case.p_is_lone.copy(), np.ones(len(case.p_waves), dtype=bool)
    roughness = np.median(np.abs(np.diff(ecg)), axis=1, keepdims=True) * random.uniform(0, 0.6)
    for row in np.flatnonzero(is_cut):
        at = case.beats[row]
        start = int(at + (waves.qrs_onset if keeps_p else -waves.p_to_qrs - 10))
        stop = int(min(at + waves.t_end + 4, case.beats[row + 1] - waves.p_to_qrs - 9))
        if 0 <= start < stop:
            ecg[:, start:stop] = np.linspace(ecg[:, start], ecg[:, stop], stop - start).T
            ecg[:, start:stop] += roughness * random.normal(size=(len(ecg), stop - start))
        own = np.abs(case.p_waves - at + waves.p_to_qrs) < 12
        p_is_lone[own], p_stays[own] = True, keeps_p
        if keeps_p:
            goes_on = every < 7 and is_cut[row + 1 : row + every + 1].any()
            rhythm[row + 1 : row + (every if goes_on else 2)] = any_of(Rhythm.SECOND_DEGREE_BLOCK)
    changed = replace(case, name=f"cut/{case.name}", ecg=ecg, rhythm=rhythm).with_beats(~is_cut)
    return replace(changed, p_waves=case.p_waves[p_stays], p_is_lone=p_is_lone[p_stays])


def in_other_leads(case: Case, random: np.random.Generator, single: float = 0.25) -> Case:
    """One or two leads, as other electrode positions might give them."""
    ecg = case.ecg[random.permutation(len(case.ecg))[:2]]
    if len(ecg) == 2 and random.random() < 0.4:
        ecg = (np.eye(2) + random.normal(0, 0.4, (2, 2))) @ ecg
    ecg = ecg[: 1 if random.random() < single else 2]
    return replace(case, ecg=(ecg * random.lognormal(0, 0.3, (len(ecg), 1))).astype(np.float32))


def at_speed(case: Case, sixteenths: int) -> Case:
    ecg = signal.resample_poly(case.ecg, 16, sixteenths, axis=1).astype(np.float32)
    ratio = 16 / sixteenths
    source = np.minimum(np.arange(ecg.shape[1]) / ratio, len(case.p_known) - 1).astype(int)
    moved = {"beats": case.beats * ratio, "p_waves": case.p_waves * ratio}
    return replace(case, ecg=ecg, p_known=case.p_known[source], **moved)


def noise_for(
    case: Case, clips: Floats, random: np.random.Generator, levels: tuple[float, float]
) -> Floats:
    """Bursts whose slope, over the steepest of each lead's QRS, lies between the two levels."""
    leads, length = case.ecg.shape
    at = np.round(case.beats[:: len(case.beats) // 50 + 1]).astype(int)
    steepest = np.full((leads, 1), 0.2)
    if len(at):
        steps = np.abs(np.diff(windows_around(case.ecg, at, 8, 8)))
        steepest = np.median(steps.max(axis=2), axis=0)[:, None]
    piece = min(length, int(log_uniform(random, 500, clips.shape[1])))
    count, start = -(-length // piece), random.integers(clips.shape[1] - piece + 1)
    is_loud = random.random(count) < random.uniform(0.4, 1.2)
    level = np.where(is_loud, log_uniform(random, *levels), 0.004)
    level = level * random.lognormal(0, 0.4, (leads, count))
    noise = clips[random.integers(len(clips), size=level.shape), start : start + piece]
    fade = np.minimum(np.minimum(np.arange(piece), np.arange(piece)[::-1]) / 8, 1)
    bursts = (noise * level[..., None] * fade).reshape(leads, -1)[:, :length]
    return (steepest * bursts).astype(np.float32)

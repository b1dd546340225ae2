"""A patient's own beats set to new rhythms, which the databases hold too few of.

Long atrial runs, ectopy that outnumbers the sinus beats, and the rhythms that only look like
them: block, sinus pauses and a quickly changing sinus rate.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from resources.models.training.corpus import Record
from resources.models.training.noise import log_uniform
from workstation.analysis import Label
from workstation.analysis.conditioning import WORKING_RATE_HZ
from workstation.analysis.detection.usual_beat import centred_on_qrs
from workstation.analysis.windows import windows_around
from workstation.arrays import Floats

_BEFORE, _AFTER = 38, 56
_OFFSETS = np.arange(-_BEFORE, _AFTER + 1)
_BLOCKED = -1  # a P wave that no QRS follows


@dataclass(frozen=True)
class BeatBank:
    """(beats, leads, samples) each."""

    normal: Floats
    ventricular: Floats


def _taper(start: int, stop: int) -> Floats:
    return np.clip(np.minimum(_OFFSETS - start, stop - _OFFSETS) / 5, 0, 1)


def _cut(windows: Floats, start: int, stop: int) -> Floats:
    """The part between two offsets, brought to zero at both."""
    first, last = windows[..., [_BEFORE + start]], windows[..., [_BEFORE + stop]]
    line = first + (last - first) * (_OFFSETS - start) / (stop - start)
    return (windows - line) * _taper(start, stop)


def beat_bank(record: Record) -> BeatBank | None:
    """None unless the patient has a sinus rhythm slow enough to part the T wave from the P."""
    ecg, ratio = record.at_working_rate()
    centres = centred_on_qrs(ecg, np.round(record.position * ratio).astype(np.int64))
    before, after = np.diff(centres, prepend=0), np.diff(centres, append=centres[-1])
    in_sinus = (record.label == Label.NORMAL) & (np.roll(record.label, 1) == Label.NORMAL)
    normal = in_sinus & (np.minimum(before, after) > 82)
    if normal.sum() < 300 or record.spans_of("(AFIB", "(AFL", "(P"):
        return None
    ventricular = (record.label == Label.VENTRICULAR) & (after > 70) & (before > 50)
    return BeatBank(
        _cut(windows_around(ecg, centres[normal], _BEFORE, _AFTER), -_BEFORE, _AFTER),
        _cut(windows_around(ecg, centres[ventricular], _BEFORE, _AFTER), -15, _AFTER),
    )


def retimed_record(bank: BeatBank, random: np.random.Generator, seconds: int = 300) -> Record:
    script = list(_rhythm(random, seconds, len(bank.ventricular) > 0))
    at = np.round(np.cumsum([interval for interval, _ in script]) * WORKING_RATE_HZ).astype(int)
    labels = np.array([label for _, label in script])
    first = random.integers(len(bank.normal))
    normal = bank.normal[(first + np.arange(len(script))) % len(bank.normal)]
    sinus_p = _cut(np.median(normal, axis=0), -_BEFORE + 2, -10)
    ectopic_p = _other_focus(sinus_p, random)
    samples = np.zeros((2, at[-1] + 400))
    first = random.integers(len(bank.ventricular) + 1)
    for row, (centre, label) in enumerate(zip(at, labels, strict=True)):
        beat = normal[row]
        if label == _BLOCKED:
            beat = sinus_p
        elif label == Label.SUPRAVENTRICULAR:
            beat = beat - sinus_p + ectopic_p
        elif label == Label.VENTRICULAR:
            beat = bank.ventricular[(first + random.integers(4)) % len(bank.ventricular)]
        # The T wave comes earlier at a fast rate.
        hurry = max((0.7 / np.mean([s for s, _ in script[max(row - 3, 0) : row + 2]])) ** 0.6, 1)
        warped = np.where(_OFFSETS > 9, 9 + (_OFFSETS - 9) * hurry, _OFFSETS)
        samples[:, centre : centre + len(_OFFSETS)] += [
            np.interp(warped, _OFFSETS, b) for b in beat
        ]
    beats = labels != _BLOCKED
    return Record(
        "retimed",
        samples.astype(np.float32),
        WORKING_RATE_HZ,
        at[beats] + _BEFORE,
        labels[beats].astype(np.uint8),
        (),
    )


def _other_focus(sinus_p: Floats, random: np.random.Generator) -> Floats:
    """From barely different to inverted or absent."""
    difference = random.uniform(0.25, 1.2)
    mix = np.eye(2) * (1 - difference * random.random()) + random.normal(0, difference / 2, (2, 2))
    notched = mix @ sinus_p + random.normal(0, 2 * difference, (2, 1)) * np.gradient(
        sinus_p, axis=1
    )
    return ndimage.shift(notched, (0, random.normal(1, 3 * difference))) * _taper(-_BEFORE, -7)


def _rhythm(
    random: np.random.Generator, seconds: int, has_ventricular: bool
) -> Iterator[tuple[float, int]]:
    """Each event's distance from the one before, and its label."""
    kind = random.choice(["atrial", "block", "ventricular", "sinus"], p=[0.45, 0.25, 0.2, 0.1])
    if kind == "ventricular" and not has_ventricular:
        kind = "atrial"
    resting_s = log_uniform(random, 0.55, 1.2 if kind == "block" else 2.1)
    breathing = log_uniform(random, 0.01, 0.22 if kind == "sinus" else 0.08)
    breath_s, jitter = random.uniform(3, 9), log_uniform(random, 0.005, 0.05)
    chance, mean_length = log_uniform(random, 0.02, 1.5), log_uniform(random, 1, 25)
    ectopic_s = np.clip(resting_s * random.uniform(0.35, 0.82), 0.29, 0.95)
    ectopic_jitter = log_uniform(random, 0.01, 0.08)
    pause, has_p = random.choice([2, 2, random.uniform(1.3, 3.5)]), random.random() < 0.5
    now_s = arousal = target = 0.0
    recovery, runs_left = 1.0, 0
    while now_s < seconds:
        if random.random() < 0.04:
            target = -random.uniform(0, 0.5) * (random.random() < 0.4)
        arousal += 0.2 * (target - arousal)
        swing = breathing * np.sin(2 * np.pi * now_s / breath_s) + random.normal(0, jitter)
        sinus_s = resting_s * np.exp(arousal + swing)
        events = [(sinus_s * recovery, int(Label.NORMAL))]
        recovery = 1.0
        if kind == "block":
            if not runs_left and random.random() < chance / 4:
                runs_left = random.geometric(1 / mean_length)
            if runs_left:
                runs_left -= 1
                dropped = [(sinus_s, _BLOCKED), (sinus_s, int(Label.NORMAL))]
                events = dropped if has_p else [(sinus_s * pause, int(Label.NORMAL))]
        elif kind != "sinus" and random.random() < chance:
            label = Label.SUPRAVENTRICULAR if kind == "atrial" else Label.VENTRICULAR
            cycle_s = min(ectopic_s, 0.85 * sinus_s) * np.exp(random.normal(0, 0.04))
            cycles = np.exp(random.normal(0, ectopic_jitter, random.geometric(1 / mean_length)))
            events += [(max(cycle_s * cycle, 0.25), int(label)) for cycle in cycles]
            recovery = random.uniform(0.95, 1.4)
        now_s += sum(interval for interval, _ in events)
        yield from events

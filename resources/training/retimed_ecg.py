"""A patient's own beats set to new rhythms."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from resources.training.corpus import Record
from resources.training.rhythm_scripts import BLOCKED, Event, rhythm_script
from workstation.analysis import Label
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.perception.detection.usual_beat import centred_on_qrs
from workstation.analysis.windows import windows_around
from workstation.arrays import Floats

_BEFORE, _AFTER = 38, 56
_OFFSETS = np.arange(-_BEFORE, _AFTER + 1)


@dataclass(frozen=True)
class BeatBank:
    """One patient's normal and ventricular beats, each as (beats, leads, samples)."""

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
    """Cut out the record's beats.

    None unless it has a sinus rhythm slow enough for the T and P waves to be apart.
    """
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
    script = list(rhythm_script(random, seconds, len(bank.ventricular) > 0))
    intervals = np.array([event.interval_s for event in script])
    at = np.round(np.cumsum(intervals) * WORKING_RATE_HZ).astype(np.int64)
    # The T wave comes earlier at a fast rate.
    hurry = np.maximum((0.7 / ndimage.uniform_filter1d(intervals, 5, origin=1)) ** 0.6, 1)
    samples = np.zeros((2, at[-1] + 400), dtype=np.float32)
    for start, beat, factor in zip(at, _waveforms(bank, script, random), hurry, strict=True):
        warped = np.where(_OFFSETS > 9, 9 + (_OFFSETS - 9) * factor, _OFFSETS)
        samples[:, start : start + len(_OFFSETS)] += [np.interp(warped, _OFFSETS, b) for b in beat]
    labels = np.array([event.label for event in script])
    beats = labels != BLOCKED
    return Record(
        "retimed", samples, WORKING_RATE_HZ, at[beats] + _BEFORE, labels[beats].astype(np.uint8), ()
    )


def _waveforms(bank: BeatBank, script: list[Event], random: np.random.Generator) -> list[Floats]:
    first = random.integers(len(bank.normal))
    normal = bank.normal[(first + np.arange(len(script))) % len(bank.normal)]
    sinus_p = _cut(np.median(normal, axis=0), -_BEFORE + 2, -10)
    ectopic_p, wandering_p = (_other_focus(sinus_p, random) for _ in range(2))
    first = random.integers(len(bank.ventricular) + 1)
    # A tape recorder smears a pacemaker's spike into a small, sharp wave.
    spike = np.outer(
        random.normal(0, 0.4, 2), np.exp(-((_OFFSETS + random.uniform(7, 13)) ** 2) / 2)
    )
    waveforms = []
    for event, beat in zip(script, normal, strict=True):
        if event.label == BLOCKED:
            beat = sinus_p
        elif event.label == Label.SUPRAVENTRICULAR:
            beat = beat - sinus_p + ectopic_p
        elif event.label == Label.NORMAL:
            beat = beat + event.wandering * (wandering_p - sinus_p)
        elif event.label == Label.VENTRICULAR:
            beat = bank.ventricular[(first + random.integers(4)) % len(bank.ventricular)]
        else:
            beat = bank.ventricular[first % len(bank.ventricular)] * random.normal(1, 0.03)
            beat = beat + spike * np.ptp(beat, axis=1, keepdims=True)
        waveforms.append(beat)
    return waveforms


def _other_focus(sinus_p: Floats, random: np.random.Generator) -> Floats:
    """An ectopic P wave, anything from barely different to inverted or absent."""
    difference = random.uniform(0.25, 1.2)
    mix = np.eye(2) * (1 - difference * random.random()) + random.normal(0, difference / 2, (2, 2))
    notched = mix @ sinus_p + random.normal(0, 2 * difference, (2, 1)) * np.gradient(
        sinus_p, axis=1
    )
    return ndimage.shift(notched, (0, random.normal(1, 3 * difference))) * _taper(-_BEFORE, -7)

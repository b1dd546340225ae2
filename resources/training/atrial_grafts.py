"""Makes ECG by setting one patient's average waves to another's rhythm (a graft).

Few training patients have both a signal and AF, and a network would learn to recognise them by
their QRS. Here every patient's QRS and T appear with P waves, fibrillatory waves and flutter waves
alike.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from resources.training.atrial_rhythms import Rhythm, Sequence, rhythms_of
from resources.training.corpus import Record
from resources.training.noise import log_uniform
from resources.training.oscillations import oscillation, wavering
from workstation.analysis import Label
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.windows import windows_around
from workstation.arrays import Floats

_BEFORE, _AFTER = 45, 80
FINE = 8  # waves are kept at this many times the working rate, to be placed between samples
_SECONDS = np.arange(-_BEFORE, _AFTER + 1) / WORKING_RATE_HZ
_J_POINT_S = 0.07
LEAD_IN_S = 1.0


@dataclass(frozen=True)
class Donor:
    """A patient's average waves in two leads, each on the time axis of the beat."""

    p: Floats
    qrst: Floats
    ectopic: Floats | None
    rr_s: float


def donor_of(record: Record) -> Donor | None:
    """The record's average waves.

    None unless it has enough steady sinus rhythm, slow enough for the P and T waves to be apart.
    """
    if len(record.position) < 3:
        return None
    ecg, scale = record.at_working_rate()
    position = np.round(record.position * scale).astype(int)
    rr_s = np.diff(position) / WORKING_RATE_HZ
    before, after, label, position = rr_s[:-1], rr_s[1:], record.label[1:-1], position[1:-1]
    steady = (np.abs(before - after) < 0.06) & (before > 0.66) & (label == Label.NORMAL)
    if steady.sum() < 30 or rhythms_of(record).any():
        return None
    rows = np.flatnonzero(steady)[:150]
    beat = np.median(windows_around(ecg, position[rows], _BEFORE, _AFTER), axis=0)
    usual_s = float(np.median(after[rows]))
    onset = _qrs_onset(beat)
    ectopic, rows = None, np.flatnonzero((label == Label.VENTRICULAR) & (after > 0.8))
    if len(rows) >= 10:
        broad = np.median(windows_around(ecg, position[rows], _BEFORE, _AFTER), axis=0)
        ectopic = _part(broad, _BEFORE - 15, _BEFORE + 62)
    t_end = _BEFORE + int(min(usual_s - 0.27, 0.6) * WORKING_RATE_HZ)
    p_start = max(_BEFORE - int((usual_s - 0.42) * WORKING_RATE_HZ), _BEFORE - 40)
    return Donor(_part(beat, p_start, onset), _part(beat, onset, t_end), ectopic, usual_s)


def _qrs_onset(beat: Floats) -> int:
    """The flattest moment of the 70 ms before the QRS first turns steep."""
    slope = np.linalg.norm(np.gradient(beat, axis=1), axis=0)
    near = slope[_BEFORE - 12 : _BEFORE + 8]
    steep = _BEFORE - 12 + int(np.argmax(near > 0.3 * near.max()))
    calm = ndimage.uniform_filter1d(slope, 2)[steep - 8 : steep][::-1]
    return steep - 1 - int(np.argmax(calm <= 1.5 * calm.min() + 0.01 * near.max()))


def _part(beat: Floats, start: int, stop: int) -> Floats:
    """The wave between two samples, tilted to start and end on the baseline."""
    part = np.zeros_like(beat)
    part[:, start : stop + 1] = beat[:, start : stop + 1] - np.linspace(
        beat[:, start], beat[:, stop], stop + 1 - start, axis=1
    )
    return signal.resample_poly(part, FINE, 1, axis=1)


def _add(ecg: Floats, wave: Floats, time_s: Floats, stretch: Floats | float = 1.0) -> None:
    """Add the wave at each time, with what follows the QRS made longer or shorter."""
    samples = np.round((time_s[:, None] + _SECONDS) * WORKING_RATE_HZ).astype(int)
    since_s = samples / WORKING_RATE_HZ - time_s[:, None]
    since_s += np.maximum(since_s - _J_POINT_S, 0) * (1 / np.reshape(stretch, (-1, 1)) - 1)
    steps = np.round((since_s * WORKING_RATE_HZ + _BEFORE) * FINE).astype(int)
    for lead, shape in zip(ecg, wave, strict=True):
        values = shape.take(steps, mode="clip").ravel()
        lead += np.bincount(samples.ravel().clip(0), values, len(lead))[: len(lead)]


class Graft:
    """One made-up patient."""

    def __init__(self, donors: list[Donor], random: np.random.Generator) -> None:
        self.random = random
        self.own, *others = (donors[n] for n in random.integers(len(donors), size=5))
        sinus = (self.own if random.random() < 0.7 else others[0]).p
        self.sinus_p = sinus * log_uniform(random, 0.3, 1.8) * (random.random() > 0.05)
        self.foci = [
            random.normal(0, 0.7, (2, 2)) @ other.p * (random.random() > 0.15)
            for other in others[1 : random.choice([2, 2, 3, 4])]
        ]
        broad = [donor.ectopic for donor in donors if donor.ectopic is not None]
        self.broad = [broad[n] for n in random.integers(len(broad), size=2)]
        self.pr_shift_s = random.uniform(-0.02, 0.14 if random.random() < 0.2 else 0.02)

    def drawn(self, parts: list[Sequence]) -> tuple[Floats, Floats]:
        """Draw these rhythms. Gives two leads at the working rate, and the times of the beats."""
        random = self.random
        rr_s = np.concatenate([part.rr_s for part in parts])
        label = np.concatenate([part.label for part in parts])
        time_s = LEAD_IN_S + np.cumsum(rr_s)
        ecg = np.zeros((2, int((time_s[-1] + LEAD_IN_S) * WORKING_RATE_HZ)))
        pace_s = 0.3 * rr_s + 0.7 * ndimage.uniform_filter1d(rr_s, 21)
        stretch = (pace_s.clip(0.3, 1.3) / self.own.rr_s) ** 0.55 * random.uniform(0.9, 1.15)
        shape = np.select([label == Label.VENTRICULAR, label == Label.PACED], [1, 2])
        shape[(shape == 1) & (random.random(len(shape)) < random.choice([0, 0.4]))] = 2
        for number, wave in enumerate([self.own.qrst, *self.broad]):
            _add(ecg, wave, time_s[shape == number], stretch[shape == number])
        ecg *= 1 + random.uniform(0.02, 0.1) * wavering(random, ecg.shape[1], 1.5)
        start_s = LEAD_IN_S
        for part in parts:
            self._add_atria(ecg, part, start_s)
            start_s += part.rr_s.sum()
        return ecg, time_s

    def _add_atria(self, ecg: Floats, part: Sequence, start_s: float) -> None:
        random = self.random
        qrs_s = start_s + np.cumsum(part.rr_s)
        p_s = qrs_s - part.delay_s - self.pr_shift_s + random.normal(0, 0.003, len(qrs_s))
        organised = part.rhythm == Rhythm.OTHER
        blocked_s = start_s - self.pr_shift_s + np.array(part.blocked_p_s)
        _add(ecg, self.sinus_p, np.append(p_s[organised & (part.label == Label.NORMAL)], blocked_s))
        focus = random.integers(len(self.foci), size=len(p_s))
        for number, wave in enumerate(self.foci):
            chosen = organised & (part.label == Label.SUPRAVENTRICULAR) & (focus == number)
            _add(ecg, wave, p_s[chosen] + random.uniform(-0.04, 0.03))
        if organised.all():
            return
        time_s = np.arange(ecg.shape[1]) / WORKING_RATE_HZ
        during = np.interp(time_s, [start_s, *qrs_s - 0.2, qrs_s[-1]], [0, *~organised, 0], 0, 0)
        size_mv = np.exp(random.normal(0, 0.45, (2, 1)))
        if part.flutter_cycle_s:
            waves = self._saw_teeth((time_s - start_s) / part.flutter_cycle_s)
            ecg += during * waves * size_mv * log_uniform(random, 0.022, 0.1)
        else:
            waves = oscillation(
                random, len(time_s), random.uniform(4.5, 9), random.uniform(0.6, 1.6)
            )
            ecg += during * waves * size_mv * log_uniform(random, 0.005, 0.06)

    def _saw_teeth(self, cycles: Floats) -> Floats:
        random = self.random
        waves = np.zeros((2, len(cycles)))
        for lead in waves:
            phase = 2 * np.pi * (cycles + random.random())
            decay, skew = random.uniform(0.15, 0.55), random.uniform(0, 2 * np.pi)
            lead += sum(decay**n * np.sin((n + 1) * phase + skew) for n in range(4))
        return waves / waves.std(axis=1, keepdims=True)

"""Patients' own waves, set to the rhythms that a `Heart` plays.

Every QRS appears with P waves, fibrillation and flutter alike, so none gives a rhythm away.
"""

from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from resources.training.cases import scenes
from resources.training.cases.case import (
    CONDUCTED,
    ECTOPIC,
    NOT_ECTOPIC,
    UNKNOWN,
    VENTRICULAR,
    Case,
)
from resources.training.cases.heart import RETROGRADE, AtrialWaves, Heart, Shape
from resources.training.cases.intervals import IntervalBank
from resources.training.cases.recorded import in_runs
from resources.training.cases.waves import (
    BEFORE,
    OFFSETS,
    Waves,
    cut,
    place,
    remainder,
    ventricular_beats,
    waves_of,
)
from resources.training.networks import any_of
from resources.training.noise import log_uniform
from resources.training.oscillations import oscillation, wavering
from workstation.analysis.classes import Origin, Rhythm
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ, conditioned
from workstation.arrays import Floats, Integers

_ORIGINS = {
    Shape.USUAL: CONDUCTED,
    Shape.ABERRANT: CONDUCTED,
    Shape.VENTRICULAR: VENTRICULAR,
    Shape.OTHER_VENTRICULAR: VENTRICULAR,
    Shape.FUSED: any_of(Origin.FUSION, Origin.VENTRICULAR),
    Shape.PACED: any_of(Origin.PACED),
}
_LONG = 300 * WORKING_RATE_HZ
_SUBTLE = 0.25  # of patients: the V beats look aberrant, so only P waves and timing can tell


@dataclass(frozen=True)
class Donor:
    waves: Waves
    background: Floats | None
    ventricular: Floats


class Rebuilder:
    def __init__(self, real: list[Case], bank: IntervalBank, random: np.random.Generator) -> None:
        self.random, self.bank = random, bank
        self.donors: list[Donor] = []
        self.ventricular: list[Floats] = []
        self.f_waves: list[Floats] = []
        for case in real:
            has_broad = len(case.ecg) > 1 and (case.origin == VENTRICULAR).any()
            broad = ventricular_beats(case) if has_broad else np.zeros(0)
            self.ventricular += [broad] * bool(len(broad))
            for start in range(0, case.ecg.shape[1], _LONG):
                self._take_from(case.part(start, start + _LONG), broad)
        # The Holter recordings are few, but they are what the engine will meet.
        sizes = Counter(donor.waves.name.partition("/")[0] for donor in self.donors)
        shares = np.array([sizes[d.waves.name.partition("/")[0]] ** -0.6 for d in self.donors])
        shares *= [2 if d.waves.qrs_onset <= -11 else 1 for d in self.donors]  # a wide QRS
        self.shares = np.cumsum(shares) / shares.sum()

    def _take_from(self, case: Case, broad: Floats) -> None:
        if (case.rhythm == any_of(Rhythm.AF)).all():
            waves = waves_of(case, case.origin == CONDUCTED, has_p=False)
            if waves and len(case.ecg) > 1 and (rest := remainder(case, waves)) is not None:
                self.f_waves.append(rest)
        elif (waves := waves_of(case, case.is_sinus_beat, has_p=True)) and waves.p is not None:
            self.donors.append(Donor(waves, remainder(case, waves), broad))

    def case(self, seconds: float) -> Case:
        random = self.random
        donor = self.donors[np.searchsorted(self.shares, random.random())]
        leads = random.permutation(len(donor.waves.qrst))[:2]
        heart = Heart(random, self.bank, donor.waves.p_to_qrs / WORKING_RATE_HZ)
        scenes.play(heart, seconds)
        ecg = np.zeros((len(leads), round(seconds * WORKING_RATE_HZ) // 8 * 8), dtype=np.float32)
        self._draw_beats(ecg, heart, donor, leads)
        self._draw_p_waves(ecg, heart, donor.waves.p[leads])
        height_mv = np.ptp(donor.waves.qrst[leads], axis=1, keepdims=True)
        for waves in heart.atrial_waves:
            self._draw_atrial_waves(ecg, waves, height_mv)
        if donor.background is not None and random.random() < 0.9:
            ecg += self._tiled(donor.background[leads], ecg.shape[1]) * random.uniform(0.4, 1.1)
        else:
            ecg += random.normal(0, log_uniform(random, 0.001, 0.02), ecg.shape) * height_mv
        return _labelled(f"rebuilt/{donor.waves.name}", conditioned(ecg, WORKING_RATE_HZ), heart)

    def _draw_beats(self, ecg: Floats, heart: Heart, donor: Donor, leads: Integers) -> None:
        random, usual = self.random, donor.waves.qrst[leads]
        shapes = {
            shape: self._broad(donor, leads)
            for shape in (Shape.VENTRICULAR, Shape.OTHER_VENTRICULAR, Shape.PACED)
        }
        shapes[Shape.USUAL], shapes[Shape.ABERRANT] = usual, self._aberrant(usual)
        if heart.chance(_SUBTLE):
            partly = usual + random.uniform(0.35, 0.7) * (shapes[Shape.VENTRICULAR] - usual)
            shapes[Shape.VENTRICULAR] = partly if heart.chance(0.6) else self._aberrant(usual)
        time_s = np.array([beat.time_s for beat in heart.beats])
        rr = ndimage.uniform_filter1d(np.diff(time_s, prepend=-0.3), 4, origin=1) * WORKING_RATE_HZ
        # Breathing and posture turn the axis a little.
        sway = np.sin(time_s * random.uniform(0.8, 2))[:, None] * random.normal(0, 0.05, 4)
        sway += random.normal(0, 0.015, sway.shape)
        sway[random.integers(len(sway)) :] += random.normal(0, 0.25, 4) * heart.chance(0.15)
        for beat, interval, turn in zip(heart.beats, rr, sway, strict=True):
            if beat.time_s * WORKING_RATE_HZ > ecg.shape[1] + BEFORE:
                break
            if beat.shape is Shape.FUSED:
                wave = usual + random.uniform(0.3, 0.7) * (shapes[Shape.VENTRICULAR] - usual)
            elif beat.shape is Shape.ABERRANT and not heart.wide_above_s:
                wave = usual + random.uniform(0.5, 1.1) * (shapes[beat.shape] - usual)
            else:
                wave = shapes[beat.shape]
            mix = np.eye(len(leads)) + turn.reshape(2, 2)[: len(leads), : len(leads)]
            hurry = np.clip((donor.waves.rr / interval) ** 0.45, 0.85, 1.9)
            place(ecg, mix @ wave, beat.time_s * WORKING_RATE_HZ, hurry)

    def _broad(self, donor: Donor, leads: Integers) -> Floats:
        """The patient's own ventricular beat, or another's as these leads might show it."""
        random = self.random
        if len(donor.ventricular) and random.random() < 0.6:
            return donor.ventricular[random.integers(len(donor.ventricular))][leads]
        beats = self.ventricular[random.integers(len(self.ventricular))]
        beat = beats[random.integers(len(beats))]
        beat = beat[random.permutation(len(beat))[:2]]
        wave = (np.eye(2) + random.normal(0, 0.5, (2, 2)))[: len(leads)] @ beat
        wave *= random.choice([-1, 1], (len(leads), 1)) / np.ptp(wave, axis=1).mean()
        usual_mv = np.ptp(donor.waves.qrst[leads], axis=1).mean()
        return wave * usual_mv * log_uniform(random, 0.55, 2.6)

    def _aberrant(self, usual: Floats) -> Floats:
        """It starts as the usual QRS does, and ends with a slow wave."""
        random = self.random
        size = np.ptp(usual, axis=1, keepdims=True) * random.normal(0, 0.4, (len(usual), 1))
        late = np.exp(-0.5 * ((OFFSETS - random.uniform(4, 8)) / random.uniform(2, 3.5)) ** 2)
        t_wave = np.exp(-0.5 * ((OFFSETS - 33) / 7) ** 2)
        fading = 1 - random.uniform(0, 0.6) * np.exp(-0.5 * ((OFFSETS - 2) / 3) ** 2)
        return usual * fading + size * (late - random.uniform(0.1, 0.4) * t_wave)

    def _draw_p_waves(self, ecg: Floats, heart: Heart, sinus: Floats) -> None:
        random = self.random
        foci = [sinus, *(self._other_focus(sinus) for _ in range(RETROGRADE - 1)), -0.8 * sinus]
        wandered = self._other_focus(sinus)
        # Only patients with plain P waves could give theirs, and many have faint ones.
        size = log_uniform(random, *((0.35, 0.8) if heart.chance(0.25) else (0.8, 1.4)))
        for p in heart.p_waves:
            if p.time_s * WORKING_RATE_HZ < ecg.shape[1]:
                wave = foci[p.focus] + (p.focus == 0) * p.wandering * (wandered - sinus)
                place(ecg, wave * size * random.normal(1, 0.07), p.time_s * WORKING_RATE_HZ)

    def _other_focus(self, sinus: Floats) -> Floats:
        """From barely different to inverted."""
        random, leads = self.random, len(sinus)
        difference = random.uniform(0.25, 1.2)
        mix = np.diag(1 - 1.6 * difference * random.random(leads))
        mix += random.normal(0, difference / 3, (leads, leads))
        notch = random.normal(0, 2 * difference, (leads, 1)) * np.gradient(sinus, axis=1)
        wave = cut(mix @ sinus + notch, -10, 10)
        return wave * max(1, 0.6 * np.ptp(sinus) / (np.ptp(wave) + 1e-6))

    def _draw_atrial_waves(self, ecg: Floats, waves: AtrialWaves, height_mv: Floats) -> None:
        random = self.random
        start, stop = (round(edge * WORKING_RATE_HZ) for edge in (waves.start_s, waves.stop_s))
        part = ecg[:, start:stop]
        if (length := part.shape[1]) < 20:
            return
        if waves.flutter_cycle_s:
            phase = 2 * np.pi * np.arange(length) / (waves.flutter_cycle_s * WORKING_RATE_HZ)
            phase += random.uniform(0, 0.3) * wavering(random, length, 1, rows=1)[0]
            drawn = np.sin(phase + random.uniform(0, 7, (2, 1)))
            for overtone in (2, 3, 4):
                size = random.uniform(0, 2.4 / overtone**2, (2, 1))
                drawn += size * np.sin(overtone * phase + random.uniform(0, 7, (2, 1)))
            drawn *= log_uniform(random, 0.035, 0.16) * random.uniform(0.4, 1, (2, 1))
            drawn *= 1 + random.uniform(0, 0.2) * wavering(random, length, 1)
        elif random.random() < 0.75:
            real = self.f_waves[random.integers(len(self.f_waves))]
            drawn = self._tiled(real[random.permutation(len(real))[:2]], length)
            drawn *= log_uniform(random, 0.6, 1.6)
        else:
            drawn = oscillation(random, length, random.uniform(4.5, 8.5), random.uniform(0.5, 1.3))
            drawn *= log_uniform(random, 0.004, 0.08) * (1 + 0.2 * wavering(random, length, 1))
        part += drawn[: len(part)] * np.minimum(height_mv, 1.5) ** 0.5

    def _tiled(self, clip: Floats, length: int) -> Floats:
        """Forwards and backwards in turn, so that it has no seams."""
        at = (np.arange(length) + self.random.integers(9999)) % (2 * clip.shape[1])
        return clip[:, np.minimum(at, 2 * clip.shape[1] - 1 - at)]


def _labelled(name: str, ecg: Floats, heart: Heart) -> Case:
    origin = np.array([_ORIGINS[beat.shape] for beat in heart.beats])
    ectopic = np.array([ECTOPIC if beat.is_ectopic else NOT_ECTOPIC for beat in heart.beats])
    rhythm = np.array([any_of(beat.rhythm) for beat in heart.beats])
    ectopic[(origin != CONDUCTED) | (rhythm & any_of(Rhythm.AF, Rhythm.FLUTTER) > 0)] = UNKNOWN
    in_sinus, in_block = (rhythm == any_of(n) for n in (Rhythm.SINUS, Rhythm.COMPLETE_BLOCK))
    rhythm[in_runs(in_sinus & (ectopic == ECTOPIC))] = any_of(Rhythm.SVT)
    is_junctional = rhythm == any_of(Rhythm.JUNCTIONAL)
    rhythm[is_junctional & ~in_runs(is_junctional)] = any_of(Rhythm.SINUS)
    rhythm[in_runs((origin == VENTRICULAR) & ~in_block)] = any_of(Rhythm.VENTRICULAR)
    return Case(
        name,
        ecg,
        np.array([beat.time_s for beat in heart.beats]) * WORKING_RATE_HZ,
        origin,
        ectopic,
        rhythm,
        np.array([p.time_s for p in heart.p_waves]) * WORKING_RATE_HZ,
        np.array([p.is_lone for p in heart.p_waves], dtype=bool),
        np.ones(ecg.shape[1], dtype=bool),
    ).part(0, ecg.shape[1])

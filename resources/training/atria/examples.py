"""Endless short clips, with their P waves and their atrial activity."""

from collections import defaultdict

import numpy as np
from scipy import ndimage

from resources.training.cases.case import Case
from resources.training.cases.spoiling import at_speed, in_other_leads, noise_for, with_beats_cut
from resources.training.networks import any_of
from workstation.analysis.classes import Rhythm
from workstation.analysis.perception.atria import STEP, Activity, atrial_inputs
from workstation.analysis.perception.detection.detector import FRAME
from workstation.arrays import Floats, Integers

SAMPLES = 1024
_P, _UNCLEAR = any_of(Activity.P_WAVES), any_of(Activity.CANNOT_TELL)
_ACTIVITY = {
    Rhythm.AF: any_of(Activity.FIBRILLATION),
    Rhythm.FLUTTER: any_of(Activity.FLUTTER),
    Rhythm.JUNCTIONAL: _UNCLEAR,
    **dict.fromkeys((Rhythm.SVT, Rhythm.VENTRICULAR, Rhythm.PACED), _P | _UNCLEAR),
}
_BY_RHYTHMS = np.array(
    [
        np.bitwise_or.reduce([0, *(_ACTIVITY.get(r, _P) for r in Rhythm if rhythms >> r & 1)])
        for rhythms in range(1 << len(Rhythm))
    ]
)
# Noise in QRS heights, in the better lead: atrial waves may be hidden, and surely are.
_HAZY, _HIDDEN = 0.06, 0.14
_SHARES = {
    "rebuilt": 30,
    "cut": 11,
    "holter": 13,
    "holter AF": 7,
    "ECG": 10,
    "ECG AF": 7,
    "ECG flutter": 2,
    "hand-held": 12,
    "hand-held AF": 7,
    "noise": 1,
}


def _group(case: Case) -> str:
    if case.is_noise:
        return "noise"
    kind = "hand-held" if len(case.ecg) == 1 else "ECG" if len(case.ecg) > 2 else "holter"
    if kind == "ECG" and (case.rhythm == any_of(Rhythm.FLUTTER)).any():
        return "ECG flutter"
    return f"{kind} AF" if (case.rhythm == any_of(Rhythm.AF)).mean() > 0.1 else kind


class Examples:
    def __init__(
        self, real: list[Case], rebuilt: list[Case], noise: Floats, random: np.random.Generator
    ) -> None:
        self.random, self.noise = random, noise
        self.groups: dict[str, list[Case]] = defaultdict(list, rebuilt=rebuilt)
        for case in real:
            if case.ecg.shape[1] > SAMPLES and len(case.beats) and case.rhythm.any():
                self.groups[_group(case)].append(case)
        with_p = [case for case in real if len(case.p_waves) > 5]
        for case in with_p:
            for _ in range(min(1 + case.ecg.shape[1] // 8000, 25)):
                start = random.integers(max(case.ecg.shape[1] - 2000, 1))
                changed = with_beats_cut(case.part(start, start + 2000), random)
                if changed and changed.ecg.shape[1] > SAMPLES:
                    self.groups["cut"].append(changed)
        self.turns = [name for name, share in _SHARES.items() for _ in range(share)]

    def example(self) -> tuple[Floats | Integers, ...]:
        """Inputs, which leads are present, P waves (any, lone; -1 is not scored), and activity."""
        random = self.random
        group = self.groups[self.turns[random.integers(len(self.turns))]]
        case = group[random.integers(len(group))]
        sixteenths = min(random.choice([16, 16, 14, 18, 20]), case.ecg.shape[1] * 16 // SAMPLES)
        length = SAMPLES * sixteenths // 16
        start = random.integers(case.ecg.shape[1] - length + 1)
        case = in_other_leads(case.part(start, start + length), random, single=0.15)
        case = case if sixteenths == 16 else at_speed(case, sixteenths)
        noise = noise_for(case, self.noise, random, (0.005, 0.35)) * (random.random() < 0.45)
        height_mv = np.maximum(np.ptp(case.ecg, axis=1, keepdims=True), 0.1)
        power = ndimage.uniform_filter1d((noise / height_mv) ** 2, 150).min(axis=0)
        haze = np.sqrt(np.abs(power))[FRAME // 2 :: FRAME]

        inputs = np.zeros((2, 2, SAMPLES), dtype=np.float32)
        inputs[: len(case.ecg)] = atrial_inputs(case.ecg + noise, self._as_detected(case, haze))
        inputs[:, 0] *= random.choice([1, 1, 1, -1], (2, 1))
        if len(case.ecg) == 1 and random.random() < 0.15:  # a lead that shows only noise
            lost = noise_for(case, self.noise, random, (0.005, 1))
            inputs[1], leads = atrial_inputs(lost, case.beats)[0], 2
        else:
            leads = len(case.ecg)
        present = np.broadcast_to(np.arange(2)[:, None] < leads, (2, SAMPLES // FRAME))
        return inputs, present.astype(np.float32), _p_targets(case), _activity_targets(case, haze)

    def _as_detected(self, case: Case, haze: Floats) -> Floats:
        random = self.random
        beats = case.beats + random.uniform(-2, 2) + random.normal(0, 0.3, len(case.beats))
        if haze.max() < _HAZY:
            return beats
        false = random.uniform(0, SAMPLES, random.poisson(0.4))
        return np.sort(np.append(beats[random.random(len(beats)) > 0.04], false))


def _p_targets(case: Case) -> Floats:
    steps = np.arange(0, SAMPLES, STEP) + (STEP - 1) / 2
    near = np.clip((8 - np.abs(steps[:, None] - case.p_waves)) / 5, 0, 1)
    targets = np.stack(
        [near.max(axis=1, initial=0), (near * case.p_is_lone).max(axis=1, initial=0)]
    )
    # Where a P wave is not marked, most are conducted all the same.
    known = case.p_known[STEP // 2 :: STEP]
    in_sinus = _at_beats(case, case.is_sinus_beat & np.roll(case.is_sinus_beat, 1), steps)
    in_flutter = _at_beats(case, case.rhythm == any_of(Rhythm.FLUTTER), steps)
    targets[0, ~known & ~in_flutter] = targets[1, ~known & ~in_flutter & ~in_sinus] = -1
    return targets.astype(np.float32)


def _activity_targets(case: Case, haze: Floats) -> Integers:
    allowed = _at_beats(case, _BY_RHYTHMS[case.rhythm], np.arange(0, SAMPLES, FRAME))
    allowed = allowed | np.where((haze > _HAZY) & (allowed > 0), _UNCLEAR, 0)
    return np.where((haze > _HIDDEN) | case.is_noise, _UNCLEAR, allowed)


def _at_beats(case: Case, values: Integers, at: Floats) -> Integers:
    """Each moment takes the value of the beat that ends its interval."""
    if not len(values):
        return np.zeros(len(at), dtype=values.dtype)
    return values[np.minimum(np.searchsorted(case.beats, at), len(values) - 1)]

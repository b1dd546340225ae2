"""Cases in many guises, as the engine perceives them, with the truth about each detection."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from resources.training.cases.case import UNKNOWN, Case
from resources.training.cases.rebuilt import Rebuilder
from resources.training.cases.recorded import DATABASES
from resources.training.cases.spoiling import at_speed, in_other_leads, noise_for, with_beats_cut
from resources.training.networks import any_of
from workstation.analysis.classes import Origin
from workstation.analysis.patient.assembly import assembled
from workstation.analysis.perception.columns import PWaves, SeenBeats
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.perception.reading import perceive
from workstation.arrays import Floats, Integers, Mask, nearest_rows
from workstation.progress import unreported
from workstation.recording import Signal

REBUILT = 7200
_MATCH_S = 0.15
_MILD, _HEAVY = (0.005, 0.06), (0.06, 0.6)
_PIECE = 600 * WORKING_RATE_HZ


@dataclass(frozen=True)
class Example:
    name: str
    guise: str
    beats: SeenBeats
    p_waves: PWaves
    origin: Integers
    ectopic: Integers
    rhythm: Integers

    @property
    def is_paced(self) -> Mask:
        return self.origin == any_of(Origin.PACED)


class Guises:
    def __init__(self, noise: Floats, random: np.random.Generator) -> None:
        self.noise, self.random = noise, random

    def of_real(self, case: Case) -> Iterator[Example]:
        random = self.random
        if not (case.origin.any() or case.rhythm.any()):
            return
        yield from perceived(case, "plain")
        if case.source in DATABASES:
            has_ectopy = np.mean(~case.is_sinus_beat) > 0.004
            for levels in (_MILD, _HEAVY) * (3 if has_ectopy else 1):
                yield from self._changed(case, "changed", levels)
        elif len(case.ecg) > 1:
            yield from self._changed(case, "changed", _HEAVY if random.random() < 0.3 else _MILD)
        is_long = case.ecg.shape[1] > _PIECE
        for _ in range(3 if is_long else len(case.p_waves) > 5 and random.random() < 0.3):
            start = random.integers(max(case.ecg.shape[1] - _PIECE // 5, 1))
            if changed := with_beats_cut(case.part(start, start + _PIECE // 5), random):
                yield from self._changed(changed, "cut", _MILD)

    def of_rebuilt(self, rebuilder: Rebuilder) -> Iterator[Example]:
        random = self.random
        case = rebuilder.case(
            random.choice([10, 30, 120, 240, 1400], p=[0.1, 0.1, 0.5, 0.29, 0.01])
        )
        levels = _HEAVY if random.random() < 0.2 else _MILD
        case = in_other_leads(case, random, single=0.15)
        ecg = case.ecg + noise_for(case, self.noise, random, levels) * (random.random() < 0.7)
        yield from perceived(replace(case, ecg=ecg), "rebuilt")

    def _changed(self, case: Case, guise: str, levels: tuple[float, float]) -> Iterator[Example]:
        random = self.random
        case = at_speed(in_other_leads(case, random), random.choice([13, 14, 16, 18, 20]))
        starts = range(0, case.ecg.shape[1], _PIECE)
        noise = [noise_for(case.part(n, n + _PIECE), self.noise, random, levels) for n in starts]
        yield from perceived(replace(case, ecg=case.ecg + np.hstack(noise)), guise)


def perceived(case: Case, guise: str) -> Iterator[Example]:
    signal = Signal.from_array(case.ecg, WORKING_RATE_HZ)
    readings = perceive(signal, list(range(len(case.ecg))), 1, unreported)
    seen = assembled(readings, signal.sample_count, WORKING_RATE_HZ)
    if len(seen.beats) < 3 or len(case.beats) < 3:
        return
    time_s, true_s = seen.beats.time_s, case.beats / WORKING_RATE_HZ
    row = nearest_rows(true_s, time_s)
    is_mutual = nearest_rows(time_s, true_s)[row] == np.arange(len(row))
    matched = is_mutual & (np.abs(true_s[row] - time_s) < _MATCH_S)
    # Labels may stop short of the ends, and leave out ventricular flutter.
    is_labelled = (time_s > true_s[0]) & (time_s < true_s[-1]) & (case.origin[row] != UNKNOWN)
    following = np.searchsorted(true_s, time_s).clip(1, len(true_s) - 1)
    is_labelled &= (np.diff(true_s)[following - 1] < 3) | (guise == "rebuilt")
    origin = np.where(matched, case.origin[row], any_of(Origin.FALSE) * is_labelled)
    rhythm = np.where(matched, case.rhythm[row], case.rhythm[following] * is_labelled)
    ectopic = np.where(matched, case.ectopic[row], any_of(0) * is_labelled)
    yield Example(case.name, guise, seen.beats, seen.p_waves, origin, ectopic, rhythm)

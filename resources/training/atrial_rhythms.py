"""Sequences of beats whose rhythm is known: from the databases' labels, and drawn by rule."""

from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

import numpy as np
import wfdb
from scipy import ndimage

from resources.training.corpus import Record
from resources.training.noise import log_uniform
from workstation.analysis import Label
from workstation.arrays import Floats, Integers
from workstation.recording.spans import inside

LABEL_DATABASES = ("afdb-labels", "ltafdb-labels")
# svdb has no rhythm labels, yet some of it is AF. These stretches, in seconds, are model-labelled
# from the intervals and the trace. Those in doubt, which may enclose the sure ones, are not used.
SURELY_AF = {
    "svdb/804": ((0, 1800),),
    "svdb/841": ((510, 570), (603, 658)),
    "svdb/842": ((260, 318), (395, 425)),
    "svdb/844": ((1179, 1203),),
    "svdb/845": ((412, 812),),
}
IN_DOUBT = {
    "svdb/841": ((500, 670), (1020, 1160)),
    "svdb/842": ((205, 1370),),
    "svdb/844": ((1035, 1043), (1175, 1207)),
    "svdb/845": ((0, 30), (405, 818)),
    "svdb/848": ((950, 1110),),
    "svdb/859": ((0, 1800),),
    "svdb/866": ((440, 1800),),
    "ltafdb-hour/01": ((1935, 2320),),  # labelled AF, but conducted 2:1 and 4:1 like flutter
}


class Rhythm(IntEnum):
    UNKNOWN = -1
    OTHER = 0
    FIBRILLATION = 1
    FLUTTER = 2


@dataclass
class Sequence:
    """A stretch of rhythm, with one row per beat."""

    rr_s: Floats
    label: Integers
    rhythm: Integers
    delay_s: Floats | float = 0.0
    """How much later than usual the QRS follows its atrial wave."""
    blocked_p_s: list[float] = field(default_factory=list)
    """For each blocked P wave, when its QRS would have come, counted from the start."""
    flutter_cycle_s: float = 0.0


@dataclass(frozen=True)
class Labelled:
    """A whole record's beats, and how much each one is worth learning from."""

    whole: Sequence
    cumulative_interest: Floats

    @classmethod
    def of(cls, rr_s: Floats, label: Integers, rhythm: Integers) -> "Labelled":
        change = np.abs(np.diff(np.log(rr_s.clip(0.1)), prepend=0))
        share = ndimage.uniform_filter1d((change > 0.08).astype(float), 41)
        # Some of what is labelled AF is as regular as 2:1 flutter, and would teach that SVT is AF.
        regular = ndimage.median_filter(change, 25) < 0.04
        rhythm = np.where(regular & (rhythm == Rhythm.FIBRILLATION), Rhythm.UNKNOWN, rhythm)
        # Steady sinus rhythm and hours of AF teach little; what lies between them teaches most.
        interest = np.where(rhythm == Rhythm.OTHER, 0.04 + 4 * share**2, 0.5 * (rhythm > 0))
        return cls(Sequence(rr_s, label, rhythm), np.cumsum(interest))

    def first_row(self, random: np.random.Generator, count: int) -> int:
        total = self.cumulative_interest
        middle = np.searchsorted(total, random.uniform(0, total[-1]))
        return int(np.clip(middle - random.integers(count), 0, max(len(total) - count, 0)))

    def cut(self, random: np.random.Generator, count: int) -> Sequence:
        rows = slice(first := self.first_row(random, count), first + count)
        rr_s, rhythm = self.whole.rr_s[rows].clip(0.24, 3.5), self.whole.rhythm[rows].copy()
        rhythm[rhythm == Rhythm.FLUTTER] = Rhythm.UNKNOWN  # its cycle is not known, to draw it
        speed = log_uniform(random, 0.6, 1.4) if rhythm.all() else log_uniform(random, 0.8, 1.25)
        return Sequence((rr_s / speed).clip(0.24), self.whole.label[rows].copy(), rhythm)


def rhythms_of(record: Record) -> Integers:
    rhythm = np.full(len(record.position), Rhythm.OTHER)
    rhythm[inside(record.position, record.spans_of("(AFIB"))] = Rhythm.FIBRILLATION
    rhythm[inside(record.position, record.spans_of("(AFL"))] = Rhythm.FLUTTER
    if record.rhythms:
        rhythm[record.position < record.rhythms[0][1].start] = Rhythm.UNKNOWN
    time_s = record.position / record.sampling_rate_hz
    for stretches, kind in ((IN_DOUBT, Rhythm.UNKNOWN), (SURELY_AF, Rhythm.FIBRILLATION)):
        for start_s, stop_s in stretches.get(record.name, ()):
            rhythm[(time_s >= start_s) & (time_s < stop_s)] = kind
    return rhythm


def labelled(record: Record) -> Labelled:
    rr_s = np.diff(record.position, prepend=2 * record.position[0] - record.position[1])
    return Labelled.of(rr_s / record.sampling_rate_hz, record.label, rhythms_of(record))


def label_only_names(ecg_folder: Path) -> list[str]:
    return [
        f"{database}/{header.stem}"
        for database in LABEL_DATABASES
        for header in sorted((ecg_folder / database).glob("*.hea"))
    ]


def read_labels(ecg_folder: Path, name: str) -> Labelled:
    """Read a record that has labels but no signal. Early beats without a class are taken as S."""
    path = ecg_folder / name
    notes = wfdb.rdann(str(path), "atr")
    classless = path.with_suffix(".qrs").exists()
    beats = wfdb.rdann(str(path), "qrs") if classless else notes
    symbol = np.array(beats.symbol)
    is_beat = np.isin(symbol, list("NAVQ"))
    position, symbol = beats.sample[is_beat], symbol[is_beat][1:]
    rr_s = np.diff(position) / notes.fs
    changes = [row for row, mark in enumerate(notes.symbol) if mark == "+"]
    named = {"(AFIB": Rhythm.FIBRILLATION, "(AFL": Rhythm.FLUTTER}
    kinds = [named.get(notes.aux_note[row].rstrip("\0"), Rhythm.OTHER) for row in changes]
    rhythm = np.array([Rhythm.UNKNOWN, *kinds])[
        np.searchsorted(notes.sample[changes], position[1:])
    ]
    early = rr_s < 0.85 * ndimage.median_filter(rr_s, 11) if classless else symbol == "A"
    label = np.select([symbol == "V", early], [Label.VENTRICULAR, Label.SUPRAVENTRICULAR])
    return Labelled.of(rr_s, label, rhythm)


def _sinus_rr_s(random: np.random.Generator, count: int, sway: float) -> Floats:
    breaths = np.cumsum(random.normal(1, 0.25, count)) / random.uniform(3, 9)
    slow = ndimage.gaussian_filter1d(random.normal(size=count), random.uniform(1, 6))
    variation = np.sin(2 * np.pi * breaths) + 1.5 * slow + random.normal(0, 0.25, count)
    mean_s = log_uniform(random, 0.6 if sway > 0.05 else 0.33, 1.4)
    return mean_s * np.exp(sway * variation * min(mean_s, 1) ** 2)


def _not_af(rr_s: Floats, label: Integers | int = Label.NORMAL) -> Sequence:
    return Sequence(rr_s, np.zeros(len(rr_s), int) + label, np.full(len(rr_s), Rhythm.OTHER))


def sinus_arrhythmia(random: np.random.Generator, count: int) -> Sequence:
    return _not_af(_sinus_rr_s(random, count, log_uniform(random, 0.02, 0.2)))


def steady(random: np.random.Generator, count: int) -> Sequence:
    """A rhythm as regular as flutter with a fixed ratio, so that only the waves tell them apart."""
    scatter_s = log_uniform(random, 0.001, 0.015)
    rr_s = log_uniform(random, 0.34, 1.1) + np.diff(random.normal(0, scatter_s, count + 1))
    return _not_af(rr_s, Label.SUPRAVENTRICULAR if random.random() < 0.2 else Label.NORMAL)


def atrial_ectopy(random: np.random.Generator, count: int) -> Sequence:
    """Single beats, bigeminy or salvos, up to more ectopic beats than sinus ones."""
    rr_s = _sinus_rr_s(random, count, log_uniform(random, 0.01, 0.08)).clip(0.5)
    to_start, to_go_on = random.uniform(0.1, 1), random.uniform(0, 0.9) * random.integers(2)
    coupling, scatter = random.uniform(0.45, 0.8), log_uniform(random, 0.015, 0.16)
    label = np.zeros(count, int)
    for row in range(1, count):
        if random.random() < (to_go_on if label[row - 1] else to_start):
            label[row] = Label.SUPRAVENTRICULAR
            rr_s[row] = max(rr_s[row] * coupling * random.lognormal(0, scatter), 0.3)
        elif label[row - 1]:
            rr_s[row] *= random.uniform(1, 1.3)
    return _not_af(rr_s, label)


def block(random: np.random.Generator, count: int) -> Sequence:
    """Second-degree AV block of either type, or sinoatrial block."""
    pp_s = _sinus_rr_s(random, 4 * count, log_uniform(random, 0.005, 0.05)).clip(0.45, 1.1)
    wenckebach_s, sinoatrial = random.choice([0, random.uniform(0.05, 0.2)]), random.random() < 0.2
    shortest = random.integers(1, 5)
    groups = random.integers(shortest, shortest + random.integers(1, 5), size=2 * count)
    place = np.concatenate([[*range(size), -1] for size in groups])[: len(pp_s)]
    p_s = np.cumsum(pp_s)[: len(place)]
    delay_s = (wenckebach_s * (1 - 0.5**place))[place >= 0][:count]
    sequence = _not_af(np.diff(p_s[place >= 0][:count] + delay_s, prepend=0))
    if not sinoatrial:
        sequence.delay_s = delay_s
        sequence.blocked_p_s = p_s[(place < 0) & (p_s < sequence.rr_s.sum())].tolist()
    return sequence


def flutter(random: np.random.Generator, count: int) -> Sequence:
    """Flutter in which every second to sixth wave is conducted.

    A fixed 2:1 or 3:1 is left out: in cross-validation it made sinus tachycardia pass for flutter.
    """
    cycle_s = random.uniform(0.18, 0.28)
    choices = ([4], [2, 4], [2, 3], [3, 4], [2, 2, 3, 4], [2, 3, 4], [3, 4, 4, 5, 6])
    ratios = random.choice(choices[random.integers(len(choices))], count)
    ratios = np.repeat(ratios, random.geometric(random.uniform(0.4, 1), count))[:count]
    # The node conducts more slowly after a short rest.
    delay_s = random.uniform(0, 0.14) * 0.5 ** (ratios - 2.0)
    delay_s += random.normal(0, log_uniform(random, 0.002, 0.03), count)
    rr_s = np.diff(np.cumsum(ratios) * cycle_s + delay_s, prepend=0)
    label, rhythm = np.full(count, Label.NORMAL), np.full(count, Rhythm.FLUTTER)
    return Sequence(rr_s, label, rhythm, delay_s, flutter_cycle_s=cycle_s)


def add_ventricular_ectopy(random: np.random.Generator, sequence: Sequence) -> None:
    """Make some beats early and ventricular, and leave the beats that follow where they were."""
    rr_s, label = sequence.rr_s, sequence.label
    share, scatter = log_uniform(random, 0.03, 0.9), log_uniform(random, 0.02, 0.2)
    coupling_s = random.uniform(0.5, 0.8) * np.median(rr_s)
    to_go_on = random.uniform(0, 0.6) * random.integers(2)
    for row in range(1, len(rr_s) - 1):
        early_s = max(coupling_s * random.lognormal(0, scatter), 0.28)
        chance = to_go_on if label[row - 1] == Label.VENTRICULAR else share
        if random.random() < chance and early_s < rr_s[row] and rr_s[row] + rr_s[row + 1] < 3:
            rr_s[row + 1] += rr_s[row] - early_s
            rr_s[row], label[row] = early_s, Label.VENTRICULAR


def add_demand_pacing(random: np.random.Generator, sequence: Sequence) -> None:
    escape_s = np.quantile(sequence.rr_s, random.uniform(0.4, 0.9))
    sequence.label[sequence.rr_s > escape_s] = Label.PACED
    sequence.rr_s = np.minimum(sequence.rr_s, escape_s)

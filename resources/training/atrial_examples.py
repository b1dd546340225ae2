"""Clips for the atrial network: recorded and grafted, with the faults of a real beat detector."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from resources.training import atrial_rhythms as rhythms
from resources.training.atrial_grafts import Graft, donor_of
from resources.training.atrial_rhythms import Rhythm, Sequence
from resources.training.corpus import read_record
from resources.training.noise import log_uniform, noise_clips
from resources.training.oscillations import wavering
from workstation.analysis import Label
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ, conditioned, rate_ratio
from workstation.analysis.rhythm.activity import beat_views
from workstation.analysis.rhythm.atrial import timing
from workstation.arrays import Floats, Integers

BEATS = 96
_SPARE_BEATS = 10  # for those that the detector will miss
# The share of each drawn rhythm among the grafts; the rest follow the databases' labels.
_DRAWN = {
    rhythms.sinus_arrhythmia: 0.07,
    rhythms.steady: 0.09,
    rhythms.atrial_ectopy: 0.13,
    rhythms.block: 0.04,
    rhythms.flutter: 0.1,
}


@dataclass
class Clip:
    ecg: Floats
    position: Floats
    label: Integers
    rhythm: Integers


class Examples:
    def __init__(self, ecg_folder: Path, names: list[str], random: np.random.Generator) -> None:
        self.random = random
        signalless = [name for name in names if name.startswith(rhythms.LABEL_DATABASES)]
        self.sequences = [rhythms.read_labels(ecg_folder, name) for name in signalless]
        records = [read_record(ecg_folder, name) for name in names if name not in signalless]
        self.donors = [donor for record in records if (donor := donor_of(record))]
        self.recorded = [(record, rhythms.labelled(record)) for record in records]
        interest = np.array([beats.cumulative_interest[-1] for _, beats in self.recorded])
        has_af = np.array([(beats.whole.rhythm > 0).any() for _, beats in self.recorded])
        weights = interest**0.3 * np.where(has_af, 2, 1)
        self.chances = weights / weights.sum()
        self.noise = noise_clips(ecg_folder, random, 400).ravel()

    def example(self) -> tuple[np.ndarray, ...]:
        """The network's inputs for two leads, which of them it may use, and each beat's rhythm."""
        random = self.random
        clip = self._recorded() if random.random() < 0.4 else self._grafted()
        ecg = self._disturbed(clip.ecg)
        position, label, rhythm = self._as_detected(clip)
        views, numbers = beat_views(ecg, position)
        columns = timing(position, label, WORKING_RATE_HZ)
        missing = (0, BEATS - len(position))
        return (
            np.pad(views, ((0, 0), missing, (0, 0), (0, 0))).astype(np.float16),
            np.pad(numbers, ((0, 0), missing, (0, 0))),
            np.pad(columns, (missing, (0, 0))),
            np.array([1, random.random() < 0.75], dtype=np.float32),
            np.pad(rhythm, missing, constant_values=Rhythm.UNKNOWN),
        )

    def _recorded(self) -> Clip:
        random = self.random
        record, beats = self.recorded[random.choice(len(self.recorded), p=self.chances)]
        rows = slice(first := beats.first_row(random, BEATS), first + BEATS + _SPARE_BEATS)
        position, margin = record.position[rows], int(record.sampling_rate_hz)
        start = max(position[0] - margin, 0)
        fastest = np.clip(np.median(beats.whole.rr_s[rows]) / 0.45, 1.1, 1.5)
        rate_hz = round(record.sampling_rate_hz * log_uniform(random, 0.8, fastest) / 12.5) * 12.5
        ecg = conditioned(record.samples_mv[:, start : position[-1] + margin], rate_hz)
        working = (position - start) * float(rate_ratio(rate_hz))
        return Clip(ecg, working, record.label[rows].astype(int), beats.whole.rhythm[rows])

    def _sequence(self, count: int) -> Sequence:
        random = self.random
        drawn = list(_DRAWN)
        kind = random.choice(len(drawn) + 1, p=[*_DRAWN.values(), 1 - sum(_DRAWN.values())])
        if kind < len(drawn):
            sequence = drawn[kind](random, count)
        else:
            sequence = self.sequences[random.integers(len(self.sequences))].cut(random, count)
        if random.random() < 0.25:
            rhythms.add_ventricular_ectopy(random, sequence)
        elif kind == len(drawn) and random.random() < 0.04:
            rhythms.add_demand_pacing(random, sequence)
        return sequence

    def _grafted(self) -> Clip:
        random, count = self.random, BEATS + _SPARE_BEATS
        split = random.integers(15, count - 15)
        counts = [count] if random.random() < 0.7 else [split, count - split]
        parts = [self._sequence(n) for n in counts]
        ecg, time_s = Graft(self.donors, random).drawn(parts)
        ecg += random.normal(0, log_uniform(random, 0.003, 0.02), ecg.shape)
        ecg += log_uniform(random, 0.002, 0.015) * wavering(random, ecg.shape[1], 0.1)
        return Clip(
            conditioned(ecg.astype(np.float32), WORKING_RATE_HZ),
            time_s * WORKING_RATE_HZ,
            np.concatenate([part.label for part in parts]),
            np.concatenate([part.rhythm for part in parts]),
        )

    def _disturbed(self, ecg: Floats) -> Floats:
        random, length = self.random, ecg.shape[1]
        if random.random() < 0.5:  # other electrode positions
            angles = random.uniform(0, 2 * np.pi, 2)
            ecg = np.column_stack([np.cos(angles), np.sin(angles)]) @ ecg
        ecg = random.permutation(ecg) * random.choice([-1, 1], (2, 1))
        loudness = log_uniform(random, 0.002, 0.08) * (random.random() < 0.7)
        for lead in ecg:
            start = random.integers(len(self.noise) - length)
            noise = self.noise[start : start + length]
            swell = np.exp(random.uniform(0, 1) * wavering(random, length, 8, rows=1)[0])
            lead += noise / noise.std() ** 0.5 * swell * loudness * random.lognormal(0, 0.6)
        if random.random() < 0.08:  # a lead that is off
            ecg[1] = noise * random.choice([0, log_uniform(random, 0.001, 0.2)])
        return (ecg * log_uniform(random, 0.5, 2.5)).astype(np.float32)

    def _as_detected(self, clip: Clip) -> tuple[Integers, Integers, Integers]:
        """The beats with a detector's faults: some misplaced, missed, invented or mislabelled."""
        random, count = self.random, len(clip.position)
        ventricular = clip.label == Label.VENTRICULAR
        position = clip.position + random.uniform(-3, 3) + ventricular * random.uniform(-3, 3)
        position += random.normal(0, log_uniform(random, 0.1, 1), count)
        label = clip.label.copy()
        label[
            ventricular & (random.random(count) < random.choice([0.03, 0.2, 1], p=[0.7, 0.2, 0.1]))
        ] = 0
        label[random.random(count) < log_uniform(random, 0.001, 0.08)] = Label.VENTRICULAR
        faults = log_uniform(random, 0.01, 0.15) * (random.random() < 0.25)
        kept = random.random(count) >= faults * random.random()
        invented = random.uniform(position[0], position[-1], random.binomial(count, faults / 2))
        invented = invented[np.abs(invented[:, None] - position).min(axis=1) > 25]
        label = np.append(label[kept], random.choice([0, Label.VENTRICULAR], len(invented)))
        rhythm = np.append(clip.rhythm[kept], clip.rhythm[np.searchsorted(position, invented)])
        position = np.round(np.append(position[kept], invented)).astype(int)
        order = np.argsort(position)[:BEATS]
        return position[order], label[order], rhythm[order]

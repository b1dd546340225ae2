"""Clips of ECG with and without VF, varied so that a few patients can stand for many."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from resources.models.training.atrial_grafts import FINE, donor_of
from resources.models.training.corpus import Record, read_record
from resources.models.training.drawn_ecg import drawn_record
from resources.models.training.noise import log_uniform, noise_clips
from resources.models.training.oscillations import oscillation, wavering
from workstation.analysis import Label
from workstation.analysis.conditioning import WORKING_RATE_HZ, conditioned
from workstation.analysis.rhythm.ventricular import STEP, levelled
from workstation.arrays import Floats, Integers
from workstation.recording.spans import Span, inside

STEPS = 48
SAMPLES = STEPS * STEP
UNSCORED = -1.0
VF_NOTES = ("(VF", "(VFL", "(VFIB")
# Elsewhere in vfdb, "VT" is polymorphic or a sine wave: what other databases call flutter.
ORGANISED_VT = ("vfdb/421", "vfdb/611")
ASYSTOLE_LIKE_VF = ("vfdb/607",)  # waves of half a millivolt at 5 Hz

_SECONDS = np.arange(SAMPLES) / WORKING_RATE_HZ


def unscored_spans(record: Record) -> list[Span]:
    """Where the labels leave VF open: in rhythms that resemble it, and in noise after it."""
    spans, last_rhythm = [], ""
    for note, span in record.rhythms:
        like_vf = note == "(VT" and record.name[:4] == "vfdb" and record.name not in ORGANISED_VT
        like_vf |= note == "(ASYS" and record.name in ASYSTOLE_LIKE_VF
        if like_vf or (note == "(NOISE" and last_rhythm in VF_NOTES):
            spans.append(span)
        if note != "(NOISE":
            last_rhythm = note
    return spans


def targets_at(record: Record, positions: Integers) -> Floats:
    is_vf = inside(positions, record.spans_of(*VF_NOTES))
    return np.where(inside(positions, unscored_spans(record)), UNSCORED, is_vf)


@dataclass
class Clip:
    ecg: Floats
    target: Floats
    """One for each step: 1 in VF, 0 outside it, or UNSCORED."""


class Examples:
    def __init__(self, ecg_folder: Path, names: list[str], random: np.random.Generator) -> None:
        self.random = random
        self.records = [read_record(ecg_folder, name) for name in names]
        self.malignant = [r for r in self.records if r.name.startswith("vfdb")]
        self.fibrillating = [r for r in self.records if r.spans_of(*VF_NOTES)]
        self.tachycardic = [r for r in self.records if r.spans_of("(VT", "(SVTA", "(AFL", "(IVR")]
        self.drawn = [drawn_record(random) for _ in range(300)]
        donors = filter(None, map(donor_of, self.records))
        self.broad = [donor.ectopic for donor in donors if donor.ectopic is not None]
        self.noise = noise_clips(ecg_folder, random)

    def example(self) -> tuple[Floats, Floats, Floats]:
        """The network's input for two leads, which of them it may use, and the targets."""
        random = self.random
        clip = self._fibrillation() if random.random() < 0.3 else self._other_rhythm()
        if random.random() < 0.4:  # not every sudden change is VF
            inner = (self._fibrillation, self._fibrillation, self._tachycardia, self._other_rhythm)
            clip = self._spliced(clip, inner[random.integers(len(inner))]())
        present = np.array([1, random.random() < 0.5], dtype=np.float32)
        ecg = self._disturbed(clip)
        if present[1] and random.random() < 0.3:
            ecg[1] = self._useless_lead(clip)
        return levelled(self._as_recorded(ecg)), present, clip.target.astype(np.float32)

    def _pick(self, records: list[Record]) -> Record:
        return records[self.random.integers(len(records))]

    def _cut(self, record: Record, speed: float, within: list[Span] | None = None) -> Clip:
        random = self.random
        rate_hz = max(round(record.sampling_rate_hz * speed / 12.5), 8) * 12.5
        length = int(SAMPLES * rate_hz / WORKING_RATE_HZ) + 8
        centre = random.integers(record.samples_mv.shape[1])
        if within:
            lengths = np.array([span.length for span in within]) ** 0.7
            span = within[random.choice(len(within), p=lengths / lengths.sum())]
            centre = random.integers(span.start, span.stop)
        start = np.clip(centre - length // 2, 0, max(record.samples_mv.shape[1] - length, 0))
        ecg = conditioned(record.samples_mv[:, start : start + length], rate_hz)[:, :SAMPLES]
        ecg = np.pad(ecg, ((0, 0), (0, SAMPLES - ecg.shape[1])), mode="reflect")
        if random.random() < 0.5:  # other electrode positions
            angles = random.uniform(0, 2 * np.pi, 2)
            ecg = np.column_stack([np.cos(angles), np.sin(angles)]) @ ecg
        positions = start + ((np.arange(STEPS) + 0.5) * length / STEPS).astype(int)
        return Clip(random.permutation(ecg), targets_at(record, positions))

    def _fibrillation(self) -> Clip:
        random = self.random
        if random.random() < 0.7:
            record = self._pick(self.fibrillating)
            return self._cut(record, log_uniform(random, 0.85, 1.7), record.spans_of(*VF_NOTES))
        chaos = random.uniform(0, 1.3)
        hertz = log_uniform(random, 3.7 - 0.6 * chaos, 6 + 3 * chaos)
        waves = oscillation(random, SAMPLES, hertz, chaos, sharpness=1.6 + 1.2 * chaos)
        if chaos > 0.5:  # several wavefronts at once
            rival = oscillation(random, SAMPLES, hertz * log_uniform(random, 0.6, 1.6), chaos)
            waves += random.uniform(0, 0.8) * rival
        return Clip(waves * log_uniform(random, 0.06 if chaos > 0.5 else 0.2, 0.8), np.ones(STEPS))

    def _tachycardia(self) -> Clip:
        """Monomorphic VT: under 190 a minute it is VT, however like a sine wave."""
        random = self.random
        rr_s = log_uniform(random, 0.32, 0.65)
        if random.random() < 0.3:
            waves = oscillation(random, SAMPLES, 1 / max(rr_s, 0.36), random.uniform(0, 0.1), 3)
            return Clip(waves * log_uniform(random, 0.2, 1.5), np.zeros(STEPS))
        intervals = random.normal(rr_s, rr_s * log_uniform(random, 0.005, 0.06), 90)
        beats = np.bincount(np.cumsum(intervals * WORKING_RATE_HZ).astype(int), minlength=SAMPLES)
        shape = self.broad[random.integers(len(self.broad))]
        shape = signal.resample(
            shape, int(shape.shape[1] * random.uniform(0.8, 1.5) / FINE), axis=1
        )
        ecg = signal.oaconvolve(beats[None, :SAMPLES], shape, axes=1)[:, :SAMPLES]
        ecg *= 1 + random.uniform(0, 0.15) * wavering(random, SAMPLES, 1.5)
        return Clip(ecg - ecg.mean(axis=1, keepdims=True), np.zeros(STEPS))

    def _other_rhythm(self) -> Clip:
        random = self.random
        kind = random.choice(7, p=[0.39, 0.18, 0.11, 0.06, 0.11, 0.02, 0.13])
        if kind == 0:
            record = self._pick(self.records)
            broad = np.mean(record.label == Label.VENTRICULAR) > 0.05 if len(record.label) else True
            return self._cut(record, log_uniform(random, 0.7, 1.3 if broad else 2.2))
        if kind == 1:
            return self._cut(self._pick(self.malignant), log_uniform(random, 0.75, 1.15))
        if kind == 2:
            record = self._pick(self.tachycardic)
            spans = record.spans_of("(VT", "(SVTA", "(AFL", "(IVR")
            return self._cut(record, log_uniform(random, 0.75, 1.1), spans)
        if kind == 3:
            return self._cut(self._pick(self.drawn), log_uniform(random, 0.7, 1))
        if kind == 4:
            return self._tachycardia()
        if kind == 5:  # the ripple of a tape, or atrial flutter while the ventricles stand still
            ripple = oscillation(
                random, SAMPLES, log_uniform(random, 3, 12), random.uniform(0, 0.2)
            )
            return Clip(ripple * log_uniform(random, 0.008, 0.05), np.zeros(STEPS))
        size_mv = log_uniform(random, 0.003 if random.random() < 0.3 else 0.05, 1)
        return Clip(np.stack([self._noise(), self._noise()]) * size_mv, np.zeros(STEPS))

    def _spliced(self, outer: Clip, inner: Clip) -> Clip:
        length = int(log_uniform(self.random, 6 if inner.target.any() else 3, STEPS))
        start = self.random.integers(-length // 2, STEPS - length // 2)
        chosen = (np.arange(STEPS) >= start) & (np.arange(STEPS) < start + length)
        share = ndimage.uniform_filter1d(np.repeat(chosen, STEP).astype(np.float32), 15)
        size = log_uniform(self.random, 0.5, 2)
        return Clip(
            outer.ecg + share * (size * inner.ecg - outer.ecg),
            np.where(chosen, inner.target, outer.target),
        )

    def _noise(self) -> Floats:
        if self.random.random() < 0.15:  # the random walk of an electrode that has come off
            steps = self.random.normal(size=(1, SAMPLES))
            walk = signal.lfilter([1], [1, log_uniform(self.random, 0.002, 0.2) - 1], steps)
            drift = conditioned(walk, WORKING_RATE_HZ)[0]
            return drift / drift.std()
        clip = self.noise[self.random.integers(len(self.noise))]
        start = self.random.integers(len(clip) - SAMPLES)
        return clip[start : start + SAMPLES] / clip.std()

    def _burst(self, longest_s: float) -> Floats:
        middle_s, length_s = self.random.choice(_SECONDS), log_uniform(self.random, 1, longest_s)
        return np.clip((length_s / 2 - np.abs(_SECONDS - middle_s)) * 4, 0, 1)

    def _disturbed(self, clip: Clip) -> Floats:
        """Noise may bury any rhythm for a while, but only other rhythms than VF for long."""
        random = self.random
        ecg, size_mv = clip.ecg.copy(), clip.ecg.std(axis=1, keepdims=True)
        has_vf = bool(clip.target.any())
        noise = np.stack([self._noise(), self._noise()]) * size_mv
        if random.random() < 0.6:
            ecg += noise * log_uniform(random, 0.1, 0.8 if has_vf else 4)
        if random.random() < 0.3:
            ecg += noise[:, ::-1] * self._burst(8) * log_uniform(random, 1, 6)
        if not has_vf and random.random() < 0.15:  # tremor, brushing teeth, or atrial flutter
            tremor = oscillation(random, SAMPLES, log_uniform(random, 2.5, 9), random.random())
            height_mv = np.median(np.ptp(clip.ecg.reshape(2, 12, -1), axis=2), axis=1)[:, None]
            ecg += tremor * height_mv * log_uniform(random, 0.03, 0.22) * self._burst(80)
        if random.random() < 0.1:  # chest compressions, or steps
            thrusts = oscillation(random, SAMPLES, random.uniform(1, 2.3), random.uniform(0, 0.5))
            ecg += thrusts * size_mv * log_uniform(random, 0.5, 3) * self._burst(80)
        if random.random() < 0.08:  # a pacemaker may fire on through VF
            spikes = np.arange(SAMPLES) % random.integers(70, 140) == 0
            shape = np.array([-0.15, 0.4, 1, 0.4, -0.15]) + random.normal(0, 0.15, 5)
            ecg += np.convolve(spikes, shape, "same") * size_mv * random.normal(0, 3, (2, 1))
        return ecg

    def _useless_lead(self, clip: Clip) -> Floats:
        """Flat or noisy; or like VF, which a plain rhythm in the other lead must overrule."""
        kind = self.random.integers(3)
        if kind == 0 and not clip.target.any() and np.ptp(clip.ecg[0]) > 8 * clip.ecg[0].std():
            return self._fibrillation().ecg[0]
        return self._noise() * (log_uniform(self.random, 0.005, 1.5) if kind else 0.0)

    def _as_recorded(self, ecg: Floats) -> Floats:
        """Recorders differ in bandwidth, range and gain."""
        random = self.random
        if random.random() < 0.3:
            band = (log_uniform(random, 0.3, 2), log_uniform(random, 14, 50))
            ecg = signal.lfilter(*signal.butter(1, band, "bandpass", fs=WORKING_RATE_HZ), ecg)
        if random.random() < 0.12:
            limit_mv = ecg.std(axis=1, keepdims=True) * random.uniform(1, 3)
            ecg = np.clip(ecg, -limit_mv, limit_mv)
        gain = random.choice([-1, 1], (2, 1)) * log_uniform(random, 0.5, 3)
        return (ecg * gain).astype(np.float32)

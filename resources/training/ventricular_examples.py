"""Clips of ECG with and without VF, varied so that a few patients can stand for many."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage, signal

from resources.training.atrial_grafts import FINE, donor_of
from resources.training.corpus import Record, read_record
from resources.training.drawn_ecg import drawn_record
from resources.training.noise import log_uniform, noise_clips
from resources.training.oscillations import oscillation, wavering
from workstation.analysis import Label
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ, conditioned
from workstation.analysis.rhythm.ventricular import STEP, levelled
from workstation.arrays import Floats, Integers
from workstation.recording.spans import Span, inside

STEPS = 48
SAMPLES = STEPS * STEP
UNSCORED = -1.0
# The answers to "is this VF?" and "does it lack both a rhythm and a flat line?"
VF, RHYTHM, BROAD_TACHYCARDIA, NOISE = (1.0, 1.0), (0.0, 0.0), (0.0, UNSCORED), (0.0, 1.0)
VF_NOTES = ("(VF", "(VFL", "(VFIB")
# Elsewhere in vfdb, "VT" is polymorphic or a sine wave: what other databases call flutter.
ORGANISED_VT = ("vfdb/421", "vfdb/611")
ASYSTOLE_LIKE_VF = ("vfdb/607",)  # waves of half a millivolt at 5 Hz

_SECONDS = np.arange(SAMPLES) / WORKING_RATE_HZ


def _disorganised_spans(record: Record) -> list[Span]:
    """The stretches that are not labelled VF, but show no QRS."""
    spans = record.spans_of("(ASYS") if record.name in ASYSTOLE_LIKE_VF else []
    if record.name.startswith("vfdb") and record.name not in ORGANISED_VT:
        spans += record.spans_of("(VT")
    return spans


def _noise_after_vf(record: Record) -> list[Span]:
    spans, last_rhythm = [], ""
    for note, span in record.rhythms:
        if note != "(NOISE":
            last_rhythm = note
        elif last_rhythm in VF_NOTES:
            spans.append(span)
    return spans


def targets_at(record: Record, positions: Integers, speed: float = 1.0) -> Floats:
    targets = np.tile(RHYTHM, (len(positions), 1))
    targets[inside(positions, record.spans_of("(VT"))] = BROAD_TACHYCARDIA
    targets[inside(positions, _noise_after_vf(record))] = UNSCORED
    # Played faster, these pass the rate at which VT is called flutter.
    targets[inside(positions, _disorganised_spans(record))] = VF if speed > 1.15 else (UNSCORED, 1)
    targets[inside(positions, record.spans_of(*VF_NOTES))] = VF
    return targets


@dataclass
class Clip:
    ecg: Floats
    target: Floats
    """(STEPS, 2): 1, 0 or UNSCORED for each of the network's two questions."""

    @classmethod
    def all_of(cls, ecg: Floats, target: tuple[float, float]) -> "Clip":
        return cls(ecg, np.tile(target, (STEPS, 1)))

    @property
    def may_hold_vf(self) -> bool:
        return bool(self.target[:, 0].any())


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
        return Clip(random.permutation(ecg), targets_at(record, positions, speed))

    def _fibrillation(self) -> Clip:
        random = self.random
        kind = random.choice(4, p=[0.52, 0.14, 0.16, 0.18])
        if kind == 0:
            record = self._pick(self.fibrillating)
            return self._cut(record, log_uniform(random, 0.8, 1.7), record.spans_of(*VF_NOTES))
        if kind == 1:
            record = self._pick([r for r in self.malignant if _disorganised_spans(r)])
            return self._cut(record, log_uniform(random, 1.16, 1.7), _disorganised_spans(record))
        if kind == 2:  # flutter, or complexes that twist from one shape into another
            rr_s, scatter = log_uniform(random, 0.17, 0.26), log_uniform(random, 0.01, 0.25)
            shapes = np.stack([self._broad_beats(rr_s, scatter, 0.6) for _ in range(2)])
            twist = (scatter > 0.04) * wavering(random, SAMPLES, random.uniform(0.5, 2), rows=1)
            ecg = shapes[0] * np.cos(twist) + shapes[1] * np.sin(twist)
            return Clip.all_of(ecg * log_uniform(random, 0.15, 0.8) / ecg.std(), VF)
        chaos = random.uniform(0, 1.3)
        hertz = log_uniform(random, 3.7 - 0.6 * chaos, 6 + 3 * chaos)
        waves = oscillation(random, SAMPLES, hertz, chaos, sharpness=1.6 + 1.2 * chaos)
        if chaos > 0.5:  # several wavefronts at once
            rival = oscillation(random, SAMPLES, hertz * log_uniform(random, 0.6, 1.6), chaos)
            waves += random.uniform(0, 0.8) * rival
        return Clip.all_of(waves * log_uniform(random, 0.06 if chaos > 0.5 else 0.2, 0.8), VF)

    def _tachycardia(self) -> Clip:
        """Monomorphic VT: under 190 a minute it is VT, however like a sine wave."""
        random = self.random
        rr_s = log_uniform(random, 0.32, 0.65)
        if random.random() < 0.3:
            waves = oscillation(random, SAMPLES, 1 / max(rr_s, 0.36), random.uniform(0, 0.1), 3)
            return Clip.all_of(waves * log_uniform(random, 0.2, 1.5), BROAD_TACHYCARDIA)
        ecg = self._broad_beats(rr_s, log_uniform(random, 0.005, 0.06), 0.8)
        return Clip.all_of(ecg, BROAD_TACHYCARDIA)

    def _broad_beats(self, rr_s: float, scatter: float, least_stretch: float) -> Floats:
        random = self.random
        intervals = rr_s * random.lognormal(0, scatter, 160)
        beats = np.bincount(np.cumsum(intervals * WORKING_RATE_HZ).astype(int), minlength=SAMPLES)
        shape = self.broad[random.integers(len(self.broad))]
        stretch = least_stretch * random.uniform(1, 1.8)
        shape = signal.resample(shape, int(shape.shape[1] * stretch / FINE), axis=1)
        ecg = signal.oaconvolve(beats[None, :SAMPLES], shape, axes=1)[:, :SAMPLES]
        ecg *= 1 + random.uniform(0, 0.15) * wavering(random, SAMPLES, 1.5)
        return ecg - ecg.mean(axis=1, keepdims=True)

    def _pause(self) -> Clip:
        """A ventricular pause, in which the waves of atrial fibrillation or flutter show alone."""
        random = self.random
        clip = self._cut(self._pick([r for r in self.records if len(r.position) > 1000]), 1.0)
        size_mv = np.ptp(clip.ecg, axis=1, keepdims=True) * log_uniform(random, 0.01, 0.08)
        waves = oscillation(random, SAMPLES, log_uniform(random, 3.5, 8), random.uniform(0, 1.2))
        clip.ecg = clip.ecg * (1 - self._burst(40)) + waves * np.minimum(size_mv, 0.1)
        clip.target[:, 1] = UNSCORED
        return clip

    def _other_rhythm(self) -> Clip:
        random = self.random
        kind = random.choice(8, p=[0.38, 0.18, 0.09, 0.06, 0.1, 0.02, 0.05, 0.12])
        if kind == 0:
            record = self._pick(self.records)
            broad = np.mean(record.label == Label.VENTRICULAR) > 0.05 if len(record.label) else True
            return self._cut(record, log_uniform(random, 0.7, 1.3 if broad else 2.2))
        if kind == 1:
            return self._cut(self._pick(self.malignant), log_uniform(random, 0.75, 1.05))
        if kind == 2:
            record = self._pick(self.tachycardic)
            spans = record.spans_of("(VT", "(SVTA", "(AFL", "(IVR")
            return self._cut(record, log_uniform(random, 0.75, 1.0), spans)
        if kind == 3:
            return self._cut(self._pick(self.drawn), log_uniform(random, 0.7, 1))
        if kind == 4:
            return self._tachycardia()
        if kind == 5:  # the ripple of a tape, or atrial flutter while the ventricles stand still
            ripple = oscillation(
                random, SAMPLES, log_uniform(random, 3, 12), random.uniform(0, 0.2)
            )
            return Clip.all_of(ripple * log_uniform(random, 0.008, 0.03), RHYTHM)
        if kind == 6:
            return self._pause()
        size_mv = log_uniform(random, 0.003 if random.random() < 0.3 else 0.05, 1)
        noise = np.stack([self._noise(), self._noise()]) * size_mv
        return Clip.all_of(noise, NOISE if size_mv > 0.04 else RHYTHM)

    def _spliced(self, outer: Clip, inner: Clip) -> Clip:
        length = int(log_uniform(self.random, 6 if inner.may_hold_vf else 3, STEPS))
        start = self.random.integers(-length // 2, STEPS - length // 2)
        chosen = (np.arange(STEPS) >= start) & (np.arange(STEPS) < start + length)
        share = ndimage.uniform_filter1d(np.repeat(chosen, STEP).astype(np.float32), 15)
        size = log_uniform(self.random, 0.5, 2)
        return Clip(
            outer.ecg + share * (size * inner.ecg - outer.ecg),
            np.where(chosen[:, None], inner.target, outer.target),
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
        """Add noise and artefact.

        VF is buried only briefly; other rhythms may be buried for long.
        """
        random = self.random
        ecg, size_mv = clip.ecg.copy(), clip.ecg.std(axis=1, keepdims=True)
        has_vf = clip.may_hold_vf
        noise = np.stack([self._noise(), self._noise()]) * size_mv
        if random.random() < 0.6:
            ecg += noise * log_uniform(random, 0.1, 1.2 if has_vf else 4)
        if random.random() < 0.3:
            ecg += noise[:, ::-1] * self._burst(12) * log_uniform(random, 1, 6)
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
        """A second lead that is flat, noisy, or like VF beside a plain rhythm in the first."""
        kind = self.random.integers(3)
        if kind == 0 and not clip.target.any() and np.ptp(clip.ecg[0]) > 8 * clip.ecg[0].std():
            return self._fibrillation().ecg[0]
        return self._noise() * (log_uniform(self.random, 0.005, 1.5) if kind else 0.0)

    def _as_recorded(self, ecg: Floats) -> Floats:
        """Imitate a recorder's bandwidth, range and gain."""
        random = self.random
        if random.random() < 0.3:
            band = (log_uniform(random, 0.3, 2), log_uniform(random, 14, 50))
            ecg = signal.lfilter(*signal.butter(1, band, "bandpass", fs=WORKING_RATE_HZ), ecg)
        if random.random() < 0.12:
            limit_mv = ecg.std(axis=1, keepdims=True) * random.uniform(1, 3)
            ecg = np.clip(ecg, -limit_mv, limit_mv)
        gain = random.choice([-1, 1], (2, 1)) * log_uniform(random, 0.5, 3)
        return (ecg * gain).astype(np.float32)

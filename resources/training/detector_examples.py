"""Makes varied training examples for the detector, as many as are asked for."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage

from resources.training.corpus import Record, names_in, read_record
from resources.training.drawn_ecg import drawn_record
from resources.training.noise import CLIP_SAMPLES, log_uniform, noise_clips
from workstation.analysis import Label
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.perception.detection.detector import FRAME, STEP
from workstation.analysis.perception.detection.usual_beat import relative_to_qrs, usual_qrs
from workstation.arrays import Floats, Integers, Mask

SAMPLES = 1536
_SPEEDS = (0.8, 0.9, 1.0, 1.15, 1.35)
_PIECE = 300 * WORKING_RATE_HZ
_FIBRILLATION = ("(VF", "(VFL", "(VFIB")
# Noise slope over the steepest slope of the QRS: readable below the first, hidden above the last.
_READABLE, _HIDDEN = 0.3, 0.55


@dataclass(frozen=True)
class Piece:
    """Minutes of one record, with the usual QRS that the engine would learn from them."""

    ecg: Floats
    qrs: Floats
    beats: Integers
    labels: Integers
    unlabelled: Mask


def pieces_of(record: Record, speed: float) -> list[Piece]:
    ecg, ratio = record.at_working_rate(speed)
    beats = np.round(record.position * ratio).astype(np.int64)
    unlabelled = np.ones(ecg.shape[1], dtype=bool)
    unlabelled[max(beats[0] - 40, 0) : beats[-1] + 40] = False
    for span in record.spans_of(*_FIBRILLATION):
        unlabelled[round(span.start * ratio) : round(span.stop * ratio)] = True
    pieces = []
    for start in range(0, ecg.shape[1] - SAMPLES, _PIECE):
        part = slice(start, start + _PIECE + SAMPLES)
        own = (beats >= start) & (beats < part.stop)
        qrs = usual_qrs(ecg[:, part], beats[own] - start)
        pieces.append(
            Piece(ecg[:, part], qrs, beats[own] - start, record.label[own], unlabelled[part])
        )
    return pieces


def malignant_pieces(record: Record) -> list[Piece]:
    """Pieces of VT and VF. They have no beat labels, and only teach that they are not noise."""
    ecg, ratio = record.at_working_rate()
    opening = ecg[:, :_PIECE]
    steepness = np.abs(np.diff(opening)).sum(axis=0)
    qrs = usual_qrs(opening, np.flatnonzero(steepness == ndimage.maximum_filter1d(steepness, 125)))
    none = np.zeros(0, dtype=np.int64)
    return [
        Piece(part, qrs, none, none, np.ones(part.shape[1], dtype=bool))
        for span in record.spans_of("(VT", *_FIBRILLATION)
        if (part := ecg[:, round(span.start * ratio) : round(span.stop * ratio)]).shape[1] > SAMPLES
    ]


class Examples:
    def __init__(self, ecg_folder: Path, names: list[str], random: np.random.Generator) -> None:
        self._random = random
        self._noise = noise_clips(ecg_folder, random)
        self._real: list[Piece] = []
        weights = []
        for name in names:
            record = read_record(ecg_folder, name)
            for piece in (piece for speed in _SPEEDS for piece in pieces_of(record, speed)):
                self._real.append(piece)
                trusted = {"mitdb": 2.0, "svdb": 1.0, "qtdb": 1.0}.get(name.split("/")[0], 0.4)
                weights.append(trusted * piece.ecg.shape[1])
        self._shares = np.cumsum(weights) / np.sum(weights)
        drawn = (drawn_record(random) for _ in range(900))
        self._drawn = [
            p for record in drawn if len(record.position) > 8 for p in pieces_of(record, 1)
        ]
        malignant = (read_record(ecg_folder, name) for name in names_in(ecg_folder, "vfdb"))
        self._malignant = [piece for record in malignant for piece in malignant_pieces(record)]

    def batch(self, size: int) -> list[Floats]:
        columns = zip(*(self._example() for _ in range(size)), strict=True)
        return [np.array(column, dtype=np.float32) for column in columns]

    def _example(self) -> tuple[Floats, ...]:
        """Inputs and which leads are present, then the targets; a target of -1 is not scored."""
        random = self._random
        piece, start = self._pick()
        own = (piece.beats >= start - 20) & (piece.beats < start + SAMPLES + 20)
        beats, labels = piece.beats[own] - start, piece.labels[own]
        mix = np.diag(np.exp(random.normal(0, 0.3, 2)))
        if random.random() < 0.35:  # other electrode positions
            mix += np.fliplr(np.diag(random.normal(0, 0.5, 2)))
        mix = mix.astype(np.float32)
        ecg, qrs = mix @ piece.ecg[:, start : start + SAMPLES], mix @ piece.qrs
        standstill = random.random() < 0.025
        if len(beats) and (standstill or random.random() < 0.06):
            kept = self._block_conduction(ecg, beats, labels, standstill)
            beats, labels = beats[kept], labels[kept]
        ecg *= np.exp(random.normal(0, 0.2, (2, 1))).astype(np.float32)
        no_ecg = random.random() < 0.02
        if no_ecg:
            ecg[:], beats, labels = 0, beats[:0], labels[:0]
        noisiness = self._spoil(ecg, qrs, always=no_ecg)
        hidden = np.where(noisiness > _HIDDEN, 1, np.where(noisiness < _READABLE, 0, -1))
        if no_ecg and random.random() < 0.6:  # nothing but noise, so the usual beat is noise too
            qrs = usual_qrs(ecg, random.integers(20, SAMPLES - 20, size=random.integers(6)))
            hidden[:] = np.where(np.ptp(ecg, axis=1, keepdims=True) > 0.4, 1, -1)
        elif random.random() < (0.7 if standstill else 0.1):
            qrs = np.zeros_like(qrs)
        present = np.ones(2)
        if random.random() < 0.15:
            present[random.integers(2)] = 0
        beat, traits = _targets(beats, labels)
        beat[piece.unlabelled[start : start + SAMPLES : STEP]] = -1
        return relative_to_qrs(ecg, qrs), present, beat, traits, hidden

    def _pick(self) -> tuple[Piece, int]:
        random, choice = self._random, self._random.random()
        if choice < 0.12:
            pool = self._malignant if choice < 0.02 else self._drawn
            piece = pool[random.integers(len(pool))]
        else:
            piece = self._real[np.searchsorted(self._shares, random.random())]
        latest = piece.ecg.shape[1] - SAMPLES
        rare = piece.beats[piece.labels >= Label.VENTRICULAR]
        if len(rare) and random.random() < 0.4:
            return piece, int(np.clip(random.choice(rare) - random.integers(SAMPLES), 0, latest))
        return piece, int(random.integers(latest + 1))

    def _block_conduction(self, ecg: Floats, beats: Integers, labels: Integers, all_: bool) -> Mask:
        """Wipe out some beats' QRS and T in place, leaving their P waves or a flat line."""
        random = self._random
        first, count = random.integers(len(beats)), 999 if all_ else random.choice([1, 1, 3, 20])
        kept = (np.arange(len(beats)) < first - count // 2) | (
            np.arange(len(beats)) > first + count // 2
        )
        keeps_p = random.random() < 0.7
        ends = np.append(beats[1:], SAMPLES + 99)
        for row in np.flatnonzero(~kept):
            next_p_stays = row + 1 < len(beats) and (keeps_p or kept[row + 1])
            room = min(30, (ends[row] - beats[row]) // 3) if next_p_stays else 9
            start = max(beats[row] - (11 if labels[row] <= Label.SUPRAVENTRICULAR else 16), 0)
            stop = min(ends[row] - room, SAMPLES - 1)
            if stop > start:
                ecg[:, start:stop] = np.linspace(ecg[:, start], ecg[:, stop], stop - start).T
        ecg += self._clip() * np.float32(log_uniform(random, 0.001, 0.01))
        return kept

    def _clip(self) -> Floats:
        rows = self._random.integers(len(self._noise), size=2)
        if self._random.random() < 0.5:
            rows[1] = rows[0]
        starts = self._random.integers(CLIP_SAMPLES - SAMPLES, size=2)
        clips = np.array(
            [self._noise[r, s : s + SAMPLES] for r, s in zip(rows, starts, strict=True)]
        )
        if self._random.random() < 0.4:  # the leads share an electrode
            angle = self._random.uniform(0, np.pi / 2)
            clips[1] = np.cos(angle) * clips[0] + np.sin(angle) * clips[1]
        return clips * self._random.choice(np.float32([-1, 1]), (2, 1))

    def _spoil(self, ecg: Floats, qrs: Floats, always: bool) -> Floats:
        """Add noise or lose a lead, in place. Gives each frame's noise relative to the QRS."""
        random = self._random
        steepest = np.maximum(np.abs(np.diff(qrs)).max(axis=1, keepdims=True), 0.02)
        noise = np.zeros_like(ecg)
        if always or random.random() < 0.6:
            level = log_uniform(random, *((0.1, 1.5) if always else (0.03, 0.6)))
            levels = level * np.exp(random.normal(0, 0.35, (2, 1)))
            if random.random() < 0.3:
                levels[random.integers(2)] *= log_uniform(random, 0.05, 8)
            noise = (self._clip() * steepest * levels).astype(np.float32)
            if random.random() < 0.3:
                noise *= self._stretch()
            ecg += noise
        if random.random() < 0.06:
            ecg[random.integers(2)] *= 1 - self._stretch()
        power = (np.diff(noise, prepend=noise[:, :1]) ** 2).reshape(2, -1, FRAME).mean(axis=2)
        return np.sqrt(np.abs(ndimage.uniform_filter1d(power, 17))) / steepest

    def _stretch(self) -> Floats:
        start, stop = np.sort(self._random.integers(-SAMPLES // 3, SAMPLES * 4 // 3, size=2))
        now = np.arange(SAMPLES, dtype=np.float32)
        return np.clip(np.minimum(now - start, stop - now) / 10, 0, 1).astype(np.float32)


def _targets(beats: Integers, labels: Integers) -> tuple[Floats, Floats]:
    steps = np.arange(0, SAMPLES, STEP) + (STEP - 1) / 2
    if not len(beats):
        return np.zeros(len(steps)), np.full((len(steps), 2), -1.0)
    distances = np.abs(steps[:, None] - beats)
    label = labels[distances.argmin(axis=1)]
    # Flat for 32 ms to either side, as the databases differ in where they mark a beat.
    beat = np.clip((10 - distances.min(axis=1)) / 6, 0, 1)
    traits = np.stack([label == Label.VENTRICULAR, label == Label.PACED], axis=1).astype(float)
    traits[label == Label.FUSION, 0] = 0.5
    traits[(beat < 0.5) | (label == Label.UNCLASSIFIED)] = -1
    return beat, traits

"""Examples for the classifier: each beat's features as the engine computes them, and its class."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from resources.training.corpus import Record
from resources.training.noise import log_uniform
from resources.training.retimed_ecg import beat_bank, retimed_record
from workstation.analysis import Label
from workstation.analysis.network import Network
from workstation.analysis.perception.chunks import CHUNK_S
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.perception.detection.learning import learn_usual_qrs
from workstation.analysis.perception.detection.usual_beat import usual_qrs
from workstation.analysis.perception.sighting import perceive
from workstation.arrays import Floats, Integers
from workstation.recording.spans import inside

UNSCORED = -1
# The standards' window for matching a detection with a beat.
_MATCH_SAMPLES = 0.15 * WORKING_RATE_HZ
_CHUNK = CHUNK_S * WORKING_RATE_HZ


@dataclass(frozen=True)
class Sequence:
    variant: str
    features: Floats
    label: Integers


def sequences_of(
    record: Record, detector: Network, noise: Floats, random: np.random.Generator
) -> Iterator[Sequence]:
    """Examples from the record: as it is, with other leads and noise, and set to other rhythms."""
    for variant in ("plain", "one lead", "remixed", "noisy", "noisy"):
        yield from variant_of(record, variant, detector, noise, random)
    if bank := beat_bank(record):
        for _ in range(8):
            yield from variant_of(retimed_record(bank, random), "retimed", detector, noise, random)


def variant_of(
    record: Record, variant: str, detector: Network, noise: Floats, random: np.random.Generator
) -> Iterator[Sequence]:
    speed = 1 if variant in ("plain", "retimed") else random.choice([0.8, 0.9, 1, 1.12, 1.25])
    whole, ratio = record.at_working_rate(speed)
    beats = record.position * ratio
    label = record.label.astype(np.int64)
    in_af = inside(record.position, record.spans_of("(AFIB"))
    label[in_af & (label == Label.SUPRAVENTRICULAR)] = Label.NORMAL
    label[label == Label.UNCLASSIFIED] = UNSCORED
    pieces = max(round(whole.shape[1] / _CHUNK), 1)
    length = whole.shape[1] // pieces // FRAME * FRAME
    for start in range(0, pieces * length, length):
        ecg = whole[:, start : start + length]
        own = np.round(beats[(beats >= start) & (beats < start + length)]).astype(np.int64) - start
        ecg = _disguised(ecg, own, variant, noise, random)
        dead = np.zeros((len(ecg), length // FRAME), dtype=bool)
        seen, _ = perceive(detector, ecg, dead, learn_usual_qrs(detector, ecg, dead))
        if seen is not None:
            centres = seen.clusters.centre + start
            truth = _true_classes(centres, beats, label)
            in_flutter = inside(np.round(centres / ratio), record.spans_of("(VFL"))
            truth[in_flutter | (centres < beats[0] - 40) | (centres > beats[-1] + 40)] = UNSCORED
            yield Sequence(variant, seen.features.astype(np.float16), truth)


def _disguised(
    ecg: Floats, beats: Integers, variant: str, noise: Floats, random: np.random.Generator
) -> Floats:
    if variant == "one lead" or (variant != "plain" and random.random() < 0.1):
        ecg = ecg[[random.integers(2)]]
    elif variant == "remixed" or (variant != "plain" and random.random() < 0.3):
        ecg = (np.eye(2) + random.normal(0, 0.5, (2, 2))) @ ecg
    if variant != "plain":
        steepest = np.abs(np.diff(usual_qrs(ecg, beats))).max(axis=1, keepdims=True)
        clips = -(-ecg.shape[1] // noise.shape[1])
        loud = (variant == "noisy") * (random.random(clips) < random.uniform(0.4, 1))
        level = np.where(loud, log_uniform(random, 0.04, 0.5), log_uniform(random, 0.002, 0.012))
        levels = level * np.exp(random.normal(0, 0.35, (len(ecg), clips)))
        added = noise[random.integers(len(noise), size=levels.shape)] * levels[..., None]
        ecg = ecg + steepest * added.reshape(len(ecg), -1)[:, : ecg.shape[1]]
    return np.ascontiguousarray(ecg, dtype=np.float32)


def _true_classes(centres: Floats, beats: Floats, label: Integers) -> Integers:
    def nearest(points: Floats, among: Floats) -> Integers:
        return np.searchsorted((among[1:] + among[:-1]) / 2, points)

    beat = nearest(centres, beats)
    is_mutual = nearest(beats, centres)[beat] == np.arange(len(centres))
    matched = is_mutual & (np.abs(beats[beat] - centres) <= _MATCH_SAMPLES)
    return np.where(matched, label[beat], Label.ARTEFACT)

"""Ten seconds of real ECG at a time, with what is known of its P waves."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb

from resources.training.corpus import Record, read_record, record_names
from resources.training.strips import TEN_SECOND_SETS, strips_of
from workstation.analysis import Label, analyze
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ, conditioned
from workstation.arrays import Floats, Integers, Mask
from workstation.recording import Signal

LENGTH = 10 * WORKING_RATE_HZ
_HOLTERS = ("mitdb", "svdb", "qtdb", "qtdb-more", "cpsc2021", "ltafdb-hour")
_WITHOUT_P = ("(AFIB", "(AFL", "(VF", "(VFL", "(VFIB")
_NONE = np.zeros(0, dtype=int)


@dataclass(frozen=True)
class Clip:
    """A clip at the working rate. Where it is not `scored`, it may have P waves that `p` lacks."""

    name: str
    ecg: Floats
    p: Integers
    qrs: Integers
    scored: Mask


def marked(folder: Path, aside: bool = False) -> Iterator[Clip]:
    """The clips whose P waves the databases' cardiologists marked."""
    waves = pd.read_csv(folder / "strips" / "ludb-waves.csv")
    for strip in strips_of(folder, "ludb", aside):
        own = waves[waves.record == int(strip.name.split("/")[1])]
        p, qrs = (_agreed(np.sort(own.peak[own.wave == wave])) for wave in ("P", "QRS"))
        yield from _marked(strip.name, *strip.read(), p, qrs)
    for name in record_names(folder, "qtdb", aside) + record_names(folder, "qtdb-more", aside):
        record, notes = read_record(folder, name), wfdb.rdann(str(folder / name), "q1c")
        p, qrs = (notes.sample[np.isin(notes.symbol, list(symbols))] for symbols in ("p", "NBVQ"))
        yield from _marked(name, record.samples_mv, record.sampling_rate_hz, p, qrs)


def _agreed(peaks: Integers) -> Floats:
    """One peak for each wave that most of LUDB's leads show."""
    waves = np.split(peaks, np.flatnonzero(np.diff(peaks) > 30) + 1)
    return np.array([np.median(wave) for wave in waves if len(wave) > 4])


def _marked(name: str, samples_mv: Floats, rate_hz: float, *marks: Floats) -> Iterator[Clip]:
    ecg = conditioned(samples_mv, rate_hz)
    p, qrs = (np.round(each * WORKING_RATE_HZ / rate_hz).astype(int) for each in marks)
    scored = np.zeros(ecg.shape[1], dtype=bool)
    for start, stop in pairwise(qrs):
        in_a_row = stop - start < 1.5 * np.median(np.diff(qrs))
        scored[start:stop] = in_a_row and ((p > start) & (p < stop)).any()
    for start in range(0, len(scored) - LENGTH + 1, LENGTH):
        part = slice(start, start + LENGTH)
        own_p, own_qrs = (at[(at >= start) & (at < part.stop)] - start for at in (p, qrs))
        if len(own_p) > 3:
            yield Clip(name, ecg[:, part].copy(), own_p, own_qrs, scored[part])


def without_p(folder: Path, aside: bool = False) -> Iterator[Clip]:
    """The clips that have no P waves: fibrillation and flutter, atrial or ventricular."""
    for source in (*TEN_SECOND_SETS, "cinc2017", "aftdb"):
        for strip in strips_of(folder, source, aside):
            if source == "aftdb" or strip.tags & {"AF", "flutter"}:
                yield from _unmarked(strip.name, *strip.read(), 4 if source == "aftdb" else 1)
    for record in _records(folder, (*_HOLTERS, "vfdb"), aside):
        for span in sorted(record.spans_of(*_WITHOUT_P), key=lambda span: -span.length)[:3]:
            samples_mv = record.samples_mv[:, span.start : span.stop]
            yield from _unmarked(record.name, samples_mv, record.sampling_rate_hz, count=12)


def _unmarked(name: str, samples_mv: Floats, rate_hz: float, count: int) -> Iterator[Clip]:
    for part in _parts(samples_mv, rate_hz, count):
        ecg = conditioned(samples_mv[:, part], rate_hz)
        yield Clip(name, ecg, _NONE, _NONE, np.ones(ecg.shape[1], dtype=bool))


def _parts(samples_mv: Floats, rate_hz: float, count: int) -> list[slice]:
    length = round(10 * rate_hz)
    starts = np.linspace(0, samples_mv.shape[1] - length, min(count, samples_mv.shape[1] // length))
    return [slice(start, start + length) for start in starts.astype(int)]


def _records(folder: Path, databases: tuple[str, ...], aside: bool = False) -> Iterator[Record]:
    return (read_record(folder, n) for each in databases for n in record_names(folder, each, aside))


def model_labelled(folder: Path, chances_in: Callable[[Floats], Floats]) -> Iterator[Clip]:
    """Clips of sinus rhythm, whose P waves a first network finds at one distance before the QRS."""
    for name, samples_mv, rate_hz, position, label in _with_beats(folder):
        ecg, qrs = conditioned(samples_mv, rate_hz), position * WORKING_RATE_HZ // round(rate_hz)
        sinus, lags = (label == Label.NORMAL) & (qrs > 50), np.arange(8, 50)
        if sinus.sum() < 4:
            continue
        chance = np.pad(chances_in(ecg), (0, 8))[qrs[sinus, None] - lags].mean(axis=0)
        if chance.max() > 0.35:
            scored = np.zeros(ecg.shape[1], dtype=bool)
            scored[qrs[0] : qrs[-1]] = True
            for at in qrs[~sinus]:
                scored[max(at - 45, 0) : max(at - 6, 0)] = False
            yield Clip(name, ecg, qrs[sinus] - lags[chance.argmax()], qrs, scored)


def _with_beats(folder: Path) -> Iterator[tuple[str, Floats, float, Integers, Integers]]:
    for source in ("chapman", "ptbxl", "ptbxl-100hz"):
        for strip in strips_of(folder, source):
            if "sinus" in strip.tags and not strip.tags & {"AF", "flutter", "AVB", "AVB3", "paced"}:
                samples_mv, rate_hz = strip.read()
                beats = analyze(Signal.from_array(samples_mv[[1, 2, 6]], rate_hz), workers=1).beats
                yield strip.name, samples_mv, rate_hz, beats.position, beats.label
    for record in _records(folder, _HOLTERS):
        if not record.spans_of("(AFIB", "(AFL"):
            for part in _parts(record.samples_mv, record.sampling_rate_hz, 24):
                rows = slice(*np.searchsorted(record.position, [part.start, part.stop]))
                beats = record.position[rows] - part.start, record.label[rows]
                yield record.name, record.samples_mv[:, part], record.sampling_rate_hz, *beats

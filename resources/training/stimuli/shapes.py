"""Real average beats, paced and not, as the engine's own detector and clusters give them."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from resources.training.corpus import Record, read_record, record_names
from resources.training.strips import TEN_SECOND_SETS, strips_of
from workstation.analysis import Label
from workstation.analysis.models import shipped_model
from workstation.analysis.perception.clusters import cluster_beats
from workstation.analysis.perception.conditioning import conditioned, rate_ratio
from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.perception.detection.finding import detections_in, evidence_for
from workstation.analysis.perception.detection.learning import learn_usual_qrs
from workstation.analysis.perception.stimuli import averaged
from workstation.arrays import Floats, Integers, nearest_rows

REACH_S = 0.34

_DATABASES = ("mitdb", "svdb", "qtdb", "qtdb-more", "cpsc2021")
_CHUNK_S = 600
_HAND_HELD_STRIPS = 6  # one in so many: they are much alike
# Model-labelled, from plots of each record's commonest beat.
_PACED_ALARMS = """
    a584s a639l a670s a715l a776s a798s a847l b268s b285l b286s b553l b554s b672s b722s b841l
    f137l f493l v139l v329l v596s v636s v844s
"""
# Likewise: there is or may be a pacemaker, but no spike plainly starts the commonest beat.
_DOUBTFUL = """
    a223l a225l a226s a807l b708s v221l v222s v224s v247l v405l v724s v809l v836s v842s
    a429l a754s b379l b428s b497l t689l t707l t731l v615l v808s
    sel32 sel43 sel51 00382_hr 01717_lr 01908_lr
"""


@dataclass(frozen=True)
class Shape:
    name: str
    rate_hz: float
    averages: Floats
    """(3, leads, samples): of one beat, of a few, and of many. `REACH_S` to either side."""
    counts: Floats
    is_paced: bool
    is_wide: bool
    """Ventricular to the detector, or tagged as bundle branch block."""


def shapes_in(ecg_folder: Path, aside: bool = False) -> list[Shape]:
    shapes: list[Shape] = []
    for database in _DATABASES:
        for name in record_names(ecg_folder, database, aside):
            shapes += shapes_of(read_record(ecg_folder, name))
    none = np.zeros(0, dtype=np.int64)
    for source in (*TEN_SECOND_SETS, "cinc2015", "cinc2017"):
        strips = strips_of(ecg_folder, source, aside)
        for strip in strips[:: _HAND_HELD_STRIPS if source == "cinc2017" else 1]:
            shapes += shapes_of(Record(strip.name, *strip.read(), none, none, ()), strip.tags)
    return shapes


def shapes_of(record: Record, tags: frozenset[str] = frozenset()) -> Iterator[Shape]:
    rate_hz, short_name = record.sampling_rate_hz, record.name.split("/")[1]
    if short_name in _DOUBTFUL.split():
        return
    has_pacemaker = "paced" in tags or short_name in _PACED_ALARMS.split()
    is_blocked = bool(tags & {"LBBB", "RBBB", "left-block", "wide"})
    length = round(_CHUNK_S * rate_hz)
    for start in range(0, record.samples_mv.shape[1] - round(8 * rate_hz), length):
        samples_mv = record.samples_mv[:, start : start + length]
        beats, cluster, ventricular = _clustered(samples_mv, rate_hz)
        paced = np.full(len(beats), has_pacemaker)
        if len(record.label):
            paced = record.label[nearest_rows(record.position, beats + start)] == Label.PACED
        for number in np.unique(cluster):
            rows = np.flatnonzero(cluster == number)
            is_commonest = number == np.bincount(cluster).argmax()
            if 0 < paced[rows].mean() < 0.9 or (has_pacemaker and not is_commonest):
                continue
            subsets = [rows[len(rows) // 2 :][:1], rows[len(rows) // 4 :][:4], rows]
            subset = np.repeat(np.arange(3), [len(each) for each in subsets])
            reach = round(REACH_S * rate_hz)
            averages, counts = averaged(samples_mv, beats[np.concatenate(subsets)], subset, reach)
            if counts.all():
                is_wide = is_blocked or bool(ventricular[rows].mean() > 1)
                is_paced = bool(paced[rows].any())
                yield Shape(record.name, rate_hz, averages, counts, is_paced, is_wide)


def _clustered(samples_mv: Floats, rate_hz: float) -> tuple[Floats, Integers, Floats]:
    """Each beat's position, its cluster, and the log odds that it is ventricular."""
    ecg = conditioned(samples_mv[:: len(samples_mv) // 4 + 1], rate_hz)
    dead = np.zeros((len(ecg), ecg.shape[1] // FRAME), dtype=bool)
    ecg, detector = ecg[:, : dead.shape[1] * FRAME], shipped_model("detector")
    found = detections_in(evidence_for(detector, ecg, learn_usual_qrs(detector, ecg, dead), dead))
    if not len(found):
        return found.centre, np.zeros(0, dtype=np.int64), found.centre
    clusters = cluster_beats(ecg, found.centre, dead)
    return clusters.centre / float(rate_ratio(rate_hz)), clusters.nearest, found.traits[:, 0]

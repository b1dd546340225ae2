"""The long training records as cases, with their annotators' labels."""

from pathlib import Path

import numpy as np
import wfdb

from resources.training.cases.case import (
    CONDUCTED,
    ECTOPIC,
    NOT_ECTOPIC,
    SINUS,
    UNKNOWN,
    VENTRICULAR,
    Case,
)
from resources.training.cases.detected import detected, mark_p_waves
from resources.training.corpus import Record, read_record
from resources.training.networks import any_of
from workstation.analysis import Label
from workstation.analysis.classes import Origin, Rhythm
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.perception.detection.usual_beat import centred_on_qrs
from workstation.arrays import Integers, Mask
from workstation.recording.spans import inside, spans_where

DATABASES = ("mitdb", "svdb", "qtdb", "qtdb-more", "edb-hour", "ltafdb-hour", "cpsc2021", "vfdb")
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
_ORIGINS = {
    Label.NORMAL: CONDUCTED,
    Label.SUPRAVENTRICULAR: CONDUCTED,
    Label.VENTRICULAR: VENTRICULAR,
    Label.FUSION: any_of(Origin.FUSION),
    Label.PACED: any_of(Origin.PACED),
    Label.UNCLASSIFIED: UNKNOWN,
}
_NOTES = {"(AFIB": Rhythm.AF, "(AFL": Rhythm.FLUTTER, "(NOD": Rhythm.JUNCTIONAL, "(P": Rhythm.PACED}
_RUN_BEATS = 3
_SLOW_RR = 0.6 * WORKING_RATE_HZ


def recorded_case(ecg_folder: Path, name: str) -> Case:
    record = read_record(ecg_folder, name)
    ecg, ratio = record.at_working_rate()
    if len(record.position):
        beats = centred_on_qrs(ecg, np.round(record.position * ratio).astype(np.int64))
        case = Case.unlabelled(name, ecg, beats.astype(float))
        _label(case, record)
        mark_p_waves(case)
    else:
        case, is_usual = detected(name, ecg)
        position = np.round(case.beats / ratio)
        case.origin[is_usual & inside(position, record.spans_of("(N", "(NSR", "(BI"))] = CONDUCTED
        in_vt = inside(position, record.spans_of("(VT"))
        case.origin[in_vt], case.rhythm[in_vt] = VENTRICULAR, any_of(Rhythm.VENTRICULAR)
    if (ecg_folder / f"{name}.q1c").exists():
        marks = wfdb.rdann(str(ecg_folder / name), "q1c")
        take_p_marks(case, marks.sample[np.array(marks.symbol) == "p"] * ratio)
    return case


def take_p_marks(case: Case, peaks: Integers) -> None:
    """A cardiologist's marks overrule ours, in the beats that have one."""
    rows = np.unique(np.searchsorted(case.beats, peaks))
    rows = rows[(rows > 0) & (rows < len(case.beats))]
    others = ~np.isin(np.searchsorted(case.beats, case.p_waves), rows)
    case.p_waves = np.sort(np.concatenate([case.p_waves[others], peaks]))
    case.p_is_lone = np.zeros(len(case.p_waves), dtype=bool)
    for row in rows:
        case.p_known[int(case.beats[row - 1]) : int(case.beats[row])] = True


def in_runs(mask: Mask) -> Mask:
    runs = [span for span in spans_where(mask) if span.length >= _RUN_BEATS]
    return inside(np.arange(len(mask)), runs)


def _label(case: Case, record: Record) -> None:
    case.origin[:] = [_ORIGINS[label] for label in record.label]
    is_ectopic = record.label == Label.SUPRAVENTRICULAR
    case.ectopic[record.label == Label.NORMAL], case.ectopic[is_ectopic] = NOT_ECTOPIC, ECTOPIC
    case.rhythm[:] = SINUS
    is_slow = np.diff(case.beats, prepend=0) > _SLOW_RR
    case.rhythm[in_runs(is_ectopic)] = any_of(Rhythm.SVT)
    case.rhythm[in_runs(is_ectopic) & is_slow] = any_of(Rhythm.SVT, Rhythm.JUNCTIONAL)
    for note, rhythm in _NOTES.items():
        case.rhythm[inside(record.position, record.spans_of(note))] = any_of(rhythm)
    time_s = record.position / record.sampling_rate_hz
    for stretches, rhythm in ((IN_DOUBT, UNKNOWN), (SURELY_AF, any_of(Rhythm.AF))):
        for start_s, stop_s in stretches.get(record.name, ()):
            case.rhythm[(time_s >= start_s) & (time_s < stop_s)] = rhythm
    is_atrial = (case.rhythm & any_of(Rhythm.AF, Rhythm.FLUTTER)) > 0
    case.ectopic[is_atrial | (case.rhythm == UNKNOWN)] = UNKNOWN
    case.rhythm[in_runs(case.origin == VENTRICULAR)] = any_of(Rhythm.VENTRICULAR)

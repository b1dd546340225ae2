"""An ECG that is hard to keep in a lane, with all that is written beside one."""

import numpy as np

from tests.paper.studies import RATE_HZ, seconds, study_of
from workstation.analysis import Beats, Episode, EpisodeKind, Label
from workstation.recording import PatientMark
from workstation.study import edits
from workstation.study.review import KeptMeasurement, MeasurementKind

TALL_S = 65
"""The one beat that is far taller than the rest."""
MEASURED = (("PR", 62.8, 62.98), ("QRS", 62.96, 63.04), ("QT", 62.96, 63.36))


def _wave(time_s):
    """Lopsided beats once a second, upright in one lead and inverted in the other, that wander."""
    beat = np.rint(time_s)
    height = np.where(beat == TALL_S, 4.5, np.where(beat % 7 == 0, -2.0, 1.2))
    qrs = height * np.maximum(1 - np.abs(time_s - beat) / 0.04, 0)
    wander = 0.8 * np.sin(2 * np.pi * 0.15 * time_s) * (np.abs(time_s - 70) < 20)
    return np.array([qrs + wander, -0.7 * qrs + wander])


def awkward_study():
    at_s = np.arange(1, 600)
    labels = np.where((at_s % 7 == 0) | (at_s == TALL_S), Label.VENTRICULAR, Label.NORMAL)
    study = study_of(
        _wave,
        600,
        beats=Beats.at(at_s * RATE_HZ, labels, labels + 1),
        episodes=[Episode(EpisodeKind.SECOND_DEGREE_BLOCK, seconds(61.5, 80))],
        marks=(PatientMark(round(64.5 * RATE_HZ), "Dizzy, " * 60),),
    )
    study.apply(edits.NameRange(seconds(62, 62.4), "Wenckebach <b>"))
    for kind, *ends in MEASURED:
        study.apply(
            edits.KeepMeasurement(KeptMeasurement(MeasurementKind(kind), seconds(*ends), 0))
        )
    return study

"""Model labels: beats where a record has none marked, and P waves from the patient's mean beat."""

import numpy as np

from resources.training.cases.case import Case
from resources.training.cases.waves import waves_of
from resources.training.networks import any_of
from workstation.analysis.classes import Rhythm
from workstation.analysis.models import shipped_model
from workstation.analysis.perception.clusters import cluster_beats
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.perception.detection.finding import detections_in, evidence_for
from workstation.analysis.perception.detection.learning import learn_usual_qrs
from workstation.arrays import Floats, Mask

_ALIKE = 0.2
_PIECE = 60 * WORKING_RATE_HZ
_LONGEST_STEADY = 1.5  # times the usual interval: a longer one may hold a lone P wave


def detected(name: str, ecg: Floats) -> tuple[Case, Mask]:
    """The case without labels, and which beats have the shape that most often comes on time."""
    ecg = ecg[:, : ecg.shape[1] // FRAME * FRAME]
    detector, dead = shipped_model("detector"), np.zeros((len(ecg), ecg.shape[1] // FRAME), bool)
    found = detections_in(evidence_for(detector, ecg, learn_usual_qrs(detector, ecg, dead), dead))
    if len(found) < 3:
        return Case.unlabelled(name, ecg, found.centre), np.zeros(len(found), dtype=bool)
    clusters = cluster_beats(ecg, found.centre, dead)
    rr = np.diff(found.centre, prepend=0)
    usual = np.bincount(clusters.nearest, np.minimum(rr / np.median(rr), 1.2) ** 3).argmax()
    order = np.argsort(clusters.centre)
    case = Case.unlabelled(name, ecg, clusters.centre[order])
    return case, (clusters.distance[:, usual] < _ALIKE)[order]


def mark_p_waves(case: Case) -> None:
    """Between sinus beats the P wave is where the mean beat has it. In AF there is none."""
    in_sinus = case.is_sinus_beat
    rr = np.diff(case.beats, prepend=np.nan)
    peaks = []
    for start in range(0, case.ecg.shape[1], _PIECE):
        part = case.part(start, start + _PIECE)
        waves = waves_of(part, part.is_sinus_beat, has_p=True)
        if waves is None or waves.p is None:
            continue
        for row in np.flatnonzero(in_sinus & (case.beats // _PIECE == start // _PIECE)):
            at = case.beats[row]
            whole = row and in_sinus[row - 1] and rr[row] < _LONGEST_STEADY * waves.rr
            since = case.beats[row - 1] if whole else max(at - waves.p_to_qrs - 8, 0)
            case.p_known[int(since) : int(at)] = True
            peaks.append(at - waves.p_to_qrs)
    in_af = case.rhythm == any_of(Rhythm.AF)
    for row in np.flatnonzero(in_af[1:] & in_af[:-1]):
        case.p_known[int(case.beats[row]) : int(case.beats[row + 1])] = True
    case.p_waves, case.p_is_lone = np.array(peaks), np.zeros(len(peaks), dtype=bool)

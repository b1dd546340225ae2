"""The real recordings, with what each step of them may be."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage

from resources.training.corpus import Record, read_record, record_names
from resources.training.networks import any_of
from resources.training.strips import Strip, strips_of
from workstation.analysis import Label
from workstation.analysis.models import shipped_model
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ, conditioned
from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.perception.detection.finding import detections_in, evidence_for
from workstation.analysis.perception.detection.learning import learn_usual_qrs
from workstation.analysis.perception.fibrillation import STEP, Trace
from workstation.analysis.windows import windows_around
from workstation.arrays import Floats, Integers, Mask
from workstation.recording.spans import inside

BEATS, VF, NOISE, FLAT = (any_of(trace) for trace in Trace)
ANYTHING = BEATS | VF | NOISE | FLAT
BEFORE_QRS, AFTER_QRS = 14, 64  # samples of a single beat

_DATABASES = ("vfdb", "mitdb", "svdb", "qtdb", "cpsc2021", "ltafdb-hour")
# One strip in so many, as those of a set are much alike; all that are rare.
_STRIP_SETS = {"cinc2015": 1, "cinc2017": 8, "afpdb": 1, "aftdb": 1, "chapman": 6}
_RARE_TAGS = {"noise", "flutter", "left-block", "RBBB", "wide"}
_LONGEST_STRIP_S = 200
_VF_NOTES = ("(VF", "(VFL", "(VFIB")
# Elsewhere in vfdb, "VT" is polymorphic or a sine wave: what other databases call flutter.
_ORGANISED_VT = ("vfdb/421", "vfdb/611")
# Model-labelled from plots: the seconds that are VF, in alarms that may hold more of it.
_VF_IN_ALARMS = {"f545l": (0, 100), "f563l": (81, 90), "v542s": (0, 0), "v564s": (0, 0)}


@dataclass(frozen=True)
class Source:
    name: str
    ecg: Floats
    heart: Integers
    """(steps,): the traces that a good lead may show, as bits."""
    shows: Mask
    """(leads, steps): whether the lead is known to be good."""
    has_vt: Mask
    """(steps,): played faster, this would be flutter."""
    single_beats: dict[Label, Floats]
    """(beats, leads, samples)"""


def sources_in(ecg_folder: Path, aside: bool = False) -> list[Source]:
    names = [name for each in _DATABASES for name in record_names(ecg_folder, each, aside)]
    sources = [source_of(read_record(ecg_folder, name)) for name in names]
    for strip_set, every in _STRIP_SETS.items():
        strips = enumerate(strips_of(ecg_folder, strip_set, aside))
        sources += [_of_strip(s) for n, s in strips if n % every == 0 or s.tags & _RARE_TAGS]
    return sources


def source_of(record: Record) -> Source:
    ecg, ratio = record.at_working_rate()
    ecg = ecg[:, : ecg.shape[1] // STEP * STEP]
    positions = (np.arange(STEP // 2, ecg.shape[1], STEP) / ratio).astype(np.int64)
    beats = np.round(record.position * ratio).astype(np.int64)
    shows = np.tile(_beating(beats, len(positions)), (len(ecg), 1)) if len(beats) else _seen(ecg)

    def during(*notes: str) -> Mask:
        return inside(positions, record.spans_of(*notes))

    heart = np.full(len(positions), BEATS)
    if record.name.startswith("vfdb"):
        if during("(ASYS", *_VF_NOTES).any():  # its noise is resuscitation, which may hide VF
            heart[during("(NOISE", "(ASYS") & ~shows.any(axis=0)] = VF | NOISE | FLAT
        if record.name not in _ORGANISED_VT:
            heart[during("(VT")] = BEATS | VF
    heart[during(*_VF_NOTES)] = VF
    heart[(heart == VF) & _peaked(ecg)] = ANYTHING  # some labels run on over ordinary beats
    shows |= during("(VT", *_VF_NOTES)
    is_broad = np.isin(np.arange(len(heart)), beats[record.label == Label.VENTRICULAR] // STEP)
    single_beats = {
        label: windows_around(ecg, own[:: len(own) // 8 + 1], BEFORE_QRS, AFTER_QRS)
        for label in (Label.NORMAL, Label.VENTRICULAR)
        if len(own := beats[:-1][(record.label[:-1] == label) & (np.diff(beats) > 75)])
    }
    return Source(record.name, ecg, heart, shows, during("(VT") | is_broad, single_beats)


def _of_strip(strip: Strip) -> Source:
    samples_mv, rate_hz = strip.read()
    leads = [1, 2] if len(samples_mv) > 2 else [0, -1]  # II and V1 show flutter best
    ecg = conditioned(samples_mv[leads, : round(_LONGEST_STRIP_S * rate_hz)], rate_hz)
    ecg = ecg[:, : ecg.shape[1] // STEP * STEP]
    shows = _seen(ecg) if len(samples_mv) > 1 else np.tile(_seen(ecg[:1]), (2, 1))
    seconds = np.arange(STEP // 2, ecg.shape[1], STEP) / WORKING_RATE_HZ
    heart = np.full(len(seconds), BEATS)
    has_vt = np.full(len(seconds), strip.tags >= {"Ventricular_Tachycardia", "true"})
    if vf_s := _VF_IN_ALARMS.get(strip.name.split("/")[1]):
        is_vf = (seconds > vf_s[0]) & (seconds < vf_s[1])
        heart, shows = np.where(is_vf, VF, ANYTHING), shows | is_vf
    elif has_vt.any():
        shows |= (seconds > 80) & (seconds < 90) & (ecg.std(axis=1, keepdims=True) > 0.05)
    return Source(strip.name, ecg, heart, shows, has_vt, {})


def _peaked(ecg: Floats) -> Mask:
    """Where every lead has a kurtosis that waves without a baseline never reach."""
    power = ecg.reshape(len(ecg), -1, STEP) ** 2
    second, fourth = (ndimage.uniform_filter1d(p.mean(axis=2), 3) for p in (power, power**2))
    return np.asarray((fourth > 4.5 * second**2).all(axis=0))


def _seen(ecg: Floats) -> Mask:
    """Where the detector is sure of the beats in each lead by itself."""
    detector, dead = shipped_model("detector"), np.zeros((1, ecg.shape[1] // FRAME), dtype=bool)
    shows = []
    for lead in ecg[:, None]:
        qrs = learn_usual_qrs(detector, lead, dead)
        found = detections_in(evidence_for(detector, lead, qrs, dead))
        beats = found.centre[found.probability > 0.85].astype(np.int64)
        shows.append(_beating(beats, ecg.shape[1] // STEP))
    return np.array(shows)


def _beating(beats: Integers, steps: int) -> Mask:
    """The steps that lie in a stretch of five seconds or so with no long interval."""
    has_beat = np.isin(np.arange(steps), beats // STEP)
    return np.asarray(ndimage.grey_opening(ndimage.grey_closing(has_beat, 5), 9))

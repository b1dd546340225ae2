"""The strips as cases: what a label for the whole record says of its beats."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
from scipy import ndimage

from resources.training.cases.case import (
    CONDUCTED,
    ECTOPIC,
    NOT_ECTOPIC,
    SINUS,
    UNKNOWN,
    VENTRICULAR,
    Case,
    any_rhythm_but,
)
from resources.training.cases.detected import detected, mark_p_waves
from resources.training.cases.recorded import in_runs, take_p_marks
from resources.training.networks import any_of
from resources.training.strips import TEN_SECOND_SETS, Strip
from workstation.analysis.classes import Origin, Rhythm
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ, conditioned, rate_ratio
from workstation.arrays import Floats, Mask

SETS = (*TEN_SECOND_SETS, "cinc2017", "cinc2015", "afpdb", "aftdb")
_NOT_VENTRICULAR = any_of(Origin.CONDUCTED, Origin.FALSE)
_ATRIAL = {"AF": Rhythm.AF, "flutter": Rhythm.FLUTTER}
_ALARM_S = (76, 92)
_REGULAR = 0.05
_EARLY, _ON_TIME, _FAST_S = 0.82, 0.93, 0.6


def tagged_case(strip: Strip) -> Case:
    samples_mv, rate_hz = strip.read()
    case, is_usual = detected(strip.name, conditioned(samples_mv, rate_hz))
    case.is_noise = "noise" in strip.tags
    if len(case.beats) < 3 or "paced" in strip.tags or not strip.tags:
        return case
    rr = np.diff(case.beats, prepend=np.nan)
    if case.source == "cinc2015":
        _label_alarm(case, strip.tags, is_usual, rr)
        return case
    case.rhythm[:] = _rhythm(strip.tags)
    if case.source == "afpdb" and "AF" in strip.tags:
        # These only begin with AF. It is taken to last while the beats stay irregular.
        is_regular = ndimage.median_filter(np.abs(np.diff(np.log(rr[1:]))), 21) < _REGULAR
        case.rhythm[2:][ndimage.maximum_filter1d(is_regular, 21)] = UNKNOWN
    prematurity = rr / np.nanmedian(rr)
    if case.source in TEN_SECOND_SETS and "PVC" not in strip.tags:
        case.origin[:] = _NOT_VENTRICULAR
    elif "PVC" in strip.tags:
        case.origin[~is_usual & (prematurity < _ON_TIME)] = VENTRICULAR
    elif strip.tags & {"normal", "noise"}:
        case.origin[~(prematurity < _EARLY) | case.is_noise] = _NOT_VENTRICULAR
    if not case.is_noise and (is_usual.mean() > 0.6 or "other" not in strip.tags):
        case.origin[is_usual] = CONDUCTED
    if strip.tags & {"sinus", "normal"} and not strip.tags & set(_ATRIAL):
        least = _ON_TIME if "PAC" in strip.tags else _EARLY - 0.05
        case.ectopic[is_usual & ~(prematurity < least)] = NOT_ECTOPIC
        if "PAC" in strip.tags:
            case.ectopic[is_usual & (prematurity < _EARLY)] = ECTOPIC
    mark_p_waves(case)
    if peaks := _ludb_p_peaks(strip.path.with_name("ludb-waves.csv")).get(strip.name):
        take_p_marks(case, np.array(peaks) * float(rate_ratio(rate_hz)))
    return case


def _rhythm(tags: frozenset[str]) -> int:
    if atrial := [rhythm for tag, rhythm in _ATRIAL.items() if tag in tags]:
        return any_of(*atrial) | SINUS * ("sinus" in tags)
    if tags & {"sinus", "normal"}:
        return SINUS | any_of(Rhythm.SVT) * ("PAC" in tags)
    if "noise" in tags:
        return SINUS
    if "other" in tags:
        return any_rhythm_but(Rhythm.AF)
    if tags & {"no-AF-history", "AF-history", "unknown"}:
        return any_of(Rhythm.SINUS, Rhythm.SVT, Rhythm.VENTRICULAR)
    return any_rhythm_but(*_ATRIAL.values())


def _label_alarm(case: Case, tags: frozenset[str], is_usual: Mask, rr: Floats) -> None:
    time_s = case.beats / WORKING_RATE_HZ
    at_alarm = (time_s > _ALARM_S[0]) & (time_s < _ALARM_S[1])
    is_fast = rr < _FAST_S * WORKING_RATE_HZ
    if {"Tachycardia", "true"} <= tags:
        case.origin[is_usual] = CONDUCTED
    elif {"Ventricular_Tachycardia", "true"} <= tags:
        run = at_alarm & in_runs(~is_usual & is_fast)
        case.origin[run], case.rhythm[run] = VENTRICULAR, any_of(Rhythm.VENTRICULAR)
    elif "false" in tags and tags & {"Ventricular_Tachycardia", "Ventricular_Flutter_Fib"}:
        case.origin[at_alarm & in_runs(is_fast)] = _NOT_VENTRICULAR
        case.origin[is_usual & is_fast] = CONDUCTED
        case.rhythm[at_alarm & is_fast] = any_rhythm_but(Rhythm.VENTRICULAR)


@cache
def _ludb_p_peaks(table: Path) -> dict[str, list[int]]:
    peaks: dict[str, list[int]] = {}
    for row in csv.DictReader(table.read_text().splitlines()):
        if (row["wave"], row["lead"]) == ("P", "II"):
            peaks.setdefault(f"ludb/{row['record']}", []).append(int(row["peak"]))
    return peaks

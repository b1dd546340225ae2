"""The HRV test patterns: IEC 60601-2-47, 201.12.1.101.2.3.3.2, steps a) to j)."""

import math
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from workstation.analysis import analyze
from workstation.arrays import Floats
from workstation.evaluation.figures import titled
from workstation.language import Text
from workstation.progress import Progress, stage, unreported
from workstation.recording import Lead, Signal, open_recording
from workstation.recording.wfdb.writing import write_wfdb
from workstation.study import Study
from workstation.study.findings.hrv import Hrv, hrv_of_beat_times

# The standard sets no tolerance, so these are our own, and the report says so. The 1 ms is one
# tick of the patterns' clock.
TOLERANCE_PERCENT, TOLERANCE_MS, STRAY_POWER_PERCENT = 4.0, 1.0, 1.0

# Its period is no whole number of samples, so the jitter of sampling shows in the noise floor.
PULSE_RATE_BPM = 61.7
PULSE_SAMPLING_RATE_HZ = 250
TRIALS, TRIAL_S = 3, 1800
_PULSE_MV, _PULSE_BASE_S = 1.0, 0.1
_COUNTS_PER_MV = 200

CLOCK_HZ = 1000
DIGITAL_S = 24 * 3600


@dataclass(frozen=True)
class HrvIndex:
    key: str
    """The field of `Hrv`."""
    title: str
    unit: str

    @property
    def title_with_unit(self) -> str:
        return titled(self.title, self.unit)

    def of(self, hrv: Hrv) -> float | None:
        value: float | None = getattr(hrv, self.key)
        return value


HRV_INDICES = (
    HrvIndex("mean_ms", Text("Mean", context="HRV index"), "ms"),
    HrvIndex("sdnn_ms", "SDNN", "ms"),
    HrvIndex("sdann_ms", "SDANN", "ms"),
    HrvIndex("asdnn_ms", "ASDNN", "ms"),
    HrvIndex("rmssd_ms", "RMSSD", "ms"),
    HrvIndex("nn50", "NN50", ""),
    HrvIndex("pnn50_percent", "pNN50", "%"),
    HrvIndex("tinn_ms", "TINN", "ms"),
    HrvIndex("vlf_ms2", "VLF", "ms²"),
    HrvIndex("lf_ms2", "LF", "ms²"),
    HrvIndex("hf_ms2", "HF", "ms²"),
)


@dataclass(frozen=True)
class SinePattern:
    """A row of Table 201.107."""

    number: int
    mean_s: float
    swing_s: float
    frequency_hz: float
    predicted: Mapping[str, float]
    """The values of Tables AA.11 and AA.14, without the powers that they give as zero.

    The tables lack NN50, which follows from pNN50, and TINN, which the tests derive from the sine.
    """

    def beat_times_s(self, duration_s: float = DIGITAL_S) -> Floats:
        """Steps e) and f): the times are rounded, not the intervals, so no error builds up."""
        times_s, turn = [0.0], 2 * math.pi * self.frequency_hz
        while (now_s := times_s[-1]) < duration_s:
            times_s.append(now_s + self.mean_s + self.swing_s * math.sin(turn * now_s))
        return np.asarray(np.floor(np.array(times_s[:-1]) * CLOCK_HZ + 0.5) / CLOCK_HZ)


def _predicted(*time_domain_ms: float, **others: float) -> dict[str, float]:
    keys = ("sdnn_ms", "sdann_ms", "asdnn_ms", "rmssd_ms", "tinn_ms")
    return dict(zip(keys, time_domain_ms, strict=True)) | {"nn50": 0, "pnn50_percent": 0} | others


# Table AA.11 prints a pNN50 of 87.0, but the annex's own derivation gives 81.87.
_OVER_50_MS = {"pnn50_percent": 81.87, "nn50": round(0.8187 * DIGITAL_S / 3.0)}
SINE_PATTERNS = (
    SinePattern(2, 0.8, 0.035, 0.25, _predicted(24.75, 0, 24.75, 29.77, 101.56, hf_ms2=612.5)),
    SinePattern(3, 1.0, 0.070, 0.10, _predicted(49.50, 0, 49.50, 31.25, 39.06, lf_ms2=2450)),
    SinePattern(
        4,
        3.0,
        0.280,
        0.033333,
        _predicted(197.99, 0, 197.99, 125.87, 39.06, vlf_ms2=39200, **_OVER_50_MS),
    ),
    SinePattern(5, 1.5, 0.140, 0.000278, _predicted(98.99, 97.87, 14.00, 0.28, 39.06)),
)


@dataclass(frozen=True)
class Reading:
    index: HrvIndex
    measured: float | None
    predicted: float
    tolerance: float | None
    """None where nothing is judged."""
    trials: tuple[float | None, ...] = ()

    @property
    def passed(self) -> bool | None:
        if self.tolerance is None:
            return None
        return self.measured is not None and abs(self.measured - self.predicted) <= self.tolerance


@dataclass(frozen=True)
class PatternResult:
    number: int
    readings: tuple[Reading, ...]
    beats_given: int
    beats_counted: int

    @property
    def passed(self) -> bool:
        """Every beat was counted, every index has a value, and none is out of tolerance."""
        return self.beats_counted == self.beats_given and all(
            reading.measured is not None and reading.passed is not False
            for reading in self.readings
        )


def run_hrv_patterns(progress: Progress = unreported) -> tuple[PatternResult, ...]:
    results = [noise_floor(stage(progress, 0, 0.6))]
    for done, pattern in enumerate(SINE_PATTERNS, 1):
        results.append(run_sine_pattern(pattern))
        progress(0.6 + 0.4 * done / len(SINE_PATTERNS))
    return tuple(results)


def pulse_times_s(start_s: float, duration_s: float) -> Floats:
    """The apexes of pattern 1 in a segment of the generator's output, from the segment's start."""
    period_s = 60 / PULSE_RATE_BPM
    first, last = (math.ceil(time_s / period_s - 0.5) for time_s in (start_s, start_s + duration_s))
    return (np.arange(first, last) + 0.5) * period_s - start_s


def pulse_signal(duration_s: float, start_s: float = 0.0) -> Signal:
    """Pattern 1: triangles of 1 mV and 100 ms, in two leads."""
    period_s = 60 / PULSE_RATE_BPM

    def read(start: int, stop: int) -> Floats:
        time_s = start_s + np.arange(start, stop) / PULSE_SAMPLING_RATE_HZ
        from_apex_s = np.abs(time_s % period_s - period_s / 2)
        return np.tile(_PULSE_MV * np.maximum(0, 1 - 2 * from_apex_s / _PULSE_BASE_S), (2, 1))

    leads = (Lead("ECG 1"), Lead("ECG 2"))
    return Signal(PULSE_SAMPLING_RATE_HZ, leads, round(duration_s * PULSE_SAMPLING_RATE_HZ), read)


def noise_floor(progress: Progress = unreported) -> PatternResult:
    """Steps a) to d): three segments, each through a file, the reader, the engine and a study."""
    period_s = 60 / PULSE_RATE_BPM
    # Each begins and ends midway between two pulses, so that none is cut in two.
    trial_s = math.ceil(TRIAL_S / period_s) * period_s
    trials, given, counted = [], 0, 0
    with tempfile.TemporaryDirectory() as folder:
        for trial in range(TRIALS):
            header = Path(folder) / f"trial{trial + 1}.hea"
            write_wfdb(header, pulse_signal(trial_s, trial * trial_s), counts_per_mv=_COUNTS_PER_MV)
            recording = open_recording(header)
            part = stage(progress, trial / TRIALS, (trial + 1) / TRIALS)
            study = Study(recording, analyze(recording.signal, progress=part), test_mode=True)
            trials.append(study.findings.hrv)
            given += len(pulse_times_s(trial * trial_s, trial_s))
            counted += len(study.review.beats)
    return PatternResult(1, tuple(_worst(index, trials) for index in HRV_INDICES), given, counted)


def _worst(index: HrvIndex, trials: list[Hrv]) -> Reading:
    """The worst of the trials. The standard wants the noise floor stated, and sets no limit."""
    ideal = 60_000 / PULSE_RATE_BPM if index.key == "mean_ms" else 0.0
    values = tuple(map(index.of, trials))
    known = [value for value in values if value is not None]
    worst = max(known, key=lambda value: abs(value - ideal)) if len(known) == TRIALS else None
    return Reading(index, worst, ideal, None, values)


def run_sine_pattern(pattern: SinePattern) -> PatternResult:
    """Steps g) to j): every beat is N, and no interval is left out for its length."""
    times_s = pattern.beat_times_s()
    hrv = hrv_of_beat_times(times_s, exclusions=False)
    readings = tuple(_judged(pattern, index, index.of(hrv)) for index in HRV_INDICES)
    return PatternResult(pattern.number, readings, len(times_s), hrv.nn_count + 1)


def _judged(pattern: SinePattern, index: HrvIndex, measured: float | None) -> Reading:
    predicted = (
        1000 * pattern.mean_s if index.key == "mean_ms" else pattern.predicted.get(index.key)
    )
    if predicted is not None:
        floor = TOLERANCE_MS if index.unit == "ms" else 0.0
        return Reading(index, measured, predicted, max(predicted * TOLERANCE_PERCENT / 100, floor))
    power_ms2 = (1000 * pattern.swing_s) ** 2 / 2  # only the other bands' powers are left
    return Reading(index, measured, 0.0, power_ms2 * STRAY_POWER_PERCENT / 100)

"""Records and strips, taken through the engine as a user's recording is."""

from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from resources.training.corpus import record_names
from tests.benchmarks.day import MITDB
from workstation.analysis import analyze
from workstation.evaluation.agreement import RecordAgreement
from workstation.evaluation.annotations import Annotations
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.comparators.period import LEARNING_S, Period
from workstation.evaluation.comparators.record import compare
from workstation.evaluation.key_findings import key_findings
from workstation.evaluation.reference import read_reference
from workstation.evaluation.scoring import exported
from workstation.evaluation.statistics import tally
from workstation.recording import Clock, Recording, Signal, open_recording
from workstation.recording.wfdb.header import read_header
from workstation.study import Study

ECG = MITDB.parent


@dataclass(frozen=True)
class Case:
    """A study beside its reference labels."""

    name: str
    study: Study
    reference: Annotations

    @cached_property
    def test(self):
        return exported(self.study)

    def tallies(self, learning_s=LEARNING_S, flutter=FlutterRule.AF):
        signal = self.study.signal
        period = Period.of(signal.sampling_rate_hz, signal.sample_count, learning_s)
        return tally(compare(self.reference, self.test, period), flutter)

    def agreement(self, judged):
        files = (key_findings(each, self.study.original) for each in (self.reference, self.test))
        return RecordAgreement.of(self.name, self.study.signal.duration_s, *files, judged)


def set_aside(*databases):
    return [name for each in databases for name in record_names(ECG, each, aside=True)]


def study_of_samples(samples_mv, rate_hz):
    signal = Signal.from_array(samples_mv, rate_hz)
    return _study(Recording(Path("samples"), (), "samples", signal, Clock(rate_hz)))


def samples_of(name):
    signal = open_recording(ECG / name).signal
    return signal.read(0, signal.sample_count), signal.sampling_rate_hz


def reference_of(name):
    header, signal = read_header(ECG / f"{name}.hea"), open_recording(ECG / name).signal
    period = Period.of(signal.sampling_rate_hz, signal.sample_count)
    return read_reference(ECG / f"{name}.atr", header, period, len(signal.leads)).annotations


@cache
def case_of(name):
    return Case(name, _study(open_recording(ECG / name)), reference_of(name))


def _study(recording):
    return Study(recording, analyze(recording.signal, workers=1), test_mode=True)

"""Finds the beats, runs and episodes that a figure counts, so that the window can show them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from workstation.arrays import Floats, Integers, Mask
from workstation.evaluation.comparators.beats import MATRIX_LABELS
from workstation.evaluation.comparators.episodes import EpisodeComparison, EpisodeMatch, FlutterRule
from workstation.evaluation.comparators.heart_rate import RatePairs
from workstation.evaluation.comparators.record import Comparison
from workstation.evaluation.comparators.runs import LONG_RUN, RunPair
from workstation.evaluation.comparators.st import StMeasurement
from workstation.evaluation.figures import STATISTICS, Better, Topic
from workstation.evaluation.results import RecordResult
from workstation.evaluation.statistics import BEAT_RATIOS, RUN_LENGTHS, region
from workstation.language import Text
from workstation.recording import Span
from workstation.study.wording import with_unit

# These two only sort the list of cases; no statistic uses them.
_NOTABLE_RR_ERROR_MS = 50.0
_NOTABLE_RATE_ERROR_PERCENT = 5.0

_NAMES = {"O": Text("no beat", context="evaluation"), "X": Text("unreadable", context="evaluation")}


@dataclass(frozen=True, eq=False)
class Cases:
    """The cases of one record. They are held as arrays, as there may be a hundred thousand."""

    start: Integers
    stop: Integers
    fault: Floats
    """Zero where the test agrees with the reference, and the greater the worse."""
    row: Integers
    describe_row: Callable[[int], str]

    @classmethod
    def at(cls, positions: Integers, fault: Floats, describe: Callable[[int], str]) -> "Cases":
        return cls(positions, positions, fault, np.arange(len(positions)), describe)

    @classmethod
    def listed(cls, cases: Sequence[tuple[Span, float, str]]) -> "Cases":
        return cls(
            np.array([span.start for span, _, _ in cases], dtype=np.int64),
            np.array([span.stop for span, _, _ in cases], dtype=np.int64),
            np.array([fault for _, fault, _ in cases], dtype=np.float64),
            np.arange(len(cases)),
            lambda row: cases[row][2],
        )

    def __len__(self) -> int:
        return len(self.row)

    def where(self, kept: Mask) -> "Cases":
        return replace(
            self,
            start=self.start[kept],
            stop=self.stop[kept],
            fault=self.fault[kept],
            row=self.row[kept],
        )

    def describe(self, number: int) -> str:
        return self.describe_row(int(self.row[number]))


Finder = Callable[[RecordResult], Cases]


@dataclass(frozen=True)
class Behind:
    """The way from a figure to the cases that it counts. They are looked up only on demand."""

    title: str
    records: tuple[RecordResult, ...]
    find: Finder


def behind_statistic(key: str, flutter: FlutterRule) -> Finder:
    """Everything that the statistic counts."""
    return lambda record: _cases(record, key, flutter)


def only(find: Finder, faulty: bool) -> Finder:
    """Keep only the errors among the cases, or only the others."""

    def narrowed(record: RecordResult) -> Cases:
        cases = find(record)
        return cases.where((cases.fault > 0) == faulty)

    return narrowed


def beats_in(reference: str, test: str) -> Finder:
    """The beats in these rows and columns of the beat matrix."""
    unlike = ~np.eye(len(MATRIX_LABELS), dtype=np.bool_)
    return lambda record: _beats(record.comparison, region(reference, test), unlike)


def runs_of(key: str, reference_length: int, test_length: int) -> Finder:
    """One cell of the run matrix that the statistic `key` comes from."""
    lengths = (reference_length, test_length)
    return lambda record: Cases.listed(
        [
            _run(pair, reference_length != test_length)
            for pair in _run_pairs(record.comparison, key)
            if (pair.reference_length, pair.test_length) == lengths
        ]
    )


def stretch(span: Span, faulty: bool, description: str) -> Finder:
    """A single case, such as one episode."""
    return lambda _: Cases.listed([(span, faulty, description)])


def st_case(measurement: StMeasurement) -> tuple[Span, float, str]:
    test = (
        Text("none", context="no measurement")
        if measurement.test_uv is None
        else with_unit(f"{measurement.test_uv:+d}", "µV")
    )
    return (
        Span(measurement.position, measurement.position),
        measurement.discrepant,
        Text(
            "Signal {signal}: reference {reference:+d} µV, test {test}",
            signal=measurement.signal,
            reference=measurement.reference_uv,
            test=test,
        ),
    )


def episodes_of(comparison: Comparison, key: str, flutter: FlutterRule) -> EpisodeComparison:
    """The comparison of episodes for a statistic's key, or for its prefix such as "af"."""
    if key.startswith("af"):
        return comparison.af[FlutterRule.NOT_AF if key.startswith("af_default") else flutter]
    return comparison.vf if key.startswith("vf") else comparison.st


def _cases(record: RecordResult, key: str, flutter: FlutterRule) -> Cases:
    comparison, statistic = record.comparison, STATISTICS[key]
    if key in BEAT_RATIOS:
        counted, among = BEAT_RATIOS[key]
        return _beats(comparison, among, counted if statistic.better is Better.LOWER else ~counted)
    if key == "rr_rms_error_ms":
        errors_ms = comparison.beats.rr_errors_ms
        return Cases.at(
            comparison.beats.rr_positions,
            _beyond(errors_ms, _NOTABLE_RR_ERROR_MS),
            lambda row: Text("RR interval off by {error:+.0f} ms", error=errors_ms[row]),
        )
    if key == "shutdown_s":
        return Cases.listed(
            [
                (span, 1, Text("Shutdown", context="evaluation"))
                for span in comparison.beats.shutdown
            ]
        )
    if key == "st_discrepant":
        return Cases.listed([st_case(each) for each in comparison.st_measurements])
    if statistic.topic is Topic.HEART_RATE:
        return _rates(record.rates[key.replace("reference_bpm", "rms_error")])
    if statistic.topic in (Topic.VE_RUNS, Topic.SVE_RUNS):
        return _runs(comparison, key)
    return _episodes(episodes_of(comparison, key, flutter), key, comparison.period.sampling_rate_hz)


def _beats(comparison: Comparison, among: Mask, wrong: Mask) -> Cases:
    beats = comparison.beats

    def describe(row: int) -> str:
        reference, test = (MATRIX_LABELS[c[row]] for c in (beats.reference_class, beats.test_class))
        return Text(
            "Reference {reference}, test {test}",
            reference=_NAMES.get(reference, reference),
            test=_NAMES.get(test, test),
        )

    cell = (beats.reference_class, beats.test_class)
    return Cases.at(beats.position, wrong[cell].astype(np.float64), describe).where(among[cell])


def _rates(pairs: RatePairs) -> Cases:
    return Cases.at(
        pairs.position,
        _beyond(pairs.errors_percent, _NOTABLE_RATE_ERROR_PERCENT),
        lambda row: Text(
            "Reference {reference:.1f}, test {test:.1f} bpm",
            reference=pairs.reference_bpm[row],
            test=pairs.test_bpm[row],
        ),
    )


def _beyond(errors: Floats, limit: float) -> Floats:
    return np.where(np.abs(errors) > limit, np.abs(errors), 0.0)


def _run_pairs(comparison: Comparison, key: str) -> tuple[RunPair, ...]:
    runs = comparison.ve_runs if key.startswith("ve_") else comparison.sve_runs
    return runs.reference_runs if key.endswith("_se") else runs.test_runs


def _runs(comparison: Comparison, key: str) -> Cases:
    least, greatest = next(lengths for name, lengths in RUN_LENGTHS.items() if name in key)
    cases = []
    for pair in _run_pairs(comparison, key):
        lengths = (pair.reference_length, pair.test_length)
        own, other = lengths if key.endswith("_se") else lengths[::-1]
        if least <= own <= greatest:
            cases.append(_run(pair, other < least))
    return Cases.listed(cases)


def _run(pair: RunPair, faulty: bool) -> tuple[Span, float, str]:
    reference, test = (
        Text("{length:d} or more", context="evaluation", length=length)
        if length == LONG_RUN
        else str(length)
        for length in (pair.reference_length, pair.test_length)
    )
    span = Span(pair.window.start, max(pair.window.start, pair.window.stop))
    return (
        span,
        faulty,
        Text("Beats in a row: reference {reference}, test {test}", reference=reference, test=test),
    )


def _episodes(episodes: EpisodeComparison, key: str, rate_hz: float) -> Cases:
    of_reference = key.endswith(("_se", "_detection_s"))

    def case(match: EpisodeMatch) -> tuple[Span, float, str]:
        length_s, overlap_s = match.length / rate_hz, match.overlap / rate_hz
        text = (
            Text(
                "Reference {length:.1f} s, overlap {overlap:.1f} s",
                length=length_s,
                overlap=overlap_s,
            )
            if of_reference
            else Text(
                "Test {length:.1f} s, overlap {overlap:.1f} s", length=length_s, overlap=overlap_s
            )
        )
        if key.endswith("_detection_s"):
            delay_s = (match.delay or 0) / rate_hz
            return (
                match.span,
                delay_s,
                Text("Found after {delay:.1f} s of {length:.1f} s", delay=delay_s, length=length_s),
            )
        return match.span, length_s - overlap_s if "_duration_" in key else not match.matched, text

    matches = episodes.reference if of_reference else episodes.test
    if key.endswith("_false_episodes"):
        matches = tuple(match for match in matches if not match.matched)
    elif key.endswith("_detection_s"):
        matches = tuple(match for match in matches if match.delay is not None)
    return Cases.listed([case(match) for match in matches])

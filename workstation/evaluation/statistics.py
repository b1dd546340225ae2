"""The statistics of IEC 60601-2-47, Tables 201.103 and 201.104, by the formulas of Annex AA."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from workstation.arrays import Floats, Integers, Mask
from workstation.evaluation.annotations import BEAT_CLASSES
from workstation.evaluation.comparators.beats import MATRIX_LABELS
from workstation.evaluation.comparators.episodes import EpisodeComparison, EpisodeMatch, FlutterRule
from workstation.evaluation.comparators.heart_rate import RatePairs
from workstation.evaluation.comparators.record import Comparison
from workstation.evaluation.comparators.runs import LONG_RUN, RunComparison

RUN_LENGTHS = {"couplet": (2, 2), "short_run": (3, 5), "long_run": (LONG_RUN, LONG_RUN)}
"""The least and the greatest length of each class of run."""
SHUTDOWN_CLASSES = {"beats": BEAT_CLASSES, "n": "NS", "v": "V", "f": "F"}


class Form(Enum):
    """How a tally's two sums make one figure."""

    PERCENT = auto()
    MEAN = auto()
    ROOT_MEAN_SQUARE = auto()
    TOTAL = auto()


@dataclass(frozen=True)
class Tally:
    """The sums behind a figure. Adding those of several records gives the gross statistic."""

    numerator: float
    denominator: float
    form: Form = Form.PERCENT

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.numerator + other.numerator, self.denominator + other.denominator, self.form
        )

    @property
    def value(self) -> float | None:
        """None where the ratio is undefined."""
        if self.form is Form.TOTAL:
            return self.numerator
        if not self.denominator:
            return None
        ratio = self.numerator / self.denominator
        if self.form is Form.ROOT_MEAN_SQUARE:
            return math.sqrt(ratio)
        return 100 * ratio if self.form is Form.PERCENT else ratio

    def as_json(self) -> dict[str, float | None]:
        return {"value": self.value, "numerator": self.numerator, "denominator": self.denominator}


Tallies = Mapping[str, Tally]
"""By the statistic's key in `results.json`, such as `qrs_se` or `vf_duration_pp`."""


def tally(comparison: Comparison, flutter: FlutterRule = FlutterRule.NOT_AF) -> dict[str, Tally]:
    """Every statistic that the two annotation files yield."""
    rate_hz, measurements = comparison.period.sampling_rate_hz, comparison.st_measurements
    return {
        **beat_tallies(comparison.beats.matrix),
        "rr_rms_error_ms": _root_mean_square(comparison.beats.rr_errors_ms),
        "shutdown_s": Tally(comparison.period.seconds_in(comparison.beats.shutdown), 1, Form.TOTAL),
        **_run_tallies("ve", comparison.ve_runs),
        **_run_tallies("sve", comparison.sve_runs),
        **_episode_tallies("vf", comparison.vf, rate_hz),
        **_episode_tallies("af", comparison.af[flutter], rate_hz),
        **_episode_tallies("af_default", comparison.af[FlutterRule.NOT_AF], rate_hz),
        **_episode_tallies("st", comparison.st, rate_hz),
        "st_discrepant": Tally(sum(m.discrepant for m in measurements), len(measurements)),
    }


def gross(records: Iterable[Tallies]) -> dict[str, Tally]:
    """Add up the tallies of several records, so that every event has the same weight."""
    sums: dict[str, Tally] = {}
    for tallies in records:
        for key, part in tallies.items():
            sums[key] = sums[key] + part if key in sums else part
    return sums


def cells(matrix: Integers, reference: str, test: str) -> int:
    """The sum of the beat matrix over these rows and columns, as in `cells(m, "NS", "v")`."""
    return int(matrix[region(reference, test)].sum())


def region(reference: str, test: str) -> Mask:
    """These rows and columns of the beat matrix."""
    rows = np.array([label in reference for label in MATRIX_LABELS])
    columns = np.array([label in test.upper() for label in MATRIX_LABELS])
    return np.asarray(rows[:, None] & columns)


def _beat_ratios() -> Iterator[tuple[str, tuple[Mask, Mask]]]:
    # Fv, Qv and Qs are in no sum: fusion and doubtful beats are neither rewarded nor penalised.
    found = region(BEAT_CLASSES, "nsvfq")
    yield "qrs_se", (found, region(BEAT_CLASSES, MATRIX_LABELS))
    yield "qrs_pp", (found, region(MATRIX_LABELS, "nsvfq"))
    for name, label, mistaken in (("veb", "V", "NSOX"), ("sveb", "S", "NVFOX")):
        true, false = region(label, label), region(mistaken, label)
        rejected = region(MATRIX_LABELS.replace(label, ""), BEAT_CLASSES.replace(label, ""))
        yield f"{name}_se", (true, region(label, MATRIX_LABELS))
        yield f"{name}_pp", (true, true | false)
        yield f"{name}_fpr", (false, rejected | false)
    for name, labels in SHUTDOWN_CLASSES.items():
        yield f"shutdown_{name}_missed", (region(labels, "x"), region(labels, MATRIX_LABELS))


BEAT_RATIOS = dict(_beat_ratios())
"""The regions of the beat matrix that make each statistic's numerator and denominator."""


def beat_tallies(matrix: Integers) -> dict[str, Tally]:
    return {
        key: Tally(int(matrix[counted].sum()), int(matrix[among].sum()))
        for key, (counted, among) in BEAT_RATIOS.items()
    }


def rate_tallies(rates: Mapping[str, RatePairs]) -> dict[str, Tally]:
    """The tallies of heart rate.

    Each error is a percentage of its own record's mean reference rate, in gross figures too.
    """
    tallies = {}
    for key, pairs in rates.items():
        tallies[key] = Tally(math.fsum(pairs.errors_percent**2), pairs.count, Form.ROOT_MEAN_SQUARE)
        if key != "hr_mxm_rms_error":
            tallies[mean_rate_key(key)] = Tally(
                math.fsum(pairs.reference_bpm), pairs.count, Form.MEAN
            )
    return tallies


def mean_rate_key(error_key: str) -> str:
    """The key of the mean reference rate that this error is a percentage of."""
    return error_key.replace("rms_error", "reference_bpm")


def _root_mean_square(errors: Floats) -> Tally:
    return Tally(math.fsum(errors**2), len(errors), Form.ROOT_MEAN_SQUARE)


def _run_tallies(prefix: str, runs: RunComparison) -> dict[str, Tally]:
    """A run is found if the other file has one at least as long as the shortest of its class."""
    tallies = {}
    for name, (least, greatest) in RUN_LENGTHS.items():
        for measure, matrix in (("se", runs.sensitivity), ("pp", runs.predictivity.T)):
            own = matrix[least : greatest + 1]
            tallies[f"{prefix}_{name}_{measure}"] = Tally(int(own[:, least:].sum()), int(own.sum()))
    return tallies


def _episode_tallies(prefix: str, episodes: EpisodeComparison, rate_hz: float) -> dict[str, Tally]:
    def durations(matches: Sequence[EpisodeMatch]) -> Tally:
        return Tally(
            sum(match.overlap for match in matches) / rate_hz,
            sum(match.length for match in matches) / rate_hz,
        )

    true, claimed = episodes.reference, episodes.test
    delays = [match.delay for match in true if match.delay is not None]
    return {
        f"{prefix}_episode_se": Tally(sum(match.matched for match in true), len(true)),
        f"{prefix}_episode_pp": Tally(sum(match.matched for match in claimed), len(claimed)),
        f"{prefix}_duration_se": durations(true),
        f"{prefix}_duration_pp": durations(claimed),
        f"{prefix}_false_episodes": Tally(sum(not m.matched for m in claimed), 1, Form.TOTAL),
        f"{prefix}_detection_s": Tally(sum(delays) / rate_hz, len(delays), Form.MEAN),
    }

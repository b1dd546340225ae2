"""The HRV patterns, as rows of the self-test."""

from collections.abc import Iterator

from workstation.evaluation.hrv_patterns import SINE_PATTERNS, noise_floor, run_sine_pattern
from workstation.evaluation.self_test.bench import Bench
from workstation.evaluation.self_test.verdicts import (
    NOT_MEASURABLE,
    Verdict,
    between,
    iec,
    inspected,
    judged,
)
from workstation.language import Text, numeral
from workstation.study.wording import with_unit

_CLAUSE = iec("201.12.1.101.2.3.3.2")


def hrv_noise_floor(bench: Bench) -> Iterator[Verdict]:
    result = noise_floor(lambda _share: bench.checkpoint())
    limit = between(result.beats_given, result.beats_given, _CLAUSE)
    yield from judged(
        Text("HRV pattern 1: triangles counted as beats"), result.beats_counted, "", 0, limit
    )
    # The noise floor must be stated, but has no limit. The evaluation report lists it.
    stated = [reading.measured is not None for reading in result.readings]
    yield from inspected(Text("HRV pattern 1: indices with a noise floor"), stated, _CLAUSE)


def hrv_sine_patterns(bench: Bench) -> Iterator[Verdict]:
    for pattern in SINE_PATTERNS:
        bench.checkpoint()
        for reading in run_sine_pattern(pattern).readings:
            unit, value = reading.index.unit, reading.measured
            limit = Text(
                "{value:g} ± {tolerance:.4g}", value=reading.predicted, tolerance=reading.tolerance
            )
            yield Verdict(
                Text(
                    "HRV pattern {number}: {index}",
                    number=pattern.number,
                    index=reading.index.title,
                ),
                (_CLAUSE,),
                with_unit(limit, unit),
                NOT_MEASURABLE if value is None else with_unit(numeral(value, ".2f"), unit),
                bool(reading.passed),
            )

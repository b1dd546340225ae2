"""HRV on a database's records, and on the standard's test patterns."""

from collections.abc import Iterator, Sequence

from workstation.evaluation.cases import Behind, beats_in
from workstation.evaluation.comparators.beats import MATRIX_LABELS
from workstation.evaluation.figures import Topic, number_text
from workstation.evaluation.hrv_patterns import (
    CLOCK_HZ,
    DIGITAL_S,
    HRV_INDICES,
    PULSE_RATE_BPM,
    PULSE_SAMPLING_RATE_HZ,
    SINE_PATTERNS,
    STRAY_POWER_PERCENT,
    TOLERANCE_MS,
    TOLERANCE_PERCENT,
    TRIAL_S,
    TRIALS,
    HrvIndex,
    PatternResult,
    Reading,
)
from workstation.evaluation.results import DatabaseResult
from workstation.evaluation.tables.by_record import legend, record_label
from workstation.evaluation.tables.table import RECORD, Cell, Heading, Row, Stress, Table
from workstation.language import Text, join_text

_INDICES_IN_A_TABLE = 6
_SAME_FUNCTION = Text(
    "Each index over the test period, by one function from the reference's labels and from the "
    "engine's. A dash: too few NN intervals."
)
_INDEX = Heading(Text("Index", context="of HRV"), text=True)
_DERIVED = Text(
    "The tables predict no NN50 or TINN. NN50 is pNN50 of the 28,800 intervals of pattern 4. TINN "
    "is worked out from the share of intervals that the sine puts into each bin. That histogram "
    "is a U with a spike at each end, and the triangle stands on the taller spike. The best one "
    "spans the ten bins of pattern 2, but only the spike of the wider patterns. Table AA.10 shows "
    "what one unnamed device read: 55, 89, 300 and 155 ms, each 15 to 20 ms more than the swing. "
    "It gives neither bins nor apex, and triangles with those bases fit these histograms worse."
)


def hrv_by_record(result: DatabaseResult) -> Iterator[Table]:
    for first in range(0, len(HRV_INDICES), _INDICES_IN_A_TABLE):
        yield _by_record(result, HRV_INDICES[first : first + _INDICES_IN_A_TABLE])


def _by_record(result: DatabaseResult, indices: Sequence[HrvIndex]) -> Table:
    rows = []
    for record in result.records:
        behind = Behind(Text("Beats behind HRV"), (record,), beats_in(MATRIX_LABELS, MATRIX_LABELS))
        figures = (
            Cell(number_text(index.of(hrv), 1 if index.unit else 0), behind)
            for index in indices
            for hrv in (record.reference_hrv, record.test_hrv)
        )
        rows.append(Row.of([record_label(record), *figures]))
    headings = (
        Heading(side, each.title_with_unit)
        for each in indices
        for side in (Text("Ref.", context="evaluation"), Text("Test", context="narrow column"))
    )
    return Table(
        Text(
            "{topic}: {first} to {last}",
            context="range of HRV indices",
            topic=Topic.HRV.value,
            first=indices[0].title,
            last=indices[-1].title,
        ),
        (RECORD, *headings),
        tuple(rows),
        join_text(" ", [_SAME_FUNCTION, legend(result)]),
    )


def pattern_tables(patterns: Sequence[PatternResult]) -> Iterator[Table]:
    first, *others = patterns
    yield _noise_floor(first)
    yield _sine_patterns(others)


def _noise_floor(result: PatternResult) -> Table:
    rows = [
        Row.of(
            [
                reading.index.title_with_unit,
                *(
                    _text(reading, v)
                    for v in (reading.predicted, *reading.trials, reading.measured)
                ),
            ]
        )
        for reading in result.readings
    ]
    trials = (Heading(Text("Trial {number}", number=number + 1)) for number in range(TRIALS))
    return Table(
        Text("Pattern 1: noise floor"),
        (_INDEX, Heading(Text("Ideal")), *trials, Heading(Text("Noise floor (worst)"))),
        tuple(rows),
        Text(
            "Steps a) to d). Triangles of 1 mV and 100 ms at {rate} a minute, in two leads, "
            "sampled at {sampling_rate} Hz in steps of 5 µV. {trials} successive segments of "
            "{minutes} minutes were each written as a WFDB record, read back and analysed with "
            "the factory settings. The engine counted {counted} beats for {given} triangles. The "
            "signal is digital: a recorder's own noise is not in it.",
            rate=PULSE_RATE_BPM,
            sampling_rate=PULSE_SAMPLING_RATE_HZ,
            trials=TRIALS,
            minutes=TRIAL_S // 60,
            counted=result.beats_counted,
            given=result.beats_given,
        ),
    )


def _sine_patterns(results: Sequence[PatternResult]) -> Table:
    rows = []
    for readings in zip(*(result.readings for result in results), strict=True):
        figures = [
            text
            for each in readings
            for text in (
                _text(each, each.predicted),
                _text(each, each.measured),
                Text("pass", context="evaluation")
                if each.passed
                else Text("FAIL", context="narrow column"),
            )
        ]
        failed = not all(each.passed for each in readings)
        title = readings[0].index.title_with_unit
        rows.append(Row.of([title, *figures], Stress.ALERT if failed else Stress.NONE))
    headings = (
        Heading(
            title,
            Text(
                "{number}: {mean:g} ± {swing:g} ms, {frequency:g} Hz",
                number=each.number,
                mean=1000 * each.mean_s,
                swing=1000 * each.swing_s,
                frequency=each.frequency_hz,
            ),
        )
        for each in SINE_PATTERNS
        for title in (Text("Predicted"), Text("Measured", context="evaluation"), "")
    )
    return Table(
        Text("Patterns 2 to 5: arithmetic"),
        (_INDEX, *headings),
        tuple(rows),
        join_text(
            " ",
            [
                Text(
                    "Steps e) to j). {hours} hours of beat times at {clock} Hz, all N, with the "
                    "exclusion of intervals off and no upper limit. Predictions are those of "
                    "Tables AA.11 and AA.14, but for pNN50 of pattern 4, where the annex derives "
                    "81.87 and its table prints 87.0. The standard sets no tolerance; here a "
                    "figure passes within {percent:g} % or {tolerance:g} ms, and a power "
                    "predicted as zero under {stray:g} % of the pattern's power.",
                    hours=DIGITAL_S // 3600,
                    clock=CLOCK_HZ,
                    percent=TOLERANCE_PERCENT,
                    tolerance=TOLERANCE_MS,
                    stray=STRAY_POWER_PERCENT,
                ),
                _DERIVED,
            ],
        ),
    )


def _text(reading: Reading, value: float | None) -> str:
    return number_text(value, 2 if reading.index.unit else 0)

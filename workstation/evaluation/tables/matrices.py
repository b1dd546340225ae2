"""The beat and run matrices of a database: IEC 60601-2-47, Tables 201.105, 201.108 and 201.109."""

from collections.abc import Callable

import numpy as np

from workstation.arrays import Integers
from workstation.evaluation.annotations import BEAT_CLASSES
from workstation.evaluation.cases import Behind, beats_in, runs_of
from workstation.evaluation.comparators.beats import MATRIX_LABELS
from workstation.evaluation.comparators.record import Comparison
from workstation.evaluation.comparators.runs import LONG_RUN
from workstation.evaluation.figures import DASH, Topic
from workstation.evaluation.results import DatabaseResult, RecordResult
from workstation.evaluation.tables.table import Cell, Heading, Row, Table
from workstation.language import Text, join_text

_LENGTHS = (*map(str, range(LONG_RUN)), f"{LONG_RUN}+")


def beat_matrix(result: DatabaseResult) -> Table:
    records = _with_beats(result)
    matrix = _sum(records, lambda comparison: comparison.beats.matrix)

    def cell(reference: str, test: str, count: int) -> Cell:
        if reference not in BEAT_CLASSES and test not in BEAT_CLASSES:
            return Cell(DASH)
        name = reference + test.lower()
        return Cell(
            str(count),
            Behind(
                Text("Beats {name}", context="cell of the beat matrix", name=name),
                records,
                beats_in(reference, test),
            ),
        )

    rows = (
        Row.of([reference, *map(cell, [reference] * len(counts), MATRIX_LABELS, counts)])
        for reference, counts in zip(MATRIX_LABELS, matrix.tolist(), strict=True)
    )
    headings = (Heading(label, Text("Test label")) for label in MATRIX_LABELS.lower())
    return Table(
        Text("Beat matrix"),
        (Heading(Text("Reference label"), text=True), *headings),
        tuple(rows),
        join_text(
            " ",
            [
                Text(
                    "The sum over the aggregates' {n:,} record; each record's own matrices are in "
                    "results.json.",
                    "The sum over the aggregates' {n:,} records; each record's own matrices are "
                    "in results.json.",
                    n=len(records),
                ),
                Text("O is no beat, and X no beat where that file calls the signal unreadable."),
            ],
        ),
    )


def run_matrices(result: DatabaseResult, topic: Topic) -> Table:
    """The sensitivity matrix and the predictivity matrix, side by side."""
    records, name = _with_beats(result), topic.name.lower()
    halves = {
        "se": Text("Sensitivity: test length"),
        "pp": Text("Positive predictivity: test length"),
    }
    matrices = {
        "se": _sum(records, lambda comparison: getattr(comparison, name).sensitivity),
        "pp": _sum(records, lambda comparison: getattr(comparison, name).predictivity),
    }

    def cell(measure: str, reference: int, test: int) -> Cell:
        if not (reference if measure == "se" else test):
            return Cell(DASH)
        title = Text(
            "Runs of {reference} in the reference and {test} in the test",
            reference=_LENGTHS[reference],
            test=_LENGTHS[test],
        )
        find = runs_of(f"{name}_{measure}", reference, test)
        return Cell(str(matrices[measure][reference, test]), Behind(title, records, find))

    lengths = range(len(_LENGTHS))
    rows = (
        Row.of([_LENGTHS[row], *(cell(half, row, column) for half in halves for column in lengths)])
        for row in lengths
    )
    headings = (Heading(length, title) for title in halves.values() for length in _LENGTHS)
    summed = Text(
        "The sum over the aggregates' {n:,} record.",
        "The sum over the aggregates' {n:,} records.",
        n=len(records),
    )
    long_run = Text(
        "An episode of {name} counts as a long run.", name="VF" if topic is Topic.VE_RUNS else "AF"
    )
    return Table(
        Text("VE run matrices") if topic is Topic.VE_RUNS else Text("SVE run matrices"),
        (Heading(Text("Reference length"), text=True), *headings),
        tuple(rows),
        join_text(" ", [summed, long_run]),
    )


def _with_beats(result: DatabaseResult) -> tuple[RecordResult, ...]:
    return tuple(record for record in result.counted.records if Topic.QRS in record.topics)


def _sum(records: tuple[RecordResult, ...], matrix: Callable[[Comparison], Integers]) -> Integers:
    """Add up one matrix of each record. The beat matrix and the run matrices are all 7 by 7."""
    empty = np.zeros((len(MATRIX_LABELS), len(MATRIX_LABELS)), dtype=np.int64)
    return sum((matrix(record.comparison) for record in records), empty)

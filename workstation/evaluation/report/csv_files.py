"""The content of `results.json` as flat tables. An undefined figure is an empty field."""

# stays English: programs read these headings

import csv
from collections.abc import Iterator
from pathlib import Path

from workstation.evaluation.comparators.beats import MATRIX_LABELS
from workstation.evaluation.report.json_files import Json
from workstation.spreadsheets import inert

_Rows = Iterator[list[object]]
_RECORD = "database record"


def write_csv_files(folder: Path, results: Json) -> None:
    """Write every table, even an empty one, so that no file of an earlier run is left."""
    files = {
        "records": (f"{_RECORD} paced trained_on statistic value numerator denominator", _records),
        "aggregates": (
            "database complete subset statistic gross gross_low gross_high numerator denominator "
            "average average_low average_high records worst worst_record",
            _aggregates,
        ),
        "findings": (
            f"{_RECORD} finding outcome reference_episodes test_episodes missed_episodes "
            "false_episodes",
            _findings,
        ),
        "finding_totals": (
            "database subset finding records found missed false false_episodes false_per_24_h "
            "false_episodes_per_24_h",
            _finding_totals,
        ),
        "matrices": (f"{_RECORD} matrix reference test count", _matrices),
        "episodes": (
            f"{_RECORD} kind file start_s stop_s scored matched overlap_s delay_s "
            "other_n other_s other_v other_f other_q other_unreadable_s",
            _episodes,
        ),
        "st_measurements": (f"{_RECORD} time_s signal reference_uv test_uv discrepant", _st),
        "hrv": (f"{_RECORD} index reference test", _hrv),
        "hrv_patterns": ("pattern index measured predicted tolerance passed", _patterns),
        "inputs": (f"{_RECORD} file sha256 failure", _inputs),
    }
    for name, (header, rows) in files.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file).writerows(
                [header.split(), *(map(inert, row) for row in rows(results))]
            )


def _each_record(results: Json) -> Iterator[tuple[list[object], Json]]:
    for database in results["databases"]:
        for record in database["records"]:
            yield [database["name"], record["name"]], record


def _records(results: Json) -> _Rows:
    for names, record in _each_record(results):
        for key, tally in record["statistics"].items():
            yield [*names, record["paced"], bool(record["trained_on_by"]), key, *tally.values()]


def _aggregates(results: Json) -> _Rows:
    for database in results["databases"]:
        for subset, content in database["aggregates"].items():
            for key, each in content["statistics"].items():
                yield [
                    *(database["name"], database["complete"], subset, key),
                    each["gross"],
                    *(each["gross_limits"] or (None, None)),
                    *(each["numerator"], each["denominator"], each["average"]),
                    *(each["average_limits"] or (None, None)),
                    *(each["records"], each["worst"], each["worst_record"]),
                ]


def _findings(results: Json) -> _Rows:
    for names, record in _each_record(results):
        yield from ([*names, key, *each.values()] for key, each in record["findings"].items())


def _finding_totals(results: Json) -> _Rows:
    for database in results["databases"]:
        for subset, content in database["findings"].items():
            for key, totals in content["totals"].items():
                yield [database["name"], subset, key, *totals.values()]


def _matrices(results: Json) -> _Rows:
    """Cells that are zero are left out."""
    for names, record in _each_record(results):
        comparison = record["comparison"]
        for reference, row in zip(MATRIX_LABELS, comparison["beats"], strict=True):
            cells = zip(MATRIX_LABELS.lower(), row, strict=True)
            yield from ([*names, "beats", reference, *cell] for cell in cells if cell[1])
        for kind in ("ve_runs", "sve_runs"):
            for measure, matrix in comparison[kind].items():
                for length, row in enumerate(matrix):
                    name = f"{kind}_{measure}"
                    yield from ([*names, name, length, *cell] for cell in enumerate(row) if cell[1])


def _episodes(results: Json) -> _Rows:
    for names, record in _each_record(results):
        for kind, files in record["episodes"].items():
            for file, episodes in files.items():
                for episode in episodes:
                    *figures, beats, unreadable_s = episode.values()
                    yield [*names, kind, file, *figures, *beats.values(), unreadable_s]


def _st(results: Json) -> _Rows:
    for names, record in _each_record(results):
        yield from ([*names, *each.values()] for each in record.get("st_measurements", ()))


def _hrv(results: Json) -> _Rows:
    for names, record in _each_record(results):
        yield from ([*names, key, *each.values()] for key, each in record.get("hrv", {}).items())


def _patterns(results: Json) -> _Rows:
    for pattern in results["hrv_patterns"]:
        for key, reading in pattern["indices"].items():
            *figures, _trials = reading.values()
            yield [pattern["pattern"], key, *figures]


def _inputs(results: Json) -> _Rows:
    for names, record in _each_record(results):
        yield from ([*names, *file, None] for file in record["sha256"].items())
    for database in results["databases"]:
        for failure in database["failures"]:
            yield [database["name"], failure["record"], None, None, failure["reason"]]

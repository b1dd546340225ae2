"""Compares one annotation file, from any analyser, with a record's reference."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from workstation.errors import HolterError
from workstation.evaluation.annotations import read_annotations
from workstation.evaluation.comparators.beats import MATRIX_LABELS
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.comparators.heart_rate import compare_rates
from workstation.evaluation.comparators.period import Period
from workstation.evaluation.comparators.record import Comparison, compare
from workstation.evaluation.figures import STATISTICS
from workstation.evaluation.reference import EARLY_END, ends_early, overhangs
from workstation.evaluation.rhythm_measures import rates_in
from workstation.evaluation.statistics import Tallies, rate_tallies, tally
from workstation.evaluation.tables.table import Heading, Row, Table
from workstation.language import Text
from workstation.recording.wfdb import DEFAULT_FRAME_RATE_HZ
from workstation.recording.wfdb.header import read_header


@dataclass(frozen=True)
class Pair:
    comparison: Comparison
    flutter: FlutterRule
    tallies: Tallies
    warnings: tuple[str, ...]

    @property
    def _keys(self) -> list[str]:
        """The statistics that have a value: an annotation file has only one kind of heart rate."""
        return [key for key in STATISTICS if key in self.tallies]

    def as_json(self) -> dict[str, object]:
        statistics = {key: self.tallies[key].as_json() for key in self._keys}
        extra = {"flutter_rule": self.flutter.value, "statistics": statistics}
        return self.comparison.as_json() | extra

    # stays English: only `holter compare` prints these, on stdout
    def tables(self) -> Iterator[Table]:
        counts = zip(MATRIX_LABELS, self.comparison.beats.matrix.tolist(), strict=True)
        yield Table(
            "Beat matrix",
            (Heading("Reference \\ test", text=True), *map(Heading, MATRIX_LABELS.lower())),
            tuple(Row.of([label, *map(str, row)]) for label, row in counts),
        )
        repeated = self.flutter is FlutterRule.NOT_AF
        yield Table(
            "Statistics",
            (Heading("Statistic", text=True), Heading("Value"), Heading("Out of")),
            tuple(
                Row.of([each.title_with_unit, each.text(part.value), each.basis_text(part)])
                for each, part in ((STATISTICS[key], self.tallies[key]) for key in self._keys)
                if not (repeated and each.key.startswith("af_default"))
            ),
        )


def compare_files(record: Path, test_file: Path, reference: str, flutter: FlutterRule) -> Pair:
    """Compare a test file with the reference, given as an annotator's extension or as a file.

    Only the record's header is read.
    """
    path = record if record.suffix == ".hea" else Path(f"{record}.hea")
    if not path.is_file():
        raise HolterError(
            Text("Cannot find the WFDB record {path}; check its name and folder.", path=record)
        )
    header = read_header(path)
    rate_hz = header.frame_rate_hz or DEFAULT_FRAME_RATE_HZ
    beside = Path(f"{path.with_suffix('')}.{reference.removeprefix('.')}")
    named_in_full = not beside.exists() and Path(reference).suffix
    true, claimed = (
        read_annotations(file, rate_hz, duration_s=(header.frames or 0) / rate_hz)
        for file in (Path(reference) if named_in_full else beside, test_file)
    )
    # As in bxb, a record of unknown length ends with its reference file.
    period = Period.of(rate_hz, header.frames or (true.rows[-1].position if true.rows else 0))
    if not period.duration_s:
        raise HolterError(
            Text(
                "{path} ends within the five minutes of learning, so nothing in it can be "
                "compared; use a longer record.",
                path=record,
            )
        )
    comparison = compare(true, claimed, period)
    rates = compare_rates(rates_in(true, period), rates_in(claimed, period), period)
    warnings: list[str] = [EARLY_END] * ends_early(true, period)
    warnings += [
        warning
        for file, warning in zip((true, claimed), _overhang_warnings(record), strict=True)
        if header.frames and overhangs(file, period)
    ]
    tallies = tally(comparison, flutter) | rate_tallies(rates)
    return Pair(comparison, flutter, tallies, tuple(warnings))


def _overhang_warnings(record: Path) -> tuple[str, str]:
    return (
        Text(
            "The reference file labels beats after the end of {path}; check that it is this "
            "record's.",
            path=record,
        ),
        Text(
            "The test file labels beats after the end of {path}; check that it is this record's.",
            path=record,
        ),
    )

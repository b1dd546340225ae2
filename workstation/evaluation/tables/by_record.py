"""The line-format reports of Annex AA: one row for each record, then the aggregates."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from workstation.evaluation.cases import Behind, Finder, beats_in, behind_statistic, only
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.figures import DASH, OTHER_RATES, STATISTICS, Topic, minutes_text
from workstation.evaluation.results import DatabaseResult, RecordResult, Subset
from workstation.evaluation.statistics import RUN_LENGTHS, Tally, cells, mean_rate_key
from workstation.evaluation.tables.table import RECORD, Cell, Heading, Row, Stress, Table
from workstation.language import Text, derived_text, join_text

_FLUTTER_NOTES = {
    FlutterRule.AF: Text("By this standard AF is fibrillation or flutter, in both files."),
    FlutterRule.LEFT_OUT: Text(
        "By this standard the time of reference flutter is left out of the comparison."
    ),
}
_EPICMP_NOTE = Text(
    "By epicmp's default rule, given for episodes (E) and duration (D), flutter is not AF, so AF "
    "marked during reference flutter is false."
)
_TWO_WAY = Text("TPs and FN count the reference's events, TPp and FP those of the test.")
_IN_PER_CENT = Text("Se and +P are in per cent.")


@dataclass(frozen=True)
class _Column:
    heading: Heading
    key: str
    """The statistic that it shows, or that it is a count of."""
    find: Finder
    count: Callable[[RecordResult], float] | None = None
    count_text: Callable[[float], str] = lambda count: f"{count:.0f}"

    def cell(self, records: tuple[RecordResult, ...], text: str) -> Cell:
        title = derived_text(str.format, "{} {}", self.heading.group, self.heading.title)
        return Cell(text, Behind(title, records, self.find) if records else None)

    def summed(self, records: Sequence[RecordResult]) -> Cell:
        judged = tuple(record for record in records if self.key in record.tallies)
        if not judged:
            return Cell(DASH)
        if self.count:
            return self.cell(judged, self.count_text(sum(map(self.count, judged))))
        first, *others = (record.tallies[self.key] for record in judged)
        return self.cell(judged, STATISTICS[self.key].text(sum(others, first).value))


class _Columns:
    """The columns under one upper heading."""

    def __init__(self, group: str, flutter: FlutterRule) -> None:
        self._group, self._flutter = group, flutter

    def value(self, title: str, key: str) -> _Column:
        return _Column(Heading(title, self._group), key, behind_statistic(key, self._flutter))

    def found(self, title: str, key: str) -> _Column:
        return self._count(title, key, False, lambda tally: tally.numerator)

    def lost(self, title: str, key: str) -> _Column:
        return self._count(title, key, True, lambda tally: tally.denominator - tally.numerator)

    def time(self, title: str, key: str) -> _Column:
        return _Column(
            Heading(title, self._group),
            key,
            behind_statistic(key, self._flutter),
            lambda record: record.tallies[key].denominator,
            minutes_text,
        )

    def beats(self, title: str, reference: str, test: str) -> _Column:
        return _Column(
            Heading(title, self._group),
            "qrs_se",
            beats_in(reference, test),
            lambda record: cells(record.comparison.beats.matrix, reference, test),
        )

    def detection(self, name: str) -> list[_Column]:
        se, pp = f"{name}_se", f"{name}_pp"
        counts = [self.found("TP", se), self.lost("FN", se), self.lost("FP", pp)]
        return [*counts, self.value("Se", se), self.value("+P", pp)]

    def two_way(self, name: str) -> list[_Column]:
        """The columns of runs or episodes, whose true positives are counted in each file."""
        se, pp = f"{name}_se", f"{name}_pp"
        counts = [
            self.found("TPs", se),
            self.lost("FN", se),
            self.found("TPp", pp),
            self.lost("FP", pp),
        ]
        return [*counts, self.value("Se", se), self.value("+P", pp)]

    def _count(self, title: str, key: str, faulty: bool, part: Callable[[Tally], float]) -> _Column:
        find = only(behind_statistic(key, self._flutter), faulty)
        return _Column(Heading(title, self._group), key, find, lambda r: part(r.tallies[key]))


def record_label(record: RecordResult) -> str:
    marks = ", ".join("T" * bool(record.known_to) + "P" * record.paced)
    return f"{record.name} ({marks})" if marks else record.name


def legend(result: DatabaseResult) -> str:
    """What the marks in `record_label` mean, as far as this database has any."""
    sentences = []
    if any(record.known_to for record in result.records):
        sentences.append(
            Text("T: a shipped model was trained on this patient; unseen leaves it out.")
        )
    if any(record.paced for record in result.records):
        sentences.append(Text("P: paced, and in no aggregate."))
    return join_text(" ", sentences)


def record_table(result: DatabaseResult, topic: Topic, flutter: FlutterRule) -> Table:
    """The table of one topic, with a row for each record. HRV has tables of its own."""
    columns, note = _form(topic, flutter)
    rows = [
        Row.of([record_label(record), *(column.summed([record]) for column in columns)])
        for record in result.records
    ]
    for subset in result.subsets:
        rows += _aggregate_rows(subset, columns, subset is result.unseen)
    headings = (RECORD, *(column.heading for column in columns))
    return Table(topic.value, headings, tuple(rows), join_text(" ", [note, legend(result)]))


def _aggregate_rows(subset: Subset, columns: Sequence[_Column], unseen: bool) -> Iterator[Row]:
    gross = Text("Gross, unseen") if unseen else Text("Gross", context="row of totals")
    average = Text("Average, unseen") if unseen else Text("Average", context="row of totals")
    yield Row.of([gross, *(c.summed(subset.records) for c in columns)], Stress.TOTAL)
    averages: list[Cell | str] = [average]
    for column in columns:
        aggregate = subset.aggregates.get(column.key)
        text = STATISTICS[column.key].text(aggregate.average if aggregate else None)
        averages.append("" if column.count else column.cell(subset.records, text))
    yield Row.of(averages, Stress.TOTAL)


def _form(topic: Topic, flutter: FlutterRule) -> tuple[list[_Column], str]:
    def under(group: str) -> _Columns:
        return _Columns(group, flutter)

    name = topic.name.lower().removesuffix("_runs")
    match topic:
        case Topic.QRS:
            error = under(Text("RR interval")).value(Text("RMS error, ms"), "rr_rms_error_ms")
            return [*under("QRS").detection("qrs"), error], _IN_PER_CENT
        case Topic.VEB | Topic.SVEB:
            return _ectopic_form(name, under)
        case Topic.VE_RUNS | Topic.SVE_RUNS:
            titles = (
                Text("Couplets", context="evaluation"),
                Text("Short runs (3 to 5)"),
                Text("Long runs (6 or more)"),
            )
            columns = [
                column
                for title, length in zip(titles, RUN_LENGTHS, strict=True)
                for column in under(title).two_way(f"{name}_{length}")
            ]
            return columns, join_text(" ", [_TWO_WAY, _IN_PER_CENT])
        case Topic.SHUTDOWN:
            return _shutdown_form(under)
        case Topic.HEART_RATE:
            return _heart_rate_form(under)
        case _:
            return _episode_form(topic, flutter, under)


def _ectopic_form(name: str, under: Callable[[str], _Columns]) -> tuple[list[_Column], str]:
    own = under(name.upper())
    label = "V" if name == "veb" else "S"
    missed, false = (
        under(Text("Reference {label} taken for", label=label)),
        under(Text("Test {label} given to", label=label.lower())),
    )
    others = "NSVFQ".replace(label, "")
    columns = [*own.detection(name), own.value("FPR", f"{name}_fpr")]
    columns += [missed.beats(other.lower(), label, other) for other in others]
    columns.append(missed.beats("o+x", label, "ox"))
    columns += [false.beats(other, other, label) for other in others]
    columns.append(false.beats("O+X", "OX", label))
    neutral = Text("Fv and Qv") if name == "veb" else "Qs"
    return (
        columns,
        Text(
            "Se, +P and the false positive rate FPR are in per cent; as the standards ask, they "
            "leave out the beat matrix's {cells}.",
            cells=neutral,
        ),
    )


def _shutdown_form(under: Callable[[str], _Columns]) -> tuple[list[_Column], str]:
    counts, shares = (
        under(Text("Beats missed in shutdown", context="counts")),
        under(Text("Missed in shutdown, %")),
    )
    return [
        counts.beats("Nx + Sx", "NS", "x"),
        *(counts.beats(f"{label}x", label, "x") for label in "VFQ"),
        shares.value(Text("All beats", context="evaluation"), "shutdown_beats_missed"),
        shares.value(Text("N and S"), "shutdown_n_missed"),
        shares.value("V", "shutdown_v_missed"),
        shares.value("F", "shutdown_f_missed"),
        under(Text("Shutdown", context="evaluation")).value(Text("Time, min:s"), "shutdown_s"),
    ], Text("Shutdown is the time of the test period that the engine marks unreadable.")


def _heart_rate_form(under: Callable[[str], _Columns]) -> tuple[list[_Column], str]:
    def both(key: str, name: str) -> list[_Column]:
        return [
            under(name).value(Text("Error", context="narrow column"), key),
            under(name).value(Text("Mean", context="narrow column of rates"), mean_rate_key(key)),
        ]

    columns = [
        *both("hr_rms_error", Text("At a beat")),
        under(Text("At a beat")).value("mxm", "hr_mxm_rms_error"),
    ]
    columns += [column for kind in OTHER_RATES.items() for column in both(*kind)]
    return columns, (
        Text(
            "Mean is the mean reference rate of that kind in bpm, and Error the RMS error in per "
            "cent of it. mxm is the error as that program pairs the measurements. A dash: there "
            "is nothing to compare."
        )
    )


def _episode_form(
    topic: Topic, flutter: FlutterRule, under: Callable[[str], _Columns]
) -> tuple[list[_Column], str]:
    name, duration = topic.name.lower(), under(Text("Duration", context="evaluation"))
    columns = [
        *under(Text("Episodes", context="evaluation")).two_way(f"{name}_episode"),
        duration.value("Se", f"{name}_duration_se"),
        duration.value("+P", f"{name}_duration_pp"),
        duration.time(Text("Reference", context="evaluation"), f"{name}_duration_se"),
        duration.time(Text("Test", context="evaluation"), f"{name}_duration_pp"),
        under(Text("Detection", context="evaluation")).value(
            Text("Delay, s"), f"{name}_detection_s"
        ),
    ]
    notes = [_TWO_WAY, Text("Se and +P are in per cent, durations in min:s.")]
    if topic is Topic.AF:
        columns += [
            under(Text("By epicmp")).value(
                f"{kind[0].upper()} {title}", f"af_default_{kind}_{measure}"
            )
            for kind in ("episode", "duration")
            for title, measure in (("Se", "se"), ("+P", "pp"))
        ]
        notes += [_FLUTTER_NOTES[flutter], _EPICMP_NOTE]
    elif topic is Topic.ST:
        columns.append(
            under(Text("Measurements", context="evaluation")).value(
                Text("Off by over 100 µV, %"), "st_discrepant"
            )
        )
    return columns, join_text(" ", notes)

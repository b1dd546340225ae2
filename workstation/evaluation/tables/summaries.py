"""Tables that sum up a database, or all of them."""

from collections.abc import Iterator

from workstation.evaluation.aggregates import BOOTSTRAP_DRAWS, CONFIDENCE_PERCENT, Limits
from workstation.evaluation.cases import Behind, behind_statistic
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.databases import STANDARD_DATABASES, StandardDatabase
from workstation.evaluation.figures import DASH, STATISTICS, Statistic, part_of
from workstation.evaluation.results import DatabaseResult, Evaluation, RecordResult, Subset
from workstation.evaluation.standards import Need, RequiredTable, Requirement
from workstation.evaluation.tables.table import Cell, Heading, Row, Stress, Table
from workstation.language import Text, join_text

_NOT_RUN = Text("not run", context="of a database")
_GROSS, _AVERAGE = Text("Gross", context="statistic"), Text("Average", context="statistic")
_VALUE, _RECORDS = Text("Value"), Text("Records", context="count of records")
_HEADLINES = {
    "qrs": "QRS",
    "veb": "VEB",
    "sveb": "SVEB",
    "vf_duration": Text("VF duration", context="evaluation"),
    "af_duration": Text("AF duration", context="evaluation"),
}


def database_status(evaluation: Evaluation) -> Table:
    rows = [
        Row.of(
            [
                result.name,
                result.database.standard.title
                if result.database.standard
                else Text("Other records"),
                Text("complete", context="of a database")
                if result.complete
                else Text("INCOMPLETE", context="of a database"),
                part_of(len(result.records), len(result.database.records)),
                str(len(result.records) - len(result.counted.records)),
                str(len(result.counted.records)),
                str(len(result.unseen.records)),
            ],
            Stress.NONE if result.complete else Stress.ALERT,
        )
        for result in evaluation.databases
    ]
    rows += [
        Row.of(
            [each.name, each.title, _NOT_RUN, part_of(0, len(each.records)), *[DASH] * 3],
            Stress.ALERT,
        )
        for each in evaluation.not_run
    ]
    words = (
        Heading(title, text=True)
        for title in (
            Text("Database"),
            Text("Title", context="of a database"),
            Text("Status", context="evaluation"),
        )
    )
    counts = (
        Heading(title, _RECORDS)
        for title in (
            Text("Run", context="count of records"),
            Text("Paced", context="count of records"),
            Text("Counted", context="count of records"),
            Text("Unseen"),
        )
    )
    return Table(
        Text("Databases"),
        (*words, *counts),
        tuple(rows),
        Text(
            "Paced records are listed but not counted in aggregates. Unseen records are those "
            "counted whose patient no shipped model was trained on."
        ),
    )


def headline(evaluation: Evaluation) -> Table:
    keys = [f"{name}_{measure}" for name in _HEADLINES for measure in ("se", "pp")]
    rows = []
    for result in evaluation.databases:
        for subset in result.subsets:
            figures = (
                _gross(subset, key, evaluation.standard.flutter) if key in result.statistics else ""
                for key in keys
            )
            rows.append(Row.of([_subset_name(result, subset), str(len(subset.records)), *figures]))
    headings = (Heading(title, group) for group in _HEADLINES.values() for title in ("Se", "+P"))
    return Table(
        Text("Main results"),
        (Heading(Text("Database"), text=True), Heading(_RECORDS), *headings),
        tuple(rows),
        # GOST R calls +P "specificity". The Russian of this note warns that it is not that.
        Text(
            "Gross sensitivity (Se) and positive predictivity (+P) in per cent. A dash is an "
            "undefined ratio; a blank, a statistic that the database's labels cannot judge. Only "
            "the figures on unseen patients say how the engine will do on new ones."
        ),
    )


def _subset_name(result: DatabaseResult, subset: Subset) -> str:
    if subset is result.unseen:
        return Text("{database}, unseen patients", database=_name(result))
    trained = sum(bool(record.known_to) for record in subset.records)
    return (
        Text("{database}, including {count} trained on", database=_name(result), count=trained)
        if trained
        else _name(result)
    )


def _name(result: DatabaseResult) -> str:
    return _with_status(result.name, result)


def _with_status(name: str, result: DatabaseResult) -> str:
    return name if result.complete else Text("{database} (incomplete)", database=name)


def required_tables(evaluation: Evaluation) -> Iterator[Table]:
    """The tables that the chosen standard prescribes, filled in."""
    for table in evaluation.standard.tables:
        yield _required(evaluation, table)


def _required(evaluation: Evaluation, table: RequiredTable) -> Table:
    headings, columns = [Heading(Text("Statistic", context="in a standard's table"), text=True)], []
    titles = ["", Text("Gross", context="narrow column")]
    if any(row.average for row in table.rows):
        titles.append(Text("Average", context="narrow column"))
    for database in STANDARD_DATABASES:
        if all(row.need(database) is Need.NONE for row in table.rows):
            continue
        supplied = [each for each in evaluation.databases if each.database.standard is database]
        if not supplied:
            headings.append(Heading("", database.heading))
            columns.append([[_not_run(row, database)] for row in table.rows])
        for result in supplied:
            group = _with_status(database.heading if len(supplied) == 1 else result.name, result)
            headings += [Heading(title, group) for title in titles]
            answers = (_answer(row, database, result, evaluation) for row in table.rows)
            columns.append([answer[: len(titles)] for answer in answers])
    rows = (
        Row.of([STATISTICS[row.key].title_with_unit, *(cell for part in parts for cell in part)])
        for row, *parts in zip(table.rows, *columns, strict=True)
    )
    note = Text("R: required. O: optional. All counted records, seen or unseen.")
    return Table(table.title, tuple(headings), tuple(rows), join_text(" ", [note, table.note]))


def _not_run(row: Requirement, database: StandardDatabase) -> Cell:
    need = row.need(database)
    return Cell("" if need is Need.NONE else Text("{name}, not run", name=need.value))


def _answer(
    row: Requirement, database: StandardDatabase, result: DatabaseResult, evaluation: Evaluation
) -> list[Cell]:
    need, subset = row.need(database), result.counted
    if need is Need.NONE:
        return [Cell("")] * 3
    gross = _gross(subset, row.key, evaluation.standard.flutter)
    aggregate = subset.aggregates.get(row.key)
    average = Cell(STATISTICS[row.key].text(aggregate.average if aggregate else None), gross.behind)
    return [
        Cell(need.value),
        gross if row.gross else Cell(""),
        average if row.average else Cell(""),
    ]


def _gross(subset: Subset, key: str, flutter: FlutterRule) -> Cell:
    if key not in subset.aggregates:
        return Cell(DASH)
    text = STATISTICS[key].text(subset.aggregates[key].gross.value)
    return Cell(text, _behind(subset.records, key, flutter))


def _behind(records: tuple[RecordResult, ...], key: str, flutter: FlutterRule) -> Behind:
    judged = tuple(record for record in records if key in record.tallies)
    return Behind(STATISTICS[key].title, judged, behind_statistic(key, flutter))


def aggregate_table(result: DatabaseResult, subset: Subset, flutter: FlutterRule) -> Table:
    rows = []
    for key, aggregate in subset.aggregates.items():
        statistic, behind = STATISTICS[key], _behind(subset.records, key, flutter)
        texts = (
            statistic.text(aggregate.gross.value),
            _limits(statistic, aggregate.gross_limits),
            statistic.basis_text(aggregate.gross),
            statistic.text(aggregate.average),
            _limits(statistic, aggregate.average_limits),
            str(aggregate.records),
        )
        worst = tuple(record for record in subset.records if record.name == aggregate.worst_record)
        behind_worst = _behind(worst or subset.records, key, flutter)
        cells = [Cell(text, behind) for text in texts]
        cells += [Cell(statistic.text(aggregate.worst), behind_worst)]
        cells += [Cell(aggregate.worst_record or "", behind_worst)]
        rows.append(Row.of([statistic.title_with_unit, *cells]))
    limits = Text("{percent} % limits", percent=CONFIDENCE_PERCENT)
    headings = (
        *(Heading(title, _GROSS) for title in (_VALUE, limits, Text("Out of"))),
        *(Heading(title, _AVERAGE) for title in (_VALUE, limits, _RECORDS)),
        *(
            Heading(title, Text("Worst record"))
            for title in (_VALUE, Text("Name", context="of a record"))
        ),
    )
    count = Text("{n:,} record.", "{n:,} records.", n=len(subset.records))
    method = Text(
        "The limits come from {draws} bootstrap draws of records. An average is over the records "
        "in which the statistic is defined. No worst record is named where all are equal.",
        draws=BOOTSTRAP_DRAWS,
    )
    return Table(
        Text("Aggregates over unseen patients")
        if subset is result.unseen
        else Text("Aggregates over all counted records"),
        (Heading(Text("Statistic"), text=True), *headings),
        tuple(rows),
        join_text(" ", [count, method]),
        Text("There is no such record."),
    )


def _limits(statistic: Statistic, limits: Limits | None) -> str:
    if not limits:
        return DASH
    low, high = map(statistic.text, limits)
    return Text("{low} to {high}", context="confidence limits", low=low, high=high)

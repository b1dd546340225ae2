"""The report's sections, and the order of the tables in each."""

from collections.abc import Iterator
from dataclasses import dataclass

from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.figures import Topic
from workstation.evaluation.results import DatabaseResult, Evaluation
from workstation.evaluation.tables import agreement, hrv, lists, matrices, summaries
from workstation.evaluation.tables.by_record import record_table
from workstation.evaluation.tables.table import Table
from workstation.language import Text


@dataclass(frozen=True)
class Section:
    title: str
    tables: tuple[Table, ...]
    result: DatabaseResult | None = None


def sections(evaluation: Evaluation) -> tuple[Section, ...]:
    flutter = evaluation.standard.flutter
    return (
        Section(
            Text("Summary"), (summaries.database_status(evaluation), summaries.headline(evaluation))
        ),
        Section(
            Text("Required statistics"),
            (*summaries.required_tables(evaluation), lists.difference_list(evaluation)),
        ),
        *(
            Section(result.name, tuple(_database_tables(result, flutter)), result)
            for result in evaluation.databases
        ),
        Section(Text("HRV test patterns"), tuple(hrv.pattern_tables(evaluation.hrv_patterns))),
    )


def _database_tables(result: DatabaseResult, flutter: FlutterRule) -> Iterator[Table]:
    if (remarks := lists.remark_list(result)).rows:
        yield remarks
    if not result.records:
        return
    for subset in result.subsets:
        yield summaries.aggregate_table(result, subset, flutter)
    everyone, unseen = result.agreements.values()
    yield agreement.totals_table(everyone, result=result)
    if 0 < len(unseen.records) < len(everyone.records):
        yield agreement.totals_table(unseen, Text("Key findings, patients not trained on"), result)
    yield agreement.findings_by_record(result)
    if Topic.QRS in result.topics:
        yield matrices.beat_matrix(result)
    for topic in (Topic.VE_RUNS, Topic.SVE_RUNS):
        if topic in result.topics:
            yield matrices.run_matrices(result, topic)
    for topic in Topic:
        if topic in result.topics:
            yield from _topic_tables(result, topic, flutter)


def _topic_tables(result: DatabaseResult, topic: Topic, flutter: FlutterRule) -> Iterator[Table]:
    if topic is Topic.HRV:
        yield from hrv.hrv_by_record(result)
        return
    yield record_table(result, topic, flutter)
    if topic in (Topic.VF, Topic.AF):
        yield lists.reference_episode_list(result, topic, flutter)
        yield lists.false_episode_list(result, topic, flutter)
    elif topic is Topic.ST:
        yield lists.st_measurement_list(result)

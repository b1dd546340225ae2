"""What one run of test mode found."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from workstation.analysis import Analysis
from workstation.evaluation.aggregates import Aggregate, aggregate
from workstation.evaluation.agreement import Agreement, RecordAgreement
from workstation.evaluation.comparators.heart_rate import RatePairs
from workstation.evaluation.comparators.record import Comparison
from workstation.evaluation.databases import StandardDatabase
from workstation.evaluation.differences import Difference
from workstation.evaluation.environment import Environment
from workstation.evaluation.figures import BEAT_TOPICS, STATISTICS, Topic
from workstation.evaluation.folders import Database
from workstation.evaluation.hrv_patterns import PatternResult
from workstation.evaluation.key_findings import Episodes, KeyFinding, judged_by
from workstation.evaluation.standards import Standard
from workstation.evaluation.statistics import Tallies
from workstation.evaluation.training import Model
from workstation.recording import Recording
from workstation.study import Study
from workstation.study.findings.hrv import Hrv


@dataclass(frozen=True, eq=False)
class RecordResult:
    name: str
    recording: Recording
    analysis: Analysis
    sha256: Mapping[str, str]
    """The checksum of each input file, by its name."""
    paced: bool
    known_to: tuple[str, ...]
    """The shipped models that were trained on this patient."""
    topics: frozenset[Topic]
    """The topics that its own reference has labels for."""
    st_misnumbered: bool
    comparison: Comparison
    rates: Mapping[str, RatePairs]
    """By the key of each statistic of the heart rate's error."""
    reference_hrv: Hrv
    test_hrv: Hrv
    reference_findings: Episodes
    test_findings: Episodes
    labelled_s: float
    """The time that those findings cover."""
    tallies: Tallies
    differences: frozenset[Difference]
    notes: tuple[str, ...]

    def study(self) -> Study:
        """The record as the engine left it, locked against every edit."""
        return Study(self.recording, self.analysis, test_mode=True)


@dataclass(frozen=True)
class Failure:
    """A record that should have been run and was not."""

    record: str
    reason: str


@dataclass(frozen=True, eq=False)
class Subset:
    """The records that are summed up together."""

    key: str
    records: tuple[RecordResult, ...]
    statistics: tuple[str, ...]

    @cached_property
    def aggregates(self) -> dict[str, Aggregate]:
        parts = {
            key: {
                record.name: record.tallies[key] for record in self.records if key in record.tallies
            }
            for key in self.statistics
        }
        return {key: aggregate(part, STATISTICS[key].better) for key, part in parts.items() if part}


@dataclass(frozen=True, eq=False)
class DatabaseResult:
    database: Database
    records: tuple[RecordResult, ...]
    failures: tuple[Failure, ...]
    topics: frozenset[Topic]

    @property
    def name(self) -> str:
        return self.database.name

    @property
    def complete(self) -> bool:
        return not self.failures

    @property
    def failure_lines(self) -> list[tuple[str, str]]:
        return _grouped((failure.record, failure.reason) for failure in self.failures)

    @property
    def note_lines(self) -> list[tuple[str, str]]:
        return _grouped((record.name, note) for record in self.records for note in record.notes)

    @cached_property
    def statistics(self) -> tuple[str, ...]:
        """The keys of the statistics that this database can judge."""
        return tuple(key for key, statistic in STATISTICS.items() if statistic.topic in self.topics)

    @cached_property
    def counted(self) -> Subset:
        """All but the paced records: IEC 60601-2-47, 201.12.1.101.1.1.2."""
        return Subset("all", tuple(r for r in self.records if not r.paced), self.statistics)

    @cached_property
    def unseen(self) -> Subset:
        """Those of the counted records whose patient no shipped model was trained on."""
        records = tuple(record for record in self.counted.records if not record.known_to)
        return Subset("unseen", records, self.statistics)

    @property
    def subsets(self) -> tuple[Subset, ...]:
        """The counted records, and the unseen ones if they are some but not all of those."""
        differs = 0 < len(self.unseen.records) < len(self.counted.records)
        return (self.counted, self.unseen) if differs else (self.counted,)

    @cached_property
    def agreements(self) -> dict[str, Agreement]:
        """The key findings of each subset, by its key. Paced records count: pacing is a finding."""
        unseen = [record for record in self.records if not record.known_to]
        return {
            key: Agreement(tuple(map(self.agreement_of, records)))
            for key, records in (("all", self.records), ("unseen", unseen))
        }

    def agreement_of(self, record: RecordResult) -> RecordAgreement:
        standard = self.database.standard
        topics = standard.topics if standard else self.topics - (BEAT_TOPICS - record.topics)
        return RecordAgreement.of(
            record.name,
            record.labelled_s,
            record.reference_findings,
            record.test_findings,
            judged_by(topics, self._labels_block),
        )

    @cached_property
    def _labels_block(self) -> bool:
        """Whether the database labels AV block.

        The standard databases label every rhythm or none; many others label AF alone.
        """
        if standard := self.database.standard:
            return Topic.AF in standard.topics
        return any(record.reference_findings[KeyFinding.BLOCK] for record in self.records)


@dataclass(frozen=True, eq=False)
class Evaluation:
    standard: Standard
    databases: tuple[DatabaseResult, ...]
    hrv_patterns: tuple[PatternResult, ...]
    models: tuple[Model, ...]
    environment: Environment
    out: Path

    @property
    def complete(self) -> bool:
        """Whether every record of every supplied database was run."""
        return all(database.complete for database in self.databases)

    @property
    def not_run(self) -> tuple[StandardDatabase, ...]:
        """The databases that the standard requires and that were not supplied."""
        supplied = [result.database.standard for result in self.databases]
        return tuple(each for each in self.standard.required_databases if each not in supplied)


def _grouped(remarks: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Each sentence once, after the names of all the records that it is said of."""
    records: dict[str, list[str]] = {}
    for record, sentence in remarks:
        records.setdefault(sentence, []).append(record)
    return [(", ".join(names), sentence) for sentence, names in records.items()]

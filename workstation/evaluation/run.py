"""Runs test mode: analyses whole databases and writes the evaluation report."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from workstation.analysis.workers import in_order
from workstation.atomic import folder_written_whole, require_replaceable
from workstation.cores import default_workers
from workstation.evaluation.environment import Environment
from workstation.evaluation.figures import Topic
from workstation.evaluation.folders import Database, find_databases
from workstation.evaluation.hrv_patterns import run_hrv_patterns
from workstation.evaluation.record_run import OUTPUT_EXTENSIONS, run_record
from workstation.evaluation.report import write_report
from workstation.evaluation.results import DatabaseResult, Evaluation, Failure, RecordResult
from workstation.evaluation.standards import STANDARDS, Standard
from workstation.evaluation.training import Model, shipped_models
from workstation.language import ENGLISH, known_language
from workstation.progress import Progress, stage, unreported
from workstation.recording.protection import Protected

_Outcome = RecordResult | Failure


def run_test_mode(
    folders: Sequence[Path],
    out: Path,
    standard: Standard = STANDARDS["iec"],
    *,
    language: str | None = None,
    workers: int | None = None,
    progress: Progress = unreported,
) -> Evaluation:
    """Evaluate the folders and write every result into `out`.

    The engine is given nothing but the samples. `language` changes only the PDF, and is by
    default the standard's own, or else English. A run that is cancelled or fails leaves the files
    of an earlier one as they were.
    """
    language = known_language(language or standard.language or ENGLISH)
    started, workers = datetime.now(UTC), workers or default_workers()
    databases, models = find_databases(folders), shipped_models()
    with _drafts_for(out, databases) as drafts:
        outcomes = _run_records(
            databases, drafts, standard, models, workers, stage(progress, 0, 0.88)
        )
        evaluation = Evaluation(
            standard,
            tuple(_summed_up(each, outcomes[each], standard) for each in databases),
            run_hrv_patterns(stage(progress, 0.88, 0.93)),
            models,
            Environment.since(started, workers),
            out,
        )
        write_report(evaluation, drafts, stage(progress, 0.93, 1), language=language)
    return evaluation


def _run_records(
    databases: Sequence[Database],
    out: Path,
    standard: Standard,
    models: tuple[Model, ...],
    workers: int,
    progress: Progress,
) -> dict[Database, list[_Outcome]]:
    jobs = [(database, name) for database in databases for name in database.records]
    shares, reporting = dict.fromkeys(jobs, 0.0), threading.Lock()

    def run(job: tuple[Database, str]) -> _Outcome:
        def report(share: float) -> None:
            with reporting:
                shares[job] = share
                progress(sum(shares.values()) / len(shares))

        database, name = job
        folder, own_workers = out / database.folder.name, max(1, workers // len(jobs))
        outcome = run_record(database, name, folder, standard.flutter, models, own_workers, report)
        report(1)
        return outcome

    outcomes: dict[Database, list[_Outcome]] = {database: [] for database in databases}
    for (database, _), outcome in zip(jobs, in_order(run, jobs, workers), strict=True):
        outcomes[database].append(outcome)
    return outcomes


def _summed_up(database: Database, outcomes: list[_Outcome], standard: Standard) -> DatabaseResult:
    records = tuple(each for each in outcomes if isinstance(each, RecordResult))
    if database.standard:
        topics = database.standard.topics | standard.required_topics(database.standard)
    else:
        # A record without AF or ST labels has none only if the database labels them elsewhere.
        topics = frozenset().union(*(record.topics for record in records))
        if any(record.st_misnumbered for record in records):
            topics -= {Topic.ST}
    failures = tuple(each for each in outcomes if isinstance(each, Failure))
    return DatabaseResult(database, records, failures, topics)


@contextmanager
def _drafts_for(out: Path, databases: Sequence[Database]) -> Iterator[Path]:
    """Yield a folder whose files move into `out` once all of them are written."""
    of_records = [
        Path(database.folder.name, f"{record}.{extension}")
        for database in databases
        for record in database.records
        for extension in OUTPUT_EXTENSIONS
    ]
    with folder_written_whole(out, Protected.LABELS) as drafts:
        for database in databases:
            (drafts / database.folder.name).mkdir(exist_ok=True)
        yield drafts
        # An earlier run's file must not stand in for a record that has failed in this one.
        for name in of_records:
            if not (drafts / name).exists():
                require_replaceable(out / name, Protected.LABELS)
                (out / name).unlink(missing_ok=True)

"""Writes `results.json`, which is the same on every run, and `run.json`, which varies."""

import json
import re
from dataclasses import asdict
from enum import Enum
from pathlib import Path
from typing import Any

from workstation import __version__
from workstation.analysis import AnalysisSettings
from workstation.evaluation.aggregates import Aggregate
from workstation.evaluation.agreement import Agreement, RecordAgreement
from workstation.evaluation.annotations import BEAT_CLASSES
from workstation.evaluation.cases import episodes_of
from workstation.evaluation.comparators.episodes import FlutterRule
from workstation.evaluation.episode_lists import ListedEpisode, claimed_episodes, reference_episodes
from workstation.evaluation.figures import STATISTICS, Topic
from workstation.evaluation.hrv_patterns import HRV_INDICES, PatternResult
from workstation.evaluation.key_findings import KeyFinding
from workstation.evaluation.report.disclosure import methods
from workstation.evaluation.results import DatabaseResult, Evaluation, RecordResult
from workstation.study import Settings

Json = dict[str, Any]

FORMAT_VERSION = 1
_DECIMALS = 6
_LIST_OF_NUMBERS = re.compile(r"\[\n\s*((?:(?:-?[\d.e-]+|null),?\n\s*)+)\]")


def write_json(path: Path, content: Json) -> None:
    text = json.dumps(content, indent=1, allow_nan=False)
    # A row of a matrix reads better on one line.
    text = _LIST_OF_NUMBERS.sub(lambda found: f"[{' '.join(found[1].split())}]", text)
    path.write_bytes(f"{text}\n".encode())


def results_json(evaluation: Evaluation) -> Json:
    standard = evaluation.standard
    results: Json = _rounded(
        {
            "format_version": FORMAT_VERSION,
            "software_version": __version__,
            "standard": standard.key,
            "standard_title": standard.title,
            "flutter_rule": standard.flutter.value,
            "complete": evaluation.complete,
            "not_run": [database.name for database in evaluation.not_run],
            "databases": [_database(result, standard.flutter) for result in evaluation.databases],
            "hrv_patterns": [_pattern(pattern) for pattern in evaluation.hrv_patterns],
            "settings": asdict(AnalysisSettings()) | asdict(Settings()),
            "models": [asdict(model) for model in evaluation.models],
            "methods": {title: dict(facts) for title, facts in methods(standard).items()},
        }
    )
    return results


def run_json(evaluation: Evaluation, results_sha256: str) -> Json:
    environment = evaluation.environment
    return asdict(environment) | {
        "started": environment.started.isoformat(timespec="seconds"),
        "analysis_s": round(environment.analysis_s, 1),
        "folders": {result.name: str(result.database.folder) for result in evaluation.databases},
        "results_sha256": results_sha256,
    }


def _rounded(content: object) -> Any:  # noqa: ANN401
    """Round every number: the last bits of a sum differ between processors, and mean nothing."""
    if isinstance(content, dict):
        return {key: _rounded(value) for key, value in content.items()}
    if isinstance(content, Enum):
        return content.value
    if isinstance(content, list | tuple):
        return [_rounded(value) for value in content]
    return round(float(content), _DECIMALS) + 0.0 if isinstance(content, float) else content


def _database(result: DatabaseResult, flutter: FlutterRule) -> Json:
    standard = result.database.standard
    return {
        "name": result.name,
        "folder": result.database.folder.name,
        "standard_database": standard.name if standard else None,
        "source": standard.credit if standard else None,
        "complete": result.complete,
        "failures": [asdict(failure) for failure in result.failures],
        "aggregates": {
            subset.key: {
                "records": [record.name for record in subset.records],
                "statistics": {key: _aggregate(each) for key, each in subset.aggregates.items()},
            }
            for subset in (result.counted, result.unseen)
        },
        "findings": {key: agreement_json(each) for key, each in result.agreements.items()},
        "records": [
            _record(record, result.topics, flutter)
            | {"findings": findings_json(result.agreement_of(record))}
            for record in result.records
        ],
    }


def agreement_json(agreement: Agreement) -> Json:
    totals = {finding.value: asdict(agreement.totals(finding)) for finding in agreement.judged}
    return {
        "records": [record.name for record in agreement.records],
        "right_percent": agreement.right_percent,
        "worst_records": [record.name for record in agreement.worst],
        "totals": totals | {"any": asdict(agreement.totals(*KeyFinding))},
    }


def findings_json(record: RecordAgreement) -> Json:
    return {
        finding.value: {
            "outcome": match.outcome.value,
            "reference_episodes": len(match.reference),
            "test_episodes": len(match.test),
            "missed_episodes": len(match.missed_episodes),
            "false_episodes": len(match.false_episodes),
        }
        for finding, match in record.matches.items()
    }


def _aggregate(aggregate: Aggregate) -> Json:
    gross = aggregate.gross
    return vars(aggregate) | {
        "gross": gross.value,
        "numerator": gross.numerator,
        "denominator": gross.denominator,
    }


def _record(record: RecordResult, topics: frozenset[Topic], flutter: FlutterRule) -> Json:
    signal, comparison = record.recording.signal, record.comparison
    content: Json = {
        "name": record.name,
        "paced": record.paced,
        "trained_on_by": record.known_to,
        "leads": [lead.name for lead in signal.leads],
        "sampling_rate_hz": signal.sampling_rate_hz,
        "duration_s": signal.duration_s,
        "sha256": dict(record.sha256),
        "notes": record.notes,
        "differs_from_programs": sorted(each.name.lower() for each in record.differences),
        "statistics": {
            key: record.tallies[key].as_json()
            for key, statistic in STATISTICS.items()
            if statistic.topic in topics and key in record.tallies
        },
        "comparison": comparison.as_json(),
        "episodes": {},
    }
    for topic in (Topic.VF, Topic.AF, Topic.ST):
        if topic in topics:
            episodes = episodes_of(comparison, topic.name.lower(), flutter)
            content["episodes"][topic.name.lower()] = {
                "reference": list(map(_episode, reference_episodes(comparison, episodes))),
                "test": list(map(_episode, claimed_episodes(comparison, episodes))),
            }
    if Topic.ST in topics:
        content["st_measurements"] = [
            {
                "time_s": each.position / signal.sampling_rate_hz,
                "signal": each.signal,
                "reference_uv": each.reference_uv,
                "test_uv": each.test_uv,
                "discrepant": each.discrepant,
            }
            for each in comparison.st_measurements
        ]
    if Topic.HRV in topics:
        content["hrv"] = {
            index.key: {
                "reference": index.of(record.reference_hrv),
                "test": index.of(record.test_hrv),
            }
            for index in HRV_INDICES
        }
    return content


def _episode(episode: ListedEpisode) -> Json:
    fields = {name: value for name, value in vars(episode).items() if name != "span"}
    return fields | {"other_beats": dict(zip(BEAT_CLASSES, episode.other_beats, strict=True))}


def _pattern(pattern: PatternResult) -> Json:
    return {
        "pattern": pattern.number,
        "passed": pattern.passed,
        "beats_given": pattern.beats_given,
        "beats_counted": pattern.beats_counted,
        "indices": {
            reading.index.key: {
                "measured": reading.measured,
                "predicted": reading.predicted,
                "tolerance": reading.tolerance,
                "passed": reading.passed,
                "trials": reading.trials,
            }
            for reading in pattern.readings
        },
    }

"""What went into a run: computer, settings, models and files."""

from collections.abc import Sequence
from itertools import groupby

from workstation import __version__
from workstation.evaluation.figures import Topic, minutes_text
from workstation.evaluation.report.disclosure import Facts
from workstation.evaluation.results import DatabaseResult, Evaluation
from workstation.evaluation.tables.table import Heading, Row, Table
from workstation.evaluation.training import Model
from workstation.study import Settings
from workstation.study.settings import SETTINGS

_MOST_NAMES_PRINTED = 60


def environment_facts(evaluation: Evaluation, results_sha256: str) -> Facts:
    environment = evaluation.environment
    libraries = ", ".join(f"{name} {version}" for name, version in environment.versions.items())
    return (
        ("Software", f"Holter workstation {__version__}, on {libraries}"),
        ("Computer", f"{environment.processor}, {environment.logical_cores} logical cores"),
        ("System", environment.system),
        (
            "Run",
            f"Begun {environment.started:%Y-%m-%d %H:%M:%S} UTC. The analyses and comparisons took "
            f"{environment.analysis_s:.0f} s. Workers: {environment.workers}, a "
            "number that changes no result.",
        ),
        ("results.json", f"SHA-256 {results_sha256}"),
    )


def database_facts(result: DatabaseResult) -> Facts:
    database = result.database
    status = "Complete" if result.complete else "INCOMPLETE"
    trained = [record.name for record in result.records if record.known_to]
    unjudged = [topic.value for topic in Topic if topic not in result.topics]
    return (
        ("Source", database.standard.credit if database.standard else "Supplied by the evaluator"),
        ("Folder", str(database.folder)),
        ("Records", f"{status}: {len(result.records)} of {len(database.records)} were run"),
        ("Paced", ", ".join(record.name for record in result.records if record.paced) or "None"),
        ("Patient in training", ", ".join(trained) or "None"),
        ("Not assessed here", "; ".join(unjudged) or "Nothing"),
    )


def settings_table() -> Table:
    factory = Settings()
    rows = [Row.of(["Analysis", "Leads in which beats are sought", "all"])]
    rows += [Row.of([setting.group, setting.name, setting.text(factory)]) for setting in SETTINGS]
    headings = tuple(Heading(title, text=True) for title in ("Group", "Setting", "Value"))
    return Table("Factory settings", headings, tuple(rows))


def model_table(models: Sequence[Model]) -> Table:
    rows = []
    for model in models:
        entries = sorted(entry.rpartition("/") for entry in model.training_records)
        lists = [
            f"{folder}: {_listed([name for _, _, name in own])}"
            for folder, own in groupby(entries, key=lambda entry: entry[0])
        ]
        lines = [*lists, f"SHA-256 of the weights: {model.sha256}"] if model.sha256 else lists
        rows.append(Row.of([model.name, "\n".join(lines)]))
    return Table(
        "Shipped models and their training records",
        (Heading("Model", text=True), Heading("Trained or tuned on", text=True)),
        tuple(rows),
        "A record is marked as trained on if any of these comes from its patient. Records of qtdb "
        "and edb-hour are excerpts of ESC records; the NST records are made from MIT-BIH 118 and "
        "119; MIT-BIH 201 and 202 are one patient, as are seven groups of ESC records.",
        "This version ships none.",
    )


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES_PRINTED:
        return f"{len(names):,} records, named in results.json"
    return ", ".join(names)


def input_table(result: DatabaseResult) -> Table:
    rows = []
    for record in result.records:
        signal = record.recording.signal
        leads = ", ".join(lead.name for lead in signal.leads)
        about = [
            record.name,
            leads,
            f"{signal.sampling_rate_hz:g}",
            minutes_text(signal.duration_s),
        ]
        for number, (name, sha256) in enumerate(record.sha256.items()):
            rows.append(Row.of([*([""] * len(about) if number else about), name, sha256]))
    headings = (
        *(Heading(title, text=True) for title in ("Record", "Leads used")),
        *(Heading(title) for title in ("Hz", "min:s")),
        *(Heading(title, text=True) for title in ("File", "SHA-256")),
    )
    return Table(result.name, headings, tuple(rows), when_empty="No record was run.")

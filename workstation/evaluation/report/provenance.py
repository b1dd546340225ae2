"""What went into a run: computer, settings, models and files."""

from collections.abc import Sequence
from itertools import groupby

from workstation import __version__
from workstation.evaluation.figures import MINUTES_AND_SECONDS, Topic, minutes_text
from workstation.evaluation.report.disclosure import Facts
from workstation.evaluation.results import DatabaseResult, Evaluation
from workstation.evaluation.tables.table import RECORD, Heading, Row, Table
from workstation.evaluation.training import Model
from workstation.language import Text, join_text, numeral
from workstation.study import Settings
from workstation.study.settings import SETTINGS
from workstation.study.wording import unit_text

_MOST_NAMES_PRINTED = 60


def environment_facts(evaluation: Evaluation, results_sha256: str) -> Facts:
    environment = evaluation.environment
    libraries = ", ".join(f"{name} {version}" for name, version in environment.versions.items())
    return (
        (
            Text("Software", context="evaluation"),
            Text(
                "Holter workstation {version}, on {libraries}",
                version=__version__,
                libraries=libraries,
            ),
        ),
        (
            Text("Computer", context="evaluation"),
            Text(
                "{processor}, {cores} logical cores",
                processor=environment.processor,
                cores=environment.logical_cores,
            ),
        ),
        (Text("System", context="evaluation"), environment.system),
        (
            Text("Run", context="of test mode"),
            Text(
                "Begun {at:%Y-%m-%d %H:%M:%S} UTC. The analyses and comparisons took "
                "{seconds:.0f} s. Workers: {workers}, a number that changes no result.",
                at=environment.started,
                seconds=environment.analysis_s,
                workers=environment.workers,
            ),
        ),
        ("results.json", f"SHA-256 {results_sha256}"),
    )


def database_facts(result: DatabaseResult) -> Facts:
    database = result.database
    count, total = len(result.records), len(database.records)
    status = (
        Text("Complete: {count} of {total} were run", count=count, total=total)
        if result.complete
        else Text("INCOMPLETE: {count} of {total} were run", count=count, total=total)
    )
    trained = [record.name for record in result.records if record.known_to]
    unjudged = [topic.value for topic in Topic if topic not in result.topics]
    return (
        (
            Text("Source", context="evaluation"),
            database.standard.credit if database.standard else Text("Supplied by the evaluator"),
        ),
        (Text("Folder"), str(database.folder)),
        (Text("Records", context="of a database"), status),
        (
            Text("Paced", context="list of records"),
            ", ".join(record.name for record in result.records if record.paced)
            or Text("None", context="no records"),
        ),
        (Text("Patient in training"), ", ".join(trained) or Text("None", context="no records")),
        (
            Text("Not assessed here"),
            join_text("; ", unjudged) or Text("Nothing", context="evaluation"),
        ),
    )


def settings_table() -> Table:
    factory = Settings()
    rows = [
        Row.of(
            [
                Text("Analysis", context="evaluation"),
                Text("Leads in which beats are sought", context="evaluation"),
                Text("all", context="leads in test mode"),
            ]
        )
    ]
    rows += [Row.of([setting.group, setting.name, setting.text(factory)]) for setting in SETTINGS]
    headings = tuple(
        Heading(title, text=True)
        for title in (
            Text("Group", context="evaluation"),
            Text("Setting", context="evaluation"),
            Text("Value"),
        )
    )
    return Table(Text("Factory settings"), headings, tuple(rows))


def model_table(models: Sequence[Model]) -> Table:
    rows = []
    for model in models:
        entries = sorted(entry.rpartition("/") for entry in model.training_records)
        lists = [
            Text("{title}: {detail}", title=folder, detail=_listed([name for _, _, name in own]))
            for folder, own in groupby(entries, key=lambda entry: entry[0])
        ]
        lines = (
            [*lists, Text("SHA-256 of the weights: {checksum}", checksum=model.sha256)]
            if model.sha256
            else lists
        )
        rows.append(Row.of([model.name, join_text("\n", lines)]))
    return Table(
        Text("Shipped models and their training records"),
        (
            Heading(Text("Model", context="evaluation"), text=True),
            Heading(Text("Trained or tuned on"), text=True),
        ),
        tuple(rows),
        Text(
            "A record is marked as trained on if any of these comes from its patient. Records of "
            "qtdb and edb-hour are excerpts of ESC records; the NST records are made from MIT-BIH "
            "118 and 119; MIT-BIH 201 and 202 are one patient, as are seven groups of ESC records."
        ),
        Text("This version ships none."),
    )


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMES_PRINTED:
        return Text(
            "{n:,} record, named in results.json",
            "{n:,} records, named in results.json",
            n=len(names),
        )
    return ", ".join(names)


def input_table(result: DatabaseResult) -> Table:
    rows = []
    for record in result.records:
        signal = record.recording.signal
        leads = ", ".join(lead.name for lead in signal.leads)
        about = [
            record.name,
            leads,
            numeral(signal.sampling_rate_hz),
            minutes_text(signal.duration_s),
        ]
        for number, (name, sha256) in enumerate(record.sha256.items()):
            rows.append(Row.of([*([""] * len(about) if number else about), name, sha256]))
    headings = (
        RECORD,
        Heading(Text("Leads used"), text=True),
        *(Heading(title) for title in (unit_text("Hz"), MINUTES_AND_SECONDS)),
        *(Heading(title, text=True) for title in (Text("File"), "SHA-256")),
    )
    return Table(result.name, headings, tuple(rows), when_empty=Text("No record was run."))

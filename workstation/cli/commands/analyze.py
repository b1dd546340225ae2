"""`holter analyze`."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from workstation.cli.console import JsonFlag, print_json, progress_bar, warn
from workstation.cli.detail_options import DetailOptions
from workstation.cli.import_options import Imports, with_option_groups
from workstation.cores import default_workers
from workstation.errors import HolterError
from workstation.helper_process import one_started_ahead
from workstation.language import Text, stored_text

if TYPE_CHECKING:
    from workstation.study.batch import Outcome

commands = typer.Typer()


@commands.command()
@with_option_groups
def analyze(
    recordings: Annotated[list[Path], typer.Argument(metavar="RECORDING...")],
    out: Annotated[Path, typer.Option(help="The folder for NAME.holter and NAME.auto.")],
    given: DetailOptions,
    imports: Imports,
    workers: Annotated[int | None, typer.Option(min=1, help="Cores to use.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Analyse recordings into studies and annotation files. An edited study is never replaced."""
    if len(recordings) > 1 and (own := imports.diary or imports.labels):
        raise HolterError(
            Text("{path} belongs to one recording; analyse that recording by itself.", path=own)
        )
    if len(recordings) > 1 and given != DetailOptions():
        raise HolterError(
            Text("A patient and an order belong to one recording; analyse it by itself.")
        )
    shares_cores = (workers or default_workers()) > len(recordings)
    with one_started_ahead() if shares_cores else nullcontext():
        from workstation.study.batch import Job, analyze_all

        jobs = [
            Job(path, imports.options, imports.diary, imports.labels, given.details)
            for path in recordings
        ]
        with progress_bar(Text("Analysing")) as progress:
            outcomes = list(analyze_all(jobs, out, workers, progress))
    if as_json:
        print_json([_as_json(outcome) for outcome in outcomes])
    for outcome in outcomes:
        if outcome.error:
            warn(outcome.error)
        elif not as_json:
            _print(outcome)
    if any(outcome.error for outcome in outcomes):
        raise typer.Exit(1)


def _print(outcome: "Outcome") -> None:
    classes = ", ".join(f"{n:,} {label.letter}" for label, n in outcome.counts.items() if n)
    print(f"{outcome.study}: {classes or 'no beats'}")  # stays English: stdout
    for warning in outcome.warnings:
        warn(stored_text(warning), outcome.recording)


def _as_json(outcome: "Outcome") -> dict[str, object]:
    counts = {label.letter: count for label, count in outcome.counts.items() if label.letter != "X"}
    return {
        "recording": str(outcome.recording),
        "study": str(outcome.study) if outcome.study else None,
        "annotations": str(outcome.annotations) if outcome.annotations else None,
        "beats": sum(counts.values()) if counts else None,
        "counts": counts or None,
        "warnings": list(outcome.warnings),
        "error": outcome.error,
    }

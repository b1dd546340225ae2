"""`holter test-mode`, `holter compare` and `holter download`."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from workstation.cli.console import JsonFlag, LanguageOption, print_json, progress_bar, warn
from workstation.errors import HolterError
from workstation.language import Text

if TYPE_CHECKING:
    from workstation.evaluation.tables.table import Table

commands = typer.Typer()

INCOMPLETE_STATUS = 3
_PHYSIONET = "https://physionet.org/files"


class StandardKey(StrEnum):
    IEC = "iec"
    EC38 = "ec38"
    GOST = "gost"
    YY = "yy"


@commands.command("test-mode")
def evaluate(
    folders: Annotated[list[Path], typer.Argument(help="Folders of annotated WFDB records.")],
    out: Annotated[Path, typer.Option(help="The folder for the report and the annotation files.")],
    standard: Annotated[
        StandardKey, typer.Option(help="Whose required tables and flutter rule to follow.")
    ] = StandardKey.IEC,
    language: LanguageOption = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Records to run at once. It changes no result.")
    ] = None,
) -> None:
    """Run the engine hands-off on annotated databases, and write the evaluation report.

    The PDF is in Russian under gost, in Chinese under yy and otherwise in English, unless
    --language is given. The exit status is 3 if any record is missing or unreadable.
    """
    from workstation.evaluation.caveats import caveats
    from workstation.evaluation.report import PDF_FILE
    from workstation.evaluation.run import run_test_mode
    from workstation.evaluation.standards import STANDARDS
    from workstation.evaluation.tables.summaries import headline

    with progress_bar(Text("Test mode")) as progress:
        evaluation = run_test_mode(
            folders, out, STANDARDS[standard], language=language, workers=workers, progress=progress
        )
    _print_table(headline(evaluation))
    # stays English: stdout is the same in every language
    print(f"Gross figures in per cent. The report is {out / PDF_FILE}")
    for result in evaluation.databases:
        for records, reason in result.failure_lines:
            warn(reason, about=f"{result.name} {records}")
    for sentence in caveats(evaluation):
        warn(sentence)
    if not evaluation.complete:
        raise typer.Exit(INCOMPLETE_STATUS)


@commands.command()
def compare(
    record: Annotated[Path, typer.Argument(help="A WFDB record; only its header is read.")],
    test_file: Annotated[Path, typer.Argument(help="The annotation file to judge.")],
    ref: Annotated[str, typer.Option(help="The reference: an extension, or a file.")] = "atr",
    standard: Annotated[
        StandardKey | None, typer.Option(help="Give AF by this standard's flutter rule too.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Compare one annotation file with a record's reference, from minute 5."""
    from workstation.evaluation.comparators.episodes import FlutterRule
    from workstation.evaluation.pair import compare_files
    from workstation.evaluation.standards import STANDARDS

    flutter = STANDARDS[standard].flutter if standard else FlutterRule.NOT_AF
    pair = compare_files(record, test_file, ref, flutter)
    for warning in pair.warnings:
        warn(warning)
    if as_json:
        print_json(pair.as_json())
    else:
        for table in pair.tables():
            _print_table(table)


@commands.command()
def download(
    out: Annotated[Path, typer.Option(help="Each database gets a folder in this one.")],
    databases: Annotated[
        list[str] | None, typer.Argument(help="Any of mitdb, nstdb, cudb and edb; all if none.")
    ] = None,
    server: Annotated[
        str, typer.Option("--from", metavar="URL", help="A mirror of PhysioNet's files.")
    ] = _PHYSIONET,
) -> None:
    """Fetch the public standard databases from PhysioNet. Run it again to resume."""
    from workstation.evaluation import download as fetching

    public = fetching.PUBLIC_DATABASES
    if unknown := [name for name in databases or () if name not in public]:
        raise HolterError(
            Text(
                "Cannot download {name}; choose from {names} (the AHA database is not public, and "
                "is distributed by ECRI).",
                name=unknown[0],
                names=", ".join(public),
            )
        )
    for database in (public[name] for name in dict.fromkeys(databases or public)):
        with progress_bar(database.title) as progress:
            folder = fetching.download(database, out, server, progress)
        # stays English: stdout is the same in every language
        print(f"{database.title}: {folder}, checksums verified")


def _print_table(table: "Table") -> None:
    """Print in English, in plain columns: fitting them to the terminal would cut figures short."""
    headings = table.headings
    groups = [heading.group for heading in headings]
    lines = [groups] if any(groups) else []
    lines += [[heading.title for heading in headings]]
    lines += [[cell.text for cell in row.cells] for row in table.rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = zip(line, widths, headings, strict=True)
        print("  ".join(t.ljust(w) if h.text else t.rjust(w) for t, w, h in cells).rstrip())
    print()

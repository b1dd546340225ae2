"""`holter self-test` and `holter simulate`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from workstation.cli.console import JsonFlag, LanguageOption, print_json, progress_bar
from workstation.errors import HolterError
from workstation.language import ENGLISH, Text

commands = typer.Typer()


@commands.command("self-test")
def self_test(
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="Also write the table as a PDF.")
    ] = None,
    language: LanguageOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Run the standards' playback tests on this installation. The status is 1 if any fails."""
    from workstation.evaluation import self_test as tests
    from workstation.evaluation.self_test.scan import scan_sweep

    with progress_bar(Text("Self-test")) as progress:
        verdicts = tests.run_self_test(scan_sweep, progress)
    if as_json:
        print_json(tests.as_json(verdicts))
    else:
        _print_table(tests.HEADINGS, [verdict.cells for verdict in verdicts])
        print(tests.summary(verdicts))
    if output:
        tests.write_self_test_report(verdicts, output, language=language or ENGLISH)
    if not all(verdict.passed for verdict in verdicts):
        raise typer.Exit(1)


@commands.command()
def simulate(
    names: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SIGNAL]...", help="Names, or all. With none, list them."),
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder to write to.")] = Path(),
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace earlier files.")] = False,
) -> None:
    """Write the standards' test signals as WFDB records, for use on other equipment."""
    from workstation.evaluation.self_test import SIGNAL_FILES
    from workstation.recording.clock import duration_text
    from workstation.recording.wfdb.writing import record_files

    if not names:
        rows = [
            (name, duration_text(one.duration_s), f"{one.sampling_rate_hz:g}", one.description)
            for name, one in SIGNAL_FILES.items()
        ]
        # stays English: stdout is the same in every language
        _print_table(("Signal", "Length", "Hz", "Content"), rows)
        return
    chosen = list(SIGNAL_FILES) if names == ["all"] else list(dict.fromkeys(names))
    for name in chosen:
        if name not in SIGNAL_FILES:
            raise HolterError(
                Text("There is no test signal {name}; `holter simulate` lists them.", name=name)
            )
        taken = [file for file in record_files(out / f"{name}.hea") if file.exists()]
        if taken and not overwrite:
            raise HolterError(
                Text("{path} exists; choose another --out, or give --overwrite.", path=taken[0])
            )
    for name in chosen:
        with progress_bar(name) as progress:
            header = SIGNAL_FILES[name].write(out, progress)
        print(header)


def _print_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Print a table in English: wrapped on a terminal, and with one line a row in a pipe."""
    from rich import box, console, table, text

    terminal = console.Console(highlight=False)
    if not terminal.is_terminal:
        terminal.width = 1000
    columns = (table.Column(heading, overflow="fold") for heading in headings)
    shown = table.Table(*columns, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for cells in rows:
        # stays English: the name of a style
        shown.add_row(*map(text.Text, cells), style="bold red" if "FAIL" in cells else None)
    terminal.print(shown)

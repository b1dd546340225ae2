"""Gathers the commands, and turns a failure into one sentence and an exit status."""

import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from workstation import __version__
from workstation.cli import commands
from workstation.cli.console import warn
from workstation.errors import HolterError
from workstation.memory import collect_seldom, share_one_heap

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for _module in pkgutil.iter_modules(commands.__path__, f"{commands.__name__}."):
    app.add_typer(importlib.import_module(_module.name).commands)


@app.callback(invoke_without_command=True)
def holter(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Review, print and evaluate ambulatory ECG. With no command, open the list of studies."""
    if version:
        print(__version__)
        raise typer.Exit
    if context.invoked_subcommand is None:
        importlib.import_module(f"{commands.__name__}.window").show_study_list()


def _write_any_letter() -> None:
    """Write UTF-8 to a file or a pipe. Windows would use a code page that lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if chosen else "utf-8", errors="backslashreplace")


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the `holter` command with these arguments, or the process's own, and exit."""
    # Idle threads of the matrix library would spin for a moment on the cores that we need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _write_any_letter()
    share_one_heap()
    collect_seldom()
    try:
        app(args=arguments, prog_name="holter")
    except HolterError as error:
        warn(error)
        sys.exit(1)

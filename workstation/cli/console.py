"""Progress goes to stderr and results to stdout."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from workstation.progress import Progress, unreported

JsonFlag = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A bar on a terminal; nothing in a pipe."""
    if not sys.stderr or not sys.stderr.isatty():
        yield unreported
        return
    from rich import console, markup, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(markup.escape(description), total=1.0)
        yield lambda share: bar.update(task, completed=share)


def print_json(result: object) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))

"""Progress and warnings go to stderr, in the system's language. Results go to stdout in English."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import typer

from workstation.language import known_language, languages, system_language, translated
from workstation.progress import Progress, unreported

JsonFlag = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
LanguageOption = Annotated[
    str | None,
    typer.Option(
        "--language",
        metavar="|".join(languages()),
        help="The language of the PDF.",
        show_default=False,
        callback=lambda code: code and known_language(code),
    ),
]


@contextmanager
def progress_bar(description: str) -> Iterator[Progress]:
    """A bar on a terminal; nothing in a pipe."""
    if not sys.stderr or not sys.stderr.isatty():
        yield unreported
        return
    from rich import console, markup, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task(markup.escape(translated(description, system_language())), total=1.0)
        yield lambda share: bar.update(task, completed=share)


def warn(text: str | BaseException, about: object = "") -> None:
    """Print a failure or a warning in the system's language, after the file that it is about."""
    sentence = translated(text, system_language())
    print(f"{about}: {sentence}" if about else sentence, file=sys.stderr)


def print_json(result: object) -> None:
    print(json.dumps(result, indent=2, allow_nan=False))

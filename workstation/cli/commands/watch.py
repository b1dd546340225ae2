"""`holter watch`."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from workstation.cli.console import warn
from workstation.cli.import_options import Imports, with_option_groups
from workstation.errors import HolterError
from workstation.language import Text, stored_text

if TYPE_CHECKING:
    from workstation.clinic.inbox.watcher import Inbox

commands = typer.Typer()


@commands.command()
@with_option_groups
def watch(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER")],
    imports: Imports,
    once: Annotated[bool, typer.Option("--once", help="Analyse what is there, and end.")] = False,
    settle: Annotated[
        float | None,
        typer.Option(
            min=0,
            max=3600,
            metavar="SECONDS",
            help="How long a file must lie unchanged; 10 if not given.",
        ),
    ] = None,
    workers: Annotated[int | None, typer.Option(min=1, help="Cores to use.")] = None,
) -> None:
    """Analyse each new recording in a folder into the list of studies. No file there is changed."""
    from workstation.clinic.inbox.watcher import SETTLE_S, Inbox, require_usable

    if own := imports.diary or imports.labels:
        raise HolterError(
            Text("{path} belongs to one recording; leave it out of the inbox's options.", path=own)
        )
    require_usable(folder)
    settle_s = SETTLE_S if settle is None else settle
    inbox = Inbox(folder, settle_s, workers, imports.options, insist=once)
    if once:
        raise typer.Exit(_look_once(inbox, settle_s))
    warn(Text("Watching {path}. Ctrl+C stops.", path=folder))
    _report_setbacks(inbox)
    while True:
        for found in inbox.look():
            if isinstance(found, Path):
                print(found, flush=True)
            else:
                warn(stored_text(found.cause))
        time.sleep(inbox.rest_s)


def _look_once(inbox: "Inbox", settle_s: float) -> int:
    """Analyse what is there, and give the exit status. Two looks tell that a file is complete."""
    for wait_s in (0, settle_s):
        time.sleep(wait_s)
        for found in inbox.look():
            if isinstance(found, Path):
                print(found, flush=True)
        if not inbox.unsettled:
            break
    for path in inbox.unsettled:
        warn(Text("{path} is still being copied or analysed; it is left for later.", path=path))
    return int(_report_setbacks(inbox))


def _report_setbacks(inbox: "Inbox") -> bool:
    from workstation.clinic.inbox.watcher import open_setbacks
    from workstation.study.library import every_study

    own = [
        one
        for one in open_setbacks(every_study())
        if one.path.is_relative_to(inbox.folder.resolve())
    ]
    for setback in own:
        warn(setback.cause)
    return bool(own)

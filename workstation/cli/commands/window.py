"""`holter`, `holter open` and `holter demo`."""

import os
import sys
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from workstation.cli.console import progress_bar, warn
from workstation.cli.import_options import Imports, with_option_groups
from workstation.errors import HolterError
from workstation.language import Text

commands = typer.Typer()

_DEMO_REPORT = "holter-demo.pdf"


def show_study_list() -> NoReturn:
    _need_display(
        Text(
            "There is no display to open the window on; `holter --help` lists the commands that "
            "need none."
        )
    )
    from workstation.gui.shell.application import run_window

    raise typer.Exit(run_window())


@commands.command("open")
@with_option_groups
def open_in_window(
    source: Annotated[Path | None, typer.Argument()] = None, *, imports: Imports
) -> None:
    """Open a recording or a study in the window or, with none, the list of studies."""
    if source is None:
        show_study_list()
    # Said here too, since a script or a mistyped name is best answered where it was typed.
    if not any(os.access(path, os.F_OK) for path in (source, Path(f"{source}.hea"))):
        raise HolterError(Text("Cannot find {path}; check its name and folder.", path=source))
    _need_display(
        Text(
            "There is no display to open the window on; `holter report` writes the report of "
            "{path} without one.",
            path=source,
        )
    )
    from workstation.gui.shell.application import run_window

    raise typer.Exit(
        run_window(
            lambda window: window.opening.open_path(
                source, imports.options, imports.diary, imports.labels
            )
        )
    )


@commands.command()
def demo() -> None:
    """Open the simulated patient in the window or, with no display, write its report."""
    if not _has_display():
        raise typer.Exit(_demo_on_paper())
    from workstation.gui.shell.application import run_window

    raise typer.Exit(run_window(lambda window: window.opening.open_demo(), _demo_on_paper))


def _demo_on_paper() -> int:
    """Write the demo's report, and give the exit status. It never raises, as Qt may call it."""
    warn(
        Text("There is no display to open the window on, so the demo's report is written instead.")
    )
    try:
        print(_write_demo_report(), flush=True)
    except HolterError as error:
        warn(error)
        return 1
    return 0


def _write_demo_report() -> Path:
    from workstation.analysis import analyze
    from workstation.paper import write_report
    from workstation.progress import stage
    from workstation.simulation import demo_recording
    from workstation.study import Study

    target = Path(_DEMO_REPORT).resolve()
    with progress_bar(Text("Simulated patient")) as progress:
        recording = demo_recording(stage(progress, 0, 0.3))
        analysis = analyze(recording.signal, progress=stage(progress, 0.3, 0.9))
        write_report(Study(recording, analysis), target, progress=stage(progress, 0.9, 1))
    return target


def _has_display() -> bool:
    """Whether there is a screen. Without one, Qt would abort the process as it starts."""
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(os.environ.get(name) for name in names)


def _need_display(refusal: str) -> None:
    if not _has_display():
        raise HolterError(refusal)

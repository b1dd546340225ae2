"""Hands a PDF to a CUPS queue at 100 %, and follows the job to its end."""

import os
import re
import shutil
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from workstation.errors import Cancelled, HolterError
from workstation.language import Text
from workstation.paper.job_state import JobState, job_state
from workstation.paper.size import PaperSize
from workstation.progress import Progress, unreported

_PATIENCE_S = 60.0
_POLL_S = 0.2
_ANSWER_S = 60.0
_UNDER_WAY = (JobState.PENDING, JobState.HELD, JobState.PROCESSING)
_STOPPED = "printer-state=5"  # RFC 8011, 5.4.11
_MEDIA = {PaperSize.A4: "A4", PaperSize.LETTER: "Letter"}  # stays English: CUPS's names


class PrintFailed(HolterError):
    """The job did not reach the printer, or did not come out of it."""


class Sides(Enum):
    """Printing on one side or two. The values are those of the printing protocol, IPP."""

    ONE = "one-sided"
    LONG_EDGE = "two-sided-long-edge"
    SHORT_EDGE = "two-sided-short-edge"


@dataclass(frozen=True)
class PrintJob:
    printer: str
    title: str
    """Everyone who lists the queue sees it, so it names no patient."""
    paper: PaperSize = PaperSize.A4
    copies: int = 1
    sides: Sides | None = None
    """If None, the queue's own choice."""
    grey: bool = False


def has_cups() -> bool:
    return shutil.which("lp") is not None


def print_pdf(
    pdf: Path, job: PrintJob, progress: Progress = unreported, patience_s: float = _PATIENCE_S
) -> str:
    """Print, and say what became of the job. If `progress` cancels, the job is withdrawn."""
    if (name := _submit(pdf, job)) is None:
        return Text(
            "The job was sent to {printer}, which does not say whether it printed.",
            printer=job.printer,
        )
    queue, number = name.rsplit("-", 1)
    deadline = time.monotonic() + patience_s
    try:
        while (state := job_state(queue, int(number))) in _UNDER_WAY:
            if _STOPPED in _run(["lpoptions", "-p", queue], queue).stdout.split():
                break
            if time.monotonic() >= deadline:
                return Text(
                    "Job {name} has not finished yet; it stays in the queue of {printer}.",
                    name=name,
                    printer=queue,
                )
            progress(1 - (deadline - time.monotonic()) / patience_s)
            time.sleep(_POLL_S)
    except (Cancelled, KeyboardInterrupt):
        _run(["cancel", name], queue)
        raise
    if state is None:
        return Text(
            "Job {name} was sent to {printer}, which does not say whether it printed.",
            name=name,
            printer=queue,
        )
    if state is JobState.COMPLETED:
        return Text("Printed on {printer} as job {name}.", name=name, printer=queue)
    if state is JobState.CANCELLED:
        raise PrintFailed(
            Text(
                "Job {name} was cancelled at {printer}; print it again if it is needed.",
                name=name,
                printer=queue,
            )
        )
    cause = Text("its queue is stopped") if state in _UNDER_WAY else _cause(name, queue)
    # Left in the queue, a patient's pages would come out later with nobody there to collect them.
    _run(["cancel", name], queue)
    raise PrintFailed(
        Text(
            "Job {name} failed at {printer} ({cause}); check it and print again.",
            name=name,
            printer=queue,
            cause=cause,
        )
    )


def _submit(pdf: Path, job: PrintJob) -> str | None:
    """Hand the PDF to `lp`, and give the job's name if it prints one."""
    # Each generation of CUPS filters has its own word for "do not scale", and a queue may have
    # defaults of its own that would.
    options = [f"media={_MEDIA[job.paper]}", "print-scaling=none", "fit-to-page=false"]
    options += ["number-up=1", *([f"sides={job.sides.value}"] if job.sides else [])]
    options += ["print-color-mode=monochrome"] if job.grey else []
    options += ["collate=true"] if job.copies > 1 else []
    command = ["lp", "-d", job.printer, "-t", job.title, "-n", str(job.copies)]
    command += [word for option in options for word in ("-o", option)]
    answer = _run([*command, "--", str(pdf.resolve())], job.printer)
    if answer.returncode:
        printers = _run(["lpstat", "-e"], job.printer).stdout.split()
        if job.printer in printers:
            cause = answer.stderr.strip().removeprefix("lp: ").rstrip(".")
            raise PrintFailed(
                Text(
                    "{printer} refused the job ({cause}); check that printer.",
                    printer=job.printer,
                    cause=cause,
                )
            )
        if printers:
            raise PrintFailed(
                Text(
                    "There is no printer named {name}; choose one of {names}.",
                    name=job.printer,
                    names=", ".join(printers),
                )
            )
        raise PrintFailed(
            Text("There is no printer named {name}; set one up, or save a PDF.", name=job.printer)
        )
    # The sentence around the job's name is in the user's language on macOS.
    named = re.search(rf"{re.escape(job.printer.partition('/')[0])}-\d+", answer.stdout, re.I)
    return named[0] if named else None


def _cause(name: str, queue: str) -> str:
    listing = _run(["lpstat", "-l", "-W", "all", "-o", queue], queue).stdout
    found = re.search(rf"^{re.escape(name)}\s.*\n\s+Status: (\S.*)", listing, re.MULTILINE)
    return found[1].rstrip(".") if found else Text("no cause given")


def _run(command: Sequence[str], printer: str) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            command,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            stdin=subprocess.DEVNULL,
            timeout=_ANSWER_S,
            # Without SOFTWARE, macOS takes the language from the user's preferences.
            env={**os.environ, "LC_ALL": "C", "LANG": "C", "LANGUAGE": "C", "SOFTWARE": ""},
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise PrintFailed(
            Text(
                "Cannot reach {printer}, because the `{command}` command is missing or does not "
                "answer; check that CUPS is installed and running, or save a PDF.",
                printer=printer,
                command=command[0],
            )
        ) from error

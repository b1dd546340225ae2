"""Analyses several recordings into a folder. One that fails does not stop the others."""

import logging
import os
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from workstation.analysis import Label
from workstation.atomic import require_replaceable, require_writable
from workstation.cores import default_workers
from workstation.errors import Cancelled, HolterError
from workstation.language import Text
from workstation.progress import Progress, stage, unreported
from workstation.recording import OpenOptions, open_recording
from workstation.recording.protection import Protected
from workstation.study.details import Details
from workstation.study.exports import write_annotations
from workstation.study.sources import new_study
from workstation.study.storage import SUFFIX, Fingerprint, StudyFile, is_study

_log = logging.getLogger(__name__)
_is_file = os.path.isfile  # Path.is_file raises where access is denied


@dataclass(frozen=True)
class Job:
    """One recording to analyse, with what the user gave for it."""

    recording: Path
    options: OpenOptions | None = None
    diary: Path | None = None
    labels: Path | None = None
    details: Details | None = None

    @property
    def name(self) -> str:
        """The name for its results. A WFDB record given without `.hea` has no suffix to drop."""
        return self.recording.stem if _is_file(self.recording) else self.recording.name

    @property
    def identity(self) -> Path:
        """One path for a WFDB record, whether given by name, by header or by signal file."""
        header = self.recording.parent / f"{self.name}.hea"
        of_record = self.recording.name in (self.name, f"{self.name}.dat") and _is_file(header)
        return (header if of_record else self.recording).absolute()


@dataclass(frozen=True)
class Outcome:
    """The files and counts that a job made, or why it failed."""

    recording: Path
    error: str | None = None
    study: Path | None = None
    annotations: Path | None = None
    counts: dict[Label, int] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()


def analyze_all(
    jobs: Sequence[Job], folder: Path, workers: int | None = None, progress: Progress = unreported
) -> Iterator[Outcome]:
    """Yield each job's outcome, in the order given."""
    require_writable(folder)
    jobs = list({job.identity: job for job in jobs}.values())
    workers = workers or default_workers()
    at_once = max(1, min(workers, len(jobs)))
    shares, stopped = [0.0] * len(jobs), threading.Event()
    names = [job.name.casefold() for job in jobs]

    def run(number: int) -> Outcome:
        def report(share: float) -> None:
            if stopped.is_set():
                raise Cancelled
            shares[number] = share
            progress(sum(shares) / len(jobs))

        job, first = jobs[number], names.index(names[number])
        if first < number:
            clash = Text(
                "{path} has the same name as {other_path}; analyse it into another folder.",
                path=job.recording,
                other_path=jobs[first].recording,
            )
            return Outcome(job.recording, clash)
        return _attempt(job, folder, workers // at_once, report)

    with ThreadPoolExecutor(at_once) as pool:
        try:
            yield from pool.map(run, range(len(jobs)))
        finally:
            stopped.set()


def _attempt(job: Job, folder: Path, workers: int, progress: Progress) -> Outcome:
    try:
        return _analyze(job, folder, workers, progress)
    except Cancelled:
        raise
    except Exception as error:  # a fault of ours on one file must not cost a night's batch
        return Outcome(job.recording, cause_of(job.recording, error))


def cause_of(recording: Path, error: Exception) -> str:
    """One sentence on why a recording was not analysed, whatever the error."""
    if isinstance(error, HolterError):
        return str(error)
    _log.debug("An analysis failed", exc_info=error)
    return Text(
        "Cannot analyse {path} ({error_name}); report this fault.",
        path=recording,
        error_name=f"{type(error).__name__}: {error}",
    )


def _analyze(job: Job, folder: Path, workers: int, progress: Progress) -> Outcome:
    if is_study(job.recording):
        raise HolterError(Text("{path} is a study; name a recording instead.", path=job.recording))
    recording = open_recording(job.recording, job.options, progress=stage(progress, 0, 0.05))
    path, annotations = folder / f"{job.name}{SUFFIX}", folder / f"{job.name}.auto"
    StudyFile(path).require_replaceable()
    require_replaceable(annotations, Protected.LABELS)
    with ThreadPoolExecutor(1) as aside:
        fingerprint = aside.submit(Fingerprint.of, recording)
        analysing = stage(progress, 0.05, 1)
        study = new_study(
            recording,
            job.diary,
            job.labels,
            workers=workers,
            progress=analysing,
            details=job.details,
        )
    with study:
        study.save_as(path, fingerprint.result())
        write_annotations(study, annotations)
    warnings = tuple(notice.text for notice in study.findings.warnings)
    return Outcome(job.recording, None, path, annotations, study.findings.counts, warnings)

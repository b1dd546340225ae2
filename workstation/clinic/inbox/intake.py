"""Analyses one recording of the inbox into a study, unless that has been done before."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workstation.clinic.inbox import ledger
from workstation.clinic.inbox.arrivals import Arrival
from workstation.language import Text, join_text
from workstation.progress import Progress, stage
from workstation.recording import (
    DetailsNeeded,
    OpenOptions,
    Recording,
    RecordingError,
    open_recording,
)
from workstation.recording.errors import DateOrderNeeded
from workstation.recording.file_bytes import read_bytes, read_head
from workstation.recording.ishne import ANNOTATION_MAGIC
from workstation.recording.limits import CUT_SHORT
from workstation.recording.recognition import is_wfdb_annotation_file
from workstation.recording.watch import digest_of, stamp_of
from workstation.study import Status
from workstation.study.errors import StudyError
from workstation.study.library import every_study, remove_study
from workstation.study.sources import Home, new_study
from workstation.study.storage import StudyFile
from workstation.study.summary import StudySummary

_ZERO_BYTES = 1 << 16  # far more than a file's padding, and half a minute of a usual recording


@dataclass(frozen=True)
class Intake:
    """The study that an arrival became, and a warning if a person should look at it."""

    study: Path | None = None
    """None if there was nothing to do."""
    warning: str = ""


def take_in(
    arrival: Arrival,
    *,
    as_it_is: bool,
    options: OpenOptions | None,
    workers: int | None,
    progress: Progress,
) -> Intake:
    """Make the study. A bad file raises `HolterError`, as does a partial one unless `as_it_is`."""
    if arrival.unlisted:
        raise RecordingError(arrival.unlisted)
    try:
        recording = _opened(arrival.path, options, stage(progress, 0, 0.1))
    except DetailsNeeded as error:
        remedy = Text("The window asks for this if you open the file.")
        raise RecordingError(join_text(" ", (str(error), remedy))) from error
    except RecordingError:
        if arrival.has_namesake and _holds_labels(arrival.path):
            return Intake()
        raise
    if recording.path != arrival.path:  # a signal file, whose header has only just arrived
        return Intake()
    if not as_it_is and (arrival.lacks_a_part or _looks_unfinished(recording)):
        raise RecordingError(
            Text(
                "{path} looks unfinished: it holds less than its header declares, or ends in "
                "zeros. It is analysed when the rest arrives, or as it is if nothing more "
                "comes.",
                path=arrival.path,
            )
        )
    home = Home.of(recording)
    digest, made = home.fingerprint.digest, None
    if not (ledger.was_taken(digest) or home.path.exists()):
        with new_study(recording, workers=workers, progress=stage(progress, 0.1, 1)) as study:
            if not home.path.exists():  # the operator may have opened it meanwhile
                study.save_as(made := home.path, home.fingerprint)
    ledger.note_taken(digest)
    return Intake(made, _settle_earlier_studies(recording, digest))


def _opened(path: Path, options: OpenOptions | None, progress: Progress) -> Recording:
    """Open it, with the options only if it needs them: they would overrule a file's own rate."""
    try:
        return open_recording(path, progress=progress)
    except (DetailsNeeded, DateOrderNeeded):
        if options in (None, OpenOptions()):
            raise
    return open_recording(path, options, progress=progress)


def _holds_labels(path: Path) -> bool:
    """Whether it holds labels or patient marks. Such files often come with a recording."""
    if path.suffix.lower() == ".dat":  # samples that have lost their header can read as labels
        return False
    try:
        head = read_head(path, len(ANNOTATION_MAGIC))
        return head == ANNOTATION_MAGIC or is_wfdb_annotation_file(path)
    except OSError:
        return False


def _looks_unfinished(recording: Recording) -> bool:
    """Whether it is cut short, or ends in zeros: some programs size a copy first, then fill it."""
    if any(warning.startswith(CUT_SHORT) for warning in recording.warnings):
        return True
    sizes = ((path, stamp_of(path)[0]) for path in recording.files)
    ends = (
        read_bytes(path, size - _ZERO_BYTES, _ZERO_BYTES)
        for path, size in sizes
        if size >= _ZERO_BYTES
    )
    return not all(end.any() for end in ends)


def _settle_earlier_studies(recording: Recording, digest: str) -> str:
    """Give a warning if an earlier study was made from other content at this path.

    If the file has only grown, and nobody has worked on that study, the new one takes its place.
    """
    own = (one for one in every_study() if one.recording_path == str(recording.path))
    orphans = [one for one in own if not _is_sound_or_removed(one, recording, digest)]
    if not orphans:
        return ""
    return Text(
        "{path} was changed or replaced after it was analysed, so its earlier study no "
        "longer opens. Put the earlier file back under another name, or remove that "
        "study.",
        path=recording.path,
    )


def _is_sound_or_removed(summary: StudySummary, recording: Recording, digest: str) -> bool:
    with suppress(StudyError):
        earlier = StudyFile(summary.path).overview()[0].fingerprint
        if earlier.digest == digest:
            return True
        sizes = [size for size, *_ in earlier.stamps]
        untouched = summary.status is Status.NEW and len(sizes) == len(recording.files)
        if untouched and digest_of(recording.files, sizes) == earlier.digest:
            remove_study(summary)
            return True
    return False

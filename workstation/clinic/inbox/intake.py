"""Makes one arrival a study in the list, unless it has been one before."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from workstation.clinic.inbox import ledger
from workstation.clinic.inbox.arrivals import Arrival
from workstation.progress import Progress, stage
from workstation.recording import (
    DetailsNeeded,
    OpenOptions,
    Recording,
    RecordingError,
    open_recording,
)
from workstation.recording.file_bytes import read_head
from workstation.recording.ishne import ANNOTATION_MAGIC
from workstation.recording.limits import CUT_SHORT
from workstation.recording.recognition import is_wfdb_annotation_file
from workstation.recording.watch import digest_of
from workstation.study import Status
from workstation.study.errors import StudyError
from workstation.study.library import every_study, remove_study
from workstation.study.sources import Home, new_study
from workstation.study.summary import StudySummary


@dataclass(frozen=True)
class Intake:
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
    """Raises `HolterError` for a bad file, and for an incomplete one unless `as_it_is`."""
    if arrival.unlisted:
        raise RecordingError(arrival.unlisted)
    try:
        recording = open_recording(arrival.path, options, progress=stage(progress, 0, 0.1))
    except DetailsNeeded as error:
        raise RecordingError(f"{error} The window asks for this if you open the file.") from error
    except RecordingError:
        if _holds_labels(arrival.path):
            return Intake()
        raise
    if recording.path != arrival.path:  # a signal file, whose header has only just arrived
        return Intake()
    if not as_it_is and (arrival.lacks_a_part or _is_cut_short(recording)):
        raise RecordingError(
            f"{arrival.path} holds less than its header declares. It is analysed when the rest "
            "arrives, or as it is if nothing more comes."
        )
    home = Home.of(recording)
    digest, made = home.fingerprint.digest, None
    if not (ledger.was_taken(digest) or home.path.exists()):
        with new_study(recording, workers=workers, progress=stage(progress, 0.1, 1)) as study:
            if not home.path.exists():  # the operator may have opened it meanwhile
                study.save_as(made := home.path, home.fingerprint)
    warning = _settle_earlier_studies(recording, home)
    ledger.note_taken(arrival.path, digest, [size for size, *_ in home.fingerprint.stamps])
    return Intake(made, warning)


def _holds_labels(path: Path) -> bool:
    """Files of labels and of patient marks travel with recordings, and are nobody's mistake."""
    try:
        head = read_head(path, len(ANNOTATION_MAGIC))
        signal_file = (
            path.suffix.lower() == ".dat"
        )  # a flat signal can read as an empty file of labels
        return head == ANNOTATION_MAGIC or (not signal_file and is_wfdb_annotation_file(path))
    except OSError:
        return False


def _is_cut_short(recording: Recording) -> bool:
    return any(warning.startswith(CUT_SHORT) for warning in recording.warnings)


def _settle_earlier_studies(recording: Recording, home: Home) -> str:
    """Give a warning if another recording under this name had a study, which has now lost it.

    If the file has only grown, and nobody has worked on that study, the new one takes its place.
    """
    before = ledger.last_taken_from(recording.path)
    if before is None or before[0] == home.fingerprint.digest:
        return ""
    digest, sizes = before
    earlier = [
        summary
        for summary in every_study()
        if summary.recording_path == str(recording.path) and summary.path != home.path
    ]
    if len(sizes) == len(recording.files) and digest_of(recording.files, sizes) == digest:
        earlier = [summary for summary in earlier if not _removed_if_new(summary)]
    if not earlier:
        return ""
    return (
        f"{recording.path} was changed or replaced after it was analysed, and has a new study. "
        "Its earlier study opens only with the earlier file; remove that study if it was of an "
        "unfinished copy, and give each recording a name of its own."
    )


def _removed_if_new(summary: StudySummary) -> bool:
    with suppress(StudyError):
        if summary.status is Status.NEW:
            remove_study(summary)
            return True
    return False

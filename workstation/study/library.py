"""The studies in the user's own folder."""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from workstation.folders import user_folder
from workstation.language import Text
from workstation.recording import Recording
from workstation.study.errors import StudyError
from workstation.study.journal import Status
from workstation.study.list_index import summaries_in
from workstation.study.storage import SUFFIX, Fingerprint, StudyFile
from workstation.study.summary import ARCHIVE, StudySummary

_MAX_NAME_CHARACTERS = 50  # of up to four bytes each, in a file name of at most 255


def list_studies(
    search: str = "", status: Status | None = None, *, archived: bool = False
) -> tuple[StudySummary, ...]:
    """The studies that hold every word of the search, the most urgent first."""
    summaries = summaries_in(_folder(archived))
    found = (summary for summary in summaries if summary.matches(search, status))
    return tuple(sorted(found, key=lambda summary: summary.rank))


def every_study() -> list[StudySummary]:
    """The studies in the list, and then those in the archive."""
    return [*list_studies(), *list_studies(archived=True)]


def place_for(recording: Recording, fingerprint: Fingerprint, labels_digest: str = "") -> Path:
    """Where the study of this recording is or will be, wherever the recording has been moved.

    Other channels, another rate or unit, or other labels to start from make another study.
    """
    signal = recording.signal
    leads = [(lead.name, lead.calibrated) for lead in signal.leads]
    reading = [
        float(signal.sampling_rate_hz),
        leads,
        recording.options.unit,
        recording.clock.start_text,
    ]
    identity = ascii([fingerprint.digest, *reading, labels_digest])
    ending = f"-{hashlib.sha256(identity.encode()).hexdigest()[:16]}{SUFFIX}"
    for archived in (False, True):
        if found := min(_folder(archived).glob(f"*{ending}"), default=None):
            return found
    return _folder(archived=False) / f"{recording.name[:_MAX_NAME_CHARACTERS]}{ending}"


def set_archived(path: Path, archived: bool) -> None:
    """Move a study into the archive or out of it. The file is not changed, so any study can go."""
    with _reserved(path, _cannot_move) as file:
        file.move_to(_folder(archived) / path.name)


def summary_for_removal(path: Path) -> StudySummary:
    """The study as it is now, to ask the user about. One that is open is refused."""
    with _reserved(path, _cannot_remove):
        return StudySummary.read(path)


def remove_study(agreed: StudySummary) -> None:
    """Delete the study for good, if it is still as the user saw it. Its recording stays."""
    with _reserved(agreed.path, _cannot_remove) as file:
        if StudySummary.read(agreed.path) != agreed:
            raise StudyError(
                agreed.path,
                Text("The study has just been changed, and was kept; look at it again."),
            )
        file.delete()
    list_studies(archived=agreed.archived)  # so that the index forgets the patient too


def _folder(archived: bool) -> Path:
    studies = user_folder("studies")
    return studies / ARCHIVE if archived else studies


def _cannot_move(path: Path, cause: object) -> str:
    return Text(
        "Cannot move {path} ({cause}); check the file and its folder.", path=path, cause=cause
    )


def _cannot_remove(path: Path, cause: object) -> str:
    return Text(
        "Cannot remove {path} ({cause}); check the file and its folder.", path=path, cause=cause
    )


@contextmanager
def _reserved(path: Path, failure: Callable[[Path, object], str]) -> Iterator[StudyFile]:
    file = StudyFile(path)
    try:
        with file.reserved():
            yield file
    except OSError as error:
        raise StudyError(path, failure(path, error.strerror)) from error

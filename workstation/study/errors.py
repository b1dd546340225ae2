"""The failures of a study that a caller may want to tell apart."""

from pathlib import Path

from workstation.errors import HolterError


class EditRefused(HolterError):
    """An edit was not made: the study is locked, or the edit makes no sense for it."""


class StudyError(HolterError):
    """A failure that concerns the study file at `path`."""

    def __init__(self, path: Path, message: str) -> None:
        super().__init__(message)
        self.path = path


class StudyInUse(StudyError):
    """Another window has the study open for editing. It can still be opened read-only."""


class StudyReadOnly(StudyError):
    """The study's folder cannot be written to, so the study cannot be edited there."""


class StudyDamaged(StudyError):
    """The file is no study, or fails its checks. It is left as it was found."""


class SignatureBroken(StudyDamaged):
    """The analysis or the journal is no longer what was signed."""


class StudyTooNew(StudyError):
    """A later version of the product wrote the study."""


class StudyNotSaved(StudyError):
    """An edit could not be written to disk, so it was not made."""


class RecordingMoved(StudyError):
    """The study's recording is no longer where it was."""


class RecordingChanged(StudyError):
    """The recording is not the one that was analysed."""

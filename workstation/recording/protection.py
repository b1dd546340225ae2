"""Recognises the files that a result must not be written over: studies, recordings and labels."""

from enum import Enum, auto
from pathlib import Path

from workstation.language import Text
from workstation.recording.characters import is_text
from workstation.recording.edf import EXPORTED_TRANSDUCER
from workstation.recording.file_bytes import read_head
from workstation.recording.ishne import ANNOTATION_MAGIC
from workstation.recording.recognition import (
    HEAD_BYTES,
    SQLITE_MAGIC,
    foreign_kind,
    header_names,
    is_wfdb_annotation_file,
    starts_a_recording,
)
from workstation.recording.wfdb import ALL_ECG_COMMENT, MARKS_EXTENSION

_STUDY_ENDINGS = (".holter", ".holter-journal")
_OF_A_RECORD = (".dat", f".{MARKS_EXTENSION}")
_WRITTEN_HERE = (EXPORTED_TRANSDUCER.encode(), ALL_ECG_COMMENT.encode())


class Protected(Enum):
    """Why a file must not be overwritten."""

    STUDY = auto()
    RECORDING = auto()
    EXPORTED_SIGNAL = auto()
    """A recording that the workstation wrote, and that the same export may write again."""
    LABELS = auto()

    def refusal(self, path: Path) -> Text:
        """Tells the user why this file is not overwritten."""
        if self is Protected.STUDY:
            return Text(
                "{path} is a study, and is never overwritten; choose another name.", path=path
            )
        if self is Protected.LABELS:
            return Text(
                "{path} holds beat labels, and is never overwritten; choose another name.",
                path=path,
            )
        return Text(
            "{path} is a recording, or part of one, and is never overwritten; choose another name.",
            path=path,
        )


def protection_of(path: Path) -> Protected | None:
    """Why this file must not be overwritten, or None if it may be.

    It is judged by its content. A damaged study and a file of bare samples are known by their
    names.
    """
    head = read_head(path, HEAD_BYTES)
    if not head:
        return None
    if head.startswith(SQLITE_MAGIC) or path.name.lower().endswith(_STUDY_ENDINGS):
        return Protected.STUDY
    if starts_a_recording(path, head):
        return _signal(head)
    if head.startswith(ANNOTATION_MAGIC):
        return Protected.RECORDING
    binary, header = not is_text(head), path.with_suffix(".hea")
    if header_names(header, path) or (path.suffix in _OF_A_RECORD and header.is_file()):
        return _signal(read_head(header, HEAD_BYTES))
    if foreign_kind(head) and not head.startswith(b"MATLAB"):  # WFDB keeps samples in those too
        return None
    if binary and is_wfdb_annotation_file(path):
        # A database's reference labels cannot be made again, as the workstation's own can.
        reference = path.suffix == ".atr" and b"## time resolution" not in head[:32]
        return Protected.RECORDING if reference else Protected.LABELS
    if any(header_names(other, path) for other in path.parent.glob("*.hea")):
        return Protected.RECORDING
    if binary:
        return Protected.RECORDING if path.suffix.lower() in (".dat", ".mat") else None
    from workstation.recording.text.content import holds_samples  # pandas is slow to import

    return Protected.RECORDING if holds_samples(path) else None


def _signal(header: bytes) -> Protected:
    exported = any(words in header for words in _WRITTEN_HERE)
    return Protected.EXPORTED_SIGNAL if exported else Protected.RECORDING

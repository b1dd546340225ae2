"""Annotation files in the AHA format of WFDB's annot(5): 16 bytes for each label."""

import math
from pathlib import Path

import numpy as np

from workstation.language import Text
from workstation.recording.errors import RecordingError
from workstation.recording.wfdb.annotations import (
    ALL_SIGNALS_UNREADABLE,
    BEAT_SYMBOLS,
    SYMBOLS,
    AnnotationFile,
    AnnotationTable,
)

AHA_SHORT_S, AHA_LONG_S = 35 * 60, 3 * 3600
"""The two lengths in which the database's records are sold."""

_BLOCK = np.dtype(
    [
        ("end", "u1"),
        ("letter", "S1"),
        ("time_high", "<u2"),
        ("time_low", "<u2"),
        ("serial", "<u2"),
        ("subtype", "i1"),
        ("code", "u1"),
        ("note", "S6"),
    ]
)
_END_OF_FILE = 0xFF
_SYMBOL_OF_LETTER = {
    b"N": "N", b"V": "V", b"R": "r", b"E": "E", b"F": "F", b"P": "/", b"Q": "Q",
    b"U": "~", b"O": '"', b"[": "[", b"]": "]",
}  # fmt: skip
_BEAT_LETTERS = [b"N", b"V", b"R", b"E", b"F", b"P", b"Q"]
_BEAT_CODES = [SYMBOLS.index(symbol) for symbol in "".join(BEAT_SYMBOLS.values())]
_LABELLED_S = 30 * 60  # the database labels only the last half hour of a record


def decoded_aha(content: bytes, path: Path, duration_s: float) -> AnnotationFile | None:
    """Decode an AHA annotation file; None if the bytes are not in this format.

    `duration_s` is the length of the record. A file written by a WFDB program adds WFDB's codes,
    and counts in samples from the record's start. A file of the AHA database has no such codes, and
    counts in milliseconds from the start of the last half hour.
    """
    blocks = np.frombuffer(content, _BLOCK, len(content) // _BLOCK.itemsize)
    # WFDB tells the two formats apart by the first two bytes. The serial number makes it sure.
    if (
        not len(blocks)
        or content[0]
        or content[1:2] not in _SYMBOL_OF_LETTER
        or blocks["serial"][0] != 1
    ):
        return None
    labels = blocks[: min(np.flatnonzero(blocks["end"] == _END_OF_FILE), default=len(blocks))]
    letters = labels["letter"]
    time = labels["time_high"].astype(np.int64) << 16 | labels["time_low"]
    rest = content[labels.nbytes :]
    if (unknown := ~np.isin(letters, list(_SYMBOL_OF_LETTER))).any():
        raise _damaged(
            path,
            Text("label {number} has a letter that is no AHA label", number=unknown.argmax() + 1),
        )
    if (early := np.diff(time, prepend=0) < 0).any():
        raise _damaged(
            path,
            Text("label {number} comes before the label ahead of it", number=early.argmax() + 1),
        )
    if not rest.startswith(bytes([_END_OF_FILE])):
        raise _damaged(
            path, Text("it stops after label {number}, with no end mark", number=len(labels))
        )
    if rest.strip(b"\0\xff"):
        raise _damaged(
            path,
            Text("it goes on after the end mark that follows label {number}", number=len(labels)),
        )
    # The database leaves these bytes unused, so they count only where they fit the letters.
    beats = labels[np.isin(letters, _BEAT_LETTERS)]
    if labels["code"].all() and np.isin(beats["code"], _BEAT_CODES).all():
        notes = [note.partition(b"\0")[0] for note in labels["note"].tolist()]
        table = AnnotationTable.at(time, labels["code"], notes, labels["subtype"])
        return AnnotationFile(table, None, whole=True)
    codes = [SYMBOLS.index(_SYMBOL_OF_LETTER[letter]) for letter in letters.tolist()]
    subtypes = np.where(letters == b"U", ALL_SIGNALS_UNREADABLE, 0)
    time += 1000 * _unlabelled_s(path, duration_s)
    return AnnotationFile(AnnotationTable.at(time, codes, subtype=subtypes), 1000, whole=True)


def _damaged(path: Path, fault: str) -> RecordingError:
    return RecordingError(
        Text(
            "{path} is a damaged AHA annotation file: {cause}; copy it again.",
            path=path,
            cause=fault,
        )
    )


def _unlabelled_s(path: Path, duration_s: float) -> int:
    for length_s in (AHA_SHORT_S, AHA_LONG_S):
        if math.isclose(duration_s, length_s, rel_tol=0.01):
            return length_s - _LABELLED_S
    raise RecordingError(
        Text(
            "{path} holds labels of the AHA database, whose records last 35 minutes or 3 "
            "hours, but its record lasts {duration_s:.0f} s; choose the whole record that "
            "they belong to.",
            path=path,
            duration_s=duration_s,
        )
    )

"""Reads the beat and rhythm labels that another program or a person has made."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from workstation.arrays import Positions
from workstation.language import Text
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import read_head, unreadable
from workstation.recording.ishne import ANNOTATION_MAGIC, read_ishne_annotations
from workstation.recording.model import Recording
from workstation.recording.spans import Span
from workstation.recording.wfdb.aha import decoded_aha
from workstation.recording.wfdb.annotations import BEAT_SYMBOLS, SYMBOLS, AnnotationTable, decoded
from workstation.recording.wfdb.header import read_header

LETTERS = "NSVFPQX"
StretchKind = Literal[
    "af", "flutter", "vf", "unreadable", "second_degree_block", "complete_block", "junctional"
]

_WFDB_SYMBOLS = (*BEAT_SYMBOLS.values(), "|")
_ISHNE_CHARACTERS = ("NB", "S", "V", "F", "P", "U", "XC")
_ISHNE_FILLER = b"!"
_RHYTHMS: dict[bytes, StretchKind] = {
    b"(AFIB": "af", b"(AFL": "flutter", b"(VF": "vf", b"(VFL": "vf", b"(VFIB": "vf",
    b"(NOISE": "unreadable", b"(BII": "second_degree_block", b"(B3": "complete_block",
    b"(NOD": "junctional",
}  # fmt: skip
_VENTRICULAR_RUNS = (b"(VT", b"(IVR")
_ALL_SIGNALS_UNREADABLE = 0x30
_MAX_FILE_BYTES = 256 << 20


@dataclass(frozen=True, eq=False)
class ExistingLabels:
    """The beats and episodes of an annotation file."""

    position: Positions
    letter: NDArray[np.uint8]
    """An index into `LETTERS`."""
    stretches: tuple[tuple[StretchKind, Span], ...]
    has_rhythms: bool
    """Whether the file labels rhythms at all. Only then does a lack of AF in it mean no AF."""
    warnings: tuple[str, ...] = ()


def read_labels(path: Path, recording: Recording) -> ExistingLabels:
    """Read a WFDB or ISHNE annotation file, with positions at the recording's own rate."""
    try:
        if not path.is_file():
            raise RecordingError(
                Text("Cannot find the labels {path}; check their name and folder.", path=path)
            )
        ishne = read_head(path, len(ANNOTATION_MAGIC)) == ANNOTATION_MAGIC
        labels = _ishne(path, recording) if ishne else _wfdb(path, recording)
    except OSError as error:
        raise unreadable(path, error) from error
    position, rows = np.unique(labels.position, return_index=True)
    within = (position >= 0) & (position < recording.signal.sample_count)
    if not within.any():
        raise RecordingError(
            Text(
                "{path} labels no beat within {name}; choose this recording's labels.",
                path=path,
                name=recording.path.name,
            )
        )
    outside = Text(
        "Labels of {name} that lie outside the recording are left out: {count:,}. Check "
        "that they belong to it.",
        name=path.name,
        count=(~within).sum(),
    )
    return replace(
        labels,
        position=position[within],
        letter=labels.letter[rows[within]],
        warnings=() if within.all() else (outside,),
    )


def _ishne(path: Path, recording: Recording) -> ExistingLabels:
    position, character, own_hz = read_ishne_annotations(path)
    letter = np.full(len(position), LETTERS.index("Q"), dtype=np.uint8)
    for index, characters in enumerate(_ISHNE_CHARACTERS):
        letter[np.isin(character, np.frombuffer(characters.encode(), "S1"))] = index
    beats = character != _ISHNE_FILLER
    scale = recording.signal.sampling_rate_hz / own_hz if own_hz > 0 else 1
    return ExistingLabels(_scaled(position[beats], scale), letter[beats], (), has_rhythms=False)


def _wfdb(path: Path, recording: Recording) -> ExistingLabels:
    content = read_head(path, _MAX_FILE_BYTES)
    file = decoded_aha(content, path, recording.signal.duration_s) or decoded(content)
    # Text is made of valid annotation words too, but never has the end mark.
    if file is None or not (file.whole or b"\0" in content[: 1 << 16]):
        raise RecordingError(
            Text(
                "{path} is neither a WFDB nor an ISHNE annotation file; choose one like 100.atr.",
                path=path,
            )
        )
    signal, own_hz = recording.signal, file.sampling_rate_hz
    if own_hz is None and recording.format == "WFDB":
        own_hz = read_header(recording.path).frame_rate_hz
    table = AnnotationTable.joined(file.table)
    position = _scaled(table.position, signal.sampling_rate_hz / own_hz if own_hz else 1)
    table = AnnotationTable(position, table.code, table.note, table.subtype)
    letter = np.zeros(len(table), dtype=np.uint8)
    for index, symbols in enumerate(_WFDB_SYMBOLS):
        letter[table.has_symbol(symbols)] = index
    beats = table.has_symbol("".join(_WFDB_SYMBOLS))
    whole = Span(0, signal.sample_count)
    stretches = tuple(
        (kind, Span(max(span.start, 0), min(span.stop, whole.stop)))
        for kind, span in (*_rhythms(table, whole.stop), *_shutdowns(table, whole.stop))
        if span.overlap(whole)
    )
    return ExistingLabels(
        position[beats], letter[beats], stretches, table.has_symbol("+").any().item()
    )


def _scaled(position: Positions, scale: float) -> Positions:
    return np.asarray(np.rint(position * scale), dtype=np.int64)


def _rhythms(table: AnnotationTable, end: int) -> Iterator[tuple[StretchKind, Span]]:
    """The labelled rhythms.

    Each lasts until the next, and `[` lasts until `]`. One never closed ends with the record.
    """
    changes = table[table.has_symbol("+")]
    edges = [*changes.position.tolist(), end]
    notes = [re.split(rb"\s", note)[0] for note in changes.note.tolist()]
    for row in range(1, len(notes) - 1):
        # An atrial rhythm continues through a ventricular run, whose beats are labelled anyway.
        if notes[row] in _VENTRICULAR_RUNS and notes[row - 1] == notes[row + 1]:
            notes[row] = notes[row - 1]
    for note, start, stop in zip(notes, edges, edges[1:], strict=False):
        if kind := _RHYTHMS.get(note):
            yield kind, Span(start, stop)
    brackets = table[table.has_symbol("[]")]
    edges = [*brackets.position.tolist(), end]
    for code, start, stop in zip(brackets.code.tolist(), edges, edges[1:], strict=False):
        if SYMBOLS[code] == "[":
            yield "vf", Span(start, stop)


def _shutdowns(table: AnnotationTable, end: int) -> Iterator[tuple[StretchKind, Span]]:
    """The unreadable stretches. Each lasts until the next mark of quality, or the next beat."""
    rows = table[table.has_symbol("~" + "".join(_WFDB_SYMBOLS[:-1]))]
    opening = rows.has_symbol("~") & (
        rows.subtype & _ALL_SIGNALS_UNREADABLE == _ALL_SIGNALS_UNREADABLE
    )
    edges = np.append(rows.position, end)
    for row in np.flatnonzero(opening):
        yield "unreadable", Span(int(edges[row]), int(edges[row + 1]))

"""WFDB annotation files in the MIT format: 16-bit words of a 6-bit code and 10 bits of data."""

import re
import struct
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from workstation.arrays import Integers, Mask, Positions

SYMBOLS = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r'
"""The standard symbol of each code."""
BEAT_SYMBOLS = {"N": "NLRB", "S": "SAaJjen", "V": "VEr", "F": "F", "P": "/f", "Q": "Q?"}
"""The WFDB symbols of each of our labels. The first is the one that is written.

Escape beats of the atria and the junction count as S (IEC 60601-2-47, 201.12.1.101.2.2).
"""
COMMENT = '"'
ALL_SIGNALS_UNREADABLE = -1
"""The subtype that is written on a mark of signal quality, `~`."""

_LAST_CODE = 49
_SKIP, _SUBTYPE, _NOTE = 59, 61, 63
_MAX_STEP = 1023
_MAX_SKIP = 2**31 - 1
_MAX_NOTE_BYTES = 255
_END_OF_FILE = b"\0\0"
_RESOLUTION = re.compile(rb"## time resolution: (\d+\.?\d*)")


class Row(NamedTuple):
    position: int
    symbol: str
    note: str = ""
    subtype: int = 0


@dataclass(frozen=True, eq=False)
class AnnotationTable:
    """Annotations as columns, in the order of the file."""

    position: Positions
    code: NDArray[np.uint8]
    note: NDArray[np.bytes_]
    subtype: NDArray[np.int8]

    @classmethod
    def at(
        cls, position: ArrayLike, code: ArrayLike, note: ArrayLike = b"", subtype: ArrayLike = 0
    ) -> "AnnotationTable":
        """Build the columns from any sequences; a single value stands for every row."""
        positions = np.asarray(position, dtype=np.int64)
        return cls(
            positions,
            np.broadcast_to(code, positions.shape).astype(np.uint8),
            np.broadcast_to(np.asarray(note, dtype=np.bytes_), positions.shape),
            np.broadcast_to(subtype, positions.shape).astype(np.int8),
        )

    @classmethod
    def of_rows(cls, rows: Iterable[Row]) -> "AnnotationTable":
        listed = [Row(*row) for row in rows]
        return cls.at(
            [row.position for row in listed],
            [SYMBOLS.index(row.symbol) for row in listed],
            [_note_bytes(row.note) for row in listed],
            [row.subtype for row in listed],
        )

    @classmethod
    def joined(cls, *tables: "AnnotationTable") -> "AnnotationTable":
        """Merge tables in order of time. Rows at one position keep the order that they came in."""
        columns = zip(*(vars(table).values() for table in tables), strict=True)
        whole = cls(*map(np.concatenate, columns))
        return whole[np.argsort(whole.position, kind="stable")]

    def __len__(self) -> int:
        return len(self.position)

    def __getitem__(self, rows: slice | Mask | Integers) -> "AnnotationTable":
        return AnnotationTable(*(column[rows] for column in vars(self).values()))

    def has_symbol(self, symbols: str) -> Mask:
        return np.isin(self.code, [SYMBOLS.index(symbol) for symbol in symbols])

    def encoded(self, sampling_rate_hz: float) -> bytes:
        """The bytes of a whole annotation file, which declares the rate of its positions."""
        # stays English: a keyword of the format
        resolution = Row(0, COMMENT, f"## time resolution: {sampling_rate_hz:.12g}")
        parts = [
            _words(AnnotationTable.of_rows([resolution]), np.zeros(1, dtype=np.int64)),
            _skip(-1) + struct.pack("<H", 1),  # a null annotation at 0 closes the definitions
        ]
        steps = np.diff(self.position, prepend=0)
        first = 0
        for row in np.flatnonzero(steps > _MAX_SKIP).tolist():
            whole_skips, steps[row] = divmod(int(steps[row]), _MAX_SKIP)
            parts += [_words(self[first:row], steps[first:row]), _skip(_MAX_SKIP) * whole_skips]
            first = row
        return b"".join([*parts, _words(self[first:], steps[first:]), _END_OF_FILE])


@dataclass(frozen=True)
class AnnotationFile:
    table: AnnotationTable
    sampling_rate_hz: float | None
    """None where the file counts in its record's frames."""
    whole: bool
    """False where the end mark is missing."""


def decoded(content: bytes) -> AnnotationFile | None:
    """Decode an annotation file, even one that is cut short; None if the bytes cannot be one."""
    words = memoryview(np.frombuffer(content, "<u2", len(content) // 2).astype(np.uint16).data)
    positions: list[int] = []
    codes: list[int] = []
    notes: dict[int, bytes] = {}
    subtypes: dict[int, int] = {}
    position = index = 0
    while index < len(words) and words[index]:
        code, data = divmod(words[index], _MAX_STEP + 1)
        index += 1
        if code <= _LAST_CODE:
            position += data
            positions.append(position)
            codes.append(code)
        elif code == _SKIP:
            if index + 2 <= len(words):
                position += ((words[index] << 16 | words[index + 1]) ^ 2**31) - 2**31
            index += 2
        elif code < _SKIP or not codes:
            return None
        elif code == _SUBTYPE:
            subtypes[len(codes) - 1] = data
        elif code == _NOTE:
            length = data & _MAX_NOTE_BYTES
            notes[len(codes) - 1] = content[2 * index : 2 * index + length].split(b"\0")[0]
            index += (length + 1) // 2
    if content[2 * index + 2 :].strip(b"\0"):
        return None
    note = np.zeros(len(codes), dtype=f"S{max([1, *map(len, notes.values())])}")
    note[list(notes)] = list(notes.values())
    subtype = np.zeros(len(codes), dtype=np.int64)
    subtype[list(subtypes)] = list(subtypes.values())
    return _without_definitions(
        AnnotationTable.at(positions, codes, note, subtype), whole=index < len(words)
    )


def _without_definitions(table: AnnotationTable, *, whole: bool) -> AnnotationFile:
    opening = table.has_symbol(COMMENT) & (table.position == 0)
    defines = opening & np.strings.startswith(table.note, b"## ")
    rates = [float(found[1]) for note in table.note[defines] if (found := _RESOLUTION.match(note))]
    rate_hz = rates[0] if rates and rates[0] >= 1 else None
    return AnnotationFile(table[~defines & (table.code != 0)], rate_hz, whole)


def _note_bytes(note: str) -> bytes:
    return note.encode(errors="replace")[:_MAX_NOTE_BYTES].decode(errors="ignore").encode()


def _skip(step: int) -> bytes:
    return struct.pack("<HhH", _SKIP << 10, step >> 16, step & 0xFFFF)


def _words(table: AnnotationTable, steps: Integers) -> bytes:
    """Encode the rows: lay out every word that a row could need, then keep those that it does."""
    lengths = np.strings.str_len(table.note)
    note_words = (int(lengths.max(initial=1)) + 1) // 2
    far = (steps > _MAX_STEP) | (steps < 0)
    words = np.empty((len(table), 6 + note_words), dtype="<u2")
    needed = np.ones(words.shape, dtype=bool)
    words[:, 0], words[:, 1], words[:, 2] = _SKIP << 10, steps >> 16 & 0xFFFF, steps & 0xFFFF
    needed[:, :3] = far[:, None]
    words[:, 3] = table.code.astype(np.uint16) << 10 | np.where(far, 0, steps)
    words[:, 4] = _SUBTYPE << 10 | table.subtype.astype(np.uint16) & _MAX_STEP
    needed[:, 4] = table.subtype != 0
    words[:, 5] = _NOTE << 10 | lengths
    needed[:, 5] = lengths > 0
    words[:, 6:] = table.note.astype(f"S{2 * note_words}").view("<u2").reshape(-1, note_words)
    needed[:, 6:] = 2 * np.arange(note_words) < lengths[:, None]
    return words[needed].tobytes()

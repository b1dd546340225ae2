"""A WFDB annotation file, read as the standards' comparison programs read it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from workstation.errors import HolterError
from workstation.language import Text
from workstation.recording.wfdb.aha import decoded_aha
from workstation.recording.wfdb.annotations import BEAT_SYMBOLS, SYMBOLS, decoded

BEAT_CLASSES = "NSVFQ"
# The standards have no class for paced beats, and count them as Q.
CLASS_OF_SYMBOL = {
    symbol: letter.replace("P", "Q")
    for letter, symbols in BEAT_SYMBOLS.items()
    for symbol in symbols
}
PACED_SYMBOLS = frozenset(BEAT_SYMBOLS["P"])
RHYTHM, QUALITY, ST_CHANGE, MEASUREMENT, VF_ONSET, VF_END = "+", "~", "s", "=", "[", "]"

_BOTH_SIGNALS_UNREADABLE = 0x30


class Annotation(NamedTuple):
    position: int
    symbol: str
    note: str = ""
    subtype: int = 0

    @property
    def beat_class(self) -> str | None:
        return CLASS_OF_SYMBOL.get(self.symbol)

    @property
    def starts_unreadable(self) -> bool:
        bits = self.subtype & _BOTH_SIGNALS_UNREADABLE
        return self.symbol == QUALITY and bits == _BOTH_SIGNALS_UNREADABLE


@dataclass(frozen=True)
class Annotations:
    """One file's labels in order of time."""

    rows: tuple[Annotation, ...]

    @classmethod
    def of(cls, rows: Iterable[Annotation]) -> "Annotations":
        return cls(tuple(sorted(rows, key=attrgetter("position"))))

    @cached_property
    def beats(self) -> tuple[Annotation, ...]:
        return tuple(row for row in self.rows if row.symbol in CLASS_OF_SYMBOL)


def read_annotations(
    path: Path, sampling_rate_hz: float, frame_rate_hz: float | None = None, duration_s: float = 0
) -> Annotations:
    """Read a file in the MIT or the AHA format, with positions at the record's sampling rate.

    A file that declares no rate counts in the record's frames, which may hold several samples.
    Only the AHA database's own files need the record's duration.
    """
    try:
        content = path.read_bytes()
    except OSError as error:
        raise HolterError(
            Text(
                "Cannot read the annotation file {path} ({cause}); check its name and folder.",
                path=path,
                cause=error.strerror,
            )
        ) from error
    file = decoded_aha(content, path, duration_s) or decoded(content)
    # The beats that a file has lost by being cut short would be scored as errors.
    if file is None or not file.whole:
        raise HolterError(
            Text(
                "{path} is not a whole WFDB annotation file like 100.atr; fetch or write it "
                "again, or convert it if it is an .ano file of the AHA database.",
                path=path,
            )
        )
    scale = sampling_rate_hz / (file.sampling_rate_hz or frame_rate_hz or sampling_rate_hz)
    table = file.table
    columns = (table.position, table.code, table.note, table.subtype)
    return Annotations.of(
        Annotation(
            round(position * scale), SYMBOLS[code : code + 1], note.decode("latin-1"), subtype
        )
        for position, code, note, subtype in zip(*(each.tolist() for each in columns), strict=True)
    )

"""A WFDB annotation file, read as the standards' comparison programs read it."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from workstation.errors import HolterError

BEAT_CLASSES = "NSVFQ"
# IEC 60601-2-47, 201.12.1.101.2.2: escape beats of the atria and the junction count as S.
_SYMBOLS_OF_CLASS = {"N": "NLRB", "S": "AaJSjen", "V": "VEr", "F": "F", "Q": "Q/f?"}
CLASS_OF_SYMBOL = {
    symbol: beat_class for beat_class, symbols in _SYMBOLS_OF_CLASS.items() for symbol in symbols
}
RHYTHM, QUALITY, ST_CHANGE, VF_ONSET, VF_END = "+", "~", "s", "[", "]"

_BOTH_SIGNALS_UNREADABLE = 0x30
_END_OF_FILE = b"\0\0"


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


def read_annotations(path: Path, sampling_rate_hz: float) -> Annotations:
    """Read a file, with its positions brought to the record's own sampling rate."""
    import wfdb  # slow to import

    try:
        content = path.read_bytes()
    except OSError as error:
        raise HolterError(
            f"Cannot read the annotation file {path} ({error.strerror}); check its name and folder."
        ) from error
    unreadable = HolterError(
        f"{path} is not a whole WFDB annotation file like 100.atr; fetch or write it again."
    )
    # wfdb reads a file that was cut short without complaint, and its lost beats would be scored.
    if len(content) % 2 or not content.endswith(_END_OF_FILE):
        raise unreadable
    try:
        file = wfdb.rdann(str(path.absolute().with_suffix("")), path.suffix[1:])
    except Exception as error:  # wfdb raises many kinds for a bad file
        raise unreadable from error
    scale = sampling_rate_hz / (file.fs or sampling_rate_hz)
    return Annotations.of(
        Annotation(round(position * scale), str(symbol), note.split("\0")[0], subtype)
        for position, symbol, note, subtype in zip(
            file.sample.tolist(), file.symbol, file.aux_note, file.subtype.tolist(), strict=True
        )
    )

"""Lists and reads the training records. No other record may be used to train a model."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import wfdb

from workstation.analysis import Label
from workstation.analysis.perception.conditioning import conditioned, rate_ratio
from workstation.arrays import Floats, Integers
from workstation.evaluation.training import first_record_of_patient
from workstation.recording import Span

MITDB = (101, 102, 106, 107, 108, 109, 112, 114, 115, 116, 122, 124)
MITDB += (203, 205, 207, 208, 209, 215, 220, 223, 230)
WHOLE_DATABASES = ("svdb", "qtdb", "edb-hour", "ltafdb-hour", "cpsc2021")
FOLDS = 2

_SYMBOLS = {
    Label.NORMAL: "NLRB",
    Label.SUPRAVENTRICULAR: "AaJSjen",
    Label.VENTRICULAR: "VEr",
    Label.FUSION: "F",
    Label.PACED: "/f",
    Label.UNCLASSIFIED: "Q?",
}
_LABELS = {symbol: label for label, symbols in _SYMBOLS.items() for symbol in symbols}


@dataclass(frozen=True)
class Record:
    name: str
    samples_mv: Floats
    sampling_rate_hz: float
    position: Integers
    label: Integers
    rhythms: tuple[tuple[str, Span], ...]

    def at_working_rate(self, speed: float = 1.0) -> tuple[Floats, float]:
        """The conditioned signal at `speed` times its pace, and its samples per recorded sample."""
        rate_hz = self.sampling_rate_hz * speed
        return conditioned(self.samples_mv, rate_hz), float(rate_ratio(rate_hz))

    def spans_of(self, *notes: str) -> list[Span]:
        return [span for note, span in self.rhythms if note in notes]


def names_in(ecg_folder: Path, database: str) -> list[str]:
    return sorted(f"{database}/{path.stem}" for path in (ecg_folder / database).glob("*.hea"))


def training_names(ecg_folder: Path, held_out_fold: int | None = None) -> list[str]:
    names = [f"mitdb/{record}" for record in MITDB]
    names += [name for database in WHOLE_DATABASES for name in names_in(ecg_folder, database)]
    return [name for name in names if fold_of(ecg_folder, name) != held_out_fold]


def fold_of(ecg_folder: Path, name: str) -> int:
    """The record's fold. Records alternate, but a database that repeats patients has one fold."""
    database, record = name.split("/")
    if database == "mitdb":
        return MITDB.index(int(record)) // 2 % FOLDS  # by pairs, which parts the two paced records
    if database == "svdb":
        return names_in(ecg_folder, database).index(name) % FOLDS
    return 0 if database in ("qtdb", "edb-hour") else 1


def read_record(ecg_folder: Path, name: str) -> Record:
    signals = wfdb.rdrecord(str(ecg_folder / name), return_res=32)
    notes = wfdb.Annotation(name, "atr", np.zeros(0, dtype=np.int64), [])
    if (ecg_folder / f"{name}.atr").exists():
        notes = wfdb.rdann(str(ecg_folder / name), "atr")
    beats = [row for row, symbol in enumerate(notes.symbol) if symbol in _LABELS]
    changes = [row for row, symbol in enumerate(notes.symbol) if symbol == "+"]
    edges = [*notes.sample[changes].tolist(), signals.sig_len]
    return Record(
        name,
        np.ascontiguousarray(signals.p_signal.T),
        float(signals.fs),
        notes.sample[beats],
        np.array([_LABELS[notes.symbol[row]] for row in beats], dtype=np.uint8),
        tuple(
            (notes.aux_note[row].rstrip("\0"), Span(start, stop))
            for row, start, stop in zip(changes, edges, edges[1:], strict=False)
        ),
    )


def set_aside(names: Sequence[str]) -> list[str]:
    """The records of every fifth patient, from all the names of one database."""
    patients = set(sorted({_patient(name) for name in names})[2::5])
    return [name for name in names if _patient(name) in patients]


def _patient(name: str) -> str:
    database, record = name.split("/")
    if database == "cpsc2021":
        return record.rpartition("_")[0]
    if database == "afpdb":  # two records in a row are one patient's
        return f"{record[0]}{(int(record[1:3]) + 1) // 2:02}"
    if database == "aftdb":  # the records of groups s and t come in pairs
        return record.replace("t", "s")
    return first_record_of_patient(record.removeprefix("sel"))


def record_names(ecg_folder: Path, database: str, aside: bool = False) -> list[str]:
    """A database's records to fit to, or else those that are set aside."""
    if database == "mitdb":
        names = [f"mitdb/{record}" for record in MITDB]
    else:
        names = names_in(ecg_folder, database)
    chosen = set_aside(names)
    return [name for name in names if (name in chosen) == aside]

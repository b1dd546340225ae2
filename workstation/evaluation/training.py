"""Tells which patients the shipped models were trained on, as their results look too good."""

import json
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from workstation.bundled import resource_path
from workstation.checksums import sha256_of
from workstation.errors import HolterError
from workstation.evaluation.databases import MIT_BIH, NST
from workstation.language import Text

# Databases reuse names (MIT-BIH and Long-Term AF both have a 100), but not at the same rate.
_SAMPLING_RATE_HZ = {
    "afdb": 250,
    "afpdb": 128,
    "aftdb": 128,
    "cpsc2021": 200,
    "cudb": 250,
    "edb": 250,
    "ltafdb": 128,
    "ludb": 500,
    "mitdb": 360,
    "nstdb": 360,
    "qtdb": 250,
    "svdb": 128,
    "vfdb": 250,
    "vitaldb": 500,
}
# From the databases' own descriptions.
_RECORDS_OF_ONE_PATIENT = (
    ("201", "202"),
    ("e0118", "e0119", "e0121", "e0122"),
    ("e0123", "e0124", "e0125", "e0126"),
    ("e0129", "e0133"),
    ("e0136", "e0139"),
    ("e0147", "e0148"),
    ("e0154", "e0155"),
    ("e0162", "e0163"),
)
_QT_EXCERPT = re.compile(r"sel(e\d{4}|\d{3})")
_CPSC_RECORD = re.compile(r"(data_\d+)_\d+")


@dataclass(frozen=True)
class Model:
    name: str
    training_records: tuple[str, ...]
    """Each as database/record."""
    sha256: str | None = None
    """The checksum of its weights; None for a card that only lists records used for tuning."""

    def knows(self, record: str, sampling_rate_hz: float) -> bool:
        """Whether it was trained on this record's patient. If in doubt, yes."""
        patient, rate_hz = _patient(record, sampling_rate_hz)
        rates_hz = self._rates_by_patient.get(patient, set())
        return any(None in (known_hz, rate_hz) or known_hz == rate_hz for known_hz in rates_hz)

    @cached_property
    def _rates_by_patient(self) -> dict[str, set[float | None]]:
        rates_hz: dict[str, set[float | None]] = {}
        for entry in self.training_records:
            folder, _, name = entry.rpartition("/")
            known, known_hz = _patient(name, _SAMPLING_RATE_HZ.get(folder.split("-")[0]))
            rates_hz.setdefault(known, set()).add(known_hz)
        return rates_hz


def shipped_models(folder: Path | None = None) -> tuple[Model, ...]:
    models = []
    for card in sorted((folder or resource_path("models")).glob("*.json")):
        try:
            records = json.loads(card.read_text(encoding="utf-8"))["training_records"]
        except (OSError, ValueError, KeyError) as error:
            raise HolterError(
                Text(
                    "The model card {path} does not list its training records; install the "
                    "program again.",
                    path=card,
                )
            ) from error
        weights = card.with_suffix(".onnx")
        digest = sha256_of(weights) if weights.exists() else None
        models.append(Model(card.stem, tuple(records), digest))
    return tuple(models)


def _patient(record: str, sampling_rate_hz: float | None) -> tuple[str, float | None]:
    """The name and rate of the patient's first original record; None for an unknown rate."""
    if excerpt := _QT_EXCERPT.fullmatch(record):  # resampled from several databases
        record = excerpt[1]
        sampling_rate_hz = MIT_BIH.sampling_rate_hz if record in MIT_BIH.records else None
    elif record in NST.records:
        record = record[:3]
    elif visit := _CPSC_RECORD.fullmatch(record):
        record = visit[1]
    return first_record_of_patient(record), sampling_rate_hz


def first_record_of_patient(record: str) -> str:
    return next((group[0] for group in _RECORDS_OF_ONE_PATIENT if record in group), record)

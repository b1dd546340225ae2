"""The short records, each with one label for the whole of it."""

import csv
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from resources.training.corpus import set_aside
from workstation.arrays import Floats

TEN_SECOND_SETS = ("chapman", "ptbxl", "ptbxl-100hz", "ludb")
_COUNTS_PER_MV, _MISSING = 200, -32768


@dataclass(frozen=True)
class Strip:
    name: str
    tags: frozenset[str]
    """The source's label or tags; for an alarm, its kind and "true" or "false"."""
    path: Path
    start: int
    length: int

    def read(self) -> tuple[Floats, float]:
        """(leads, samples) in millivolts, and the sampling rate."""
        counts, rate_hz = soundfile.read(
            self.path, start=self.start, frames=self.length, dtype="int16", always_2d=True
        )
        samples_mv = np.where(counts == _MISSING, np.nan, counts / _COUNTS_PER_MV)
        return np.ascontiguousarray(samples_mv.T, dtype=np.float32), float(rate_hz)


def strips_of(ecg_folder: Path, source: str, aside: bool = False) -> list[Strip]:
    """A set's strips to fit to, or else those that are set aside."""
    table = ecg_folder / "strips" / f"{source}.csv"
    strips = [
        Strip(
            f"{source}/{row['record']}",
            frozenset(
                " ".join(row.get(k, "") for k in ("label", "tags", "alarm", "verdict")).split()
            ),
            table.with_suffix(".flac"),
            int(row["start"]),
            int(row["samples"]),
        )
        for row in csv.DictReader(table.read_text().splitlines())
    ]
    chosen = set(set_aside([strip.name for strip in strips]))
    return [strip for strip in strips if (strip.name in chosen) == aside]

"""Real sequences of intervals, from the databases that have labels and no signals."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import wfdb
from numpy.typing import NDArray
from scipy import ndimage

from resources.training.corpus import record_names, set_aside
from workstation.arrays import Floats, Mask
from workstation.recording.spans import spans_where

_LENGTH = 120
_SINUS_NOTES = ("(N", "(AB", "(B", "(T", "(SBR", "(SVTA", "N", "SR-mPVC-BT", "SR-mPAC-BT")


@dataclass(frozen=True)
class Intervals:
    rr_s: Floats
    letters: str
    """N, S or V for the beat that ends each interval."""


@dataclass
class IntervalBank:
    af: list[Intervals]
    sinus: list[Intervals]
    """With the ectopy that it had."""
    names: list[str]

    @classmethod
    def read(cls, ecg_folder: Path, aside: bool = False) -> "IntervalBank":
        bank = cls([], [], [])
        for database, beats_in in (("afdb-labels", "qrs"), ("ltafdb-labels", "atr")):
            for name in record_names(ecg_folder, database, aside):
                notes = wfdb.rdann(str(ecg_folder / name), "atr")
                beats = notes if beats_in == "atr" else wfdb.rdann(str(ecg_folder / name), "qrs")
                changes, is_beat = np.array(notes.symbol) == "+", np.isin(beats.symbol, [*"NAV"])
                rhythms = np.array(["", *np.array(notes.aux_note)[changes]])
                rhythm = rhythms[np.searchsorted(notes.sample[changes], beats.sample[is_beat])]
                letters = np.char.replace(np.array(beats.symbol)[is_beat], "A", "S")
                # The MIT-BIH AF Database does not mark ectopic beats.
                in_sinus = np.isin(rhythm, _SINUS_NOTES) & (beats_in == "atr")
                time_s = beats.sample[is_beat] / beats.fs
                bank._add(name, time_s, letters, rhythm == "(AFIB", in_sinus)
        table = pd.read_csv(ecg_folder / "vitaldb-labels" / "beats.csv.xz").dropna(subset="beat")
        patients = {f"vitaldb-labels/{case}": rows for case, rows in table.groupby("case")}
        chosen = set_aside(list(patients))
        for name, rows in patients.items():
            if (name in chosen) == aside:
                sound = ((rows.bad_signal == 0) & rows.beat.isin([*"NSV"])).to_numpy()
                in_af = (rows.rhythm == "AFIB/AFL").to_numpy() & sound
                in_sinus = rows.rhythm.isin(_SINUS_NOTES).to_numpy() & sound
                bank._add(name, rows.time_s.to_numpy(), rows.beat.to_numpy(str), in_af, in_sinus)
        return bank

    def _add(
        self, name: str, time_s: Floats, letters: NDArray[np.str_], af: Mask, sinus: Mask
    ) -> None:
        self.names.append(name)
        rr_s = np.diff(time_s, prepend=0)
        change = np.abs(np.diff(np.log(rr_s.clip(0.1)), prepend=0))
        # Some of what is labelled AF is as regular as 2:1 flutter.
        af = af & (ndimage.median_filter(change, 25) > 0.04)
        for pieces, mask in ((self.af, af), (self.sinus, sinus)):
            starts = [
                start
                for span in spans_where(mask & (rr_s > 0.24) & (rr_s < 2.6))
                for start in range(span.start, span.stop - _LENGTH, _LENGTH)
                if np.count_nonzero(change[start : start + _LENGTH] > 0.1) > 2
            ]
            # A day's recording counts for more than twenty minutes, but not in proportion.
            for start in starts[:: int(len(starts) ** 0.35) or 1]:
                rows = slice(start, start + _LENGTH)
                pieces.append(Intervals(rr_s[rows], "".join(letters[rows])))

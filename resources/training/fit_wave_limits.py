"""Chooses the four thresholds of the wave limits: python -m resources.training.fit_wave_limits ECG

It prints the thresholds, which are the defaults of `delineation.Criteria`, and the error against
the cardiologist's marks of the QT Database with each patient left out of the choice in turn.
"""

import argparse
import json
from dataclasses import fields
from pathlib import Path

import numpy as np
import wfdb

from resources.training.corpus import names_in, read_record
from workstation.analysis import Beats
from workstation.analysis.measurement.chunk import ChunkReader, measured
from workstation.analysis.measurement.delineation import Criteria
from workstation.arrays import Floats
from workstation.recording import Signal

# The limits depend little on each other, so one pass tries a value of each. Columns as in Criteria.
CANDIDATES = np.column_stack(
    [
        [0.1, 0.15, 0.2, 0.25, 0.3, 0.4],
        [0.02, 0.03, 0.04, 0.05, 0.06, 0.08],
        [0.04, 0.06, 0.08, 0.1, 0.12, 0.15],
        [0.1, 0.15, 0.2, 0.25, 0.3, 0.4],
    ]
)
MISSING_COSTS_MS = 50  # a limit that is not found counts as this large an error
SAME_PATIENT = {"qtdb/sele0133": "qtdb/sele0129"}
ALSO_SEEN = ["edb-hour/e0103"]  # while the ST method was written


def marked_limits(path: Path) -> Floats:
    """(beats, 4): the sample of each P onset, QRS onset, J point and T end; NaN if unmarked."""
    marks = wfdb.rdann(str(path), "q1c")
    symbols, samples = "".join(marks.symbol), marks.sample
    rows = []
    for at in range(1, len(symbols)):
        if symbols[at - 1 : at + 2] == "(N)":
            p_onset = samples[at - 4] if symbols[max(at - 4, 0) : at - 1] == "(p)" else np.nan
            t_wave = symbols.find("t)", at, at + 6)
            t_end = samples[t_wave + 1] if t_wave > 0 else np.nan
            rows.append([p_onset, samples[at - 1], samples[at + 1], t_end])
    return np.array(rows)


def errors_ms(ecg_folder: Path, name: str, criteria: list[Criteria]) -> Floats:
    """(criteria, 4): the limits found, less the mean of those marked in the same minutes."""
    record = read_record(ecg_folder, name)
    signal = Signal.from_array(record.samples_mv, record.sampling_rate_hz)
    beats, marked = Beats.at(record.position, record.label), marked_limits(ecg_folder / name)
    position = record.position[np.abs(record.position - marked[:, 1:2]).argmin(axis=1)]
    marked_ms = (marked - position[:, None]) * 1000 / record.sampling_rate_hz
    errors = []
    for each in criteria:
        minutes = measured(ChunkReader(signal, beats, ((), ()), each).read(0)).intervals
        rows = [minutes.nearest(beat) for beat in position]
        limits = (minutes.p_onset_ms, minutes.qrs_onset_ms, minutes.j_point_ms, minutes.t_end_ms)
        apart = np.ma.masked_invalid(np.column_stack(limits)[rows] - marked_ms)
        errors.append(apart.mean(axis=0).filled(np.nan))
    return np.array(errors)


def best(errors: Floats) -> Floats:
    """For each limit, the candidate with the least mean absolute error."""
    return np.nan_to_num(np.abs(errors), nan=MISSING_COSTS_MS).mean(axis=0).argmin(axis=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("ecg_folder", type=Path)
    ecg_folder = parser.parse_args().ecg_folder
    names = names_in(ecg_folder, "qtdb")
    criteria = [Criteria(*row) for row in CANDIDATES]
    errors = np.array([errors_ms(ecg_folder, name, criteria) for name in names])
    for column, (field, row) in enumerate(zip(fields(Criteria), best(errors), strict=True)):
        print(f"{field.name} = {CANDIDATES[row, column]}")

    patient = np.array([SAME_PATIENT.get(name, name) for name in names])
    held_out = []
    for name, own in zip(names, patient, strict=True):
        chosen = CANDIDATES[best(errors[patient != own]), range(4)]
        held_out.append(errors_ms(ecg_folder, name, [Criteria(*chosen)])[0])
    p_onset, onset, j_point, t_end = np.transpose(held_out)
    for title, error in {
        "QRS": j_point - onset,
        "PR": onset - p_onset,
        "QT": t_end - onset,
    }.items():
        error = error[np.isfinite(error)]
        print(
            f"{title}: {len(error)} of {len(names)} records, mean {error.mean():+.1f} ms, "
            f"SD {error.std(ddof=1):.1f}, mean absolute {np.abs(error).mean():.1f}, "
            f"largest {np.abs(error).max():.0f}"
        )
    card = json.dumps({"training_records": names + ALSO_SEEN}, indent=1)
    (Path(__file__).parents[1] / "models" / "wave_limits.json").write_text(card + "\n")


if __name__ == "__main__":
    main()

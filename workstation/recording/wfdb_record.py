"""WFDB records, read in windows through the wfdb package."""

from pathlib import Path

import numpy as np

from workstation.arrays import Floats
from workstation.recording.clock import Clock
from workstation.recording.model import PatientMark, Recording, RecordingError
from workstation.recording.signal import Lead, Signal

SIMULATED_COMMENT = "Simulated recording"
MARKS_EXTENSION = "mrk"

_MILLIVOLTS_PER_UNIT = {"mv": 1.0, "uv": 1e-3, "v": 1e3}


def open_wfdb(header_path: Path) -> Recording:
    import wfdb  # slow to import

    name = str(header_path.with_suffix(""))
    try:
        header = wfdb.rdheader(name)
        scale = np.array([[_MILLIVOLTS_PER_UNIT.get(unit.lower(), 1.0)] for unit in header.units])
        leads = tuple(Lead(lead or f"ECG {n + 1}") for n, lead in enumerate(header.sig_name))
    except Exception as error:  # wfdb raises many kinds for a bad header
        raise RecordingError(
            f"{header_path} is not a readable WFDB header; export the recording again."
        ) from error

    def read(start: int, stop: int) -> Floats:
        try:
            record = wfdb.rdrecord(name, sampfrom=start, sampto=stop, return_res=32)
        except Exception as error:
            raise RecordingError(
                f"The samples of {header_path} cannot be read; "
                "check that its signal file is whole and beside it."
            ) from error
        return np.asarray(record.p_signal.T * scale, dtype=np.float32)

    signal = Signal(float(header.fs), leads, header.sig_len, read)
    signal.read(0, 1)
    marks: tuple[PatientMark, ...] = ()
    if header_path.with_suffix(f".{MARKS_EXTENSION}").is_file():
        notes = wfdb.rdann(name, MARKS_EXTENSION)
        marks = tuple(map(PatientMark, notes.sample.tolist(), notes.aux_note))
    return Recording(
        path=header_path,
        files=(header_path, *(header_path.with_name(f) for f in dict.fromkeys(header.file_name))),
        format="WFDB",
        signal=signal,
        clock=Clock(signal.sampling_rate_hz, header.base_time, header.base_date),
        marks=marks,
        simulated=any(line.startswith(SIMULATED_COMMENT) for line in header.comments),
    )

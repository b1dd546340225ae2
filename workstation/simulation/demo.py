"""Writes the simulated patient as an ordinary WFDB record."""

from datetime import date
from pathlib import Path

from workstation.folders import user_folder
from workstation.progress import Progress, unreported
from workstation.recording import Clock, Recording, RecordingError, open_recording
from workstation.recording.wfdb.writing import record_files, write_wfdb
from workstation.simulation.patient import simulate
from workstation.simulation.script import DAY_S, SHORT_S, START_TIME

_NAME = "simulated-patient"
_START_DATE = date(2026, 3, 2)
_COUNTS_PER_MV = 1000
_BYTES_PER_SAMPLE = 2


def demo_recording(progress: Progress = unreported) -> Recording:
    """Open the simulated patient's day. It is written on first use, and again if damaged."""
    folder = user_folder("demo")
    if recording := _intact(header := folder / f"{_NAME}.hea"):
        return recording
    for file in record_files(header):  # once damaged, they could pass for a patient's
        file.unlink(missing_ok=True)
    return open_recording(write_simulated(folder, DAY_S, progress=progress))


def write_simulated(
    folder: Path, duration_s: float = SHORT_S, seed: int = 1, progress: Progress = unreported
) -> Path:
    """Write the record and give its header."""
    signal, truth = simulate(duration_s, seed)
    header = folder / f"{_NAME}.hea"
    write_wfdb(
        header,
        signal,
        Clock(signal.sampling_rate_hz, START_TIME, _START_DATE),
        marks=truth.marks,
        simulated=True,
        counts_per_mv=_COUNTS_PER_MV,
        progress=progress,
    )
    return header


def _intact(header: Path) -> Recording | None:
    try:
        recording = open_recording(header)
        size = header.with_suffix(".dat").stat().st_size
    except (RecordingError, OSError):
        return None
    signal = recording.signal
    whole = size == round(DAY_S * signal.sampling_rate_hz) * len(signal.leads) * _BYTES_PER_SAMPLE
    return recording if whole and recording.simulated and recording.marks else None

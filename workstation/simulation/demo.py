"""Writes the simulated patient as an ordinary WFDB record."""

from datetime import date
from pathlib import Path

import numpy as np

from workstation.atomic import written_whole
from workstation.folders import user_folder
from workstation.progress import Progress, unreported
from workstation.recording import PatientMark, Recording, RecordingError, Signal, open_recording
from workstation.recording.wfdb_record import MARKS_EXTENSION, SIMULATED_COMMENT
from workstation.simulation.patient import simulate
from workstation.simulation.script import DAY_S, SHORT_S, START_TIME

_NAME = "simulated-patient"
_START_DATE = date(2026, 3, 2)
_UNITS_PER_MV = 1000
_BYTES_PER_SAMPLE = 2
_WINDOW_SAMPLES = 1 << 18


def demo_recording(progress: Progress = unreported) -> Recording:
    """The simulated patient's day. It is written on first use, and again if it was damaged."""
    folder = user_folder("demo")
    return _intact(folder / f"{_NAME}.hea") or open_recording(
        write_simulated(folder, DAY_S, progress=progress)
    )


def write_simulated(
    folder: Path, duration_s: float = SHORT_S, seed: int = 1, progress: Progress = unreported
) -> Path:
    """Write the record and give its header, which comes last: without it there is no record."""
    signal, truth = simulate(duration_s, seed)
    header = folder / f"{_NAME}.hea"
    with (
        written_whole(header) as header_draft,
        written_whole(header.with_suffix(".dat")) as samples_draft,
    ):
        header_draft.write_text(_write_samples(samples_draft, signal, progress), encoding="ascii")
        _write_marks(header.with_suffix(f".{MARKS_EXTENSION}"), truth.marks)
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


def _write_samples(path: Path, signal: Signal, progress: Progress) -> str:
    """Write format 16, a window at a time, and give the text of the header that describes it."""
    totals = np.zeros(len(signal.leads), dtype=np.int64)

    def digitised(start: int, stop: int) -> np.typing.NDArray[np.int16]:
        return np.rint(signal.read(start, stop) * _UNITS_PER_MV).astype("<i2")

    with path.open("wb") as file:
        for start in range(0, signal.sample_count, _WINDOW_SAMPLES):
            stop = min(start + _WINDOW_SAMPLES, signal.sample_count)
            window = digitised(start, stop)
            totals += window.sum(axis=1)
            file.write(np.column_stack(tuple(window)).tobytes())
            progress(stop / signal.sample_count)
    described = zip(signal.leads, digitised(0, 1)[:, 0], totals.astype(np.int16), strict=True)
    lines = [
        f"{_NAME} {len(signal.leads)} {signal.sampling_rate_hz:g} {signal.sample_count} "
        f"{START_TIME:%H:%M:%S} {_START_DATE:%d/%m/%Y}",
        *(
            f"{path.name} 16 {_UNITS_PER_MV}/mV 16 0 {first} {checksum} 0 {lead.name}"
            for lead, first, checksum in described
        ),
        f"# {SIMULATED_COMMENT}: no real patient",
    ]
    return "\n".join(lines) + "\n"


def _write_marks(path: Path, marks: tuple[PatientMark, ...]) -> None:
    import wfdb  # slow to import

    if not marks:
        path.unlink(missing_ok=True)
        return
    with written_whole(path) as draft:
        wfdb.wrann(
            draft.stem,
            MARKS_EXTENSION,
            np.array([mark.position for mark in marks]),
            symbol=['"'] * len(marks),
            aux_note=[mark.text for mark in marks],
            write_dir=str(draft.parent),
        )

"""Chooses the reader for a file."""

from dataclasses import replace
from pathlib import Path

from workstation.recording.model import OpenOptions, Recording, RecordingError
from workstation.recording.wfdb_record import open_wfdb

MIN_SAMPLING_RATE_HZ = 100


def open_recording(path: Path | str, options: OpenOptions | None = None) -> Recording:
    """Open any supported file. A WFDB record may be named with or without `.hea`."""
    path = Path(path)
    header = path if path.suffix == ".hea" else path.with_name(path.name + ".hea")
    if not header.is_file():
        raise RecordingError(f"Cannot find the recording {path}; check its name and folder.")
    recording = replace(open_wfdb(header.resolve()), options=options or OpenOptions())
    rate_hz = recording.signal.sampling_rate_hz
    if rate_hz < MIN_SAMPLING_RATE_HZ:
        raise RecordingError(
            f"{path} is sampled at {rate_hz:g} Hz, too slowly to show a QRS; "
            f"export it at {MIN_SAMPLING_RATE_HZ} Hz or more."
        )
    return recording

"""Times reading and writing at full size: `python -m tests.benchmarks.formats [FOLDER]`.

It needs 4 GB of free space. Each case runs in a process of its own, so that its memory is its own.
"""

import subprocess
import sys
import tempfile
import time
from datetime import time as time_of_day
from pathlib import Path

import numpy as np

from tests.benchmarks.day import day_record
from workstation.recording import Clock, Signal, open_recording
from workstation.recording.edf.writing import write_edf

RATE_HZ = 250
DAY_ROWS = 86_400 * RATE_HZ
BLOCK_ROWS = 3600 * RATE_HZ
CHUNK_SAMPLES = 600 * 360


def first_strip(path):
    signal = open_recording(path, glance=True).signal
    assert signal.duration_s > 14 * 86_400
    signal.read(0, 3600)


def whole_file(path):
    assert open_recording(path).signal.duration_s >= 86_400


def read_day(path):
    for _ in open_recording(path).signal.windows(length=CHUNK_SAMPLES):
        pass


def read_day_with_wfdb(path):
    import wfdb

    name = path.removesuffix(".hea")
    length = wfdb.rdheader(name).sig_len
    for start in range(0, length, CHUNK_SAMPLES):
        wfdb.rdrecord(name, start, min(start + CHUNK_SAMPLES, length), return_res=32)


def write_annotations(path):
    from tests.study.building import study_of
    from workstation.study import exports

    study, started = study_of("NNNV" * 27_500, 780), time.process_time()
    exports.write_annotations(study, Path(path))
    print(f"(writing alone: {time.process_time() - started:.3f} s)", end=" ")


def text_day(path, heading, stamps_of):
    """An hour of the benchmark's ECG, repeated under running stamps."""
    microvolts = open_recording(day_record(path.parent)).signal.read(0, BLOCK_ROWS)[0] * 1000
    tails = np.strings.add(np.strings.add(b",", microvolts.round().astype(int).astype("S")), b"\n")
    with path.open("wb") as file:
        file.write(f"{heading},ECG (uV)\n".encode())
        for first in range(0, DAY_ROWS, BLOCK_ROWS):
            stamps = stamps_of(4 * np.arange(first, first + BLOCK_ROWS)).astype("S")
            file.write(b"".join(np.strings.add(stamps, tails).tolist()))
    return path


def fortnight_files(folder):
    """The ISHNE file's samples are zeros that take no room; their values cost nothing to read."""
    from tests.recording.files import ishne_header

    header = day_record(folder, 14)
    yield header
    header.with_suffix(".dat").unlink()
    header.unlink()
    with (ishne := folder / "fortnight.ecg").open("wb") as file:
        file.write(ishne_header(3, 360, 14 * 31_200_000))
        file.truncate(522 + 6 * 14 * 31_200_000)
    yield ishne
    day = open_recording(day_record(folder)).signal

    def repeated(start, stop):
        first = start % 31_000_000
        return day.read(first, first + stop - start)

    fortnight = Signal(360, day.leads, 14 * 31_200_000, repeated)
    write_edf(edf := folder / "fortnight.edf", fortnight, Clock(360, time_of_day(8)))
    yield edf
    edf.unlink()


def measure(title, case, path):
    print(f"{title:<48}", end=" ", flush=True)
    started = time.perf_counter()
    subprocess.run([sys.executable, "-m", __spec__.name, case.__name__, path], check=True)
    print(f"{time.perf_counter() - started:.2f} s on the clock", flush=True)


def main(folder):
    measure("Read a day of WFDB", read_day, day_record(folder))
    measure("The same through the wfdb package", read_day_with_wfdb, day_record(folder))
    measure("Annotations of 110,000 beats", write_annotations, folder / "day.auto")
    for path in fortnight_files(folder):
        measure(f"First strip of 14 days, {path.suffix}", first_strip, path)
        measure(f"Open 14 days with all checks and marks, {path.suffix}", whole_file, path)
    start = np.datetime64("2026-06-01T08:00:00.000")
    for heading, stamps_of in (("time (ms)", lambda ms: ms), ("Timestamp", lambda ms: start + ms)):
        path = text_day(folder / "day.csv", heading, stamps_of)
        measure(f"A day of text by {heading}, {path.stat().st_size >> 20} MB", whole_file, path)
        path.unlink()


def peak_megabytes():
    """On Linux. A child's `ru_maxrss` starts from its parent's, so it would not do."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((int(line.split()[1]) >> 10 for line in lines if line.startswith("VmHWM")), "?")


if __name__ == "__main__":
    if len(sys.argv) == 3:
        globals()[sys.argv[1]](sys.argv[2])
        print(f"{time.process_time():.2f} s of CPU, {peak_megabytes()} MB,", end=" ")
    else:
        with tempfile.TemporaryDirectory(dir=(sys.argv[1:] or [None])[0]) as scratch:
            main(Path(scratch))

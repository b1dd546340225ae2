"""The work that the benchmarks share: the 48 MIT-BIH records end to end, 24 h in two leads."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import scipy

from workstation.recording import open_recording

MITDB = Path(__file__).resolve().parents[3] / "shared" / "ecg" / "mitdb"
FRAME_BYTES = 3  # format 212 packs the two leads' samples into three bytes


def day_record(folder, days=1):
    """Write the record unless it is there already, and give its header's path."""
    name = f"day{days}"
    header = Path(folder) / f"{name}.hea"
    if header.exists():
        return header
    header.parent.mkdir(parents=True, exist_ok=True)
    records = (MITDB / "RECORDS").read_text().split()
    day = b"".join((MITDB / f"{record}.dat").read_bytes() for record in records)
    with header.with_suffix(".dat").open("wb") as samples:
        for _ in range(days):
            samples.write(day)
    header.write_text(
        f"{name} 2 360 {days * len(day) // FRAME_BYTES} 08:00:00 01/06/2026\n"
        f"{name}.dat 212 200/mV 11 1024\n"
        f"{name}.dat 212 200/mV 11 1024\n"
    )
    return header


def twelve_lead_record(folder):
    """The same day at 1,000 Hz, its two leads mixed in twelve directions."""
    header = Path(folder) / "twelve.hea"
    if header.exists():
        return header
    signal = open_recording(day_record(folder)).signal
    angles = np.arange(12) * np.pi / 12
    mixture = 1000 * np.array([np.cos(angles), np.sin(angles)], dtype=np.float32)
    step, margin = 360 * 600, 360
    with header.with_suffix(".dat").open("wb") as samples:
        for start in range(0, signal.sample_count, step):
            stop = min(start + step, signal.sample_count)
            window = np.nan_to_num(signal.read(start - margin, stop + margin))
            resampled = scipy.signal.resample_poly(window, 25, 9, axis=1)[:, 1000:-1000]
            np.rint(resampled.T @ mixture).astype("<i2").tofile(samples)
        count = samples.tell() // (2 * len(angles))
    header.write_text(f"twelve 12 1000 {count}\n" + "twelve.dat 16 1000/mV\n" * len(angles))
    return header


def analysed_study(folder, days=1):
    """Made in a process of its own, so that its memory does not count, and kept between runs."""
    header = day_record(folder, days)
    if not header.with_suffix(".holter").exists():
        command = [sys.executable, "-m", "workstation", "analyze", header, "--out", folder]
        subprocess.run(command, check=True, capture_output=True)
    return header.with_suffix(".holter")

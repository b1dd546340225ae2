"""Times `holter analyze`, as a whole process, beside a program that only finds beats.

python -m tests.benchmarks.engine FOLDER [DAYS]; it needs the `benchmark` extra and 1.5 GB of disk.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from tests.benchmarks.day import day_record

BASELINE = """
import sys, sleepecg, wfdb
record = wfdb.rdrecord(sys.argv[1])
for lead in record.p_signal.T:
    sleepecg.detect_heartbeats(lead, record.fs)
"""
DAY_SAMPLES = 24 * 3600 * 360


def noise_record(folder):
    """A day of white noise, half a millivolt strong."""
    header = folder / "noise.hea"
    if not header.exists():
        samples = np.random.default_rng(1).standard_normal(2 * DAY_SAMPLES, dtype=np.float32)
        (100 * samples).astype("<i2").tofile(header.with_suffix(".dat"))
        header.write_text(f"noise 2 360 {DAY_SAMPLES}\n" + "noise.dat 16 200/mV\n" * 2)
    return header


def measured(*arguments):
    """Seconds on the clock, seconds of processor time, and the peak memory in GB."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1e6


def analysis(header):
    with tempfile.TemporaryDirectory() as out:
        return measured("-m", "workstation", "analyze", header, "--out", out)


def report(name, runs):
    wall_s, processor_s, memory_gb = np.median(runs, axis=0)
    print(f"| {name} | {wall_s:.1f} s | {processor_s:.1f} s | {memory_gb:.2f} GB |", flush=True)


def main(folder, days=14):
    day, fortnight = day_record(folder), day_record(folder, days)
    # In a process of its own, as a child's peak memory starts from its parent's.
    with ProcessPoolExecutor(1) as pool:
        noise = pool.submit(noise_record, folder).result()
    # The runs take turns, since a shared machine's speed drifts.
    baseline, ecg = [], []
    for turn in range(4):
        baseline.append(measured("-c", BASELINE, day.with_suffix("")))
        ecg.append(analysis(day))
        if turn == 1:
            others = {"24 h of noise": analysis(noise), f"{days} days": analysis(fortnight)}
    report("Baseline, 24 h", baseline)
    report("24 h", ecg)
    for name, run in others.items():
        report(name, [run])


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))

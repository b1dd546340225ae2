"""Times `holter analyze`, as a whole process, beside a program that only finds beats.

python -m tests.benchmarks.engine FOLDER [RUNS]; it needs Linux, the `benchmark` extra and 4 GB of
disk. Each run takes all its figures in turn, since a shared machine's speed drifts.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path

import numpy as np

from tests.benchmarks.day import day_record, twelve_lead_record

PEER = """
import sys, sleepecg, wfdb
record = wfdb.rdrecord(sys.argv[1])
for lead in record.p_signal.T:
    sleepecg.detect_heartbeats(lead, record.fs)
"""
DAY_SAMPLES = 24 * 3600 * 360
POLL_S = 0.02
POLLS_BETWEEN_LISTINGS = 25  # listing the processes at every poll took 5 % of a core from them


@dataclass(frozen=True)
class Cost:
    seconds: float
    memory_gb: float
    """The peak of the sum over all its processes. What they share is counted in each."""

    def __str__(self):
        return f"{self.seconds:.1f} s, {self.memory_gb:.2f} GB"


def noise_record(folder):
    """A day of white noise, half a millivolt strong."""
    header = folder / "noise.hea"
    if not header.exists():
        samples = np.random.default_rng(1).standard_normal(2 * DAY_SAMPLES, dtype=np.float32)
        (100 * samples).astype("<i2").tofile(header.with_suffix(".dat"))
        header.write_text(f"noise 2 360 {DAY_SAMPLES}\n" + "noise.dat 16 200/mV\n" * 2)
    return header


def with_children(pid):
    with suppress(OSError):
        lists = (path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children"))
        return [pid, *" ".join(lists).split()]
    return [pid]


def resident_bytes(pid):
    with suppress(OSError):
        return int(Path(f"/proc/{pid}/statm").read_bytes().split()[1]) * os.sysconf("SC_PAGESIZE")
    return 0


def measured(*arguments, cores=2):
    command = ["taskset", "-c", f"0-{cores - 1}", sys.executable, *map(str, arguments)]
    start, peak = time.perf_counter(), 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        for polls in count():
            if process.poll() is not None:
                break
            if polls % POLLS_BETWEEN_LISTINGS == 0:
                pids = with_children(process.pid)
            peak = max(peak, sum(map(resident_bytes, pids)))
            time.sleep(POLL_S)
        assert process.returncode == 0, process.stderr.read()
    return Cost(time.perf_counter() - start, peak / 1e9)


def analysis(header, cores=2):
    with tempfile.TemporaryDirectory() as out:
        return measured("-m", "workstation", "analyze", header, "--out", out, cores=cores)


def one_run(folder):
    day = day_record(folder)
    peer, two, one = measured("-c", PEER, day.with_suffix("")), analysis(day), analysis(day, 1)
    others = {
        "A day of noise": analysis(noise_record(folder)),
        "Twelve leads at 1,000 Hz": analysis(twelve_lead_record(folder)),
        "Fourteen days": analysis(day_record(folder, 14)),
    }
    return {
        "wfdb and sleepecg": peer,
        "A day; against them": f"{two}; {two.seconds / peer.seconds:.2f}",
        "On one core; against two": f"{one}; {one.seconds / two.seconds:.2f}",
        **{
            f"{name}; against a day": f"{cost}; {cost.seconds / two.seconds:.1f}"
            for name, cost in others.items()
        },
    }


def main(folder, times=3):
    runs = [one_run(folder) for _ in range(times)]
    for name in runs[0]:
        print(f"| {name} | {' | '.join(str(run[name]) for run in runs)} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))

"""The cost of the measurements: python -m tests.benchmarks.measurement [FOLDER]"""

import sys
import tempfile
import time
from dataclasses import replace

import numpy as np

from tests.benchmarks.day import day_record
from workstation.analysis import analyze
from workstation.analysis.measurement import (
    StSettings,
    interval_series,
    measure,
    st_episodes,
    st_series,
)
from workstation.recording import open_recording


def timed(title, work):
    started = time.process_time()
    result = work()
    print(f"{title:<44}{1000 * (time.process_time() - started):7.0f} ms of CPU")
    return result


def stored_mb(measurements):
    columns = [*vars(measurements.st).values(), *vars(measurements.intervals).values()]
    return (measurements.spikes.nbytes + sum(np.asarray(c).nbytes for c in columns)) / 1e6


def main(folder):
    signal = open_recording(day_record(folder)).signal
    analysis = analyze(signal)
    beats, episodes = analysis.beats, analysis.episodes
    found = timed("Measure a day", lambda: measure(signal, beats, analysis.unreadable_by_lead))
    settings = replace(StSettings(), measuring_ms=60)
    series = timed("ST at new points", lambda: st_series(found, signal, beats, episodes, settings))
    timed("ST episodes", lambda: st_episodes(series, settings))
    timed("Intervals", lambda: interval_series(found, beats, episodes))
    print(f"{'Stored in the study':<44}{stored_mb(found):7.1f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(sys.argv[1] if len(sys.argv) > 1 else scratch)

"""CPU time of finding AF and VF in a day of two leads: python -m tests.benchmarks.rhythm"""

import time
from collections import Counter

import numpy as np
from threadpoolctl import threadpool_limits

from workstation.analysis import rhythm
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ, conditioned
from workstation.simulation.patient import simulate

CHUNK_S = 600


def main():
    threadpool_limits(1)
    signal, truth = simulate()
    signal, rate_hz = signal.with_leads([0, 1]), signal.sampling_rate_hz
    length, scale = round(CHUNK_S * rate_hz), WORKING_RATE_HZ / rate_hz
    seconds = Counter()

    def timed(step, *arguments):
        started = time.process_time()
        result = step(*arguments)
        seconds[step.__name__] += time.process_time() - started
        return result

    evidence, activity = [], []
    for start in range(0, signal.sample_count, length):
        ecg = conditioned(signal.read(start, start + length), rate_hz)
        centres, log_odds = timed(rhythm.vf_evidence, ecg)
        evidence.append((start + (centres / scale).astype(int), log_odds))
        beats = truth.beats.position[truth.beats.rows_between(start, start + length)]
        activity.append(timed(rhythm.atrial_activity, ecg, ((beats - start) * scale).astype(int)))
    timed(rhythm.ventricular_episodes, *map(np.concatenate, zip(*evidence, strict=True)), rate_hz)
    timed(rhythm.atrial_episodes, truth.beats, np.concatenate(activity), rate_hz)
    for name, spent in [*seconds.items(), ("in all", seconds.total())]:
        print(f"{name:22}{spent:6.2f} s")


if __name__ == "__main__":
    main()

"""Time and size of a day's report and full disclosure, and of a report on fourteen days.

python -m tests.benchmarks.paper FOLDER

FOLDER keeps the day-long record and the PDFs. The analysis is not timed; the findings are.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pypdfium2

from tests.benchmarks.day import day_record
from workstation.analysis import Beats, analyze
from workstation.analysis.measurement import Measurements
from workstation.memory import collect_seldom, share_one_heap
from workstation.paper import write_disclosure, write_report
from workstation.recording import Span, open_recording
from workstation.study import Study


def repeated(recording, analysis, days):
    """The day's samples, beats and episodes over and over. It has no ST or interval trends."""
    signal, beats = recording.signal, analysis.beats
    length = signal.sample_count

    def read(start, stop):
        first = start % length
        wrapped = max(0, first + stop - start - length)
        return np.hstack(
            [signal.read(first, first + stop - start - wrapped), signal.read(0, wrapped)]
        )

    shifts = np.arange(days) * length
    columns = (np.tile(column, days) for column in (beats.label, beats.template, beats.confidence))
    episodes = tuple(
        replace(episode, span=Span(episode.span.start + shift, episode.span.stop + shift))
        for shift in shifts.tolist()
        for episode in analysis.episodes
    )
    return (
        replace(recording, signal=replace(signal, sample_count=days * length, reader=read)),
        replace(
            analysis,
            beats=Beats(np.add.outer(shifts, beats.position).ravel(), *columns),
            episodes=episodes,
            measurements=Measurements(),
        ),
    )


def measure(name, write, study, target):
    wall, cpu = time.perf_counter(), time.process_time()
    write(study, target)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    pages, size_mb = len(pypdfium2.PdfDocument(target)), target.stat().st_size / 1e6
    print(f"| {name} | {wall:.1f} s | {cpu:.1f} s | {pages} | {size_mb:.1f} MB |", flush=True)


def main(folder):
    share_one_heap()  # these two as the command does
    collect_seldom()
    folder = Path(folder)
    recording = open_recording(day_record(folder))
    day = (recording, analyze(recording.signal))
    print("| Document | Time | CPU | Pages | Size |\n| --- | --- | --- | --- | --- |")
    measure("Report, 24 h", write_report, Study(*day), folder / "report.pdf")
    for _ in range(3):
        measure("Full disclosure, 24 h", write_disclosure, Study(*day), folder / "disclosure.pdf")
    measure("Report, 14 days", write_report, Study(*repeated(*day, 14)), folder / "fortnight.pdf")


if __name__ == "__main__":
    main(*sys.argv[1:])

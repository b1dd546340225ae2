"""P wave marks on the patients set aside.

Run as a program, this module scores the training patients, on which the threshold is chosen.
"""

from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from resources.training.corpus import record_names
from resources.training.p_wave_clips import marked, without_p
from tests.benchmarks.figures.quote import Quote
from tests.benchmarks.unseen.cutting import steady_sinus, without_beats
from tests.benchmarks.unseen.records import ECG, reference_of, samples_of
from tests.study.building import analysis_of
from workstation.analysis import Beats
from workstation.analysis.p_waves import find_p_waves
from workstation.analysis.perception.conditioning import WORKING_RATE_HZ
from workstation.recording import Clock, Recording, Signal, Span
from workstation.study import Settings, Study

PAGE = "evaluation.md"
TOLERANCE_S = 0.075
START_S = 0.5  # nothing is marked this near the start of a recording
BLOCK_ROWS = ("Blocked P waves found", True), ("Sinus pauses marked with a P wave", False)
PAUSE_ROWS = ("Pauses made with two blocked P waves", True), ("from the same beats", False)


def marks_in(samples_mv, rate_hz=WORKING_RATE_HZ):
    return find_p_waves(Signal.from_array(samples_mv, rate_hz), Span(0, samples_mv.shape[1]))


def holter_leads(clip):
    """Of a resting ECG, II and V1."""
    return clip.ecg[1:3] if len(clip.ecg) > 2 else clip.ecg


def against_cardiologists(clips, leads):
    totals = defaultdict(lambda: np.zeros(4, dtype=int))
    for clip in clips:
        scored = clip.scored & (np.arange(len(clip.scored)) > START_S * WORKING_RATE_HZ)
        marks = marks_in(holter_leads(clip)[:leads])
        near = np.abs(marks[:, None] - clip.p) <= TOLERANCE_S * WORKING_RATE_HZ
        found, true = near.any(axis=0)[scored[clip.p]], near.any(axis=1)[scored[marks]]
        totals[clip.name[:4]] += found.sum(), len(found), true.sum(), len(true)
    return totals


def marked_waves(clips):
    two, one = (against_cardiologists(clips, leads) for leads in (2, 1))
    for key, title in (("ludb", "LUDB"), ("qtdb", "QT Database")):
        shares = (f"{100 * each[key][0] / each[key][1]:.1f}" for each in (two, one))
        words = ", {} P waves | {} % found with two leads, {} % with one"
        yield Quote.of(PAGE, title + words, two[key][1], *shares)
    false = sum(count - true for each in (two, one) for _, _, true, count in each.values())
    yield Quote.of(PAGE, "beats that have a P wave | {} |", false)


def in_fibrillation(clips):
    counts = [len(marks_in(holter_leads(clip))) for clip in clips]
    rate = np.mean(counts) * 60 / (10 - START_S)
    yield Quote.of(PAGE, "VF, {} strips | {} false marks a minute", len(counts), f"{rate:.1f}")


def steady_stretches(names):
    for name in names:
        samples_mv, rate_hz = samples_of(name)
        if (position := steady_sinus(reference_of(name), rate_hz, 70)) is not None:
            yield samples_mv[:, position[0] : position[-1]], rate_hz, position - position[0]


def in_block(names):
    """Every second beat is cut out of real sinus rhythm, with its P wave or without."""
    dropped, seen = np.arange(10, 60, 2), defaultdict(list)
    for samples_mv, rate_hz, position in steady_stretches(names):
        for title, keep_p in BLOCK_ROWS:
            marks = marks_in(without_beats(samples_mv, rate_hz, position, dropped, keep_p), rate_hz)
            early_s = (position[dropped, None] - marks) / rate_hz
            seen[title].extend(((early_s > 0) & (early_s < 0.35)).any(axis=1))
    for title, own in seen.items():
        yield Quote.row(PAGE, title, f"{sum(own)} of {len(own)}")


def mechanisms(names):
    """What the report says of a pause that was made by cutting out two beats."""
    dropped, said = np.array([[n, n + 1] for n in range(10, 60, 10)]).ravel(), defaultdict(Counter)
    for samples_mv, rate_hz, position in steady_stretches(names):
        for truth, keep_p in PAUSE_ROWS:
            cut_mv = without_beats(samples_mv, rate_hz, position, dropped, keep_p)
            signal, beats = Signal.from_array(cut_mv, rate_hz), np.delete(position[:-1], dropped)
            findings = study_of(signal, Beats.at(beats)).findings
            said[truth].update(findings.mechanism_of(one).value for one in findings.pauses)
    for truth, counts in said.items():
        figures = (counts[key] for key in ("p_wave_without_qrs", "sinus_pause"))
        words = ' | {} of {} called "a P wave that has no beat", {} "probably sinus" |'
        yield Quote.of(PAGE, truth + words, next(figures), counts.total(), next(figures))


def study_of(signal, beats):
    recording = Recording(Path("made"), (), "made", signal, Clock(signal.sampling_rate_hz))
    analysis = analysis_of(beats, unreadable_by_lead=((),) * len(signal.leads))
    return Study(recording, analysis, settings=Settings(pause_ms=1500))


def quotes(aside=True):
    yield from marked_waves(list(marked(ECG, aside)))
    yield from in_fibrillation(without_p(ECG, aside))
    names = [name for each in ("qtdb", "svdb") for name in record_names(ECG, each, aside)]
    yield from in_block(names)
    yield from mechanisms(names)


if __name__ == "__main__":
    print(*(quote.text for quote in quotes(aside=False)), sep="\n")

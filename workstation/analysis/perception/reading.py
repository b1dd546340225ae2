"""Reads the recording once, chunk by chunk, and notes everything that can be seen in each."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from workstation.analysis.models import shipped_model
from workstation.analysis.perception.atria import Activity, watch_atria
from workstation.analysis.perception.chunks import Chunk, chunks_of
from workstation.analysis.perception.clusters import Shapes
from workstation.analysis.perception.columns import Moments, PWaves, SeenBeats
from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.perception.detection.learning import borrowed_qrs, learn_usual_qrs
from workstation.analysis.perception.fibrillation import STEP, vf_evidence
from workstation.analysis.perception.preparation import Prepared, prepare
from workstation.analysis.perception.readability import Quality
from workstation.analysis.perception.shapes import VALUES, shape_vectors
from workstation.analysis.perception.sighting import Sighting, sight_beats
from workstation.analysis.perception.stimuli import stimulus_log_odds
from workstation.analysis.workers import in_order
from workstation.arrays import Floats, Integers, Mask
from workstation.progress import Progress, stage
from workstation.recording import Signal
from workstation.recording.spans import Span

MEMBER_DISTANCE = 0.2
"""A beat further from its cluster is too noisy or too odd to be shown with it."""

_FIRST_PASS = 0.97  # where it ends on the progress bar
_OVERLAP_S = 0.1  # both chunks report a beat on their border, so that neither loses it
_MIN_QUIET_FRAMES = 20  # longer than the lull between two ordinary beats
# From a ventricular stimulus to the middle of its QRS. An atrial one comes earlier.
_LATENCY_S = (0.025, 0.16)


@dataclass(frozen=True)
class Reading:
    """Of one chunk. Its beats belong to no family yet."""

    usual_qrs: Floats
    beats: SeenBeats
    shapes: Shapes | None
    p_waves: PWaves
    moments: Moments
    quality: Quality
    unreadable_by_lead: tuple[tuple[Span, ...], ...]
    gaps: tuple[Span, ...]


def perceive(signal: Signal, leads: list[int], workers: int, progress: Progress) -> list[Reading]:
    read = partial(_read, signal, leads)
    plan = chunks_of(signal.sample_count, signal.sampling_rate_hz)
    readings = list(in_order(read, plan, workers, stage(progress, 0, _FIRST_PASS)))
    # A chunk that is all asystole or all noise cannot show how large this patient's QRS is.
    borrowed = borrowed_qrs([reading.usual_qrs for reading in readings])
    report = stage(progress, _FIRST_PASS, 1)
    again = in_order(lambda n: read(plan[n], borrowed[n]), list(borrowed), workers, report)
    for number, reading in zip(borrowed, again, strict=True):
        readings[number] = reading
    return readings


def _read(signal: Signal, leads: list[int], chunk: Chunk, qrs: Floats | None = None) -> Reading:
    """The size of the QRS is learned from the chunk itself unless it is given."""
    prepared, rate_hz = prepare(signal, leads, chunk), signal.sampling_rate_hz
    ecg, dead, detector = prepared.ecg, prepared.dead, shipped_model("detector")
    if qrs is None:
        qrs = learn_usual_qrs(detector, ecg, dead)
    seen, readable = sight_beats(detector, ecg, dead, qrs)
    centres = seen.clusters.centre if seen else np.zeros(0)
    atria = watch_atria(shipped_model("atria"), ecg, dead, centres)
    moment_centres, trace = vf_evidence(ecg)

    def time_s(centres: Floats) -> Floats:
        return chunk.positions(centres) / rate_hz

    def is_own(at_s: Floats, overlap_s: float = 0) -> Mask:
        start_s, stop_s = chunk.own.start / rate_hz, chunk.own.stop / rate_hz
        return (at_s >= start_s - overlap_s) & (at_s < stop_s + overlap_s)

    beats, shapes = _no_beats(len(leads)), None
    if seen:
        beats = _described(seen, time_s(centres), atria.activity, prepared, chunk, rate_hz)
        own = is_own(beats.time_s, _OVERLAP_S)
        beats, shapes = beats[own], seen.clusters.shapes(MEMBER_DISTANCE, own)
    p_waves = PWaves(time_s(atria.p_centre), *map(_small, (atria.p_probability, atria.p_lone)))
    levels = _small(_levels_mv(ecg, dead, moment_centres))
    moments = Moments(time_s(moment_centres.astype(np.float64)), _small(trace), levels)
    return Reading(
        qrs,
        beats,
        shapes,
        p_waves[is_own(p_waves.time_s)],
        moments[is_own(moments.time_s)],
        Quality(
            chunk.own_spans(np.all(dead, axis=0)),
            chunk.own_spans(np.all(readable.unreadable, axis=0)),
            chunk.own_spans(np.any(readable.quiet & ~prepared.suspect, axis=0), _MIN_QUIET_FRAMES),
        ),
        tuple(chunk.own_spans(lead) for lead in readable.unreadable),
        prepared.gaps,
    )


def _described(
    seen: Sighting, time_s: Floats, activity: Floats, prepared: Prepared, chunk: Chunk, hz: float
) -> SeenBeats:
    clusters, at = seen.clusters, time_s * hz - chunk.read.start
    latest, earliest = (np.searchsorted(prepared.spikes, at - s * hz) for s in _LATENCY_S)
    unnumbered = np.zeros(len(time_s), dtype=np.int32)
    return SeenBeats(
        time_s,
        _small(seen.certainty),
        seen.follows_break,
        unnumbered,
        clusters.nearest.astype(np.int32),
        unnumbered,
        _small(clusters.own_distance),
        shape_vectors(prepared.ecg, clusters),
        _small(activity),
        latest > earliest,
        _small(stimulus_log_odds(prepared.samples_mv, hz, at, clusters.nearest)[clusters.nearest]),
    )


def _levels_mv(ecg: Floats, dead: Mask, centres: Integers) -> Floats:
    steps = ecg[:, : len(centres) * STEP].reshape(len(ecg), -1, STEP)
    return np.where(dead[:, centres // FRAME], np.inf, steps.std(axis=2).clip(max=1e4)).T


def _no_beats(leads: int) -> SeenBeats:
    values, flags, numbers = (np.zeros(0, kind) for kind in (np.float16, bool, np.int32))
    shape, activity = (
        np.zeros((0, leads, VALUES), np.int8),
        np.zeros((0, len(Activity)), np.float16),
    )
    return SeenBeats(
        np.zeros(0),
        values,
        flags,
        numbers,
        numbers,
        numbers,
        values,
        shape,
        activity,
        flags,
        values,
    )


def _small(values: Floats) -> Floats:
    return values.astype(np.float16)

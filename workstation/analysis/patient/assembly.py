"""Joins what the chunks showed into the columns of one recording."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from workstation.analysis.patient.families import join_shapes
from workstation.analysis.perception.columns import Moments, Perception, PWaves, SeenBeats
from workstation.analysis.perception.conditioning import rate_ratio
from workstation.analysis.perception.reading import Reading
from workstation.analysis.perception.sighting import MIN_INTERVAL, spaced
from workstation.recording.spans import Span, inside


def assembled(readings: Sequence[Reading], sample_count: int, rate_hz: float) -> Perception:
    beats = SeenBeats.joined([reading.beats for reading in readings])
    if len(beats):
        beats = _in_families(beats, readings, float(1 / rate_ratio(rate_hz)) / rate_hz)
        position = np.round(beats.time_s * rate_hz).astype(np.int64)
        dead = [span for reading in readings for span in reading.quality.dead]
        beats = beats[inside(position, [Span(0, sample_count)]) & ~inside(position, dead)]
    p_waves = PWaves.joined([reading.p_waves for reading in readings])
    moments = Moments.joined([reading.moments for reading in readings])
    return Perception(rate_hz, sample_count, beats, p_waves, moments)


def _in_families(beats: SeenBeats, readings: Sequence[Reading], working_s: float) -> SeenBeats:
    """Number the clusters throughout, align each with its family, and drop beats seen twice."""
    counts = [len(reading.beats) for reading in readings]
    clusters = [len(reading.shapes.count) if reading.shapes else 0 for reading in readings]
    cluster = beats.cluster + np.repeat(np.cumsum([0, *clusters[:-1]]), counts)
    family, shift = join_shapes([reading.shapes for reading in readings if reading.shapes])
    beats = replace(
        beats,
        time_s=beats.time_s + shift[cluster] * working_s,
        chunk=np.repeat(np.arange(len(readings), dtype=np.int32), counts),
        cluster=cluster.astype(np.int32),
        family=family[cluster].astype(np.int32),
    )
    rows = np.argsort(beats.time_s, kind="stable")
    return beats[rows[spaced(beats.time_s[rows], beats.certainty[rows], MIN_INTERVAL * working_s)]]

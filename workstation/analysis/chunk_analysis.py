"""Everything that the engine learns from one chunk of samples."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from workstation.analysis.chunks import Chunk
from workstation.analysis.conditioning import conditioned
from workstation.analysis.detection.detector import FRAME
from workstation.analysis.labelling.classifier import CLASSES, class_probabilities
from workstation.analysis.labelling.pacing import with_spikes
from workstation.analysis.measurement import find_pulses
from workstation.analysis.network import Network
from workstation.analysis.perception import SeenBeats, perceive
from workstation.analysis.quality.beatless import Quality
from workstation.analysis.quality.faults import lifeless_samples
from workstation.analysis.rhythm import ACTIVITY_COLUMNS, atrial_activity, vf_evidence
from workstation.analysis.shapes.templates import Shapes
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recording import Signal
from workstation.recording.spans import Span, spans_where

_SETTLING_S = 0.12  # the swing into and out of a fault is no QRS
_OVERLAP_S = 0.1  # both chunks report a beat on their border, so that neither loses it
_MEMBER_DISTANCE = 0.2


@dataclass(frozen=True)
class Models:
    detector: Network
    classifier: Network


@dataclass(frozen=True)
class ChunkBeats:
    position: Floats
    """In samples of the recording, not yet rounded."""
    probability: Floats
    """(beats, classes)"""
    cluster: Integers
    is_member: Mask
    """False for a beat too noisy or too odd to be shown with its nearest cluster."""
    atrial_activity: Floats
    shapes: Shapes | None


@dataclass(frozen=True)
class ChunkAnalysis:
    beats: ChunkBeats
    quality: Quality
    unreadable_by_lead: tuple[tuple[Span, ...], ...]
    gaps: tuple[Span, ...]
    vf_position: Positions
    vf_log_odds: Floats


def analyse_chunk(signal: Signal, leads: list[int], models: Models, chunk: Chunk) -> ChunkAnalysis:
    rate_hz, first = signal.sampling_rate_hz, chunk.read.start
    samples = signal.read(first, chunk.read.stop)
    missing = np.isnan(samples[:, chunk.own.start - first : chunk.own.stop - first]).all(axis=0)
    samples = samples[leads]
    pulses = find_pulses(samples, rate_hz)
    for lead, lifeless in zip(samples, lifeless_samples(samples, rate_hz), strict=True):
        if lifeless.any():
            lead[ndimage.maximum_filter1d(lifeless, 2 * round(_SETTLING_S * rate_hz) + 1)] = np.nan
    samples = pulses.removed_from(samples)
    for span in pulses.calibration_spans:
        samples[:, max(span.start, 0) : span.stop] = np.nan

    ecg = conditioned(samples, rate_hz)
    edges = np.minimum(chunk.frame_edges(ecg.shape[1] // FRAME) - first, samples.shape[1] - 1)
    absent = ~np.isfinite(samples[:, edges])
    dead = absent[:, 1:] & absent[:, :-1]
    seen, readable = perceive(models.detector, ecg, dead)

    vf_centres, vf_log_odds = vf_evidence(ecg)
    vf_position = np.round(chunk.positions(vf_centres.astype(np.float64))).astype(np.int64)
    own = (vf_position >= chunk.own.start) & (vf_position < chunk.own.stop)
    return ChunkAnalysis(
        _labelled(ecg, seen, pulses.spikes, models.classifier, chunk, rate_hz) if seen else _NONE,
        Quality(
            chunk.own_spans(dead.all(axis=0)),
            chunk.own_spans(readable.unreadable.all(axis=0)),
            chunk.own_spans(readable.quiet),
        ),
        tuple(chunk.own_spans(lead) for lead in readable.unreadable),
        spans_where(missing, chunk.own.start),
        vf_position[own],
        vf_log_odds[own],
    )


def _labelled(
    ecg: Floats, seen: SeenBeats, spikes: Positions, network: Network, chunk: Chunk, rate_hz: float
) -> ChunkBeats:
    clusters = seen.clusters
    position = chunk.positions(clusters.centre)
    probability = with_spikes(
        class_probabilities(network, seen.features),
        position / rate_hz,
        (spikes + chunk.read.start) / rate_hz,
        clusters.nearest,
    )
    overlap = _OVERLAP_S * rate_hz
    own = (position >= chunk.own.start - overlap) & (position < chunk.own.stop + overlap)
    is_member = clusters.own_distance < _MEMBER_DISTANCE
    return ChunkBeats(
        position[own],
        probability[own].astype(np.float32),
        clusters.nearest[own],
        is_member[own],
        atrial_activity(ecg, np.round(clusters.centre).astype(np.int64))[own],
        Shapes(
            clusters.model,
            clusters.mean_of(clusters.weight, is_member),
            np.bincount(clusters.nearest[own & is_member], minlength=len(clusters.model)),
        ),
    )


_NONE = ChunkBeats(
    np.zeros(0),
    np.zeros((0, CLASSES), dtype=np.float32),
    np.zeros(0, dtype=np.int64),
    np.zeros(0, dtype=bool),
    np.zeros((0, ACTIVITY_COLUMNS), dtype=np.float16),
    None,
)

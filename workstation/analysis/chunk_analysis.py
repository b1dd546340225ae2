"""Analyses one chunk of samples: its beats, signal quality, pulses and evidence of VF."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from workstation.analysis.beats import Label
from workstation.analysis.decoding.beatless import Quality
from workstation.analysis.labelling.pacing import with_pacing_evidence
from workstation.analysis.measurement import Pulses
from workstation.analysis.network import Network
from workstation.analysis.patient.families import Shapes
from workstation.analysis.perception.chunks import Chunk
from workstation.analysis.perception.detection.learning import learn_usual_qrs
from workstation.analysis.perception.preparation import Prepared, prepare
from workstation.analysis.perception.sighting import SeenBeats, perceive
from workstation.analysis.rhythm import ACTIVITY_COLUMNS, atrial_activity, vf_evidence
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.recording.spans import Span, merged

_OVERLAP_S = 0.1  # both chunks report a beat on their border, so that neither loses it
# A beat further than this from its cluster's mean (a correlation of about 0.8) joins no template.
# More would blur the templates; less would leave more beats to be reviewed one by one.
_MEMBER_DISTANCE = 0.2
_MIN_QUIET_FRAMES = 20  # 1.3 s, longer than the lull between two ordinary beats


@dataclass(frozen=True)
class Models:
    """The two networks that find and label beats."""

    detector: Network
    classifier: Network


@dataclass(frozen=True)
class ChunkBeats:
    """The beats of one chunk, as columns."""

    position: Floats
    """In samples of the recording, not yet rounded."""
    probability: Floats
    """(beats, labels). The column of `Label.ARTEFACT` is the probability of a false detection."""
    cluster: Integers
    is_member: Mask
    """False for a beat too noisy or too odd to be shown with its nearest cluster."""
    is_narrow: Mask
    atrial_activity: Floats
    shapes: Shapes | None


@dataclass(frozen=True)
class Perceived:
    """What was found besides beats, in one chunk or in the whole recording."""

    quality: Quality
    unreadable_by_lead: tuple[tuple[Span, ...], ...]
    gaps: tuple[Span, ...]
    pulses: Pulses
    vf_position: Positions
    vf_log_odds: Floats

    @classmethod
    def joined(cls, chunks: Sequence["Perceived"]) -> "Perceived":
        """Join the results of consecutive chunks."""
        gaps = _joined(chunk.gaps for chunk in chunks)
        by_lead = zip(*(chunk.unreadable_by_lead for chunk in chunks), strict=True)
        return cls(
            Quality(
                _joined([gaps, *(chunk.quality.dead for chunk in chunks)]),
                _joined(chunk.quality.noisy for chunk in chunks),
                _joined(chunk.quality.quiet for chunk in chunks),
            ),
            tuple(map(_joined, by_lead)),
            gaps,
            Pulses.joined([chunk.pulses for chunk in chunks]),
            np.concatenate([chunk.vf_position for chunk in chunks]),
            np.concatenate([chunk.vf_log_odds for chunk in chunks]),
        )


def _joined(parts: Iterable[tuple[Span, ...]]) -> tuple[Span, ...]:
    return merged(chain.from_iterable(parts))


@dataclass(frozen=True)
class ChunkAnalysis:
    """The result for one chunk, with the usual QRS that its beats were compared with."""

    usual_qrs: Floats
    beats: ChunkBeats
    perceived: Perceived


@dataclass(frozen=True)
class LoadedChunk:
    """All that it takes to analyse one chunk, as plain data that a helper process can receive."""

    chunk: Chunk
    samples_mv: Floats
    rate_hz: float
    leads: list[int]
    models: Models
    usual_qrs: Floats | None
    """The patient's usual QRS, if it is borrowed from another chunk; None to learn it here."""


def analyse_chunk(loaded: LoadedChunk) -> ChunkAnalysis:
    """Find the beats of one chunk and their class probabilities, and judge its signal."""
    chunk, models, qrs = loaded.chunk, loaded.models, loaded.usual_qrs
    prepared = prepare(loaded.samples_mv, loaded.rate_hz, loaded.leads, chunk)
    ecg, dead = prepared.ecg, prepared.dead
    if qrs is None:
        qrs = learn_usual_qrs(models.detector, ecg, dead)
    seen, readable = perceive(models.detector, ecg, dead, qrs)
    vf_centres, vf_log_odds = vf_evidence(ecg)
    vf_position = np.round(chunk.positions(vf_centres)).astype(np.int64)
    own = (vf_position >= chunk.own.start) & (vf_position < chunk.own.stop)
    beats = _labelled(prepared, seen, models.classifier, chunk, loaded.rate_hz)
    perceived = Perceived(
        Quality(
            chunk.own_spans(np.all(dead, axis=0)),
            chunk.own_spans(np.all(readable.unreadable, axis=0)),
            chunk.own_spans(np.any(readable.quiet & ~prepared.suspect, axis=0), _MIN_QUIET_FRAMES),
        ),
        tuple(chunk.own_spans(lead) for lead in readable.unreadable),
        prepared.gaps,
        prepared.pulses.moved(chunk.read.start).within(chunk.own),
        vf_position[own],
        vf_log_odds[own],
    )
    return ChunkAnalysis(qrs, beats, perceived)


def _labelled(
    prepared: Prepared, seen: SeenBeats | None, network: Network, chunk: Chunk, rate_hz: float
) -> ChunkBeats:
    if seen is None:
        return _NONE
    clusters = seen.clusters
    position = chunk.positions(clusters.centre)
    probability = with_pacing_evidence(
        network(seen.features[None])[0][0],
        np.round(position).astype(np.int64) - chunk.read.start,
        clusters.nearest,
        prepared.pulses.spikes,
        prepared.samples_mv,
        rate_hz,
    )
    overlap = _OVERLAP_S * rate_hz
    own = (position >= chunk.own.start - overlap) & (position < chunk.own.stop + overlap)
    is_member = clusters.own_distance < _MEMBER_DISTANCE
    return ChunkBeats(
        position[own],
        probability[own].astype(np.float32),
        clusters.nearest[own].astype(np.int32),
        is_member[own],
        clusters.is_narrow[own],
        atrial_activity(prepared.ecg, np.round(clusters.centre).astype(np.int64))[own],
        Shapes(
            clusters.model,
            clusters.mean_of(clusters.weight, is_member),
            np.bincount(clusters.nearest[own & is_member], minlength=len(clusters.model)),
        ),
    )


_NONE = ChunkBeats(
    np.zeros(0),
    np.zeros((0, len(Label)), dtype=np.float32),
    np.zeros(0, dtype=np.int32),
    np.zeros(0, dtype=bool),
    np.zeros(0, dtype=bool),
    np.zeros((0, ACTIVITY_COLUMNS), dtype=np.float16),
    None,
)

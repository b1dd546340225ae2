"""Removes pacemaker spikes, calibration pulses and lead faults from a chunk, and filters it."""

from dataclasses import dataclass

import numpy as np

from workstation.analysis.measurement import Pulses, find_pulses
from workstation.analysis.perception.chunks import Chunk
from workstation.analysis.perception.conditioning import conditioned
from workstation.analysis.perception.detection.detector import FRAME
from workstation.analysis.perception.faults import humming, still_stretches
from workstation.arrays import Floats, Mask
from workstation.recording.spans import Span, inside, spans_where

# This much is also removed on either side of a fault, as the swing there can look like a QRS.
_SETTLING_S = 0.1


@dataclass(frozen=True)
class Prepared:
    """One chunk, cleaned and ready for the beat detector."""

    ecg: Floats
    """The conditioned signal, as (leads, working samples), in whole frames."""
    dead: Mask
    """(leads, frames): missing, constant, railed, or showing calibration pulses."""
    suspect: Mask
    """(leads, frames): the lead may be off, so a lack of beats in it does not prove a pause."""
    samples_mv: Floats
    """The cleaned samples before filtering, at the recording's own rate."""
    pulses: Pulses
    """Their positions count from the first of `samples_mv`."""
    gaps: tuple[Span, ...]


def prepare(samples: Floats, rate_hz: float, leads: list[int], chunk: Chunk) -> Prepared:
    """Clean and condition the chosen `leads` of one chunk.

    `samples` holds every lead of `chunk.read`, and may be changed in place.
    """
    first = chunk.read.start
    own = samples[:, chunk.own.start - first : chunk.own.stop - first]
    has_gaps = np.isnan(own[0]).any()
    gaps = spans_where(np.all(np.isnan(own), axis=0), chunk.own.start) if has_gaps else ()
    if len(leads) < len(samples):
        samples = samples[leads]
    pulses = find_pulses(samples, rate_hz)
    still = [still_stretches(lead, rate_hz) for lead in samples]
    samples = pulses.removed_from(samples)
    settling = round(_SETTLING_S * rate_hz)
    for lead, stretches in zip(samples, still, strict=True):
        for span in stretches.lifeless:
            lead[max(span.start - settling, 0) : span.stop + settling] = np.nan
    for span in pulses.calibration_spans:
        samples[:, max(span.start, 0) : span.stop] = np.nan

    ecg = conditioned(samples, rate_hz)
    edges = np.minimum(chunk.frame_edges(ecg.shape[1] // FRAME) - first, samples.shape[1] - 1)
    absent = ~np.isfinite(samples[:, edges])
    suspect = humming(samples, edges[1:], rate_hz) | [inside(edges[1:], s.suspect) for s in still]
    return Prepared(ecg, absent[:, 1:] & absent[:, :-1], suspect, samples, pulses, gaps)

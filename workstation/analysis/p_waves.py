"""Finds P waves, conducted or not: to mark them on a strip, and to examine a pause."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from workstation.analysis.network import shipped_network
from workstation.analysis.perception.conditioning import conditioned, rate_ratio
from workstation.analysis.windows import arcsinh
from workstation.arrays import Floats, Positions
from workstation.recording import Signal, Span
from workstation.recording.spans import positions_in, spans_where

STEP = 4  # working samples to a frame of the network
# The probability that a mark needs. It was chosen on the training patients, and is well over a
# half, as a false mark misleads more than a missing one.
THRESHOLD = 0.7

# The rest are in working samples of 8 ms. The network reads 8 s at a time, with 3 s of context on
# either side.
_TILE, _MARGIN = 1000, 375
_APART = 20  # of two peaks within 160 ms, only the likelier is marked
# A gap of 32 ms can hide a QRS. Nothing is marked from 96 ms before it to 448 ms after it, where
# that beat's T wave would lie.
_SHORTEST_GAP, _BLIND_BEFORE_GAP, _BLIND_AFTER_GAP = 4, 12, 56


def find_p_waves(signal: Signal, span: Span) -> Positions:
    """The positions of the P waves' peaks within the span, in order. Doubtful ones are left out."""
    ratio = rate_ratio(signal.sampling_rate_hz)
    # Tiles keep their places in the recording, so that no mark changes as the strip scrolls.
    tile, margin = (math.ceil(n / ratio.numerator) * ratio.numerator for n in (_TILE, _MARGIN))
    first = (math.floor(span.start * ratio) - 2 * _APART) // tile * tile
    last = math.ceil(span.stop * ratio) + 2 * _APART
    parts = []
    for start in range(first, last, tile):
        samples_mv = signal.read(
            int((start - margin) / ratio), int((start + tile + margin) / ratio)
        )
        parts.append(_chances(samples_mv, signal.sampling_rate_hz)[margin : margin + tile])
    chance = np.concatenate(parts)
    likely = np.flatnonzero(chance > THRESHOLD)
    around = sliding_window_view(np.pad(chance, _APART), 2 * _APART + 1)[likely]
    peaks = first + likely[around.argmax(axis=1) == _APART]
    return positions_in(np.round(peaks / float(ratio)).astype(np.int64), span)


def p_wave_inputs(ecg: Floats) -> Floats:
    """The network's input, as (leads, samples, 2): the level and the slope.

    The scale is linear for waves as small as a P wave, and compresses the QRS.
    """
    slope = np.diff(ecg, prepend=ecg[:, :1])
    return arcsinh(np.stack([ecg / 0.15, slope / 0.02], axis=2))


def _chances(samples_mv: Floats, sampling_rate_hz: float) -> Floats:
    """For each working sample, how likely it is to be the peak of a P wave."""
    ratio, present = rate_ratio(sampling_rate_hz), np.isfinite(samples_mv)
    if not present.any():
        return np.zeros(int(samples_mv.shape[1] * ratio))
    ecg = conditioned(samples_mv[present.any(axis=1)], sampling_rate_hz)
    (frames,) = shipped_network("p_waves")(p_wave_inputs(ecg))
    chance = np.convolve(frames.ravel(), [0.25, 0.5, 0.25], "same")
    # A T wave whose QRS fell in a gap would pass for a P wave.
    for gap in spans_where(present.sum(axis=0) == 0):
        start, stop = round(gap.start * ratio), round(gap.stop * ratio)
        if stop - start >= _SHORTEST_GAP:
            chance[max(start - _BLIND_BEFORE_GAP, 0) : stop + _BLIND_AFTER_GAP] = 0
    return chance

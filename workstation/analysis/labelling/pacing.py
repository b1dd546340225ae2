"""Corrects the probability of "paced" by pacemaker spikes.

By its shape alone, a paced beat looks much like bundle branch block.
"""

import numpy as np

from workstation.analysis.beats import Label
from workstation.analysis.measurement.spikes import blurred_spikes
from workstation.arrays import Floats, Integers, Mask, Positions

# From a ventricular stimulus to the middle of its QRS. An atrial one comes earlier.
_LATENCY_S = (0.025, 0.16)
_MIN_BEATS = 3  # one or two clicks before beats of a rare shape may be chance
_MIN_RATE_FOR_BLURRED_HZ = 200  # below this, a small R wave looks the same
_ROOM_S = 0.25  # the search for a blurred spike needs this much signal beside a beat
# With no spike, a beat faster than 109 bpm is never called paced: it could be VT.
_FASTEST_PACING_S = 0.55
_SHARP_SPIKE_PROBABILITY = 0.98  # a sharp spike all but proves pacing
# Factors on the classifier's odds of "paced". A blurred spike is strong evidence, but may be a
# small R wave. Without a spike pacing is unlikely, but some recorders show none.
_BLURRED_SPIKE_ODDS, _NO_SPIKE_ODDS = 200, 0.05


def with_pacing_evidence(
    probability: Floats,
    beats: Positions,
    cluster: Integers,
    sharp_spikes: Positions,
    samples_mv: Floats,
    rate_hz: float,
) -> Floats:
    """Revise each beat's class probabilities by the spikes before it.

    A sharp spike overrules the classifier. A blurred one, or none, only shifts its odds.
    """
    revised = probability.copy()
    # With no spike to prove it, "paced" must never hide a ventricular tachycardia.
    is_fast = np.diff(beats, prepend=-np.inf) < _FASTEST_PACING_S * rate_hz
    odds = np.where(is_fast, 0, _NO_SPIKE_ODDS)
    if rate_hz >= _MIN_RATE_FOR_BLURRED_HZ:
        inner = beats[
            (beats > _ROOM_S * rate_hz) & (beats < samples_mv.shape[1] - _ROOM_S * rate_hz)
        ]
        blurred = np.concatenate([blurred_spikes(lead, rate_hz, inner) for lead in samples_mv])
        is_led = _is_led(beats, np.sort(blurred), rate_hz)
        if (of_paced_shape := _as_a_rule(is_led, cluster)).any():
            odds = np.where(of_paced_shape | is_led, _BLURRED_SPIKE_ODDS, ~is_fast)
    revised[:, Label.VENTRICULAR] += revised[:, Label.PACED] * (odds == 0)
    revised[:, Label.PACED] *= odds
    revised /= revised.sum(axis=1, keepdims=True)
    is_led = _is_led(beats, sharp_spikes, rate_hz)
    stimulated = is_led & _as_a_rule(is_led, cluster)
    if stimulated.any():  # this recorder shows spikes, so a beat without one is not paced
        revised[~is_led, Label.PACED] *= _NO_SPIKE_ODDS
        revised /= revised.sum(axis=1, keepdims=True)
    revised[stimulated] *= 1 - _SHARP_SPIKE_PROBABILITY
    revised[stimulated, Label.PACED] += _SHARP_SPIKE_PROBABILITY
    return revised


def _is_led(beats: Positions, spikes: Positions, rate_hz: float) -> Mask:
    """Which beats follow a spike at the distance of a ventricular stimulus."""
    latest, earliest = (np.searchsorted(spikes, beats - s * rate_hz) for s in _LATENCY_S)
    return np.asarray(latest > earliest)


def _as_a_rule(is_led: Mask, cluster: Integers) -> Mask:
    """Which beats belong to a cluster in which most beats follow a spike."""
    counts = np.bincount(cluster, is_led)
    return np.asarray(((counts >= _MIN_BEATS) & (counts > np.bincount(cluster) / 2))[cluster])

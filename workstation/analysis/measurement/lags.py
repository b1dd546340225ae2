"""Measures how much later one lead was recorded than another."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import combinations

import numpy as np

from workstation.analysis.measurement.calibration import CalibrationPulses
from workstation.arrays import Positions, nearest_rows

SKEW_LIMIT_MS = 20.0  # IEC 60601-2-47, 201.12.4.4.112; EC38 4.2.9

_MAX_PULSE_LAG_S = 0.55  # just over half the usual period of 1 s, so each pulse has a partner
_MAX_SPIKE_LAG_S = 0.1  # further apart, they may be the atrial and the ventricular stimulus
_MIN_SPIKES = 5  # fewer could be clicks that meet by chance
_MAX_SPIKE_SCATTER_S = 0.004  # lags that scatter more are of smeared spikes, and give no figure
_PULSES_PER_READING = 30  # a tape's lag may wander, so a long train is read in parts
_NEW_TRAIN_S = 10  # far longer than the period within any train


# stays English: studies store these values
class SkewSource(Enum):
    """What a lag was measured from. The values must never change."""

    CALIBRATION_PULSES = "calibration pulses"
    PACEMAKER_SPIKES = "pacemaker spikes"
    QRS_TIMING = "QRS timing"
    """Only in studies of format 1, and ignored: leads differ in QRS timing without any skew."""


@dataclass(frozen=True)
class Lag:
    """How much later `second` is than `first` in the samples. A tape's lag may wander."""

    first: int
    second: int
    source: SkewSource
    least_ms: float
    most_ms: float


@dataclass(frozen=True)
class PairSkew:
    """The skew between two leads, which are given by their indices."""

    first: int
    second: int
    skew_ms: float
    """How much later `second` is shown than `first`."""


def measured_lags(
    pulses: Sequence[CalibrationPulses], spikes: Sequence[Positions], rate_hz: float
) -> tuple[Lag, ...]:
    """The lag of each pair of leads, from calibration pulses, else from spikes that both show."""
    lags = []
    for first, second in combinations(range(len(pulses)), 2):
        source = SkewSource.CALIBRATION_PULSES
        readings = _pulse_readings(pulses[first], pulses[second], rate_hz)
        if not readings:
            source = SkewSource.PACEMAKER_SPIKES
            readings = _spike_readings(spikes[first], spikes[second], rate_hz)
        if readings:
            least, most = (1000 * pick(readings) / rate_hz for pick in (min, max))
            lags.append(Lag(first, second, source, least, most))
    return tuple(lags)


def _pulse_readings(
    first: CalibrationPulses, second: CalibrationPulses, rate_hz: float
) -> list[float]:
    """The median lag of both edges, for each train and each half minute of a long one."""
    if not len(first) or not len(second):
        return []
    partner = second[nearest_rows(second.onset, first.onset)]
    lag = (partner.onset - first.onset + partner.end - first.end) / 2
    width = first.end - first.onset
    if len(first) > 1 and np.median(np.diff(first.onset)) < 2.2 * np.median(width):
        # A square wave upside down looks like one that is half a period late.
        lag = (lag + width / 2) % width - width / 2
    shared = np.abs(partner.onset - first.onset) < _MAX_PULSE_LAG_S * rate_hz
    breaks = np.flatnonzero(np.diff(first.onset[shared]) > _NEW_TRAIN_S * rate_hz) + 1
    return [
        float(np.median(part))
        for train in np.split(lag[shared], breaks)
        if len(train)
        for part in np.array_split(train, max(1, len(train) // _PULSES_PER_READING))
    ]


def _spike_readings(first: Positions, second: Positions, rate_hz: float) -> list[float]:
    if not len(first) or not len(second):
        return []
    lag = second[nearest_rows(second, first)] - first
    lag = lag[np.abs(lag) < _MAX_SPIKE_LAG_S * rate_hz]
    if len(lag) < _MIN_SPIKES:
        return []
    low, middle, high = np.percentile(lag, [25, 50, 75])
    return [float(middle)] if high - low <= max(_MAX_SPIKE_SCATTER_S * rate_hz, 1) else []


def lead_delays_ms(pairs: Sequence[PairSkew], lead_count: int) -> tuple[float, ...]:
    """The delay of each lead, against the earliest, that best explains the pairs."""
    links = np.zeros((len(pairs), lead_count))
    for row, pair in zip(links, pairs, strict=True):
        row[[pair.first, pair.second]] = -1, 1
    linked = links.any(axis=0)
    delays = np.zeros(lead_count)
    if linked.any():
        fitted = np.linalg.lstsq(links[:, linked], [pair.skew_ms for pair in pairs])[0]
        delays[linked] = fitted - fitted.min()
    return tuple(np.round(delays, 1).tolist())

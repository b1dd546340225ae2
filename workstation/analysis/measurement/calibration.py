"""Finds and measures the rectangular 1 mV pulses that a recorder injects (EC38 4.2.6.3)."""

import math
from dataclasses import dataclass

import numpy as np

from workstation.arrays import Floats, Integers, Mask, nearest_rows
from workstation.recording.spans import Span, merged

COARSE_STEP_S = 0.016  # the first search reads one sample in each such step, to be quick
_MIN_HEIGHT_MV = 0.2  # a gain may be wrong fivefold
# A pulse rises in 5 ms, which a 30 Hz recorder draws out to 13. A flat-topped QRS is slower.
_MAX_RISE_S, _WIDEST_QRS_S = 0.016, 0.3
_SETTLING_S = 0.012  # the level beside an edge is read from this long after the edge
# How long a level is read for, and how long the baseline must stay flat beside a pulse.
_LEVEL_S, _GROUND_S = 0.04, 0.12
_MAX_SAG = 0.6  # the share of its height by which a pulse may droop, as AC coupling makes it do
# The ripple that is allowed, as a share of the height: in a lone pulse, in those that establish a
# train, and in any pulse. The less else supports a pulse, the cleaner it has to be.
_LONE_UNEVENNESS, _TRAIN_UNEVENNESS, _MAX_UNEVENNESS = 0.04, 0.1, 0.35
# From under the standards' 100 ms to the half period of a slow square wave.
_WIDTH_S = (0.07, 0.75)
# Slower than any tachycardia that a saturated amplifier could square off.
_PERIOD_S = (0.45, 3.1)
# How far pulses may differ from each other, or a lone one from the standards' size. Wider limits
# would admit more worn tapes, and more flat-topped beats.
_HEIGHT_TOLERANCE = 0.12
_TIME_TOLERANCE_S = 0.012
_SPEED_TOLERANCE = 0.06  # a tape is still gathering speed when its pulses play
# A clean train supports noisy pulses this far away; beyond it, their timing may fit by chance.
_VOUCHED_PERIODS = 20
_STANDARD_WIDTHS_S = (0.1, 0.2)  # EC38 5.2.8 and 5.2.9
_TRAIN_MARGIN_S = 0.3  # counted with a train on either side, for the amplifier's recovery
_SHOWN_S = 6  # enough for a few pulses on one strip


@dataclass(frozen=True)
class LeadCalibration:
    """The calibration pulses recorded in one lead."""

    lead: int
    height_mv: float
    """Their median height on the file's own scale."""
    pulse_count: int
    span: Span
    """The first few seconds of them, to show and print."""

    @property
    def gain(self) -> float:
        """The factor that makes the pulses 1 mV high."""
        return 1 / self.height_mv


@dataclass(frozen=True, eq=False)
class CalibrationPulses:
    """One lead's pulses. An edge's time is where it passes half height, between samples."""

    onset: Floats
    end: Floats
    height_mv: Floats

    @classmethod
    def joined(cls, parts: list["CalibrationPulses"]) -> "CalibrationPulses":
        columns = zip(*((part.onset, part.end, part.height_mv) for part in parts), strict=True)
        return cls(*(np.concatenate(column) for column in columns))

    def __len__(self) -> int:
        return len(self.onset)

    def __getitem__(self, rows: slice | Mask | Integers) -> "CalibrationPulses":
        return CalibrationPulses(self.onset[rows], self.end[rows], self.height_mv[rows])

    def moved(self, samples: int) -> "CalibrationPulses":
        """The same pulses, this many samples later."""
        return CalibrationPulses(self.onset + samples, self.end + samples, self.height_mv)

    def trains(self, rate_hz: float) -> tuple[Span, ...]:
        """The stretches that the pulses take up, with neighbouring pulses joined."""
        margin = round(_TRAIN_MARGIN_S * rate_hz)
        pulses = zip(self.onset.astype(int).tolist(), self.end.astype(int).tolist(), strict=True)
        spans = (Span(max(onset - margin, 0), end + margin) for onset, end in pulses)
        return merged(spans, bridge=round(_PERIOD_S[1] * rate_hz) - 2 * margin)

    def summary(self, lead: int, rate_hz: float) -> LeadCalibration:
        """What a study keeps of the pulses. There must be at least one."""
        first = self.trains(rate_hz)[0]
        shown = Span(first.start, min(first.stop, first.start + round(_SHOWN_S * rate_hz)))
        return LeadCalibration(lead, float(np.median(self.height_mv)), len(self), shown)


def calibration_pulses(lead_mv: Floats, rate_hz: float) -> CalibrationPulses:
    """Find the pulses: regular trains of equal rectangles, and lone ones of the standards' size."""
    time, step_mv, unevenness, abrupt = _edges(lead_mv, rate_hz)
    width_s = np.diff(time) / rate_hz
    height = np.abs(np.diff(step_mv)) / 2
    paired = (np.abs(step_mv[1:] + step_mv[:-1]) < _MAX_UNEVENNESS * height) & (
        (width_s > _WIDTH_S[0]) & (width_s < _WIDTH_S[1])
    )
    paired &= (abrupt[:-1] & abrupt[1:]) | (width_s > _WIDEST_QRS_S)
    paired[paired] = _flat(
        lead_mv, time[:-1][paired], time[1:][paired], step_mv[:-1][paired], rate_hz
    )
    # In a square wave the time between two pulses is a rectangle too: take the upright one.
    cost = np.where(paired, width_s * np.where(step_mv[:-1] > 0, 1, 1.1), np.inf)
    cost = np.r_[np.inf, cost, np.inf]
    paired &= (cost[1:-1] <= cost[:-2]) & (cost[1:-1] <= cost[2:])
    pulses = CalibrationPulses(time[:-1], time[1:], height)[paired]
    return pulses[_trusted(pulses, np.maximum(unevenness[:-1], unevenness[1:])[paired], rate_hz)]


def _flat(lead_mv: Floats, onset: Floats, end: Floats, step_mv: Floats, rate_hz: float) -> Mask:
    """Which rectangles have a flat top and a flat baseline on both sides, as a QRS has not."""
    margin, shares = 2 * _SETTLING_S * rate_hz, np.linspace(0, 1, 9)
    beside = margin + _GROUND_S * rate_hz * shares
    on_top = (onset + margin)[:, None] + (end - onset - 2 * margin)[:, None] * shares
    places = np.stack([onset[:, None] - beside, on_top, end[:, None] + beside])
    levels = lead_mv[np.clip(np.round(places).astype(int), 0, len(lead_mv) - 1)]
    return np.asarray(np.ptp(levels, axis=2).max(axis=0) < _MAX_SAG * np.abs(step_mv))


def _edges(lead_mv: Floats, rate_hz: float) -> tuple[Floats, Floats, Floats, Mask]:
    """Each step between two level stretches: its time, signed size, unevenness and abruptness."""
    settling = math.ceil(_SETTLING_S * rate_hz)
    level = np.arange(settling, settling + round(_LEVEL_S * rate_hz) + 1)
    stride = round(COARSE_STEP_S * rate_hz)
    start = _coarse_edges(lead_mv[::stride]) * stride
    start = start[(start > level[-1]) & (start < len(lead_mv) - level[-1] - 2 * stride - 1)]
    if not len(start):
        return np.empty(0), np.empty(0), np.empty(0), np.empty(0, dtype=bool)

    rise = lead_mv[start[:, None] + np.arange(2 * stride + 1)].astype(np.float64)
    share = (rise - rise[:, :1]) / (rise[:, -1:] - rise[:, :1])
    past_half = (share >= 0.5).argmax(axis=1)
    at = np.unique(start + past_half)
    sudden = np.abs(lead_mv[at + settling] - lead_mv[at - 1 - settling])
    gradual = np.abs(lead_mv[at + level[-1]] - lead_mv[at - 1 - level[-1]])
    at = at[np.abs(gradual - sudden) < _MAX_UNEVENNESS * sudden]
    sides = np.stack([lead_mv[at[:, None] - 1 - level], lead_mv[at[:, None] + level]])
    before, after = _levels(sides, level)
    step = after - before
    climb = lead_mv[at] - lead_mv[at - 1]
    ripple = np.abs(sides - sides.mean(axis=2, keepdims=True)).max(axis=(0, 2), initial=0)
    unevenness = ripple / (np.abs(step) + 1e-9)
    clean = (unevenness < _MAX_UNEVENNESS) & (np.abs(step) > _MIN_HEIGHT_MV)
    clean &= climb * step > 0
    abrupt = np.abs(climb) * max(_MAX_RISE_S * rate_hz, 2.5) > np.abs(step)
    past = (lead_mv[at] - (before + after) / 2)[clean] / climb[clean]
    time = at[clean] - np.clip(past, -1, 2)
    distinct = np.diff(time, prepend=-np.inf) > settling
    kept = np.flatnonzero(clean)[distinct]
    return time[distinct], step[kept], unevenness[kept], abrupt[kept]


def _coarse_edges(coarse_mv: Floats) -> Integers:
    """Possible edges: a jump within two steps, with two still steps on each side."""
    jump = np.abs(coarse_mv[2:] - coarse_mv[:-2])
    at = np.flatnonzero(jump[2:-2] > _MIN_HEIGHT_MV) + 2
    return at[np.maximum(jump[at - 2], jump[at + 2]) < _MAX_UNEVENNESS * jump[at]]


def _levels(sides_mv: Floats, distance: Integers) -> Floats:
    """The level before and after each edge, from (2, edges, samples) that lead away from it.

    AC coupling makes a pulse droop, so its sides are extended to the edge as lines. On tape a
    pulse may instead still be creeping up, and its mean is then the truer.
    """
    line = np.stack([np.ones(len(distance)), distance + 0.5])
    at_edge, mean = sides_mv @ np.linalg.solve(line @ line.T, line)[0], sides_mv.mean(axis=2)
    droops = np.ptp(at_edge, axis=0) > np.ptp(mean, axis=0)
    return np.asarray(np.where(droops, at_edge, mean))


def _trusted(pulses: CalibrationPulses, unevenness: Floats, rate_hz: float) -> Mask:
    """Which rectangles are calibration pulses: very clean standard ones, and those of a train."""
    tolerance = max(_TIME_TOLERANCE_S * rate_hz, 1.5)
    width, period = pulses.end - pulses.onset, np.diff(pulses.onset)
    standard = np.abs(width[:, None] - np.multiply(_STANDARD_WIDTHS_S, rate_hz)) < tolerance
    trusted: Mask = standard.any(axis=1) & (np.abs(pulses.height_mv - 1) < _HEIGHT_TOLERANCE)
    trusted &= unevenness < _LONE_UNEVENNESS

    like_next = (
        (np.abs(np.diff(width)) < tolerance + _SPEED_TOLERANCE * width[1:])
        & (np.abs(np.diff(pulses.height_mv)) < _HEIGHT_TOLERANCE * pulses.height_mv[1:])
        & (np.maximum(unevenness[:-1], unevenness[1:]) < _TRAIN_UNEVENNESS)
        & (period > _PERIOD_S[0] * rate_hz)
        & (period < _PERIOD_S[1] * rate_hz)
    )
    steady = np.abs(np.diff(period)) < _SPEED_TOLERANCE * period[1:]
    seeds = np.flatnonzero(like_next[1:] & like_next[:-1] & steady)
    if len(seeds):
        # Three clean pulses in a row admit noisy ones that have their width and their timing.
        seed = seeds[nearest_rows(seeds, np.arange(len(pulses)))]
        own_period = (period[seed] + period[seed + 1]) / 2
        periods = (pulses.onset - pulses.onset[seed + 1]) / own_period
        off_beat = np.abs(periods - np.round(periods)) * own_period
        trusted |= (
            (np.abs(periods) < _VOUCHED_PERIODS)
            & (
                off_beat
                < tolerance + _SPEED_TOLERANCE * own_period * np.minimum(np.abs(periods), 2)
            )
            & (np.abs(width - width[seed + 1]) < tolerance + 2 * _SPEED_TOLERANCE * width)
        )
    return trusted

"""Finds the sampling rate and the gaps from a column of timestamps.

A stamp may be rounded, shared by a packet of samples, or late, but it is not early. Its lateness is
its time less that which an even rate predicts. The lowest lateness over the next few seconds (the
floor) therefore follows the recorder's own clock, and a step in it is a gap.
"""

import math
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas
import scipy

from workstation.arrays import Floats, Mask, Positions
from workstation.language import Text
from workstation.recording.errors import RecordingError
from workstation.recording.text.drift import TOLERATED_RATE_ERROR, Drift
from workstation.recording.text.spool import Spool

_BLOCK_ROWS = 1 << 19
_LOOK_AHEAD_S = 3.0  # a link that stalls for less than this makes no gap
_CHECK_EVERY_S = 10.0
# Stamps whose rate strays by more, as checked every `_CHECK_EVERY_S`, count as uneven. A lesser
# change is taken for the drift of the recorder's clock.
_MOST_RATE_CHANGE = 0.03
_MOST_GAPS_PER_STAMP = 0.2  # with more, the stamps are uneven, and not a rate with gaps
_NOTICED_STEP_BACK_S = 0.5  # less hardly shows in a time printed to the second
# The fewest stamps for a steady median, and as many as are worth the time.
_STAMPS_IN_A_BIN, _ENOUGH_STAMPS = 8, 32
_STUTTER_GAPS = 8  # so many short gaps within 12 s get a warning


class UnevenTimes(Exception):
    """The stamps do not fit any one sampling rate."""


@dataclass(frozen=True, eq=False)
class Timing:
    """What the stamps show: the rate, the jumps and any drift."""

    rate_hz: float
    tolerance: float
    """The share by which the rate may be wrong."""
    step_rows: Positions
    """The row after each jump of the stamps."""
    steps_s: Floats
    """Positive for a gap, and negative where the clock was set back."""
    drift: Drift | None
    """Set where the rate wanders too far for one rate to serve."""

    @property
    def steps_back(self) -> int:
        return int((self.steps_s < -_NOTICED_STEP_BACK_S).sum())

    @property
    def stutters(self) -> bool:
        """Whether short gaps come one after another, as they seem to where the rate is lower."""
        rows = self.step_rows[(self.steps_s > 0) & (self.steps_s < 1)]
        spans_s = (rows[_STUTTER_GAPS:] - rows[:-_STUTTER_GAPS]) / self.rate_hz
        return bool((spans_s < 1.5 * _STUTTER_GAPS).any())

    def rounded_rate_hz(self) -> float:
        """The rate, with no more digits than the stamps can tell."""
        roundings = (round(self.rate_hz, digits) for digits in range(6))
        return next((rate for rate in roundings if self.allows(rate)), self.rate_hz)

    def allows(self, rate_hz: float) -> bool:
        """Whether this rate is within the stamps' precision."""
        return math.isclose(rate_hz, self.rate_hz, rel_tol=self.tolerance)


@dataclass(frozen=True)
class _Pace:
    period_s: float
    jitter_s: float
    rows_per_stamp: float

    @property
    def threshold_s(self) -> float:
        return max(self.period_s / 2, 1.5 * self.jitter_s)


@dataclass(frozen=True, eq=False)
class _Trace:
    """The steps in the lateness, and its level at intervals with the steps taken out."""

    step_rows: Positions
    steps_s: Floats
    jumps_s: Floats
    """The floor finds a step; the stamps on its two sides measure it without the floor's bias."""
    check_rows: Positions
    levels_s: Floats
    moments: Floats
    """For each block, the two sums whose ratio is the lateness gained in a row."""

    def period_s(self, pace: _Pace) -> float:
        products, squares = self.moments.sum(axis=0)
        return pace.period_s + (float(products / squares) if squares else 0)


@dataclass(frozen=True)
class _Stamps:
    spool: Spool
    seconds_per_unit: float
    least_step_s: float = 0.0
    """Stamps nearer than this belong to one packet."""

    def changes(self, start: int, stop: int) -> tuple[Positions, Floats]:
        """The first row of each packet, and its time."""
        times_s = self.spool.read(start, stop)[0]
        row = np.flatnonzero(np.abs(times_s) < 1e30)
        times_s = times_s[row] * self.seconds_per_unit
        new = np.abs(np.diff(times_s, prepend=-np.inf)) > self.least_step_s
        new[:1] = new[:200].all()  # the first packet may have lost its start
        return row[new] + start, times_s[new]


def measure_timing(
    path: Path, spool: Spool, rows: int, seconds_per_unit: float, *, steady: bool
) -> Timing | None:
    """Measure the rate, gaps and drift; None if the stamps are too few.

    With `steady`, no drift is looked for.
    """
    stamps, head = _Stamps(spool, seconds_per_unit), min(rows, _BLOCK_ROWS)
    row, time_s = stamps.changes(0, head)
    if len(row) < 3:
        return None
    period_s = _usual_period_s(row, time_s)
    if not period_s > 0:
        raise RecordingError(
            Text("The times in {path} run backwards; sort its rows oldest first.", path=path)
        )
    if np.median(np.diff(time_s) / np.diff(row)) < period_s / 2:  # stamped in bursts
        stamps = replace(stamps, least_step_s=2 * period_s)
        row, time_s = stamps.changes(0, head)
        if len(row) < 3:
            raise UnevenTimes
        period_s = _usual_period_s(row, time_s)
    for extent in (head, head, rows):  # each round starts from a better period
        pace = _pace(row, time_s, period_s)
        trace = _trace(stamps, extent, pace)
        period_s = trace.period_s(pace)
        if not period_s > 0:
            raise UnevenTimes
    spans_s = np.diff(trace.check_rows) * period_s
    wander_s = np.diff(trace.levels_s) - np.diff(trace.check_rows) * (period_s - pace.period_s)
    gaps = trace.steps_s > 0
    if (np.abs(wander_s) > _MOST_RATE_CHANGE * spans_s + 2 * pace.threshold_s).any() or (
        gaps.sum() > 2 + _MOST_GAPS_PER_STAMP * rows / pace.rows_per_stamp
    ):
        raise UnevenTimes
    error_s = (pace.jitter_s + period_s / 50) * math.sqrt(2 + len(gaps))
    drift = (
        None if steady else _drift(stamps, rows, replace(pace, period_s=period_s), trace.step_rows)
    )
    # Where the rate wanders, the floor looks ahead to another lateness than that at the gap.
    leeway_s = pace.threshold_s + _MOST_RATE_CHANGE * _LOOK_AHEAD_S * bool(drift)
    agreeing = np.abs(trace.jumps_s - trace.steps_s) <= leeway_s
    return Timing(
        rate_hz=float(1 / period_s),
        tolerance=error_s / max(float(spans_s.sum()), period_s),
        step_rows=trace.step_rows,
        steps_s=np.where(agreeing, trace.jumps_s, trace.steps_s),
        drift=drift,
    )


def _drift(stamps: _Stamps, rows: int, pace: _Pace, step_rows: Positions) -> Drift | None:
    """The drift of the rate, or None if it is too small to matter.

    It follows the median lateness of each few seconds: the noisier the stamps, the more seconds.
    """
    bin_s = max(1.0, pace.jitter_s / (2 * TOLERATED_RATE_ERROR))
    bin_rows = math.ceil(max(bin_s / pace.period_s, _STAMPS_IN_A_BIN * pace.rows_per_stamp))
    every = max(1, int(bin_rows / pace.rows_per_stamp / _ENOUGH_STAMPS))
    block_rows, middles = bin_rows * max(1, _BLOCK_ROWS // bin_rows), []
    for start in range(0, rows, block_rows):
        row, time_s = (
            part[::every] for part in stamps.changes(start, min(rows, start + block_rows))
        )
        stretch = np.searchsorted(step_rows, row, side="right")
        frame = pandas.DataFrame({"row": row, "late_s": time_s - row * pace.period_s})
        bins = frame.groupby([stretch, row // bin_rows])
        middles.append(bins.median()[bins.size() >= _STAMPS_IN_A_BIN / 2])
    found = pandas.concat(middles)
    # Stamps that catch up faster than any rate allows were late, as when a link stalls.
    slack_s = found["late_s"] + found["row"] * pace.period_s * 2 * _MOST_RATE_CHANGE
    found = found[slack_s <= slack_s[::-1].groupby(level=0).cummin()[::-1].to_numpy()]
    known = np.flatnonzero(np.diff(found.index.get_level_values(0)) == 0)
    if len(known) < 2:
        return None
    knots = found["row"].to_numpy(np.float64)
    slopes = np.diff(found["late_s"].to_numpy()) / np.diff(knots)
    slopes = np.interp(np.arange(len(slopes)), known, slopes[known])  # as beside a step, across it
    knots = np.concatenate([[0], knots, [rows]])
    periods_s = pace.period_s + np.pad(slopes, 1, mode="edge")
    drift = Drift(knots, np.append(0, np.cumsum(periods_s * np.diff(knots))))
    return drift if (periods_s > 0).all() and drift.matters(pace.jitter_s) else None


def _usual_period_s(row: Positions, time: Floats) -> float:
    """Roughly, the time from one row to the next outside gaps."""
    steps, lengths = np.diff(time), np.diff(row)
    middle = float(np.median(steps / lengths))
    whole_ms = np.allclose(steps * 1000, np.rint(steps * 1000), rtol=0, atol=0.01)
    # Stamps in whole milliseconds step by 1 or 2 at 700 Hz, and neither is a gap.
    leeway = np.maximum(0.6 * abs(middle) * lengths, 0.00101 * whole_ms)
    regular = np.abs(steps - middle * lengths) <= leeway
    if regular.any():
        period = float(steps[regular].sum() / lengths[regular].sum())
        breaks = steps[~regular & (steps > 0)]
        # Samples that arrive in packets are stamped in bursts, with short breaks between.
        bursts = len(breaks) > 3 and breaks.sum() > steps[regular].sum() * 1.5
        if not (bursts and np.median(breaks) < 2000 * max(abs(period), 0.001)):
            return period
    lag = max(1, min(len(row) // 4, 2000))
    return float(np.median((time[lag:] - time[:-lag]) / (row[lag:] - row[:-lag])))


def _pace(row: Positions, time_s: Floats, period_s: float) -> _Pace:
    early_s = np.diff(row) * period_s - np.diff(time_s)
    # A gap makes a stamp late, so only the early ones measure the jitter.
    jitter_s = max(0.0, float(np.quantile(early_s, 0.99, method="lower")))
    return _Pace(period_s, jitter_s, float(row[-1] - row[0]) / (len(row) - 1))


def _trace(stamps: _Stamps, rows: int, pace: _Pace) -> _Trace:
    ahead_rows = min(max(_LOOK_AHEAD_S / pace.period_s, 3 * pace.rows_per_stamp), rows / 8)
    ahead = max(1, round(ahead_rows / pace.rows_per_stamp))
    margin = min(math.ceil(2 * ahead_rows + 3 * pace.rows_per_stamp), _BLOCK_ROWS)
    every = max(1, round(min(_CHECK_EVERY_S / pace.period_s, rows / 8) / pace.rows_per_stamp))
    parts = []
    stepped_s = 0.0
    for start in range(0, rows, _BLOCK_ROWS):
        stop = start + _BLOCK_ROWS
        row, time_s = stamps.changes(max(0, start - margin), min(rows, stop + margin))
        late_s = scipy.ndimage.median_filter(time_s - row * pace.period_s, 3, mode="nearest")
        floor_s = scipy.ndimage.minimum_filter1d(
            late_s, ahead, mode="nearest", origin=-(ahead // 2)
        )
        steps_s = np.diff(floor_s, prepend=floor_s[:1])
        own = (row >= start) & (row < stop)
        steps_s[~own | (np.abs(steps_s) <= pace.threshold_s)] = 0
        levels_s = floor_s - np.cumsum(steps_s) - stepped_s
        stepped_s += steps_s.sum()
        judged = np.flatnonzero(own[: max(1, len(own) - ahead + 1)])
        checks, steps = np.append(judged[::every], judged[-1:]), np.flatnonzero(steps_s)
        jumps_s = np.diff(late_s, prepend=late_s[:1])
        moments = _moments(row, late_s, np.abs(jumps_s) > pace.threshold_s)
        parts.append(
            (row[steps], steps_s[steps], jumps_s[steps], row[checks], levels_s[checks], [moments])
        )
    return _Trace(*map(np.concatenate, zip(*parts, strict=True)))


def _moments(row: Positions, late_s: Floats, jumps: Mask) -> tuple[float, float]:
    """The two sums of a least-squares slope that all stretches between jumps share."""
    stretch = np.cumsum(jumps)
    sizes = np.maximum(np.bincount(stretch), 1)
    x, y = (values - (np.bincount(stretch, values) / sizes)[stretch] for values in (row, late_s))
    return float(x @ y), float(x @ x)

"""Decides a text file's sampling rate and clock, and where in time each of its rows belongs."""

import math
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from workstation.language import Text
from workstation.recording.assembly import Placement, Source
from workstation.recording.clock import SECONDS_PER_HOUR, Clock, ClockChange
from workstation.recording.errors import DetailsNeeded
from workstation.recording.limits import MAX_DURATION_S, check_duration
from workstation.recording.text.content import Content, rate_needed
from workstation.recording.text.drift import TOLERATED_RATE_ERROR, TOLERATED_S, Drift
from workstation.recording.text.rows import Table
from workstation.recording.text.timing import Timing
from workstation.recording.zones import happens_somewhere

# A stated rate and that of the stamps may differ this much, as a recorder's clock is not exact.
_SAME_RATE = 0.02
_SAME_STEP_S = 2.0  # a jump this near to an hour may be a change of the clocks
_ON_THE_HOUR_S = 120.0  # a recorder's clock may be this far out


def sampling_rate(
    path: Path, content: Content, given_hz: float | None, *, as_released: bool
) -> tuple[float, list[str]]:
    """The sampling rate, and warnings.

    A rate that the user gives comes first. Otherwise the preamble and the stamps must agree.
    """
    timing, stated_hz = content.timing, content.preamble.sampling_rate_hz
    own_hz = timing.rounded_rate_hz() if timing else stated_hz
    if given_hz:
        if own_hz and not math.isclose(given_hz, own_hz, rel_tol=_SAME_RATE):
            return given_hz, [
                Text(
                    "It is read at {given_hz:g} Hz, but the file says {own_hz:g} Hz.",
                    given_hz=given_hz,
                    own_hz=own_hz,
                )
            ]
        if timing and (timing.drift or not _serves(given_hz, timing, content.table.rows)):
            return given_hz, [
                Text(
                    "It is read at {given_hz:g} Hz, to which its own times do not keep; "
                    "give no rate "
                    "to follow them.",
                    given_hz=given_hz,
                )
            ]
        return given_hz, []
    if own_hz is None:
        raise rate_needed(path, content.choice)
    if timing and stated_hz:
        if not (timing.allows(stated_hz) or math.isclose(stated_hz, own_hz, rel_tol=_SAME_RATE)):
            raise DetailsNeeded(
                Text(
                    "{path} states {stated_hz:g} Hz, but its times step at {own_hz:g} Hz; give the "
                    "true rate with --rate.",
                    path=path,
                    stated_hz=stated_hz,
                    own_hz=own_hz,
                ),
                content.choice.channel_names,
            )
        error = _SAME_RATE if as_released else TOLERATED_RATE_ERROR
        if _serves(stated_hz, timing, content.table.rows, error):
            return stated_hz, []
    return own_hz, []


def _serves(rate_hz: float, timing: Timing, rows: int, error: float = TOLERATED_RATE_ERROR) -> bool:
    """Whether a round rate keeps both the RR intervals and, over many hours, the time of day."""
    own_hz = timing.rounded_rate_hz()
    in_time = abs(rows * (1 / rate_hz - 1 / own_hz)) < TOLERATED_S
    return timing.allows(rate_hz) or (in_time and math.isclose(rate_hz, own_hz, rel_tol=error))


def with_changes_of_hour(timing: Timing, clock: Clock) -> tuple[Timing, Clock]:
    """Turn a jump of an hour into a change of the clocks, if some country has one at that time."""
    if clock.start_date is None or clock.start_time is None or clock.utc_offset_s is not None:
        return timing, clock
    start = datetime.combine(clock.start_date, clock.start_time)
    before_s = timing.step_rows / timing.rate_hz + np.cumsum(timing.steps_s) - timing.steps_s
    changes, kept = [], np.ones(len(before_s), dtype=bool)
    for step in np.flatnonzero(np.abs(np.abs(timing.steps_s) - SECONDS_PER_HOUR) < _SAME_STEP_S):
        shown_s = clock.start_of_day_s + before_s[step]
        early_s = round(shown_s / SECONDS_PER_HOUR) * SECONDS_PER_HOUR - shown_s
        if abs(early_s) < _ON_THE_HOUR_S and abs(before_s[step]) < MAX_DURATION_S:
            at = start + timedelta(seconds=before_s[step] + early_s + 0.5)
            change = ClockChange(
                at.replace(microsecond=0), SECONDS_PER_HOUR * int(np.sign(timing.steps_s[step]))
            )
            if happens_somewhere(change):
                changes.append(change)
                kept[step] = False
    steady = replace(timing, step_rows=timing.step_rows[kept], steps_s=timing.steps_s[kept])
    return steady, replace(clock, changes=tuple(changes))


def placed_rows(
    path: Path, table: Table, timing: Timing | None, drift: Drift | None, rate_hz: float
) -> Source:
    """Every column that was read, on one even grid and with the gaps in their places."""
    edges, missing_s = np.array([0, table.rows]), np.zeros(1)
    if timing:
        gaps = timing.steps_s > 0
        edges = np.concatenate([[0], timing.step_rows[gaps], [table.rows]]).astype(np.int64)
        missing_s = np.cumsum(np.append(0.0, timing.steps_s[gaps]))
    check_duration(path, table.rows / rate_hz + missing_s[-1])
    read = drift.reader(table.values.read, rate_hz) if drift else table.values.read
    edges = drift.positions_of(edges, rate_hz) if drift else edges
    placement = Placement.of(edges[:-1] + missing_s * rate_hz, edges)
    return Source(placement.sample_count, placement.reader(read, table.values.width))

"""Repairs stamped rows from a radio link, which sends some twice and others late."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas

from workstation.arrays import Floats, Mask, Positions
from workstation.recording.spans import runs_of
from workstation.recording.text.rows import Table
from workstation.recording.text.spool import Spool

_BLOCK_ROWS = 1 << 20
_LOOK_BACK_ROWS = 1 << 17  # two minutes at 1000 Hz
# The share of repeated values that shows a packet was sent again, or a lead is flat.
_NEARLY_ALL = 0.9
_SMALLEST_WRAP = 16  # a counter of four bits
# If this share of the stamps step back, a repeat must be this many rows long to be no chance.
_JITTERY_SHARE, _BEYOND_CHANCE_ROWS = 0.02, 12
_LATEST_S = 60.0  # rows from further back show that the clock was set back
_SHORTEST_PACKET = 4  # jitter alone can put fewer stamps out of order


@dataclass(frozen=True)
class Ordered:
    """A table with its rows in order, and counts of what was repaired."""

    table: Table
    resent_rows: int = 0
    late_rows: int = 0
    wraps_at: int = 0
    """The number at which the stamps start again from 0, if they do."""


def in_order(table: Table, seconds_per_unit: float) -> Ordered:
    """Drop the rows that were sent again, and put late ones in their places."""
    if table.stamps is None:
        return Ordered(table)
    # Times of arrival always rise, so a counter beside them shows the faults better.
    counted = _by_column(table, 1, 0) if table.stamps.width > 1 else Ordered(table)
    timed = _by_column(counted.table, 0, seconds_per_unit)
    return replace(
        timed,
        resent_rows=counted.resent_rows + timed.resent_rows,
        late_rows=max(counted.late_rows, timed.late_rows),
    )


def _by_column(table: Table, column: int, seconds_per_unit: float) -> Ordered:
    """Put the rows in order by one column of the stamps."""
    stamps = table.stamps
    if not stamps or all((np.diff(key) > 0).all() for key in _blocks(stamps, column, table.rows)):
        return Ordered(table)
    wraps_at = _wrap_of(_blocks(stamps, column, table.rows))
    last: Floats = np.zeros(0)
    mended_values, mended_stamps = (
        Spool(table.values.width, np.float32),
        Spool(stamps.width, np.float64),
    )
    values, times, late_rows = table.values.read(0, 0).T, stamps.read(0, 0).T, 0
    for start in range(0, table.rows, _BLOCK_ROWS):
        stop = min(start + _BLOCK_ROWS, table.rows)
        values = np.concatenate([values, table.values.read(start, stop).T])
        times = np.concatenate([times, stamps.read(start, stop).T])
        new = times[start - stop :, column]
        if wraps_at and (known := np.isfinite(new)).any():
            new[known] = np.unwrap(np.append(last, new[known]), period=wraps_at)[len(last) :]
            last = new[known][-1:]
        key = pandas.Series(times[:, column]).ffill().to_numpy()  # a packet may have one stamp
        kept = np.flatnonzero(~_resent(key, values))
        order, moved = _with_late_rows_in_place(key[kept], seconds_per_unit)
        values, times, late_rows = values[kept[order]], times[kept[order]], late_rows + moved
        done = len(times) if stop == table.rows else max(0, len(times) - _LOOK_BACK_ROWS)
        mended_values.append(values[:done])
        mended_stamps.append(times[:done])
        values, times = values[done:], times[done:]
    mended = replace(table, values=mended_values, stamps=mended_stamps, rows=mended_values.rows)
    return Ordered(mended, table.rows - mended.rows, late_rows, wraps_at)


def _blocks(stamps: Spool, column: int, rows: int) -> Iterator[Floats]:
    """The stamps in blocks, each of which ends with the first stamp of the next."""
    for start in range(0, rows, _BLOCK_ROWS):
        yield stamps.read(start, min(start + _BLOCK_ROWS + 1, rows))[column]


def _wrap_of(blocks: Iterable[Floats]) -> int:
    """The value at which a counter of 8, 16 or 32 bits starts again; 0 if it does not wrap."""
    highest, furthest_back, step = -np.inf, 0.0, 1.0
    for block in blocks:
        steps = np.diff(known := block[np.abs(block) < 2.0**62])
        if (steps > 0).any():
            highest, furthest_back = max(highest, known.max()), max(furthest_back, -steps.min())
            step = float(np.median(steps[steps > 0]))
    size = 1 << int(max(highest, 0)).bit_length()
    full = size >= _SMALLEST_WRAP and size - highest <= 2 * step < size / 2
    return size if full and furthest_back > size / 2 else 0


def _resent(times: Floats, values: Floats) -> Mask:
    """Which rows repeat the stamp and values of earlier ones. Rows of one stamp are a packet."""
    rows, steps = np.arange(len(times)), np.diff(times, prepend=-np.inf)
    firsts = np.flatnonzero(steps != 0)
    lengths = np.diff(firsts, append=len(times))
    place, usual = rows - np.repeat(firsts, lengths), int(np.quantile(lengths, 0.5, method="lower"))
    if usual == 2 and (values[place == 1] == values[np.flatnonzero(place == 1) - 1]).all():
        usual = 1  # every row is there twice
    # A packet that comes again at once looks like one of twice the length.
    surplus, alike = place >= usual, (values == values[np.maximum(rows - usual, 0)]).all(axis=1)
    flat = alike[~surplus].mean() > _NEARLY_ALL
    resent: Mask = (
        surplus & alike & (not flat and alike[surplus].sum() > _NEARLY_ALL * surplus.sum())
    )
    if (steps < 0).any():
        seen = pandas.DataFrame(np.column_stack([times, place, values])).duplicated().to_numpy()
        starts, stops = runs_of(seen).T
        # Unless the times then go on from where they were, the clock was set back.
        goes_on = np.append(times, np.inf)[stops] > times[starts - 1]
        # Stamps that jitter go back all the time, and now and then equal an earlier one by chance.
        shortest = _BEYOND_CHANCE_ROWS if (steps < 0).mean() > _JITTERY_SHARE else 1
        chosen = goes_on & (steps[starts] < 0) & (stops - starts >= shortest)
        for start, stop in zip(starts[chosen], stops[chosen], strict=True):
            resent[start:stop] |= stop < len(times) or bool(
                np.ptp(values[start:stop], axis=0).any()
            )
    return resent


def _with_late_rows_in_place(times: Floats, seconds_per_unit: float) -> tuple[Positions, int]:
    """The new order, and how many rows came late. A late packet fills a hole in the times."""
    order, moved = np.arange(len(times)), 0
    latest = np.fmax.accumulate(times)
    starts, stops = runs_of(times < latest).T
    long = (stops - starts >= _SHORTEST_PACKET) & (
        (latest - times)[starts] * seconds_per_unit < _LATEST_S
    )
    for start, stop in zip(starts[long], stops[long], strict=True):
        first, last = latest[:start].searchsorted(
            [times[start:stop].min(), times[start:stop].max()]
        )
        # The rows that came early must be a packet too, and no stamp may be there already.
        if 0 < first == last <= start - _SHORTEST_PACKET and latest[last] > times[start:stop].max():
            order[first:stop] = order[first:stop][times[order[first:stop]].argsort(kind="stable")]
            moved += int(stop - start)
    return order, moved

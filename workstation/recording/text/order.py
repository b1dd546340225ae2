"""Mends what a radio link does to stamped rows: it sends some twice, and others late."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas

from workstation.arrays import Floats, Mask, Positions
from workstation.recording.text.rows import Table
from workstation.recording.text.spool import Spool

_BLOCK_ROWS = 1 << 20
_LOOK_BACK_ROWS = 1 << 17  # two minutes at 1000 Hz
_NEARLY_ALL = 0.9
_JITTERY_SHARE, _BEYOND_CHANCE_ROWS = 0.02, 12
_LATEST_S = 60.0  # rows from further back show that the clock was set back
_SHORTEST_PACKET = 4  # jitter alone can put fewer stamps out of order


@dataclass(frozen=True)
class Ordered:
    table: Table
    resent_rows: int = 0
    late_rows: int = 0


def in_order(table: Table, seconds_per_unit: float) -> Ordered:
    """Without the rows that were sent again, and with late ones in their places."""
    stamps = table.stamps
    if not stamps or all((np.diff(times) > 0).all() for times in _overlapping(stamps, table.rows)):
        return Ordered(table)
    mended_values, mended_stamps = Spool(table.values.width, np.float32), Spool(1, np.float64)
    values, times, late_rows = table.values.read(0, 0).T, np.zeros(0), 0
    for start in range(0, table.rows, _BLOCK_ROWS):
        stop = min(start + _BLOCK_ROWS, table.rows)
        values = np.concatenate([values, table.values.read(start, stop).T])
        times = np.concatenate([times, stamps.read(start, stop)[0]])
        kept = np.flatnonzero(~_resent(times, values))
        order, moved = _with_late_rows_in_place(times[kept] * seconds_per_unit)
        values, times, late_rows = values[kept[order]], times[kept[order]], late_rows + moved
        done = len(times) if stop == table.rows else max(0, len(times) - _LOOK_BACK_ROWS)
        mended_values.append(values[:done])
        mended_stamps.append(times[:done])
        values, times = values[done:], times[done:]
    mended = replace(table, values=mended_values, stamps=mended_stamps, rows=mended_values.rows)
    return Ordered(mended, table.rows - mended.rows, late_rows)


def _overlapping(stamps: Spool, rows: int) -> Iterator[Floats]:
    for start in range(0, rows, _BLOCK_ROWS):
        yield stamps.read(start, min(start + _BLOCK_ROWS + 1, rows))[0]


def _resent(times: Floats, values: Floats) -> Mask:
    """Rows with the stamp and the values of earlier ones. Rows that share a stamp are a packet."""
    rows, steps = np.arange(len(times)), np.diff(times, prepend=-np.inf)
    firsts = np.flatnonzero(steps != 0)
    lengths = np.diff(firsts, append=len(times))
    place, usual = rows - np.repeat(firsts, lengths), int(np.quantile(lengths, 0.5, method="lower"))
    # A packet that comes again at once looks like one of twice the length.
    surplus, alike = place >= usual, (values == values[np.maximum(rows - usual, 0)]).all(axis=1)
    flat = alike[~surplus].mean() > _NEARLY_ALL
    resent: Mask = (
        surplus & alike & (not flat and alike[surplus].sum() > _NEARLY_ALL * surplus.sum())
    )
    if (steps < 0).any():
        seen = pandas.DataFrame(np.column_stack([times, place, values])).duplicated().to_numpy()
        starts, stops = np.flatnonzero(np.diff(seen, prepend=False, append=False)).reshape(-1, 2).T
        # Unless the times then go on from where they were, the clock was set back.
        goes_on = np.append(times, np.inf)[stops] > times[starts - 1]
        # Stamps that jitter go back all the time, and now and then meet their like by chance.
        shortest = _BEYOND_CHANCE_ROWS if (steps < 0).mean() > _JITTERY_SHARE else 1
        chosen = goes_on & (steps[starts] < 0) & (stops - starts >= shortest)
        for start, stop in zip(starts[chosen], stops[chosen], strict=True):
            resent[start:stop] |= stop < len(times) or bool(
                np.ptp(values[start:stop], axis=0).any()
            )
    return resent


def _with_late_rows_in_place(times: Floats) -> tuple[Positions, int]:
    """The new order, and how many rows came late. A late packet fills a hole in the times."""
    order, moved = np.arange(len(times)), 0
    latest = np.fmax.accumulate(times)
    behind = np.diff(times < latest, prepend=False, append=False)
    starts, stops = np.flatnonzero(behind).reshape(-1, 2).T
    long = (stops - starts >= _SHORTEST_PACKET) & (latest[starts] - times[starts] < _LATEST_S)
    for start, stop in zip(starts[long], stops[long], strict=True):
        first, last = latest[:start].searchsorted(
            [times[start:stop].min(), times[start:stop].max()]
        )
        # The rows that came early must be a packet too, and no stamp may be there already.
        if 0 < first == last <= start - _SHORTEST_PACKET and latest[last] > times[start:stop].max():
            order[first:stop] = order[first:stop][times[order[first:stop]].argsort(kind="stable")]
            moved += int(stop - start)
    return order, moved

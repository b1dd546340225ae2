"""Lanes on the paper's grid, which grow by whole squares to hold their traces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from workstation.arrays import Floats, Mask
from workstation.paper.fonts import width_mm
from workstation.recording import Lead
from workstation.study.lanes import reach_mv

SQUARE_MM = 5
GUTTER_MM = 10
"""Left of the trace: the lead's name, its calibration pulse and its gain."""
NAME_PT = 8.0
EDGE_MM = 0.5

_LEAST_GRID_MM = 50  # EC38 4.2.8.3
_TEXT_MM = 3.5
# More than the ±5 mV that must fit (IEC 201.12.4.4.101), so that wander does not clip it.
_GREATEST_RANGE_MV = 13


@dataclass(frozen=True, eq=False)
class Lane:
    index: int
    """Of the lead in the signal."""
    lead: Lead
    gain_mm_mv: float
    samples_mv: Floats
    """About their own median, which is drawn on a heavy ruling."""
    above_mm: int
    below_mm: int

    @property
    def height_mm(self) -> int:
        return self.above_mm + self.below_mm


def _whole_squares(length_mm: float) -> int:
    return math.ceil(length_mm / SQUARE_MM - 1e-6) * SQUARE_MM


def lane_for(
    lead: Lead, gain_mm_mv: float, index: int, samples_mv: Floats, counted: Mask, room_mm: float
) -> Lane:
    lowest, highest = reach_mv(samples_mv, counted).tolist()
    known = samples_mv[counted & np.isfinite(samples_mv)]
    median = float(np.median(known)) if known.size else 0.0
    overhangs = not lead.calibrated or width_mm(lead.name, NAME_PT, bold=True) > GUTTER_MM - 1
    trace_mm = (highest - median) * gain_mm_mv + (_TEXT_MM if overhangs else EDGE_MM)
    least_above = _whole_squares(gain_mm_mv + _TEXT_MM)
    above = max(least_above, _whole_squares(trace_mm))
    below = max(SQUARE_MM, _whole_squares((median - lowest) * gain_mm_mv + EDGE_MM))
    most = min(room_mm, _GREATEST_RANGE_MV * gain_mm_mv + SQUARE_MM) // SQUARE_MM * SQUARE_MM
    if above + below > most:
        # The shorter side keeps all it needs, up to half.
        half = int(most // 2 // SQUARE_MM * SQUARE_MM)
        above = max(least_above, min(above, int(most) - min(below, half)))
        below = max(SQUARE_MM, int(most) - above)
    return Lane(index, lead, gain_mm_mv, samples_mv - median, above, below)


def grids(lanes: Sequence[Lane], room_mm: float) -> list[list[Lane]]:
    """Share the lanes evenly among the fewest grids that each fit a page."""
    fewest = _filled(lanes, room_mm, len(lanes))
    even = _filled(lanes, room_mm, math.ceil(len(lanes) / len(fewest)))
    return [_at_least_standard(grid) for grid in (even if len(even) == len(fewest) else fewest)]


def _filled(lanes: Sequence[Lane], room_mm: float, most_lanes: int) -> list[list[Lane]]:
    filled: list[list[Lane]] = [[]]
    for lane in lanes:
        height_mm = sum(one.height_mm for one in filled[-1]) + lane.height_mm
        if filled[-1] and (height_mm > room_mm or len(filled[-1]) == most_lanes):
            filled.append([])
        filled[-1].append(lane)
    return filled


def _at_least_standard(grid: list[Lane]) -> list[Lane]:
    lacking_mm = _LEAST_GRID_MM - sum(lane.height_mm for lane in grid)
    for turn in range(lacking_mm // SQUARE_MM):
        index = turn % len(grid)
        lane = grid[index]
        if lane.below_mm < lane.above_mm:
            grid[index] = replace(lane, below_mm=lane.below_mm + SQUARE_MM)
        else:
            grid[index] = replace(lane, above_mm=lane.above_mm + SQUARE_MM)
    return grid

"""Shares the scan's area among leads, at the largest scale that keeps paper's proportions."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF

from workstation.arrays import Floats
from workstation.gui.views.scan.reel import AFTER_S, BEFORE_S
from workstation.study.lanes import EDGE_MM, baselines_within

# EC38 4.2.7.6 b): never smaller than this, and always in this ratio.
SPEED_MM_S = 25
GAIN_MM_MV = 10

CAPTION_PX = 18
"""Above each pane."""

_GAP_PX = 8
_ENLARGED = 2
_HEADROOM_MV = 0.8


@dataclass(frozen=True)
class Pane:
    lead: int
    ectopic: bool | None
    """Whether it takes the ectopic beats or the others; None if it takes both."""
    area: QRectF
    origin: QPointF
    """The middle of the QRS, at the level of the PQ segment."""


@dataclass(frozen=True)
class Panes:
    panes: tuple[Pane, ...]
    zoom: float
    """1 is paper's own scale."""
    px_per_grid_mm: float

    @property
    def px_per_s(self) -> float:
        return SPEED_MM_S * self.px_per_grid_mm

    @property
    def px_per_mv(self) -> float:
        return GAIN_MM_MV * self.px_per_grid_mm

    def shifts_mv(self, pane: Pane, reach_mv: Floats) -> Floats:
        """How far each sweep must be shifted to stay in the pane. Most need no shift."""
        top, origin, bottom = (
            y / self.px_per_grid_mm for y in (pane.area.top(), pane.origin.y(), pane.area.bottom())
        )
        return (origin - baselines_within(reach_mv * GAIN_MM_MV, origin, top, bottom)) / GAIN_MM_MV


def arranged(
    area: QRectF,
    leads: Sequence[int],
    extent_mv: Floats,
    px_per_mm: float,
    *,
    ectopics_apart: bool = False,
    enlarged: bool = False,
    tallest_mv: float = 0,
) -> Panes:
    """Lay out a pane for each lead, or two if ectopic beats are shown apart.

    `extent_mv` is the (lowest, highest) level of every lead of the signal. A sweep as tall as
    `tallest_mv` must fit too, wherever it lies. `enlarged` is up to twice as large, even if tall
    beats then run off the pane.
    """
    kinds = (False, True) if ectopics_apart else (None,)
    cells = [(lead, kind) for kind in kinds for lead in leads]
    range_mv = max(extent_mv[lead, 1] - extent_mv[lead, 0] for lead in leads) + _HEADROOM_MV
    range_mv = max(range_mv, tallest_mv + 2 * EDGE_MM / GAIN_MM_MV)

    def size(columns: int) -> tuple[float, float]:
        rows = math.ceil(len(cells) / columns)
        return (area.width() + _GAP_PX) / columns, area.height() / rows

    def fitting_zoom(columns: int) -> float:
        width, height = size(columns)
        width_mm = (width - _GAP_PX) / px_per_mm
        height_mm = (height - CAPTION_PX) / px_per_mm
        across = width_mm / (SPEED_MM_S * (BEFORE_S + AFTER_S))
        return float(
            min(across, height_mm / (GAIN_MM_MV * range_mv) * (_ENLARGED if enlarged else 1))
        )

    columns = max(sorted({1, len(leads), len(cells)}), key=fitting_zoom)
    # In steps, so that the scales read as round numbers.
    zoom = max(1.0, math.floor(5 * fitting_zoom(columns)) / 5)
    (width, height), px_per_grid_mm, panes = size(columns), zoom * px_per_mm, []
    for place, (lead, kind) in enumerate(cells):
        line, column = divmod(place, columns)
        left, top = area.left() + column * width, area.top() + line * height + CAPTION_PX
        cell = QRectF(round(left), round(top), int(width - _GAP_PX), int(height - CAPTION_PX))
        spare_px = cell.width() - (BEFORE_S + AFTER_S) * SPEED_MM_S * px_per_grid_mm
        x = cell.left() + max(spare_px / 2, 0) + BEFORE_S * SPEED_MM_S * px_per_grid_mm
        y = cell.center().y() + float(extent_mv[lead].mean()) * GAIN_MM_MV * px_per_grid_mm
        panes.append(Pane(lead, kind, cell, QPointF(round(x), round(y))))
    return Panes(tuple(panes), zoom, px_per_grid_mm)

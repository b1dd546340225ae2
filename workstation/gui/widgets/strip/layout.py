"""Where each sample of a strip falls on the screen."""

from dataclasses import dataclass

import numpy as np

from workstation.arrays import Floats
from workstation.recording import Span

HEADER_PX = 34
"""Beat labels, intervals and rates."""
FOOTER_PX = 16
GUTTER_MM = 25
"""Lead names and calibration pulses."""
LOWEST_LANE_MM = 9


@dataclass(frozen=True)
class StripLayout:
    width: int
    height: int
    px_per_mm: float
    speed_mm_s: float
    sampling_rate_hz: float
    start: int
    """The sample at the gutter's edge."""
    leads: tuple[int, ...]
    gains_mm_mv: tuple[float, ...]
    """For every lead of the signal."""

    @property
    def left(self) -> float:
        return GUTTER_MM * self.px_per_mm

    @property
    def bottom(self) -> float:
        return self.height - FOOTER_PX

    @property
    def px_per_sample(self) -> float:
        return self.speed_mm_s * self.px_per_mm / self.sampling_rate_hz

    @property
    def span(self) -> Span:
        return Span(self.start, max(self.position(self.width), self.start + 1))

    @property
    def lane_px(self) -> float:
        return (self.bottom - HEADER_PX) / len(self.leads)

    def x(self, position: float) -> float:
        return self.left + (position - self.start) * self.px_per_sample

    def position(self, x: float) -> int:
        return self.start + round((x - self.left) / self.px_per_sample)

    def px_per_mv(self, lead: int) -> float:
        return self.gains_mm_mv[lead] * self.px_per_mm

    def lane_middle(self, lead: int) -> float:
        return HEADER_PX + (self.leads.index(lead) + 0.5) * self.lane_px

    def lead_at(self, y: float) -> int:
        return self.leads[min(max(int((y - HEADER_PX) / self.lane_px), 0), len(self.leads) - 1)]

    def baseline(self, lead: int, samples_mv: Floats) -> float:
        """The height of 0 mV: on a grid line, and such that the trace is in mid-lane."""
        known = samples_mv[np.isfinite(samples_mv)]
        middle_mv = float(np.percentile(known, [0.3, 99.7]).mean()) if len(known) else 0.0
        y = self.lane_middle(lead) + middle_mv * self.px_per_mv(lead)
        return HEADER_PX + round((y - HEADER_PX) / self.px_per_mm) * self.px_per_mm


def lanes_that_fit(height: int, px_per_mm: float) -> int:
    return max(1, int((height - HEADER_PX - FOOTER_PX) / (LOWEST_LANE_MM * px_per_mm)))

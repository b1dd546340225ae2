"""Where each sample of a strip falls on the screen."""

from dataclasses import dataclass, replace

from workstation.arrays import Floats
from workstation.recording import Span
from workstation.study.lanes import Lane, fitting_gain, fitting_gains, stacked_lanes, up_to

HEADER_PX = 34
"""Beat labels, intervals and rates."""
FOOTER_PX = 16
"""Times and notes."""
GUTTER_MM = 25
"""Lead names and calibration pulses."""
LOWEST_LANE_MM = 9

_AUTOMATIC_GAINS_MM_MV = (10.0, 5.0, 4.0, 3.0, 2.0, 1.0, 0.5)
_LEAD_NAME_PX = 27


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
    gains_mm_mv: tuple[float, ...] = ()
    """For every lead of the signal. This and the lanes come from `fitted`."""
    lanes: tuple[Lane, ...] = ()
    """For the leads shown."""

    def fitted(
        self, reach_mv: Floats, usual_mv: Floats, chosen_mm_mv: tuple[float, ...] = ()
    ) -> "StripLayout":
        """A copy with lanes for traces of this range. Gains are automatic unless chosen."""
        shown, least_mm = list(self.leads), _LEAD_NAME_PX / self.px_per_mm
        reach, usual = reach_mv[shown], usual_mv[shown]
        room_mm = max(self.bottom - HEADER_PX, 1) / self.px_per_mm
        gains = dict(enumerate(chosen_mm_mv))
        if not gains:
            highest = fitting_gain(usual, room_mm, _AUTOMATIC_GAINS_MM_MV, least_mm)
            lowered = fitting_gains(
                reach, room_mm, up_to(highest, _AUTOMATIC_GAINS_MM_MV), least_mm
            )
            gains = dict.fromkeys(range(len(reach_mv)), highest)
            gains.update(zip(shown, lowered, strict=True))
        lanes = stacked_lanes(reach, usual, [gains[lead] for lead in shown], room_mm, least_mm)
        return replace(self, gains_mm_mv=tuple(gains.values()), lanes=lanes)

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

    def x(self, position: float) -> float:
        return self.left + (position - self.start) * self.px_per_sample

    def position(self, x: float) -> int:
        return self.start + round((x - self.left) / self.px_per_sample)

    def px_per_mv(self, lead: int) -> float:
        return self.gains_mm_mv[lead] * self.px_per_mm

    def edges(self, lead: int) -> tuple[float, float]:
        """The top and the bottom of a lead's lane."""
        lane = self.lanes[self.leads.index(lead)]
        return self._y(lane.top_mm), self._y(lane.bottom_mm)

    def baseline(self, lead: int) -> float:
        """The y of a lead's 0 mV."""
        return self._y(self.lanes[self.leads.index(lead)].baseline_mm)

    def lead_at(self, y: float) -> int:
        return next((lead for lead in self.leads if y < self.edges(lead)[1]), self.leads[-1])

    def _y(self, down_mm: float) -> float:
        return HEADER_PX + down_mm * self.px_per_mm


def lanes_that_fit(height: int, px_per_mm: float) -> int:
    return max(1, int((height - HEADER_PX - FOOTER_PX) / (LOWEST_LANE_MM * px_per_mm)))

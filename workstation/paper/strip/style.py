"""The operator's choices for a strip."""

from collections.abc import Sequence
from dataclasses import dataclass

from workstation.errors import HolterError
from workstation.language import Text
from workstation.study.display import DisplayFilter
from workstation.study.wording import unit_text

SPEEDS_MM_S = (12.5, 25.0, 50.0, 100.0)
LONGEST_STRIP_S = 3600
GAINS_MM_MV = (5.0, 10.0, 20.0)


@dataclass(frozen=True)
class StripStyle:
    """The speed, gains, leads and filter of a printed strip. Other scales are refused."""

    speed_mm_s: float = 25.0
    gains_mm_mv: tuple[float, ...] = ()
    """One for all leads, or one per lead of the signal. If empty: 10, or 5 for a tall lead."""
    leads: tuple[int, ...] = ()
    """By index; all of them if empty."""
    filter: DisplayFilter = DisplayFilter.DIAGNOSTIC

    def __post_init__(self) -> None:
        _require(self.speed_mm_s, SPEEDS_MM_S, "mm/s")
        for gain in self.gains_mm_mv:
            _require(gain, GAINS_MM_MV, "mm/mV")

    def gain_mm_mv(self, lead: int) -> float | None:
        """The gain of that lead, or None if it is chosen automatically."""
        if not self.gains_mm_mv:
            return None
        return self.gains_mm_mv[lead if len(self.gains_mm_mv) > 1 else 0]


def _require(value: float, offered: Sequence[float], unit: str) -> None:
    if value not in offered:
        *others, last = (f"{one:g}" for one in offered)  # as they are typed
        raise HolterError(
            Text(
                "A strip cannot be printed at {value:g} {unit}; choose {others} or {last}.",
                value=value,
                unit=unit_text(unit),
                others=", ".join(others),
                last=last,
            )
        )

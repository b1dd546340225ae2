"""All that was perceived in a recording, as columns."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Perception:
    sampling_rate_hz: float

"""The part of a record in which performance is measured."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from workstation.recording import Span

LEARNING_S = 300.0  # IEC 60601-2-47, 201.12.1.101.1.1.1
MATCH_WINDOW_S = 0.15  # 201.12.1.101.2.3.1


@dataclass(frozen=True)
class Period:
    """From the end of the learning period to the end of the record."""

    sampling_rate_hz: float
    start: int
    stop: int

    @classmethod
    def of(
        cls, sampling_rate_hz: float, sample_count: int, learning_s: float = LEARNING_S
    ) -> "Period":
        return cls(sampling_rate_hz, _nearest(learning_s * sampling_rate_hz), sample_count)

    @property
    def match_window(self) -> int:
        return _nearest(MATCH_WINDOW_S * self.sampling_rate_hz)

    @property
    def duration_s(self) -> float:
        return max(0, self.stop - self.start) / self.sampling_rate_hz

    def clipped(self, spans: Iterable[Span]) -> tuple[Span, ...]:
        """The parts of these spans that lie within the period."""
        cut = (Span(max(span.start, self.start), min(span.stop, self.stop)) for span in spans)
        return tuple(span for span in cut if span.length > 0)

    def seconds_in(self, spans: Iterable[Span]) -> float:
        return sum(span.length for span in self.clipped(spans)) / self.sampling_rate_hz


def _nearest(samples: float) -> int:
    """Round halves up, as the WFDB library does; `round` would go to the even number."""
    return math.floor(samples + 0.5)

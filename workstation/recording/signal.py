"""The samples of a recording, with nothing that says whose they are."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from workstation.arrays import Floats
from workstation.recording.spans import Span, merged, spans_where

SampleReader = Callable[[int, int], Floats]
"""Gives (leads, stop - start) millivolts for a range within the file. Safe across threads."""

_GAP_SCAN_SAMPLES = 1 << 20


@dataclass(frozen=True)
class Lead:
    name: str
    calibrated: bool = True
    """False where the file gives no scale: the samples then only resemble millivolts."""
    declared_skew_ms: float = 0.0
    """A delay that the file declares and that reading has not corrected."""


@dataclass(frozen=True)
class Signal:
    """All that the engine sees of a recording."""

    sampling_rate_hz: float
    leads: tuple[Lead, ...]
    sample_count: int
    reader: SampleReader = field(repr=False)

    @classmethod
    def from_array(cls, samples_mv: Floats, sampling_rate_hz: float) -> "Signal":
        """Wrap samples that are already in memory, one row per lead."""
        rows = np.atleast_2d(samples_mv)
        leads = tuple(Lead(f"ECG {number + 1}") for number in range(len(rows)))
        return cls(sampling_rate_hz, leads, rows.shape[1], lambda start, stop: rows[:, start:stop])

    @property
    def duration_s(self) -> float:
        return self.sample_count / self.sampling_rate_hz

    def read(self, start: int, stop: int) -> Floats:
        """Float32 millivolts, one row per lead; NaN where missing or beyond either end."""
        window = np.full((len(self.leads), stop - start), np.nan, dtype=np.float32)
        first, last = max(start, 0), min(stop, self.sample_count)
        if first < last:
            window[:, first - start : last - start] = self.reader(int(first), int(last))
        return window

    def with_leads(self, indices: Sequence[int]) -> "Signal":
        rows = list(indices)
        return Signal(
            self.sampling_rate_hz,
            tuple(self.leads[row] for row in rows),
            self.sample_count,
            lambda start, stop: self.reader(start, stop)[rows],
        )

    def find_gaps(self) -> tuple[Span, ...]:
        """Where every lead is missing. This reads the whole recording."""
        gaps: list[Span] = []
        for start in range(0, self.sample_count, _GAP_SCAN_SAMPLES):
            window = self.read(start, min(start + _GAP_SCAN_SAMPLES, self.sample_count))
            gaps += spans_where(np.all(np.isnan(window), axis=0), offset=start)
        return merged(gaps)

"""The samples of a recording, without the patient's details or the file's name."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from workstation.arrays import Floats
from workstation.progress import Progress, unreported
from workstation.recording.spans import Span, merged, spans_where, within

SampleReader = Callable[[int, int], Floats]
"""Gives (leads, stop - start) millivolts for a range within the file. Safe across threads."""

LeadSpans = tuple[tuple[Span, ...], ...]
"""Spans in order for each lead; empty if no lead has any."""

_WINDOW_SAMPLES = 1 << 17


@dataclass(frozen=True)
class Lead:
    """One ECG lead of a signal."""

    name: str
    calibrated: bool = True
    """False where the file gives no scale: the samples then only resemble millivolts."""
    declared_skew_ms: float = 0.0
    """A delay that the file declares and that reading has not corrected."""


@dataclass(frozen=True)
class Signal:
    """The ECG leads, read in windows. This is all that the engine sees of a recording."""

    sampling_rate_hz: float
    leads: tuple[Lead, ...]
    sample_count: int
    reader: SampleReader = field(repr=False)
    known_gaps: tuple[Span, ...] | None = field(default=None, repr=False)
    """The answer of `find_gaps`, where the file's layout gives it without a reading."""
    lead_off: LeadSpans = field(default=(), repr=False)
    """Where the recorder reports that a lead is off. Those samples are shown, but not analysed."""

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
        first, last = max(start, 0), min(stop, self.sample_count)
        window = np.empty((len(self.leads), stop - start), dtype=np.float32)
        if (first, last) != (start, stop):
            window.fill(np.nan)
        if first < last:
            window[:, first - start : last - start] = self.reader(int(first), int(last))
        return window

    def with_leads(self, indices: Sequence[int]) -> "Signal":
        """The signal with only these leads, in this order."""
        rows = list(indices)
        if rows == list(range(len(self.leads))):
            return self
        return Signal(
            self.sampling_rate_hz,
            tuple(self.leads[row] for row in rows),
            self.sample_count,
            lambda start, stop: self.reader(start, stop)[rows],
        )

    def attached(self) -> "Signal":
        """The signal with NaN wherever the recorder reports that a lead is off."""
        if not self.lead_off:
            return self

        def read(start: int, stop: int) -> Floats:
            window = self.read(start, stop)
            for row, spans in zip(window, self.lead_off, strict=True):
                for span in within(spans, Span(start, stop)):
                    row[span.start - start : span.stop - start] = np.nan
            return window

        return Signal(self.sampling_rate_hz, self.leads, self.sample_count, read)

    def excerpt(self, span: Span) -> "Signal":
        """The samples of `span`, counted from its start."""
        return Signal(
            self.sampling_rate_hz,
            self.leads,
            span.length,
            lambda start, stop: self.read(span.start + start, span.start + stop),
        )

    def windows(
        self, progress: Progress = unreported, length: int = _WINDOW_SAMPLES
    ) -> Iterator[tuple[int, Floats]]:
        """The whole signal in order, as (start, samples); the last window may be shorter."""
        for start in range(0, self.sample_count, length):
            stop = min(start + length, self.sample_count)
            yield start, self.read(start, stop)
            progress(stop / self.sample_count)

    def find_gaps(self, progress: Progress = unreported) -> tuple[Span, ...]:
        """The stretches in which every lead is missing. This may read the whole recording."""
        if self.known_gaps is not None:
            return self.known_gaps
        gaps: list[Span] = []
        for start in range(0, self.sample_count, _WINDOW_SAMPLES):
            progress(start / self.sample_count)
            # Not through `read`, whose copy would make this several times slower.
            window = self.reader(start, min(start + _WINDOW_SAMPLES, self.sample_count))
            if np.isnan(window[0]).any():
                gaps += spans_where(np.all(np.isnan(window), axis=0), offset=start)
        return merged(gaps)

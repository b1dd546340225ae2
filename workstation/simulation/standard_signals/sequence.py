"""A test signal is a sequence of named parts, which a measurement finds again by name."""

# stays English: its words are written into the record

from dataclasses import dataclass
from datetime import date, time
from functools import cached_property
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from workstation.arrays import Floats
from workstation.progress import Progress, unreported
from workstation.recording import Clock, Lead, PatientMark, Signal, Span
from workstation.recording.wfdb.writing import write_wfdb
from workstation.simulation.standard_signals.waveforms import Waveform

LEAD_COUNT = 2
# Off the minute, so that no test passes merely by landing on the start of a row.
START_TIME, START_DATE = time(8, 0, 17), date(2000, 1, 1)


@dataclass(frozen=True)
class Part:
    """A stretch of one waveform."""

    name: str
    duration_s: float
    waveform: Waveform
    gains: tuple[float, ...] = (1, 1)
    delays_s: tuple[float, ...] = (0, 0)
    """`gains` and `delays_s` have one value for each lead."""


@dataclass(frozen=True)
class StandardSignal:
    """One test signal: its parts, played one after another in two leads."""

    name: str
    description: str
    parts: tuple[Part, ...]
    sampling_rate_hz: float = 500
    counts_per_mv: float = 1000
    """Sixteen bits then span ±32 mV; signals with offsets or pacemaker pulses take 100."""
    marks_s: tuple[float, ...] = ()
    calibrated: bool = True

    @cached_property
    def spans(self) -> tuple[Span, ...]:
        """Where each part lies."""
        ends_s = accumulate((part.duration_s for part in self.parts), initial=0.0)
        edges = [round(end_s * self.sampling_rate_hz) for end_s in ends_s]
        return tuple(Span(start, stop) for start, stop in pairwise(edges))

    @property
    def duration_s(self) -> float:
        return self.spans[-1].stop / self.sampling_rate_hz

    def span(self, name: str, after_s: float = 0, duration_s: float | None = None) -> Span:
        """Where the named part lies, or a stretch that begins `after_s` into it."""
        whole = self.spans[[part.name for part in self.parts].index(name)]
        start = whole.start + round(after_s * self.sampling_rate_hz)
        if duration_s is None:
            return Span(start, whole.stop)
        return Span(start, start + round(duration_s * self.sampling_rate_hz))

    @property
    def signal(self) -> Signal:
        """The samples, which are computed as they are read."""
        leads = tuple(Lead(f"ECG {n + 1}", self.calibrated) for n in range(LEAD_COUNT))
        return Signal(self.sampling_rate_hz, leads, self.spans[-1].stop, self._read)

    def write(self, folder: Path, progress: Progress = unreported) -> Path:
        """Write it as a WFDB record whose header lists the parts, and give the header's path."""
        rate_hz, header = self.sampling_rate_hz, folder / f"{self.name}.hea"
        contents = zip(self.spans, self.parts, strict=True)
        write_wfdb(
            header,
            self.signal,
            Clock(rate_hz, START_TIME, START_DATE),
            marks=[PatientMark(round(mark_s * rate_hz), "Event mark") for mark_s in self.marks_s],
            simulated=True,
            comments=[
                self.description,
                *(f"From {span.start / rate_hz:g} s: {part.name}" for span, part in contents),
            ],
            counts_per_mv=self.counts_per_mv,
            progress=progress,
        )
        return header

    def _read(self, start: int, stop: int) -> Floats:
        samples_mv = np.empty((LEAD_COUNT, stop - start), dtype=np.float32)
        for span, part in zip(self.spans, self.parts, strict=True):
            first, last = max(start, span.start), min(stop, span.stop)
            if first < last:
                time_s = np.arange(first - span.start, last - span.start) / self.sampling_rate_hz
                drawn = {delay_s: part.waveform(time_s - delay_s) for delay_s in set(part.delays_s)}
                for row, gain, delay_s in zip(samples_mv, part.gains, part.delays_s, strict=True):
                    row[first - start : last - start] = gain * drawn[delay_s]
        return samples_mv

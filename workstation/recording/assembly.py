"""Makes one `Signal` of the chosen channels: one rate, one time line, millivolts."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from workstation.arrays import Floats, Positions
from workstation.recording.channels import LeadChoice
from workstation.recording.limits import check_duration, check_sampling_rate, no_samples
from workstation.recording.signal import SampleReader, Signal
from workstation.recording.spans import Span, without


@dataclass(frozen=True, eq=False)
class Placement:
    """Where in time each unbroken stretch of stored samples belongs."""

    position: Positions
    stored_from: Positions
    """One longer than `position`: it ends with the number of stored samples."""

    @classmethod
    def of(cls, wanted: Floats, stored_from: Positions) -> "Placement":
        """Put each stretch at its wanted position, or straight after one that it would overlap."""
        delays = np.rint(wanted).astype(np.int64) - stored_from[:-1]
        return cls(stored_from[:-1] + np.maximum.accumulate(np.maximum(delays, 0)), stored_from)

    @property
    def sample_count(self) -> int:
        return int(self.position[-1] + self.stored_from[-1] - self.stored_from[-2])

    @property
    def gaps(self) -> tuple[Span, ...]:
        stops = self.position + np.diff(self.stored_from)
        held = map(Span, self.position.tolist(), stops.tolist())
        return without([Span(0, self.sample_count)], held)

    def positions_of(self, stored: Positions) -> Positions:
        """The positions in time of these stored samples."""
        stretch = np.searchsorted(self.stored_from[:-1], stored, side="right") - 1
        return stored + (self.position - self.stored_from[:-1])[stretch]

    def reader(self, read_stored: SampleReader, rows: int) -> SampleReader:
        """A reader by position in time, which gives NaN in the gaps."""
        if self.sample_count == self.stored_from[-1]:
            return read_stored

        def stored_before(position: int) -> int:
            stretch = max(0, int(np.searchsorted(self.position, position, side="right")) - 1)
            beyond = self.stored_from[stretch] + max(0, position - self.position[stretch])
            return int(min(beyond, self.stored_from[stretch + 1]))

        def read(start: int, stop: int) -> Floats:
            first, last = stored_before(start), stored_before(stop)
            if last - first == stop - start:
                return read_stored(first, last)
            window = np.full((rows, stop - start), np.nan, dtype=np.float32)
            if first < last:
                columns = self.positions_of(np.arange(first, last)) - start
                window[:, columns] = read_stored(first, last)
            return window

        return read


@dataclass(frozen=True)
class Source:
    """Channels that share a rate. The reader gives the file's own units, in a new array."""

    sample_count: int
    reader: SampleReader


def assembled(
    path: Path,
    choice: LeadChoice,
    rates_hz: Sequence[float],
    source_of: Callable[[list[int]], Source],
) -> Signal:
    """The chosen leads as one signal. Slower leads are interpolated to the fastest.

    `rates_hz` has every channel's rate, and `source_of` opens channels that share a rate.
    """
    rate_hz = max(rates_hz[index] for index in choice.indices)
    groups = []
    for own_hz in sorted({rates_hz[index] for index in choice.indices}, reverse=True):
        check_sampling_rate(path, own_hz)
        rows = [row for row, index in enumerate(choice.indices) if rates_hz[index] == own_hz]
        groups.append((rows, own_hz / rate_hz, source_of([choice.indices[row] for row in rows])))
    fastest = groups[0][2]
    check_duration(path, fastest.sample_count / rate_hz)
    if fastest.sample_count == 0:
        raise no_samples(path)
    steps_mv = np.array([[step or 1.0] for step in choice.steps_mv], dtype=np.float32)

    def read(start: int, stop: int) -> Floats:
        if len(groups) == 1:
            window = fastest.reader(start, stop)
        else:
            window = np.empty((len(steps_mv), stop - start), dtype=np.float32)
            for rows, ratio, source in groups:
                window[rows] = _interpolated(source, ratio, start, stop)
        if (steps_mv != 1).any():
            window *= steps_mv
        return window

    return Signal(rate_hz, choice.leads, fastest.sample_count, read)


def _interpolated(source: Source, ratio: float, start: int, stop: int) -> Floats:
    if ratio == 1:
        return source.reader(start, stop)
    first = min(math.floor(start * ratio), source.sample_count - 1)
    last = min(math.ceil(stop * ratio) + 1, source.sample_count)
    wanted, known = np.arange(start, stop) * ratio, np.arange(first, last)
    return np.array([np.interp(wanted, known, row) for row in source.reader(first, last)])

"""Puts the samples of a recorder whose rate wanders onto an even grid, at their stamped times."""

from dataclasses import dataclass

import numpy as np

from workstation.arrays import Floats, Positions
from workstation.recording.signal import SampleReader

TOLERATED_S = 1.0
"""The error in time that needs no correction, as times of day are printed to the second."""
TOLERATED_RATE_ERROR = 0.002
"""The error in rate that needs no correction: 2 ms in an RR interval of a second."""

_NOTICED_S = 0.05  # a smaller departure from the mean rate is taken for the stamps' jitter
_RATE_OVER_S = 10.0  # long enough to average that jitter out of a rate
_TAPS = 4  # on each side; a straight line between two samples would blunt the QRS


@dataclass(frozen=True, eq=False)
class Drift:
    """The time of each row, gaps left out, as a line through these points."""

    rows: Floats
    times_s: Floats

    @property
    def rates_hz(self) -> tuple[float, float]:
        """The lowest and the highest sampling rate, each over about ten seconds."""
        times_s = np.linspace(0, self.times_s[-1], int(self.times_s[-1] / _RATE_OVER_S) + 3)
        rates_hz = np.diff(np.interp(times_s, self.times_s, self.rows)) / np.diff(times_s)
        return float(rates_hz.min()), float(rates_hz.max())

    def matters(self, jitter_s: float) -> bool:
        """Whether one mean rate would give a wrong time of day or a wrong RR interval."""
        mean_hz = self.rows[-1] / self.times_s[-1]
        astray_s = np.ptp(self.times_s - self.rows / mean_hz)
        rate_error = max(abs(rate_hz / mean_hz - 1) for rate_hz in self.rates_hz)
        noticed = astray_s > max(_NOTICED_S, 2 * jitter_s)
        return bool(noticed and (astray_s > TOLERATED_S or rate_error > TOLERATED_RATE_ERROR))

    def positions_of(self, rows: Positions, rate_hz: float) -> Positions:
        return np.rint(np.interp(rows, self.rows, self.times_s) * rate_hz).astype(np.int64)

    def reader(self, read_rows: SampleReader, rate_hz: float) -> SampleReader:
        """A reader of the samples on an even grid, by Lanczos interpolation."""
        last_row = int(self.rows[-1]) - 1

        def read(start: int, stop: int) -> Floats:
            wanted = np.interp(np.arange(start, stop) / rate_hz, self.times_s, self.rows)
            near = np.floor(wanted).astype(np.int64) + np.arange(1 - _TAPS, _TAPS + 1)[:, None]
            weights = np.sinc(wanted - near) * np.sinc((wanted - near) / _TAPS)
            near = near.clip(0, last_row)
            first = int(near.min(initial=last_row))
            stored = read_rows(first, int(near.max(initial=first)) + 1)
            shares = (weights / weights.sum(axis=0)).astype(np.float32)
            window: Floats = np.array([(row[near - first] * shares).sum(axis=0) for row in stored])
            return window

        return read

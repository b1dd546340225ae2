"""The sweeps that a scan shows, and when each is due."""

from dataclasses import dataclass
from enum import Enum

import numpy as np

from workstation.analysis import Beats, Label
from workstation.arrays import Floats, Integers, Mask, Positions
from workstation.language import Text
from workstation.recording import Signal
from workstation.study.beat_windows import BeatWindows

BEFORE_S = 0.4
"""Room for the P wave of a long PR interval."""
AFTER_S = 1.6
"""Room for the next beat, down to 40 bpm."""

# In a scan of one class or template, a beat after a pause or a gap takes this long.
_USUAL_RR_S = 1.0
# A longer read is more efficient, but holds up the frame that needs it.
_READ_AHEAD_S = 90


class Scope(Enum):
    RECORDING = Text("Recording", context="scope of the scan")
    CLASS = Text("Class", context="scope of the scan")
    TEMPLATE = Text("Template", context="scope of the scan")


@dataclass(frozen=True, eq=False)
class Reel:
    """One row per sweep, in order of time."""

    position: Positions
    row: Integers
    """The index of the sweep's beat; -1 for a sweep that has no beat."""
    label: Integers
    due_s: Floats
    """When to show it, on the scan's own clock."""

    def __len__(self) -> int:
        return len(self.position)

    @classmethod
    def of_recording(cls, beats: Beats, signal: Signal) -> "Reel":
        """Every beat. Where there is none the sweep runs free, so that no ECG goes unseen."""
        rate_hz = signal.sampling_rate_hz
        before, step = round(BEFORE_S * rate_hz), round((BEFORE_S + AFTER_S) * rate_hz)
        edges = np.r_[before - step, beats.position, signal.sample_count + before]
        holes = np.flatnonzero(np.diff(edges) > step)
        free = np.concatenate(
            [edges[:0], *(np.arange(edges[hole] + step, edges[hole + 1], step) for hole in holes)]
        )
        free = np.minimum(free, signal.sample_count - 1)
        places = np.searchsorted(beats.position, free)
        position = np.insert(beats.position, places, free)
        row = np.insert(np.arange(len(beats)), places, -1)
        return cls(
            position, row, np.insert(beats.label, places, Label.ARTEFACT), position / rate_hz
        )

    @classmethod
    def of_members(cls, beats: Beats, members: Mask, rate_hz: float) -> "Reel":
        """Only these beats, each taking its own RR interval; the time between them is left out."""
        rows = np.flatnonzero(members)
        rr_s = np.diff(beats.position, prepend=0)[rows] / rate_hz
        due_s = np.cumsum(np.where(rr_s > BEFORE_S + AFTER_S, _USUAL_RR_S, rr_s))
        return cls(beats.position[rows], rows, beats.label[rows], due_s)

    def nearest(self, position: int) -> int:
        first = max(int(np.searchsorted(self.position, position)) - 1, 0)
        return first + int(np.abs(self.position[first : first + 2] - position).argmin())

    def last_due(self, clock_s: float, direction: int) -> int:
        """The index of the furthest sweep that is due when the scan's clock reads `clock_s`."""
        if direction > 0:
            return int(np.searchsorted(self.due_s, clock_s, "right")) - 1
        return int(np.searchsorted(self.due_s, clock_s, "left"))


class Sweeps:
    """The samples of a reel's sweeps, read a little ahead in the direction of travel."""

    def __init__(self, reel: Reel, windows: BeatWindows) -> None:
        self._reel, self.windows = reel, windows
        self._held = range(0)
        self._samples_mv: Floats = np.empty(0)

    def at(self, index: int, direction: int) -> Floats:
        """Millivolts as (leads, samples)."""
        if index not in self._held:
            positions = self._reel.position
            reach = direction * round(_READ_AHEAD_S * self.windows.signal.sampling_rate_hz)
            far = int(np.searchsorted(positions, positions[index] + reach))
            self._held = range(min(index, far), max(index + 1, far))
            self._samples_mv = self.windows.read(positions[self._held.start : self._held.stop])
        return np.asarray(self._samples_mv[index - self._held.start])

"""One run of the scan, from Start to Stop."""

import time
from collections import deque

from workstation.analysis import Label
from workstation.gui.views.scan.phosphor import Sweep
from workstation.gui.views.scan.reel import Reel, Sweeps
from workstation.gui.views.scan.stops import Stops
from workstation.language import Text

# A slow computer scans more slowly. It never makes up time by leaving beats out.
_LONGEST_FRAME_S = 0.05
_MOST_READING_S = 0.025
_MOST_SWEEPS_PER_FRAME = 100
_SPEED_MEMORY_FRAMES = 60


class Run:
    def __init__(self, reel: Reel, sweeps: Sweeps, stops: Stops, index: int) -> None:
        self._reel, self._sweeps, self.stops = reel, sweeps, stops
        self.index = index
        """The sweep shown last."""
        self.lowest = self.highest = index
        self.ending = ""
        """Why the run is over, once it is."""
        self._clock_s = float(reel.due_s[index])
        self._frames: deque[tuple[float, float]] = deque(maxlen=_SPEED_MEMORY_FRAMES)
        stops.reason(index)  # the beat that a run starts on never stops it

    @property
    def achieved_speed(self) -> float:
        """Time scanned over time taken, in the last second or so."""
        taken_s = sum(taken for _, taken in self._frames)
        return sum(scanned for scanned, _ in self._frames) / taken_s if taken_s else 0.0

    def advance(self, elapsed_s: float, speed: float, direction: int) -> list[Sweep]:
        """Return every sweep that has come due, in order, up to one that stops the run."""
        reel, before_s = self._reel, self._clock_s
        self._clock_s += direction * speed * min(elapsed_s, _LONGEST_FRAME_S)
        due = range(
            self.index + direction, reel.last_due(self._clock_s, direction) + direction, direction
        )
        deadline, sweeps = time.perf_counter() + _MOST_READING_S, []
        for index in due:
            samples_mv = self._sweeps.at(index, direction)
            sweeps.append(Sweep(samples_mv, Label(reel.label[index]), int(reel.position[index])))
            self.index, self.ending = index, self.stops.reason(index)
            behind = len(sweeps) >= _MOST_SWEEPS_PER_FRAME or time.perf_counter() > deadline
            if self.ending or (behind and index != due[-1]):
                self._clock_s = float(reel.due_s[index])
                break
        self.lowest, self.highest = min(self.lowest, self.index), max(self.highest, self.index)
        self._frames.append((abs(self._clock_s - before_s), elapsed_s))
        if not self.ending and not 0 <= self.index + direction < len(reel):
            self.ending = (
                Text("The end", context="why the scan stopped")
                if direction > 0
                else Text("The start", context="why the scan stopped")
            )
        return sweeps

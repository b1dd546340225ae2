"""How early or late each beat is, against several ideas of the prevailing rhythm."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from workstation.analysis.columnwise import running, stacked, stretched
from workstation.arrays import Floats, Mask

REACH = 64
"""The beats to either side that bear on a beat's timing."""
_LONGEST_S = 3.5  # beyond this an interval says nothing more
_ALIKE, _RECURRENCE_BEATS = 0.035, 8


@dataclass(frozen=True)
class Timing:
    """All intervals are logarithms of seconds, so that a difference is a ratio."""

    before: Floats
    after: Floats
    local: Floats
    """The underlying interval. Pairs of intervals give it even in bigeminy."""
    is_unknown: Mask
    """The interval before crosses time in which beats may be lost, and is a guess."""

    @classmethod
    def of(cls, time_s: Floats, follows_break: Mask) -> "Timing":
        before = np.log(np.diff(time_s, prepend=time_s[0]).clip(0.15, _LONGEST_S), dtype=np.float32)
        is_unknown, rows = np.append(True, follows_break[1:]), np.arange(len(time_s))
        guess = np.zeros_like(before)
        if len(known := rows[~is_unknown]):
            guess[:] = np.interp(rows, known, running(before[known], 0.75, 9))
        before[is_unknown] = guess[is_unknown]
        after = np.append(before[1:], guess[-1])
        local = running(np.logaddexp(before, after) - np.float32(np.log(2)), 0.5, 13)
        return cls(before, after, local, is_unknown)

    def __getitem__(self, rows: slice) -> "Timing":
        return Timing(*(getattr(self, column.name)[rows] for column in fields(self)))

    @property
    def earlier(self) -> Floats:
        return np.append(self.before[0], self.before[:-1])

    @cached_property
    def slow(self) -> tuple[Floats, Floats]:
        """The long intervals nearby, and the longest a little further off."""
        return running(self.before, 0.8, 25), running(self.before, 0.93, 61)

    def plain_features(self) -> Floats:
        """Prematurity, the pause after, and the change from the interval before."""
        changes = self.before - self.local, self.after - self.local, self.before - self.earlier
        return stacked(*map(stretched, changes), 2 * self.before)

    def reset_features(self) -> Floats:
        """How far the next beat is off the old rhythm. A V beat leaves the sinus node alone.

        Then the beat replaces one sinus beat, or falls between two.
        """
        both = np.logaddexp(self.before, self.after)
        cycles = both - np.stack([running(self.earlier, 0.5, 7, origin=3), self.earlier])
        off = np.minimum(np.abs(cycles), np.abs(cycles - np.log(2)))
        return np.asarray(np.log(off + 0.01) + 3)

    def context_features(self) -> Floats:
        """The interval against the rhythm around it, and how restless that rhythm is."""
        before, after, earlier = self.before, self.after, self.earlier
        wide = running(before, 0.5, 121)
        past, future = running(earlier, 0.5, 7, origin=3), running(after, 0.5, 7, origin=-3)
        change = np.abs(before - earlier)
        unrest = [
            running(change, share, size) for share, size in ((0.5, 17), (0.2, 31), (0.6, 121))
        ]
        return stacked(
            *(stretched(before - usual) for usual in (*self.slow, wide, past, future)),
            *(np.log(spread + 0.01) / 2 + 1.5 for spread in (change, *unrest)),
            *(np.arcsinh((before - r) / (unrest[2] + 0.01)) / 2 for r in (past, earlier, after)),
            stretched(np.logaddexp(before, after) - np.log(2) - past),
            stretched(before - past - np.log(2)),  # a dropped beat doubles the interval
            self._recurrence(),
            2 * wide,
            self.is_unknown,
        )

    def _recurrence(self) -> Floats:
        """Ectopy and block come back to the same intervals, and in the same order; AF does not."""
        counts = np.zeros((2, len(self.before)), dtype=np.float32)
        for lag in range(1, _RECURRENCE_BEATS + 1):
            alike = 1 / (1 + ((self.before[lag:] - self.before[:-lag]) / np.float32(_ALIKE)) ** 2)
            for skipped, recurs in enumerate((alike, alike[1:] * alike[:-1])):
                counts[skipped, lag + skipped :] += recurs / 4
                counts[skipped, skipped:][: len(recurs)] += recurs / 4
        return counts

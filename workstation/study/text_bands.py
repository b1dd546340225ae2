"""Places notes along a band beside the ECG, so that none covers another. It works in any unit."""

from collections.abc import Sequence

import numpy as np

from workstation.arrays import Floats, Mask


def spread(
    wanted: Sequence[float], widths: Sequence[float], left: float, right: float
) -> list[float]:
    """The left edge of each note: as near to the one wanted as the others and the ends allow."""
    places, order = list(wanted), sorted(range(len(wanted)), key=wanted.__getitem__)
    for index in order:
        places[index] = max(places[index], left)
        left = places[index] + widths[index]
    for index in reversed(order):
        right = places[index] = min(places[index], right - widths[index])
    return places


def widest_allowed(widths: Sequence[float], room: float) -> float:
    """The width to which the longest notes are cut, so that all of them fit."""
    for before, width in enumerate(sorted(widths)):
        if width > (share := room / (len(widths) - before)):
            return share
        room -= width
    return max(widths, default=0)


class SharedBand:
    """A band shared by beats' letters and notes. A note goes where it hides the fewest letters."""

    def __init__(self, letters_x: Floats, letter_width: float, left: float, right: float) -> None:
        self._letters_x, self._margin = letters_x, letter_width
        self._left, self._right = left, right
        self._taken: list[tuple[float, float]] = []
        self.letters_shown: Mask = np.ones(len(letters_x), dtype=np.bool_)

    def place(self, width: float, first: float, last: float) -> float | None:
        """Place a note and give its left edge, ideally from `first` to `last`; None if no room."""
        furthest = self._right - width
        lefts = np.r_[first, last, np.arange(self._left, furthest, self._margin)]
        lefts = np.clip(lefts, self._left, furthest)
        for start, stop in self._taken:
            lefts = lefts[(lefts + width + self._margin <= start) | (lefts >= stop + self._margin)]
        if not len(lefts):
            return None
        offsets = self._letters_x - lefts[:, None]
        hidden = (offsets > -self._margin) & (offsets < width + self._margin)
        astray = np.abs(lefts - np.clip(lefts, first, max(first, last)))
        best = np.lexsort((lefts, hidden.sum(axis=1), astray))[0]
        self.letters_shown &= ~hidden[best]
        self._taken.append((left := float(lefts[best]), left + width))
        return left

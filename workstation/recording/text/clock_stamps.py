"""Turns a column of clock times into seconds, a great many at once."""

from datetime import date, datetime, time, timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from workstation.arrays import Floats
from workstation.recording.clock import SECONDS_PER_DAY, ClockChange
from workstation.recording.moments import Moment, read_moment

_MOST_SPELLINGS = 64  # layouts of a stamp in one chunk, to bound the time
_MOST_CHANGES = 32  # even a traveller has no more in a month
_MOST_MINUTES = 20_000  # in one chunk of the file; more is not a clock that runs with an ECG


class ClockStamps:
    """Parses a column of clock times, whose chunks must be given in order.

    Seconds count from midnight of the first day.
    """

    def __init__(self, first: Moment, day_first: bool | None) -> None:
        possible = [order for order in (True, False) if first.dates(order)]
        settled = first.order_known or len(possible) == 1
        self._day_first = possible[0] if day_first is None and settled and possible else day_first
        # Without sure dates, midnight shows as a step back.
        dates = first.dates(self._day_first) if self._day_first is not None else ()
        self._first_date: date | None = dates[0] if dates else None
        self._first_offset_s = first.utc_offset_s or 0
        self._latest_s = first.seconds or 0.0
        self._offsets_s: dict[float, int] = {}  # by the seconds of each minute that states one

    @property
    def changes(self) -> tuple[ClockChange, ...]:
        """Where the offset from UTC has changed, in the chunks so far."""
        found = []
        for (last_s, old_s), (next_s, new_s) in pairwise(sorted(self._offsets_s.items())):
            if new_s != old_s and self._first_date:
                hour_s = next_s // 3600 * 3600  # within a gap, a whole hour is the likeliest
                at_s = (hour_s if hour_s > last_s else next_s) + old_s - self._first_offset_s
                at = datetime.combine(self._first_date, time()) + timedelta(seconds=at_s)
                found.append(ClockChange(at, new_s - old_s))
        return tuple(found[:_MOST_CHANGES])

    def seconds(self, stamps: NDArray[np.bytes_]) -> Floats:
        """The seconds of each stamp; NaN where a cell is no time."""
        width = max(1, int(np.strings.str_len(stamps).max(initial=1)))
        characters = stamps.astype(f"S{width}").view(np.uint8).reshape(-1, width)
        digits = characters - np.uint8(ord("0"))
        spellings = (characters - digits * (digits < 10)).view(f"S{width}").ravel()
        seconds = np.full(len(stamps), np.nan)
        left = np.arange(len(stamps))
        for _ in range(_MOST_SPELLINGS):
            if len(left):
                alike = spellings == spellings[0]
                whole = len(left) == len(stamps) and alike.all()
                seconds[left[alike]] = self._alike(characters if whole else characters[left[alike]])
                left, spellings = left[~alike], spellings[~alike]
        return seconds if self._first_date else self._past_midnight(seconds)

    def _alike(self, characters: NDArray[np.uint8]) -> Floats:
        """Parse stamps that differ only in their digits.

        Only each new minute goes through the parser; the seconds are added by arithmetic.
        """
        text = _text(characters[0])
        moment = read_moment(text)
        start, stop = (
            len(text[:edge].encode()) for edge in (moment and moment.seconds_field) or (0, 0)
        )
        within_minute = np.zeros(len(characters))
        places = [n for n in range(start, stop) if chr(characters[0, n]).isdigit()]
        whole_digits = next(
            (n for n, place in enumerate(places) if place != start + n), len(places)
        )
        for rank, place in enumerate(places):
            within_minute += (characters[:, place] - ord("0")) * 10.0 ** (whole_digits - 1 - rank)
        rest = characters.copy()
        rest[:, places] = ord("0")
        minutes = rest.view(f"S{rest.shape[1]}").ravel()
        firsts = np.flatnonzero(np.append(True, minutes[1:] != minutes[:-1]))
        if moment is None or len(firsts) > _MOST_MINUTES:
            return np.full(len(characters), np.nan)
        minute_s = [self._of(read_moment(_text(rest[row]))) for row in firsts]
        within_minute += np.repeat(minute_s, np.diff(firsts, append=len(rest)))
        return within_minute

    def _of(self, moment: Moment | None) -> float:
        if moment is None or moment.seconds is None:
            return np.nan
        seconds = moment.seconds - (moment.utc_offset_s or 0) + self._first_offset_s
        if self._first_date is None:
            return seconds
        dates = moment.dates(self._day_first)
        if not dates:
            return np.nan
        seconds += (dates[0] - self._first_date).days * SECONDS_PER_DAY
        if moment.utc_offset_s is not None:
            self._offsets_s[seconds] = moment.utc_offset_s
        return seconds

    def _past_midnight(self, seconds: Floats) -> Floats:
        known = np.isfinite(seconds)
        if known.any():
            steps_s = np.diff(seconds[known], prepend=self._latest_s)
            # A step back of over an hour is midnight; a smaller one is the clock being set.
            days = np.ceil(-steps_s / SECONDS_PER_DAY - 1 / 24)
            seconds[known] += np.cumsum(days) * SECONDS_PER_DAY
            self._latest_s = float(seconds[known][-1])
        return seconds


def _text(characters: NDArray[np.uint8]) -> str:
    return characters.tobytes().rstrip(b"\0").decode(errors="ignore")

"""Turns sample numbers into elapsed time and time of day."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from itertools import pairwise

from workstation.errors import HolterError
from workstation.language import Text, iso_date
from workstation.recording.spans import Span

SECONDS_PER_DAY = 86_400
SECONDS_PER_HOUR = 3600


def duration_text(seconds: float) -> str:
    """HH:MM:SS, with hours running past 24."""
    minutes, second = divmod(math.floor(seconds + 1e-6), 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{second:02d}"


def parse_elapsed(text: str, option: str) -> float:
    """The seconds of the HH:MM:SS that a user has given to an option."""
    found = re.fullmatch(r"(\d{1,5}):([0-5]\d):([0-5]\d(?:\.\d+)?)", text.strip(), re.ASCII)
    if not found:
        raise HolterError(
            Text(
                "{option} {typed} is not a time; give the elapsed time as HH:MM:SS.",
                option=option,
                typed=text,
            )
        )
    return int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3])


def parse_start(text: str) -> tuple[time, date | None]:
    """The time, and the date if there is one, of a typed "2026-03-28 09:15" or "09:15:30"."""
    pattern = r"(?:(\d{4}-\d\d-\d\d)[ T]+)?(\d\d?):(\d\d)(?::(\d\d))?"
    found = re.fullmatch(pattern, iso_date(text.strip()))
    with suppress(ValueError):
        if found and (not found[1] or found[1] > "1900"):
            day = date.fromisoformat(found[1]) if found[1] else None
            if day and day > date.today() + timedelta(days=1):  # tomorrow is today further east
                raise HolterError(Text("{day} has not come yet; check the date.", day=day))
            return time(int(found[2]), int(found[3]), int(found[4] or 0)), day
    raise HolterError(
        Text("“{typed}” is not a date and time; write it like 2026-03-28 09:15.", typed=text)
    )


@dataclass(frozen=True)
class ClockChange:
    """The patient's watch is set forward or back, as for daylight saving."""

    at: datetime
    """What the watch shows until then."""
    shift_s: int

    @property
    def words(self) -> str:
        """The change as a sentence."""
        old, new, day = (
            self.at.time(),
            (self.at + timedelta(seconds=self.shift_s)).time(),
            self.at.date(),
        )
        if self.shift_s > 0:
            return Text(
                "The clocks went forward from {old:%H:%M} to {new:%H:%M} on {day}.",
                old=old,
                new=new,
                day=day,
            )
        return Text(
            "The clocks went back from {old:%H:%M} to {new:%H:%M} on {day}.",
            old=old,
            new=new,
            day=day,
        )


@dataclass(frozen=True)
class Clock:
    """Converts between sample numbers and times. Times of day are those on the patient's watch.

    A file may give the time of day without a date, or neither; nothing is made up for it.
    """

    sampling_rate_hz: float
    start_time: time | None = None
    start_date: date | None = None
    utc_offset_s: int | None = None
    """The offset from UTC at the start, if it is known."""
    changes: tuple[ClockChange, ...] = ()
    """The changes of the clocks, in order. Some may lie outside the recording."""
    zone: str = ""
    """The time zone that gave the changes, as Europe/Berlin; empty if the file's stamps did."""

    def seconds(self, position: int) -> float:
        """The elapsed seconds at a position, or the duration of so many samples."""
        return position / self.sampling_rate_hz

    def position(self, elapsed_s: float) -> int:
        """The sample nearest to an elapsed time."""
        return round(elapsed_s * self.sampling_rate_hz)

    @property
    def start_of_day_s(self) -> float:
        """Seconds from midnight to the first sample; zero where the time of day is unknown."""
        start = self.start_time or time()
        return start.hour * 3600 + start.minute * 60 + start.second + start.microsecond / 1e6

    @property
    def start_text(self) -> str | None:
        """The start in ISO 8601, as far as it is known."""
        known = [part.isoformat() for part in (self.start_date, self.start_time) if part]
        return "T".join(known) or None

    @property
    def start_words(self) -> str:
        """The start as it is printed, to the second."""
        day = Text("{day}", day=self.start_date) if self.start_date else ""
        hour = f"{self.start_time:%H:%M:%S}" if self.start_time else ""
        return (
            Text("{day} {time}", day=day, time=hour)
            if day and hour
            else day or hour or Text("not given")
        )

    @cached_property
    def placed_changes(self) -> dict[int, ClockChange]:
        """The changes after the start, each under the first sample that has the new time."""
        if self.start_time is None or self.start_date is None:
            return {}
        start, shifted_s = datetime.combine(self.start_date, self.start_time), 0
        placed: dict[int, ClockChange] = {}
        for change in self.changes:
            if change.at > start or placed:
                placed[self._first_at((change.at - start).total_seconds() - shifted_s)] = change
                shifted_s += change.shift_s
        return placed

    def changes_in(self, span: Span) -> list[ClockChange]:
        """The changes of the clocks that fall within the span."""
        return [one for at, one in self.placed_changes.items() if span.start <= at < span.stop]

    def shift_s(self, position: float) -> int:
        """By how much the watch has been set forward since the start."""
        return sum(one.shift_s for at, one in self.placed_changes.items() if at <= position)

    def watch_s(self, position: int) -> float:
        """What the watch shows, in seconds from the midnight before the start."""
        return self.start_of_day_s + self.seconds(position) + self.shift_s(position)

    def elapsed_at(self, watch_s: float) -> list[float]:
        """The elapsed seconds at which the watch shows this: two in an hour that comes twice.

        A time in an hour that is skipped is read as if the watch had not been set forward.
        """
        found, unshifted_s = [], watch_s - self.start_of_day_s
        for begin, end in pairwise([-math.inf, *self.placed_changes, math.inf]):
            elapsed_s = unshifted_s - self.shift_s(begin)
            if self._first_at(elapsed_s) >= begin:
                latest_s = elapsed_s
                found += [elapsed_s] * (self._first_at(elapsed_s) < end)
        return found or [latest_s]

    def round_times(self, period_s: int, span: Span) -> list[int]:
        """The first sample of each whole minute, hour or day in the span, its stop included."""
        slack_s = sum(abs(change.shift_s) for change in self.changes_in(span))
        first = math.floor((self.watch_s(span.start) - slack_s) / period_s)
        last = math.ceil((self.watch_s(span.stop) + slack_s) / period_s)
        times = 2 if period_s <= SECONDS_PER_HOUR else 1  # an hour can begin twice, but not a day
        found = {
            self._first_at(elapsed_s)
            for number in range(first, last + 1)
            for elapsed_s in self.elapsed_at(number * period_s)[:times]
        }
        return sorted(position for position in found if span.start <= position <= span.stop)

    def day_number(self, position: int) -> int:
        """The calendar day of the recording; it starts on day 1."""
        return int((self.watch_s(position) + 1e-6) // SECONDS_PER_DAY) + 1

    def date_at(self, position: int) -> date | None:
        """The date on the patient's watch; None if the start has no date."""
        return self.start_date and self.start_date + timedelta(self.day_number(position) - 1)

    def elapsed_text(self, position: int) -> str:
        """The time since the start, as HH:MM:SS."""
        return duration_text(self.seconds(position))

    def time_text(self, position: int) -> str:
        """The time of day, or the elapsed time where the file gives no start."""
        if self.start_time is None:
            return self.elapsed_text(position)
        return duration_text(math.floor(self.watch_s(position) + 1e-6) % SECONDS_PER_DAY)

    def with_repeat(self, time_text: str, position: int) -> str:
        """In the hour that comes twice, add whether this is the first or the second time."""
        first_s, *second = self.elapsed_at(self.watch_s(position))
        if not second:
            return time_text
        if self.position(first_s) == position:
            return Text("{time} (1st)", time=time_text)
        return Text("{time} (2nd)", time=time_text)

    def needs_day(self, span: Span) -> bool:
        """Whether a time of day can occur on two days of the span."""
        shifted_s = max(0, self.shift_s(span.stop) - self.shift_s(span.start))
        return (
            self.start_time is not None and self.seconds(span.length) + shifted_s > SECONDS_PER_DAY
        )

    def full_text(self, position: int) -> str:
        """The time with its date or day number, so that it names one moment only."""
        if self.start_time is None:
            return Text("{time} elapsed", time=self.elapsed_text(position))
        hour = self.time_text(position)
        if day := self.date_at(position):
            return self.with_repeat(Text("{day} {time}", day=day, time=hour), position)
        dateless = Text("day {number:d} {time}", number=self.day_number(position), time=hour)
        return self.with_repeat(dateless, position)

    def _first_at(self, elapsed_s: float) -> int:
        return math.ceil(elapsed_s * self.sampling_rate_hz - 1e-6)

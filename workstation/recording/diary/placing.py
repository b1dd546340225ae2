"""Finds the moment of the recording that each diary entry means."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from pathlib import Path

from workstation.language import Text
from workstation.recording.characters import quoted
from workstation.recording.clock import SECONDS_PER_DAY, Clock
from workstation.recording.diary.entries import Entry, Sheet
from workstation.recording.errors import DateOrderNeeded, RepeatedHourNeeded
from workstation.recording.model import Recording
from workstation.recording.moments import Moment

Placed = list[tuple[Entry, list[float]]]

_START_SLACK_S = 60  # an entry is written to the minute, so the first may precede the start
_HALF_DAY_S = SECONDS_PER_DAY / 2
_OUT_OF_ORDER_S = 3 * 3600  # an entry added as an afterthought does not start a new day


def placed(path: Path, sheet: Sheet, recording: Recording, day_first: bool | None) -> Placed:
    """Each entry with the elapsed seconds that it can mean, likeliest first; none if outside."""
    if sheet.elapsed or recording.clock.start_time is None:
        return [
            (entry, _within([entry.line.moment.seconds or 0.0], recording))
            for entry in sheet.entries
        ]
    if day_first is not None:
        return _by_clock(sheet.entries, recording, day_first)
    # The recording's own dates nearly always rule out one of the two orders.
    one, other = (_by_clock(sheet.entries, recording, order) for order in (True, False))
    fitting = [sum(bool(choices) for _, choices in reading) for reading in (one, other)]
    if fitting[0] != fitting[1] or one == other:
        return one if fitting[0] >= fitting[1] else other
    entry = next(mine[0] for mine, theirs in zip(one, other, strict=True) if mine != theirs)
    raise DateOrderNeeded(
        Text(
            "Line {line} of {path} has {written}, which may give the day or the month first; "
            "say which with --date-order dmy or mdy.",
            line=entry.number,
            path=path,
            written=quoted(entry.line.written),
        )
    )


def _by_clock(entries: Sequence[Entry], recording: Recording, day_first: bool) -> Placed:
    # Where some entries say am or pm, the others do not use the 24-hour clock for certain.
    twelve_hour = any(entry.line.moment.twelve_hour for entry in entries)
    result: Placed = []
    previous_s = -float(_START_SLACK_S)
    for entry in entries:
        moment = entry.line.moment
        seconds = moment.seconds or 0.0
        days = [
            day - entry.line.days_back for day in _days(entry, entries[0], recording, day_first)
        ]
        times_s = [seconds]
        if twelve_hour and not moment.twelve_hour and 3600 <= seconds < _HALF_DAY_S + 3600:
            times_s.append((seconds + _HALF_DAY_S) % SECONDS_PER_DAY)
        shown_s = [day * SECONDS_PER_DAY + time_s for day in days for time_s in times_s]
        found_s = (
            at_s for one_s in shown_s for at_s in _elapsed_at(one_s, moment, recording.clock)
        )
        choices = _within(sorted(found_s), recording)
        # A diary is written in order, which settles the day of an undated entry.
        onward = [choice for choice in choices if choice >= previous_s - _OUT_OF_ORDER_S]
        if entry.day.names_a_day and len(times_s) == 1:
            onward = onward[:1]
        choices = onward or choices
        result.append((entry, choices))
        previous_s = choices[0] if choices else previous_s
    return result


def _elapsed_at(shown_s: float, moment: Moment, clock: Clock) -> list[float]:
    """The elapsed times that a written time can mean.

    An app may write its times in another zone than the recorder's, and then states the offset.
    """
    if moment.utc_offset_s is None or clock.utc_offset_s is None:
        return clock.elapsed_at(shown_s)
    return [shown_s - moment.utc_offset_s + clock.utc_offset_s - clock.start_of_day_s]


def with_repeated_hour(
    path: Path, found: Placed, recording: Recording, answers: Sequence[int]
) -> Placed:
    """Settle the entries in an hour that came twice by the user's `answers`, or ask for them."""
    twice = {
        row: pair
        for row, (entry, choices_s) in enumerate(found)
        if choices_s and len(pair := _twins(entry, choices_s[0], recording)) > 1
    }
    if twice and len(answers) not in (1, len(twice)):
        entries = [found[row][0] for row in twice]
        typed = tuple(f"{entry.line.written} {entry.line.text}" for entry in entries)
        raise RepeatedHourNeeded(_which_hour(path, entries), typed)
    settled = list(found)
    for (row, pair), answer in zip(twice.items(), cycle(answers)):
        entry, choices_s = found[row]
        others_s = [at_s for at_s in choices_s if not pair[0] - 1 < at_s < pair[1] + 1]
        settled[row] = entry, [pair[answer == 2], *others_s]
    return settled


def _which_hour(path: Path, entries: Sequence[Entry]) -> Text:
    line, written = entries[0].number, quoted(entries[0].line.written)
    if len(entries) == 1:
        return Text(
            "Line {line} of {path} has {written}, in the hour that came twice as the clocks "
            "went back; say which with --repeated-hour 1 or 2.",
            line=line,
            path=path,
            written=written,
        )
    return Text(
        "Line {line} of {path} has {written}, in the hour that came twice as the clocks "
        "went back; say which with --repeated-hour 1 or 2, or with an answer for each of "
        "the {count} such entries.",
        line=line,
        path=path,
        written=written,
        count=len(entries),
    )


def _twins(entry: Entry, at_s: float, recording: Recording) -> list[float]:
    """The moments of the recording at which the watch shows what it does at `at_s`."""
    clock, line = recording.clock, entry.line
    if line.elapsed or None not in (line.moment.utc_offset_s, clock.utc_offset_s):
        return [at_s]
    return _within(clock.elapsed_at(clock.watch_s(clock.position(at_s))), recording)


def _days(entry: Entry, first: Entry, recording: Recording, day_first: bool) -> Iterator[int]:
    """The days that an entry can lie on, counted from the one on which the recording starts."""
    clock, day = recording.clock, entry.day
    count = clock.day_number(recording.signal.sample_count)
    # Under a date written further up, an entry may have passed midnight unremarked.
    onward = range(1 if entry.line.moment.names_a_day else 2)
    if day.month_and_day:
        # With no date in the recording, the diary's first date is taken for its start.
        start = clock.start_date or next(iter(first.day.dates(day_first, year=2000)), None)
        if start:
            years = (start.year, start.year + 1)
            dates = {date for year in years for date in day.dates(day_first, year)}
            yield from ((date - start).days + more for date in dates for more in onward)
    elif day.day_number is not None:
        yield from (day.day_number - 1 + more for more in onward)
    elif day.weekday is not None and clock.start_date:
        offset = (day.weekday - clock.start_date.weekday()) % 7
        yield from (week + more for week in range(offset, count, 7) for more in onward)
    else:
        yield from range(count)


def _within(choices_s: Sequence[float], recording: Recording) -> list[float]:
    return [s for s in choices_s if -_START_SLACK_S < s <= recording.signal.duration_s]

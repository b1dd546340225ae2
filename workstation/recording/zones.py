"""Gives a recording its time zone, and with it the moments at which the clocks change."""

import os
import zoneinfo
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from itertools import pairwise

from workstation.errors import HolterError
from workstation.language import Text
from workstation.recording.clock import Clock, ClockChange
from workstation.recording.limits import MAX_DAYS
from workstation.recording.model import Recording

IN_UTC = Text("The file's times are in UTC, so times of day are too.")

_STEP = timedelta(minutes=15)  # clocks change on a whole quarter of an hour, in every zone


def zone_names() -> list[str]:
    # stays English: names in the database of time zones
    return sorted(zoneinfo.available_timezones() - {"localtime", "Factory"})


def known_zone(name: str) -> str:
    """The zone's name as its database spells it. An unknown name is refused."""
    spelled = {known.casefold(): known for known in zone_names()}.get(name.strip().casefold())
    if spelled is None:
        raise HolterError(
            Text("There is no time zone “{name}”; name one like Europe/Berlin.", name=name)
        )
    return spelled


def zone_of_this_computer() -> str:
    """The name of the computer's time zone; empty if it names none."""
    import tzlocal

    try:
        # Windows itself pays no heed to TZ.
        return zoneinfo.ZoneInfo(os.environ.get("TZ") or tzlocal.get_localzone_name() or "").key
    except (LookupError, ValueError, OSError):
        return ""


def in_zone(recording: Recording, zone: str) -> Recording:
    """Give the recording this time zone, unless its own timestamps settle the matter.

    Times in UTC are turned into the zone's local time.
    """
    clock = recording.clock
    if not zone or clock.zone or clock.changes:
        return recording
    if clock.utc_offset_s is None:
        timed = restarted(replace(clock, zone=zone), clock.start_time, clock.start_date)
        return replace(recording, clock=timed)
    if clock.start_time is None or clock.start_date is None:
        return recording
    offset = timedelta(seconds=clock.utc_offset_s)
    start = datetime.combine(clock.start_date, clock.start_time, UTC) - offset
    local = start.astimezone(zoneinfo.ZoneInfo(zone))
    if offset and local.utcoffset() != offset:  # it was recorded somewhere else
        return recording
    shown = Text(
        "The file's times are in UTC, and are shown as they were in the time zone {name}.",
        name=zone,
    )
    warnings = (
        shown if text == IN_UTC and "UTC" not in zone else text for text in recording.warnings
    )
    return replace(recording, clock=_starting(clock, local, zone), warnings=tuple(warnings))


def restarted(clock: Clock, start_time: time | None, start_date: date | None) -> Clock:
    """The clock with another start, in the same time zone."""
    if not clock.zone:
        return replace(clock, start_time=start_time, start_date=start_date)
    if start_time is None or start_date is None:
        return Clock(clock.sampling_rate_hz, start_time, start_date, zone=clock.zone)
    start = datetime.combine(start_date, start_time, zoneinfo.ZoneInfo(clock.zone))
    return _starting(clock, start, clock.zone)


def happens_somewhere(change: ClockChange) -> bool:
    """Whether any zone's clocks make this change."""
    # In a repeated or a skipped hour, fold 0 is the old time and fold 1 the new.
    within = change.at + timedelta(seconds=change.shift_s / 2)
    return any(
        _offset_s(within.replace(tzinfo=zone, fold=1)) - _offset_s(within.replace(tzinfo=zone))
        == change.shift_s
        for zone in map(zoneinfo.ZoneInfo, zone_names())
    )


def _starting(clock: Clock, start: datetime, zone: str) -> Clock:
    changes = tuple(_changes_after(start))
    return Clock(
        clock.sampling_rate_hz, start.time(), start.date(), _offset_s(start), changes, zone
    )


def _changes_after(start: datetime) -> Iterator[ClockChange]:
    first = start.astimezone(UTC)
    first -= timedelta(
        minutes=first.minute % 15, seconds=first.second, microseconds=first.microsecond
    )

    def offset_s(moment: datetime) -> int:
        return _offset_s(moment.astimezone(start.tzinfo))

    for day, next_day in pairwise(first + timedelta(days) for days in range(MAX_DAYS + 2)):
        if (old_s := offset_s(day)) != offset_s(next_day):
            while offset_s(day) == old_s:
                day += _STEP
            at = day.replace(tzinfo=None) + timedelta(seconds=old_s)
            yield ClockChange(at, offset_s(day) - old_s)


def _offset_s(moment: datetime) -> int:
    return round((moment.utcoffset() or timedelta()).total_seconds())

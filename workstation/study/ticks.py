"""Round values and round times for the axes of charts, on screen and on paper alike."""

import math

from workstation.language import Text, day_and_month, join_text
from workstation.recording import Clock, Span
from workstation.study.wording import figure

Tick = tuple[int, str]
"""A position and its name."""

_ROUND_STEPS_S = (
    *(1, 2, 5, 10, 15, 30),
    *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30)),
    *(3600 * hours for hours in (1, 2, 3, 6, 12, 24, 48, 96)),
)


def round_step(rough: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is no less than `rough`."""
    power = 10.0 ** math.floor(math.log10(rough))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * 0.999)


def round_time_step_s(rough_s: float) -> int:
    """The shortest round length of time that is no less than `rough_s`; four days at most."""
    return next((step for step in _ROUND_STEPS_S if step >= rough_s), _ROUND_STEPS_S[-1])


def time_ticks(clock: Clock, span: Span, most_steps: float) -> list[Tick]:
    """The round clock times within the span. Midnight is labelled with the day that it begins."""
    step_s, ticks = round_time_step_s(clock.seconds(span.length) / max(most_steps, 1)), []
    for position in clock.round_times(step_s, span):
        if clock.start_time is not None and clock.time_text(position) == "00:00:00":
            ticks.append((position, day_text(clock, position)))
        else:
            ticks.append((position, clock.time_text(position)[: None if step_s < 60 else -3]))
    return ticks


def step_text(seconds: int) -> str:
    if seconds < 60:
        return figure(seconds, unit="s")
    return (
        figure(seconds // 60, unit="min") if seconds < 3600 else figure(seconds // 3600, unit="h")
    )


def day_text(clock: Clock, position: int) -> str:
    if day := clock.date_at(position):
        return day_and_month(day)
    return Text("day {number:d}", number=clock.day_number(position))


def moment_text(clock: Clock, extent: Span, position: int) -> str:
    """The time, and the day too where the time alone could mean two moments."""
    time = clock.time_text(position)
    if clock.needs_day(extent):
        time = Text("{day} {time}", day=day_text(clock, position), time=time)
    return clock.with_repeat(time, position)


def hour_text(clock: Clock, hour: Span) -> str:
    """The name of a row of the hourly table. A star marks the hour in which the clocks change."""
    return clock.time_text(hour.start)[:-3] + "*" * bool(clock.changes_in(hour))


def changes_text(clock: Clock, span: Span) -> str:
    """The note that explains those stars; empty if there are none."""
    return join_text(" ", (Text("* {note}", note=one.words) for one in clock.changes_in(span)))

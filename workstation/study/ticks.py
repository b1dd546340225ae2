"""Round values and round times for the axes of charts, on screen and on paper alike."""

import math

from workstation.recording import Clock, Span
from workstation.recording.clock import SECONDS_PER_DAY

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
    """The round clock times within the span. Midnight is named by its day."""
    first_s, last_s = (clock.start_of_day_s + clock.seconds(end) for end in (span.start, span.stop))
    step_s, ticks = round_time_step_s((last_s - first_s) / max(most_steps, 1)), []
    for at_s in range(math.ceil(first_s / step_s) * step_s, int(last_s) + 1, step_s):
        position = math.ceil((at_s - clock.start_of_day_s) * clock.sampling_rate_hz - 1e-6)
        if at_s % SECONDS_PER_DAY == 0 and clock.start_time is not None:
            ticks.append((position, day_text(clock, position)))
        else:
            ticks.append((position, clock.time_text(position)[: None if step_s < 60 else -3]))
    return ticks


def step_text(seconds: int) -> str:
    if seconds < 60:
        return f"{seconds} s"
    return f"{seconds // 60} min" if seconds < 3600 else f"{seconds // 3600} h"


def day_text(clock: Clock, position: int) -> str:
    if day := clock.date_at(position):
        return f"{day.day} {day:%b}"
    return f"day {int((clock.start_of_day_s + clock.seconds(position)) // SECONDS_PER_DAY) + 1}"


def moment_text(clock: Clock, extent: Span, position: int) -> str:
    """The time, and the day too where the time alone could mean two moments."""
    if clock.start_time is None or clock.seconds(extent.length) <= SECONDS_PER_DAY:
        return clock.time_text(position)
    return f"{day_text(clock, position)} {clock.time_text(position)}"

from datetime import date, time

from workstation.recording import Clock, Span
from workstation.study.ticks import moment_text, time_ticks
from workstation.study.wording import signed

CLOCK = Clock(100, time(22, 10), date(2026, 3, 2))
HOUR = 360_000


def test_time_ticks_fall_on_the_clock_and_midnight_is_named_by_its_day():
    ticks = time_ticks(CLOCK, Span(0, 3 * HOUR), 4)
    assert ticks == [(300_000, "23:00"), (660_000, "3 Mar"), (1_020_000, "01:00")]


def test_a_moment_names_its_day_only_where_the_time_could_mean_two():
    assert moment_text(CLOCK, Span(0, 24 * HOUR), 2 * HOUR) == "00:10:00"
    assert moment_text(CLOCK, Span(0, 25 * HOUR), 2 * HOUR) == "3 Mar 00:10:00"


def test_zero_has_no_sign():
    assert [signed(uv) for uv in (-120, -0.3, 80)] == ["−120", "0", "+80"]

"""Every count by clock hour, by day and in total (EC38 4.2.15)."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

from workstation.analysis import Label
from workstation.paper.blocks import Block, heading, note, page_break
from workstation.paper.snapshot import Snapshot
from workstation.paper.tables import table
from workstation.study.findings import Ectopy, Period
from workstation.study.ticks import changes_text, hour_text
from workstation.study.wording import DASH, figure, minutes

_MOST_HOURS_IN_ONE_TABLE = 30
_SIZE_PT = 7.4
_RHYTHM_GROUPS = (
    *(("", 3), ("Rate, bpm", 3), ("Bradycardia", 3)),
    *(("", 1), ("Pauses", 2), ("Minutes of", 3), ("", 2)),
)
_RHYTHM_HEADER = (
    *("Analysed\nmin", "Beats", "Low", "Mean", "High"),
    *("No.", "Longest\nmin", "Low\nbpm", "Tachy-\ncardia", "No.", "Longest\ns"),
    *("AF", "Flutter", "VF", "ST\nepisodes", "Paced\nbeats"),
)
_ECTOPY_GROUPS = (("", 1), ("Ventricular", 9), ("Supraventricular", 9))
_COUNTING = (
    "A beat counts in the period in which it falls, and an episode in the one in which it begins. "
    "A run is three or more beats; the seconds of SVT leave out the slow ones. A dash means that "
    "there was nothing to measure."
)


def has_many_days(study: Snapshot) -> bool:
    return len(study.findings.hours) > _MOST_HOURS_IN_ONE_TABLE


def daily(study: Snapshot) -> list[Block]:
    days, total = study.findings.days, study.findings.total
    named = [(_day_name(study, day), day) for day in days] + [("Total", total)]
    return [*heading("Day by day"), *_tables(study, "Day", named), note(_COUNTING)]


def hourly(study: Snapshot) -> list[Block]:
    """A long study gets a page for each day, which ends on that day's total."""
    findings = study.findings
    title = "From" if study.clock.start_time is not None else "Elapsed"

    def named(hours: Sequence[Period]) -> list[tuple[str, Period]]:
        return [(hour_text(study.clock, hour.span), hour) for hour in hours]

    if not has_many_days(study):
        rows = [*named(findings.hours), ("Total", findings.total)]
        notes = f"{changes_text(study.clock, findings.total.span)} {_COUNTING}".strip()
        return [*heading("Hour by hour"), *_tables(study, title, rows), note(notes)]
    blocks = []
    for day in findings.days:
        hours = [hour for hour in findings.hours if hour.span.overlap(day.span)]
        blocks += heading(f"Hour by hour: {_day_name(study, day)}")
        blocks += _tables(study, title, [*named(hours), ("Day", day)])
        if changes := changes_text(study.clock, day.span):
            blocks.append(note(changes))
        blocks.append(page_break())
    return blocks[:-1]


def _day_name(study: Snapshot, day: Period) -> str:
    number = next(n for n, one in enumerate(study.findings.days, 1) if one is day)
    dated = study.clock.date_at(day.span.start) if study.clock.start_time is not None else None
    return str(dated or f"day {number}")


def _tables(study: Snapshot, title: str, named: Sequence[tuple[str, Period]]) -> list[Block]:
    def one(
        header: Sequence[str], groups: Sequence[tuple[str, int]], row: Callable[[Period], list[str]]
    ) -> Block:
        rows = [[name, *_unless_unread(period, row(period))] for name, period in named]
        return table([title, *header], rows, groups=groups, bold_rows=[-1], size_pt=_SIZE_PT)

    return [
        one(_RHYTHM_HEADER, _RHYTHM_GROUPS, lambda period: _rhythm_row(study, period)),
        one(
            [*_ectopy_header("VT"), "R-on-T", *_ectopy_header("SVT"), "SVT,\ns"],
            _ECTOPY_GROUPS,
            _ectopy_row,
        ),
    ]


def _unless_unread(period: Period, cells: list[str]) -> list[str]:
    """Where nothing was analysed, a zero would claim that nothing happened."""
    return cells if period.analysed_s else [DASH if cell == "0" else cell for cell in cells]


def _rhythm_row(study: Snapshot, period: Period) -> list[str]:
    episodes = study.findings.bradycardias
    first = bisect_left(episodes, period.span.start, key=lambda episode: episode.span.start)
    slow = episodes[first : first + period.bradycardias]
    pause = period.longest_pause
    st_is_known = period.st_episodes or study.findings.st.was_measured_in(period.span)
    return [
        minutes(period.analysed_s) if period.analysed_s else "0.0",
        figure(period.beats),
        figure(period.lowest.bpm if period.lowest else None),
        figure(period.mean_bpm),
        figure(period.highest.bpm if period.highest else None),
        figure(period.bradycardias),
        minutes(max(episode.duration_s for episode in slow)) if slow else "",
        figure(min((e.lowest_bpm for e in slow if e.lowest_bpm), default=None)) if slow else "",
        figure(period.tachycardias),
        figure(period.pauses),
        f"{'≥' * pause.open_ended}{figure(pause.duration_s, 2)}" if pause else "",
        *map(minutes, (period.af_s, period.flutter_s, period.vf_s)),
        figure(period.st_episodes) if st_is_known else DASH,
        figure(period.counts[Label.PACED]),
    ]


def _ectopy_header(fast: str) -> list[str]:
    return [
        "Beats",
        "Singles",
        "Pairs",
        "Runs",
        "Beats\nin runs",
        fast,
        "Bige-\nminy",
        "Trige-\nminy",
    ]


def _ectopy_row(period: Period) -> list[str]:
    def counts(of: Ectopy) -> list[int]:
        groups = [of.singles, of.pairs, of.runs, of.run_beats, of.tachycardias]
        return [of.beats, *groups, of.bigeminy, of.trigeminy]

    cells = [*counts(period.ventricular), period.r_on_t, *counts(period.supraventricular)]
    svt_s = period.supraventricular.tachycardia_s
    return [*map(figure, cells), figure(svt_s, 1) if svt_s else "0"]

"""Every count by clock hour, by day and in total (EC38 4.2.15)."""

from bisect import bisect_left
from collections.abc import Callable, Sequence

from workstation.analysis import Label
from workstation.language import Text, join_text, numeral, tr, translated
from workstation.paper.blocks import Block, heading, note, page_break
from workstation.paper.snapshot import Snapshot
from workstation.paper.tables import table
from workstation.study.findings import Ectopy, Period
from workstation.study.ticks import changes_text, hour_text
from workstation.study.wording import DASH, figure, minutes

RATE_HEADER = (
    Text("Low", context="rate"),
    Text("Mean", context="rate"),
    Text("High", context="rate"),
)
BEATS, RUNS = Text("Beats", context="narrow"), Text("Runs", context="narrow")

_MOST_HOURS_IN_ONE_TABLE = 30  # both tables of so many hours still fit about a page
_SIZE_PT = 7.4
_NUMBER = Text("No.", context="how many")
_RHYTHM_GROUPS = (
    *(("", 3), (Text("Rate, bpm"), 3), (Text("Bradycardia"), 3)),
    *(("", 1), (Text("Pauses"), 2), (Text("Minutes of"), 3), ("", 2)),
)
_RHYTHM_HEADER = (
    *(Text("Analysed\nmin"), BEATS, *RATE_HEADER),
    *(_NUMBER, Text("Longest\nmin"), Text("Low\nbpm"), Text("Tachy-\ncardia")),
    *(_NUMBER, Text("Longest\ns")),
    *(Text("AF"), Text("Flutter", context="narrow"), Text("VF")),
    *(Text("ST\nepisodes"), Text("Paced\nbeats")),
)
_ECTOPY_GROUPS = (
    ("", 1),
    (Text("Ventricular", context="beats"), 9),
    (Text("Supraventricular", context="beats"), 9),
)
_ECTOPY_COUNTS = (
    BEATS,
    Text("Singles", context="narrow"),
    Text("Pairs", context="narrow"),
    RUNS,
    Text("Beats\nin runs"),
)
_PATTERNS = (Text("Bige-\nminy"), Text("Trige-\nminy"))
_ECTOPY_HEADER = (
    *(*_ECTOPY_COUNTS, Text("VT"), *_PATTERNS, Text("R-on-T")),
    *(*_ECTOPY_COUNTS, Text("SVT"), *_PATTERNS, Text("SVT,\ns")),
)
_COUNTING = Text(
    "A beat counts in the period in which it falls, and an episode in the one in which it begins. "
    "A run is three or more beats; the seconds of SVT leave out the slow ones. A dash means that "
    "there was nothing to measure."
)


def has_many_days(study: Snapshot) -> bool:
    return len(study.findings.hours) > _MOST_HOURS_IN_ONE_TABLE


def daily(study: Snapshot) -> list[Block]:
    days, total = study.findings.days, study.findings.total
    named = [(_day_name(study, day), day) for day in days] + [(tr("Total"), total)]
    return [*heading(tr("Day by day")), *_tables(study, tr("Day"), named), note(_COUNTING)]


def hourly(study: Snapshot) -> list[Block]:
    """The hourly tables. A long study gets a page for each day, with that day's total."""
    findings = study.findings
    title = tr("From", context="time") if study.clock.start_time is not None else tr("Elapsed")

    def named(hours: Sequence[Period]) -> list[tuple[str, Period]]:
        return [(hour_text(study.clock, hour.span), hour) for hour in hours]

    if not has_many_days(study):
        rows = [*named(findings.hours), (tr("Total"), findings.total)]
        notes = join_text(" ", [changes_text(study.clock, findings.total.span), _COUNTING])
        return [*heading(tr("Hour by hour")), *_tables(study, title, rows), note(notes)]
    blocks = []
    for day in findings.days:
        hours = [hour for hour in findings.hours if hour.span.overlap(day.span)]
        blocks += heading(tr("Hour by hour: {day}", day=_day_name(study, day)))
        blocks += _tables(study, title, [*named(hours), (tr("Day"), day)])
        if changes := changes_text(study.clock, day.span):
            blocks.append(note(changes))
        blocks.append(page_break())
    return blocks[:-1]


def _day_name(study: Snapshot, day: Period) -> str:
    number = next(n for n, one in enumerate(study.findings.days, 1) if one is day)
    dated = study.clock.date_at(day.span.start) if study.clock.start_time is not None else None
    return tr("{day}", day=dated) if dated else tr("day {number:d}", number=number)


def _tables(study: Snapshot, title: str, named: Sequence[tuple[str, Period]]) -> list[Block]:
    def one(
        header: Sequence[str], groups: Sequence[tuple[str, int]], row: Callable[[Period], list[str]]
    ) -> Block:
        rows = [[name, *_unless_unread(period, row(period))] for name, period in named]
        return table([title, *header], rows, groups=groups, bold_rows=[-1], size_pt=_SIZE_PT)

    return [
        one(_RHYTHM_HEADER, _RHYTHM_GROUPS, lambda period: _rhythm_row(study, period)),
        one(_ECTOPY_HEADER, _ECTOPY_GROUPS, _ectopy_row),
    ]


def _unless_unread(period: Period, cells: list[str]) -> list[str]:
    """Put dashes for zeros where nothing was analysed: a zero would say that nothing happened."""
    return cells if period.analysed_s else [DASH if cell == "0" else cell for cell in cells]


def _rhythm_row(study: Snapshot, period: Period) -> list[str]:
    episodes = study.findings.bradycardias
    first = bisect_left(episodes, period.span.start, key=lambda episode: episode.span.start)
    slow = episodes[first : first + period.bradycardias]
    pause = period.longest_pause
    st_is_known = period.st_episodes or study.findings.st.was_measured_in(period.span)
    return [
        minutes(period.analysed_s) if period.analysed_s else numeral(0, ".1f"),
        figure(period.beats),
        figure(period.lowest.bpm if period.lowest else None),
        figure(period.mean_bpm),
        figure(period.highest.bpm if period.highest else None),
        figure(period.bradycardias),
        minutes(max(episode.duration_s for episode in slow)) if slow else "",
        figure(min((e.lowest_bpm for e in slow if e.lowest_bpm), default=None)) if slow else "",
        figure(period.tachycardias),
        figure(period.pauses),
        f"{'≥' * pause.open_ended}{translated(figure(pause.duration_s, 2))}" if pause else "",
        *map(minutes, (period.af_s, period.flutter_s, period.vf_s)),
        figure(period.st_episodes) if st_is_known else DASH,
        figure(period.counts[Label.PACED]),
    ]


def _ectopy_row(period: Period) -> list[str]:
    def counts(of: Ectopy) -> list[int]:
        groups = [of.singles, of.pairs, of.runs, of.run_beats, of.tachycardias]
        return [of.beats, *groups, of.bigeminy, of.trigeminy]

    cells = [*counts(period.ventricular), period.r_on_t, *counts(period.supraventricular)]
    svt_s = period.supraventricular.tachycardia_s
    return [*map(figure, cells), figure(svt_s, 1) if svt_s else "0"]

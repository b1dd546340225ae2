"""The columns of the hourly table: each gives a period's number, and the ECG behind it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from workstation.analysis import Label
from workstation.gui.views.summary import numbers
from workstation.gui.views.summary.numbers import UNKNOWN, Number
from workstation.language import Text, numeral
from workstation.study import Findings
from workstation.study.findings import Ectopy, Period
from workstation.study.findings.ectopy import EctopicBeats
from workstation.study.findings.periods import Placed
from workstation.study.locations import Location, pause_location
from workstation.study.wording import minutes

_BEATS = Text("Beats", context="hourly group")
_RATE = Text("Rate, bpm", context="hourly group")
_VENTRICULAR = Text("Ventricular", context="hourly group")
_SUPRAVENTRICULAR = Text("Supraventricular", context="hourly group")
_PAUSES = Text("Pauses", context="hourly group")
_EPISODES = Text("Episodes", context="hourly group")
_MINUTES = Text("Minutes", context="hourly group")


@dataclass(frozen=True)
class Column:
    group: str
    title: str
    number: Callable[[Findings, Period], Number]
    label: Label | None = None
    """Gives the group its colour."""
    size: Callable[[Period], float] | None = None
    """Shades the cells, so that the busy hours stand out."""
    judged: bool = True
    """Whether a zero means that none was found, which needs some time to have been analysed."""

    def cell(self, findings: Findings, period: Period) -> Number:
        number = self.number(findings, period)
        unread = self.judged and not period.analysed_s and number.locations is None
        return Number(UNKNOWN) if unread else number


def columns_for(findings: Findings) -> list[Column]:
    """The table's columns. Those for pacing, SVT time, flutter and VF appear only if needed."""
    total = findings.total
    rare = (
        (total.counts[Label.PACED], Column(_BEATS, Text("Paced", context="hourly column"), _paced)),
        (
            total.supraventricular.tachycardias,
            Column(
                _SUPRAVENTRICULAR,
                Text("SVT, s", context="hourly column"),
                _svt,
                Label.SUPRAVENTRICULAR,
            ),
        ),
        (total.flutter_s, Column(_MINUTES, Text("Flutter", context="hourly column"), _flutter)),
        (total.vf_s, Column(_MINUTES, Text("VF"), _vf)),
    )
    paced, svt, flutter, vf = ([column] if present else [] for present, column in rare)
    return [
        Column(_BEATS, Text("All", context="hourly column"), _beats),
        *paced,
        Column(
            _RATE,
            Text("Low", context="hourly column"),
            lambda _, period: numbers.rate(period.lowest, Text("Lowest rate")),
        ),
        Column(
            _RATE,
            Text("Mean", context="hourly column"),
            lambda f, p: numbers.typical_rate(f, p.span, p.mean_bpm),
        ),
        Column(
            _RATE,
            Text("High", context="hourly column"),
            lambda _, period: numbers.rate(period.highest, Text("Highest rate")),
        ),
        *ectopy_columns(Label.VENTRICULAR),
        *ectopy_columns(Label.SUPRAVENTRICULAR),
        *svt,
        Column(_PAUSES, Text("All", context="hourly column"), pauses),
        Column(_PAUSES, Text("Max, s", context="hourly column"), longest_pause),
        Column(_EPISODES, Text("Brady", context="hourly column"), bradycardias),
        Column(_EPISODES, Text("Tachy", context="hourly column"), tachycardias),
        Column(_EPISODES, "ST", st_episodes),
        Column(_MINUTES, Text("AF"), _af),
        *flutter,
        *vf,
        Column(_MINUTES, Text("Analysed", context="hourly column"), _analysed, judged=False),
    ]


def ectopy_columns(label: Label) -> list[Column]:
    """The columns of one ectopic class: beats, pairs, runs, and runs that are tachycardias."""
    ventricular, letter = label is Label.VENTRICULAR, label.letter
    group, fast = (_VENTRICULAR, Text("VT")) if ventricular else (_SUPRAVENTRICULAR, Text("SVT"))

    def counts(period: Period) -> Ectopy:
        return period.ventricular if ventricular else period.supraventricular

    def found(findings: Findings) -> EctopicBeats:
        return findings.ventricular if ventricular else findings.supraventricular

    def beats(f: Findings, p: Period) -> Number:
        name = Text("{letter} beat", context="name of a place", letter=letter)
        return numbers.count(counts(p).beats, name, lambda: numbers.beats_in(f, p.span, label))

    def pairs(f: Findings, p: Period) -> Number:
        return _events(
            counts(p).pairs,
            Text("{letter} pair", context="name of a place", letter=letter),
            found(f).pairs,
            p,
            label,
        )

    def runs(f: Findings, p: Period) -> Number:
        return _events(
            counts(p).runs,
            Text("{letter} run", context="name of a place", letter=letter),
            found(f).runs,
            p,
            label,
        )

    def fast_runs(f: Findings, p: Period) -> Number:
        return numbers.count(
            counts(p).tachycardias,
            fast,
            lambda: numbers.starting_in((r for r in found(f).runs if r.tachycardia), p.span, label),
        )

    return [
        Column(
            group,
            Text("Beats", context="hourly column"),
            beats,
            label,
            lambda period: counts(period).beats,
        ),
        Column(group, Text("Pairs", context="hourly column"), pairs, label),
        Column(group, Text("Runs", context="hourly column"), runs, label),
        Column(group, fast, fast_runs, label),
    ]


def pauses(findings: Findings, period: Period) -> Number:
    return numbers.count(
        period.pauses, Text("Pause"), lambda: numbers.pauses_in(findings, period.span)
    )


def longest_pause(_: Findings, period: Period) -> Number:
    if (pause := period.longest_pause) is None:
        return Number(UNKNOWN)
    text = Text("{sign}{seconds:.2f}", sign="≥" * pause.open_ended, seconds=pause.duration_s)
    return Number(text, Text("Longest pause"), lambda: [pause_location(pause.span)])


def bradycardias(findings: Findings, period: Period) -> Number:
    return _events(period.bradycardias, Text("Bradycardia"), findings.bradycardias, period)


def tachycardias(findings: Findings, period: Period) -> Number:
    return _events(period.tachycardias, Text("Tachycardia"), findings.tachycardias, period)


def st_episodes(f: Findings, p: Period) -> Number:
    if not p.st_episodes and not f.st.was_measured_in(p.span):
        return Number(UNKNOWN)
    return numbers.count(
        p.st_episodes, Text("ST episode"), lambda: numbers.st_episodes_in(f, p.span)
    )


def _events(
    count: int, name: str, found: Sequence[Placed], period: Period, label: Label | None = None
) -> Number:
    return numbers.count(count, name, lambda: numbers.starting_in(found, period.span, label))


def _beats(f: Findings, p: Period) -> Number:
    return numbers.count(
        p.beats, Text("Beat", context="name of a place"), lambda: numbers.beats_in(f, p.span)
    )


def _paced(f: Findings, p: Period) -> Number:
    paced = Label.PACED
    return numbers.count(
        p.counts[paced], Text("Paced beat"), lambda: numbers.beats_in(f, p.span, paced)
    )


def _svt(f: Findings, p: Period) -> Number:
    def locations() -> list[Location]:
        return numbers.passing_in(
            (r.span for r in f.supraventricular_runs if r.tachycardia), p.span
        )

    if not (seconds := p.supraventricular.tachycardia_s):
        return Number("0")
    return Number(numeral(seconds, ",.1f"), Text("SVT"), locations)


def _vf(f: Findings, p: Period) -> Number:
    return _time(p.vf_s, Text("VF"), lambda: numbers.passing_in(f.vf, p.span))


def _analysed(f: Findings, p: Period) -> Number:
    return Number(
        _minutes_text(p.analysed_s),
        Text("Analysed stretch"),
        lambda: numbers.passing_in(f.analysed, p.span) or [Location(p.span.start)],
    )


def _af(f: Findings, p: Period) -> Number:
    return _time(p.af_s, Text("AF"), lambda: numbers.passing_in((e.span for e in f.af), p.span))


def _flutter(f: Findings, p: Period) -> Number:
    return _time(
        p.flutter_s,
        Text("Flutter"),
        lambda: numbers.passing_in((e.span for e in f.flutter), p.span),
    )


def _time(seconds: float, name: str, locations: Callable[[], list[Location]]) -> Number:
    return Number(_minutes_text(seconds), name, locations if seconds else None)


def _minutes_text(seconds: float) -> str:
    text = minutes(seconds)
    return numeral(seconds / 60, ",.0f") if text.endswith(".0") else text

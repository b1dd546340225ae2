"""Every finding that has a place in time, as one list with the operator's verdicts."""

from bisect import bisect_left, insort
from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from operator import attrgetter

from workstation.analysis import Label
from workstation.language import Text
from workstation.recall import Recall
from workstation.recording import Span
from workstation.study.events import SAME_EDGE_S, Event, EventKind, Severity, Verdict
from workstation.study.findings.annotation import pause_text
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.derived import DerivedFindings
from workstation.study.findings.ectopy import EctopicBeats, Pattern, Run
from workstation.study.findings.heart_rate import RateEpisode, episode_text
from workstation.study.findings.pauses import Pause
from workstation.study.settings import Settings
from workstation.study.wording import lasting

_start = attrgetter("span.start")
_SEVERITY_OF_RHYTHM = {
    EventKind.COMPLETE_BLOCK: Severity.CRITICAL,
    EventKind.JUNCTIONAL: Severity.NOTABLE,
}
_SINUS_TITLES = {
    EventKind.LOWEST_RATE: Text("Lowest sinus rate"),
    EventKind.HIGHEST_RATE: Text("Highest sinus rate"),
}
_VENTRICULAR_PATTERNS = (
    EventKind.VENTRICULAR_COUPLET,
    EventKind.VENTRICULAR_BIGEMINY,
    EventKind.VENTRICULAR_TRIGEMINY,
)
_SUPRAVENTRICULAR_PATTERNS = (
    EventKind.SUPRAVENTRICULAR_PAIR,
    EventKind.SUPRAVENTRICULAR_BIGEMINY,
    EventKind.SUPRAVENTRICULAR_TRIGEMINY,
)


def all_events(findings: DerivedFindings, of_rhythm: list[Event]) -> tuple[Event, ...]:
    recall = findings.series.recall
    events = [
        *of_rhythm,
        *_rates(findings),
        *((findings.pacing and findings.pacing.failures) or ()),
        *findings.heart_rate.recall.mapped("st_events", findings.st_event, findings.st_episodes),
        *_r_on_t(findings),
        *findings.blocked_p_waves,
        *_longest_rr(findings),
        *_patterns(findings.ventricular, _VENTRICULAR_PATTERNS, Severity.NOTABLE, recall),
        *_patterns(findings.supraventricular, _SUPRAVENTRICULAR_PATTERNS, Severity.INFO, recall),
        *_named(findings),
        *_patient_marks(findings),
    ]
    events.sort(key=_start)
    for rejected in _apply_verdicts(events, findings):
        insort(events, rejected, key=_start)
    return tuple(events)


def rhythm_events(findings: BasicFindings) -> list[Event]:
    """The events of the kinds that can be serious. Every edit needs these, and not the others."""
    recall, of_run = findings.series.recall, partial(_run_event, settings=findings.review.settings)
    runs = (*findings.ventricular_runs, *findings.supraventricular_runs)
    events = [*_stretches(findings), *recall.mapped("run_events", of_run, runs), *_pauses(findings)]
    marked = {EventKind.AF: findings.af, EventKind.FLUTTER: findings.flutter}
    for kind, episodes in (marked | findings.other_rhythms).items():
        severity = _SEVERITY_OF_RHYTHM.get(kind, Severity.SERIOUS)
        events += recall.mapped(kind, partial(_rate_event, kind, severity), episodes)
    return events


def _event(kind: EventKind, span: Span, severity: Severity, detail: str, size: float) -> Event:
    return Event(kind, span, span.start, severity, kind.title, detail, size)


def _stretches(findings: BasicFindings) -> Iterator[Event]:
    for kind, spans, severity in (
        (EventKind.DOUBTFUL_ASYSTOLE, findings.doubtful_asystoles, Severity.CRITICAL),
        (EventKind.VF, findings.vf, Severity.CRITICAL),
        (EventKind.UNLABELLED, findings.unlabelled, Severity.NOTABLE),
        (EventKind.UNREADABLE, findings.unreadable, Severity.INFO),
    ):
        for span in spans:
            seconds = findings.review.clock.seconds(span.length)
            yield _event(kind, span, severity, lasting(seconds), seconds)


def _run_event(run: Run, settings: Settings) -> Event:
    if run.label is Label.VENTRICULAR:
        kind = EventKind.VT if run.tachycardia else EventKind.VENTRICULAR_RUN
        severity = Severity.SERIOUS if run.tachycardia else Severity.NOTABLE
    else:
        kind = EventKind.SVT if run.tachycardia else EventKind.SUPRAVENTRICULAR_RUN
        severity = Severity.NOTABLE if run.tachycardia else Severity.INFO
    if run.duration_s >= settings.sustained_s:
        severity = Severity(severity + 1)
    return _event(kind, run.span, severity, run.text, run.beats + run.rate_bpm / 1000)


def _patterns(
    found: EctopicBeats, kinds: tuple[EventKind, ...], severity: Severity, recall: Recall
) -> Iterator[Event]:
    for kind, patterns in zip(kinds, (found.pairs, found.bigeminy, found.trigeminy), strict=True):
        yield from recall.mapped(kind, partial(_pattern_event, kind, severity), patterns)


def _pattern_event(kind: EventKind, severity: Severity, pattern: Pattern) -> Event:
    return _event(kind, pattern.span, severity, _ectopic_text(pattern.beats), pattern.beats)


@cache  # there can be a hundred thousand pairs
def _ectopic_text(count: int) -> str:
    return Text("{n:,} ectopic beat", "{n:,} ectopic beats", n=count)


@cache  # every V beat can be R-on-T
def _coupling_text(rr_ms: int) -> str:
    return Text("coupled at {ms:d} ms", ms=rr_ms)


def _rate_event(kind: EventKind, severity: Severity, episode: RateEpisode) -> Event:
    return _event(kind, episode.span, severity, episode_text(episode), episode.duration_s)


def _r_on_t_event(position: int, rr_ms: float) -> Event:
    span, detail = Span(position, position + 1), _coupling_text(round(rr_ms))
    return _event(EventKind.R_ON_T, span, Severity.NOTABLE, detail, -rr_ms)


def _pauses(findings: BasicFindings) -> Iterator[Event]:
    serious_s = findings.review.settings.serious_pause_ms / 1000

    def event(pause: Pause) -> Event:
        severity = Severity(Severity.NOTABLE + min(int(pause.duration_s / serious_s), 2))
        return _event(EventKind.PAUSE, pause.span, severity, pause_text(pause), pause.duration_s)

    yield from findings.series.recall.mapped(EventKind.PAUSE, event, findings.pauses)


def _rates(findings: DerivedFindings) -> Iterator[Event]:
    for kind, episodes, severity in (
        (EventKind.BRADYCARDIA, findings.bradycardias, Severity.NOTABLE),
        (EventKind.TACHYCARDIA, findings.tachycardias, Severity.INFO),
    ):
        yield from findings.series.recall.mapped(
            kind, partial(_rate_event, kind, severity), episodes
        )
    total, sinus = findings.total, findings.sinus
    for kind, sign, overall, of_sinus in (
        (EventKind.LOWEST_RATE, -1, total.lowest, sinus.lowest),
        (EventKind.HIGHEST_RATE, 1, total.highest, sinus.highest),
    ):
        rates = {kind.title: overall}
        # A rhythm that the engine has missed is most often found as the highest sinus rate.
        if overall and of_sinus and round(of_sinus.bpm) != round(overall.bpm):
            rates[_SINUS_TITLES[kind]] = of_sinus
        for title, rate in rates.items():
            if rate:
                seconds = findings.review.clock.seconds(rate.span.length)
                detail = Text(
                    "{bpm:.0f} bpm over {duration}", bpm=rate.bpm, duration=lasting(seconds)
                )
                event = _event(kind, rate.span, Severity.INFO, detail, sign * rate.bpm)
                yield replace(event, position=rate.position, title=title)


def _longest_rr(findings: DerivedFindings) -> Iterator[Event]:
    """The longest RR, unless it is a pause. It needs review: a missed beat is its usual cause."""
    if (one := findings.longest_rr) and 1000 * one.duration_s < findings.review.settings.pause_ms:
        yield _event(EventKind.LONGEST_RR, one.span, Severity.INFO, pause_text(one), one.duration_s)


def _r_on_t(findings: BasicFindings) -> Iterator[Event]:
    series = findings.series
    couplings_ms = series.rr_ms[series.position.searchsorted(findings.r_on_t)]
    yield from series.recall.by_row(EventKind.R_ON_T, _r_on_t_event, findings.r_on_t, couplings_ms)


def _named(findings: BasicFindings) -> Iterator[Event]:
    for named in findings.review.named_ranges:
        seconds = findings.review.clock.seconds(named.span.length)
        event = _event(EventKind.NAMED, named.span, Severity.NOTABLE, lasting(seconds), seconds)
        yield replace(event, title=named.name, verdict=Verdict.CONFIRMED)


def _patient_marks(findings: DerivedFindings) -> Iterator[Event]:
    for symptom in findings.symptoms:
        at, kind = symptom.mark.position, EventKind.PATIENT_MARK
        yield Event(kind, Span(at, at + 1), at, Severity.NOTABLE, symptom.title, symptom.rhythm)


def _apply_verdicts(events: list[Event], findings: BasicFindings) -> list[Event]:
    """Mark the confirmed events, in place, and give the rejected ones.

    A rejected event no longer follows from the beats, so it is listed as it was.
    """
    rate_hz = findings.review.clock.sampling_rate_hz
    reach, rejected = round(SAME_EDGE_S * rate_hz), []
    for stated in findings.review.stated:
        start, stop = stated.span.start - reach, stated.span.stop + reach
        for row in range(*(bisect_left(events, edge, key=_start) for edge in (start, stop))):
            if events[row].kind is stated.kind and events[row].span.stop <= stop:
                events[row] = replace(events[row], verdict=Verdict.CONFIRMED)
    for ruled in (ruling.event for ruling in findings.review.rulings):
        rows = [
            row for row in _near(ruled, events, rate_hz) if _settles(ruled, events[row], rate_hz)
        ]
        if ruled.verdict is Verdict.CONFIRMED:
            for row in rows:
                events[row] = replace(events[row], verdict=Verdict.CONFIRMED)
        elif not rows:  # else later edits have brought it back, and it is open again
            rejected.append(ruled)
    return rejected


def _near(ruled: Event, events: list[Event], rate_hz: float) -> range:
    if ruled.kind in (EventKind.DOUBTFUL_ASYSTOLE, EventKind.ST):
        return range(len(events))
    reach, start = SAME_EDGE_S * rate_hz + 1, ruled.span.start
    return range(*(bisect_left(events, start + shift, key=_start) for shift in (-reach, reach)))


def _settles(ruled: Event, event: Event, rate_hz: float) -> bool:
    if ruled.kind is EventKind.DOUBTFUL_ASYSTOLE and event.kind is EventKind.PAUSE:
        return event.span.overlap(ruled.span) > 0
    return ruled.kind is event.kind and ruled.is_same(event, rate_hz)

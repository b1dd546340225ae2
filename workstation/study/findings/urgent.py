"""The findings of which the physician must be told today, by the criteria in the settings."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from workstation.language import Text
from workstation.recording import Span
from workstation.study.events import Event, EventKind
from workstation.study.findings.annotation import pause_text
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.conduction import block_title, block_types, blocked_p_count
from workstation.study.findings.ectopy import Run
from workstation.study.findings.heart_rate import RateEpisode, episode_text
from workstation.study.findings.mechanisms import goes_on_in_af
from workstation.study.findings.pauses import find_pauses
from workstation.study.findings.phrases import UNREVIEWED_ASYSTOLE, clauses, sentence
from workstation.study.review import BlockType, Review
from workstation.study.wording import lasting


@dataclass(frozen=True)
class Urgent:
    """A criterion that is met, with the count of its cases and the worst of them."""

    criterion: str
    """Notifications store these keys, so they never change."""
    title: str
    count: int
    span: Span
    """Where the worst case is."""
    text: str


@dataclass(frozen=True)
class _Case:
    size: float
    span: Span
    detail: str


_Rule = tuple[str, str, Sequence[_Case]]


def urgent_findings(findings: BasicFindings, blocked_p: Sequence[Event]) -> tuple[Urgent, ...]:
    """A finding for each criterion that is met, the gravest first."""
    found = []
    rules = (
        _ventricular(findings),
        _blocks(findings, blocked_p),
        _slow(findings),
        _atrial(findings),
    )
    for criterion, title, cases in chain(*rules):
        if cases:
            worst = max(cases, key=lambda case: case.size)
            text = _text(title, len(cases), worst.detail, findings.moment_text(worst.span.start))
            found.append(Urgent(criterion, title, len(cases), worst.span, text))
    return tuple(found)


def untold(urgent: Sequence[Urgent], review: Review) -> list[Urgent]:
    """The urgent findings of which nobody is recorded as told."""
    told = {criterion for one in review.notifications for criterion in one.criteria}
    return [finding for finding in urgent if finding.criterion not in told]


def notification_lines(urgent: Sequence[Urgent], review: Review) -> list[str]:
    """A sentence for each person who was told, and one for what nobody was told of."""
    lines: list[str] = [sentence(notification.text) for notification in review.notifications]
    if waiting := untold(urgent, review):
        titles = clauses(*(finding.title for finding in waiting))
        lines.append(
            Text("Nobody is recorded as told of: {titles}.", titles=titles)
            if lines
            else Text("Nobody is recorded as told.")
        )
    return lines


def _text(title: str, count: int, detail: str, at: str) -> str:
    if count == 1:
        return Text("{title}: {detail}, at {time}", title=title, detail=detail, time=at)
    return Text(
        "{title}: {n:,} episode, the longest {detail}, at {time}",
        "{title}: {n:,} episodes, the longest {detail}, at {time}",
        title=title,
        n=count,
        detail=detail,
        time=at,
    )


def _ventricular(findings: BasicFindings) -> Iterator[_Rule]:
    settings, runs = findings.review.settings, findings.ventricular_runs
    if settings.urgent_vf:
        yield "vf", EventKind.VF.title, _of_spans(findings, findings.vf)
    if limit_s := settings.urgent_vt_s:
        long = [run for run in runs if run.tachycardia and run.duration_s >= limit_s]
        yield (
            "sustained_vt",
            Text("VT of {seconds:g} s or more", seconds=limit_s),
            list(map(_of_run, long)),
        )
    if beats := settings.urgent_vt_beats:
        bpm = settings.urgent_vt_bpm
        fast = [run for run in runs if run.beats >= beats and round(run.rate_bpm) >= bpm]
        title = Text(
            "VT of {n:g} beats at {bpm:g} bpm or more",
            "VT of {n:g} beats at {bpm:g} bpm or more",
            n=beats,
            bpm=bpm,
        )
        yield "fast_vt", title, list(map(_of_run, fast))


def _blocks(findings: BasicFindings, blocked_p: Sequence[Event]) -> Iterator[_Rule]:
    if not findings.review.settings.urgent_block:
        return
    for kind in (EventKind.COMPLETE_BLOCK, EventKind.SECOND_DEGREE_BLOCK):
        episodes = [
            episode
            for episode in findings.other_rhythms.get(kind, ())
            if kind is EventKind.COMPLETE_BLOCK
            or block_types(findings, episode.span) != {BlockType.MOBITZ_I}
        ]
        title = block_title(findings, kind, [episode.span for episode in episodes])
        yield kind.value, title, list(map(_of_episode, episodes))
    cases = [_Case(0, event.span, blocked_p_count(blocked_p)) for event in blocked_p[:1]]
    yield EventKind.BLOCKED_P.value, Text("Possible AV block, not yet marked or rejected"), cases


def _slow(findings: BasicFindings) -> Iterator[_Rule]:
    review, settings = findings.review, findings.review.settings
    limits_ms = {False: settings.urgent_pause_ms, True: settings.urgent_af_pause_ms}
    pauses = findings.pauses
    least_ms = min(filter(None, limits_ms.values()), default=settings.pause_ms)
    if least_ms < settings.pause_ms:
        wider = replace(settings, pause_ms=least_ms)
        pauses = find_pauses(findings.series, review.episodes, review.extent, wider)
    for in_af, limit_ms in limits_ms.items():
        if not limit_ms:
            continue
        long = (pause for pause in pauses if 1000 * round(pause.duration_s, 2) >= limit_ms)
        yield (
            "af_pause" if in_af else "pause",
            Text("Pause of {seconds:g} s or more in AF", seconds=limit_ms / 1000)
            if in_af
            else Text("Pause of {seconds:g} s or more", seconds=limit_ms / 1000),
            [
                _Case(pause.duration_s, pause.span, pause_text(pause))
                for pause in long
                if goes_on_in_af(pause, findings) is in_af
            ],
        )
    if limit_ms := settings.urgent_pause_ms:
        doubtful = _of_spans(findings, findings.doubtful_asystoles)
        cases = [case for case in doubtful if 1000 * case.size >= limit_ms]
        yield "asystole", UNREVIEWED_ASYSTOLE, cases
    if bpm := settings.urgent_slow_bpm:
        slow = findings.heart_rate.slower_than(bpm, settings.urgent_slow_s)
        title = Text(
            "Rate under {bpm:g} bpm for {seconds:g} s or more",
            bpm=bpm,
            seconds=settings.urgent_slow_s,
        )
        yield "slow_rate", title, list(map(_of_episode, slow))


def _atrial(findings: BasicFindings) -> Iterator[_Rule]:
    settings, episodes = findings.review.settings, (*findings.af, *findings.flutter)
    if bpm := settings.urgent_fast_bpm:
        cases = []
        for run in findings.supraventricular_runs:
            peak_bpm = run.rate_bpm
            if run.duration_s > settings.rate_window_s:
                peak_bpm = findings.rates_in(run.span).highest_bpm or peak_bpm
            if round(peak_bpm) >= bpm:
                detail = run.text
                if round(peak_bpm) > round(run.rate_bpm):
                    detail = Text("{run}, reaching {bpm:.0f}", run=detail, bpm=peak_bpm)
                cases.append(_Case(run.beats, run.span, detail))
        yield "fast_svt", Text("SVT at {bpm:g} bpm or more", bpm=bpm), cases
        fast = [one for one in episodes if round(one.highest_bpm or 0) >= bpm]
        title = Text("AF or flutter at {bpm:g} bpm or more", bpm=bpm)
        yield "fast_af", title, list(map(_of_episode, fast))
    if settings.urgent_new_af and not findings.review.order.known_af:
        title = Text("AF or flutter in a patient not known to have it")
        yield "new_af", title, list(map(_of_episode, episodes))


def _of_spans(findings: BasicFindings, spans: Sequence[Span]) -> list[_Case]:
    seconds = (findings.review.clock.seconds(span.length) for span in spans)
    return [_Case(s, span, lasting(s)) for s, span in zip(seconds, spans, strict=True)]


def _of_run(run: Run) -> _Case:
    return _Case(run.beats, run.span, run.text)


def _of_episode(episode: RateEpisode) -> _Case:
    return _Case(episode.duration_s, episode.span, episode_text(episode))

"""Why the heart paused: from the rhythm around a long interval, or else from its P waves."""

import heapq
from collections.abc import Callable, Sequence
from enum import Enum

import numpy as np

from workstation.arrays import Positions
from workstation.language import Text
from workstation.recording import RecordingError, Span
from workstation.study.events import Event, EventKind, Severity
from workstation.study.findings.annotation import overlapping, pause_text
from workstation.study.findings.basic import BasicFindings
from workstation.study.findings.pauses import ECTOPIC, Pause
from workstation.study.findings.series import BeatSeries

MOST_EXAMINED = 30
"""How many of the longest intervals, and of the longest pauses, are searched for P waves.

Each search reads the recording, so more would slow the findings.
"""

_LONGEST_EXAMINED_S = 60
_PR_S = (0.06, 0.45)  # from the peak of a conducted P wave to its beat
_T_WAVE_S = 0.5  # the end of a T wave can pass for a P wave
_NEAR_S = 2  # the edges of an episode of AF are no more exact than this


class Mechanism(Enum):
    """The likely cause of a pause. Exports give these values, so they never change."""

    AV_BLOCK = "av_block"
    BLOCKED_P = "p_wave_without_qrs"
    AFTER_TACHYCARDIA = "after_tachycardia"
    SINUS = "sinus_pause"
    IN_AF = "in_af"
    AFTER_ECTOPY = "after_ectopy"
    UNDETERMINED = "undetermined"
    NOT_EXAMINED = "not_examined"

    @property
    def text(self) -> str:
        return _TEXTS[self]

    def count_text(self, count: int) -> str:
        """How many pauses have this mechanism, as an item of a list."""
        return {
            Mechanism.AV_BLOCK: Text("{count:d} in AV block", count=count),
            Mechanism.BLOCKED_P: Text("{count:d} with a P wave that has no beat", count=count),
            Mechanism.AFTER_TACHYCARDIA: Text(
                "{count:d} at the end of AF, flutter or SVT", count=count
            ),
            Mechanism.SINUS: Text("{count:d} probably sinus (no P wave in it)", count=count),
            Mechanism.IN_AF: Text("{count:d} in AF or flutter", count=count),
            Mechanism.AFTER_ECTOPY: Text("{count:d} after an ectopic beat", count=count),
            Mechanism.UNDETERMINED: Text("{count:d} of undetermined mechanism", count=count),
            Mechanism.NOT_EXAMINED: Text("{count:d} not examined for P waves", count=count),
        }[self]


_TEXTS = {
    Mechanism.AV_BLOCK: Text("in AV block"),
    Mechanism.BLOCKED_P: Text("with a P wave that has no beat"),
    Mechanism.AFTER_TACHYCARDIA: Text("at the end of AF, flutter or SVT"),
    Mechanism.SINUS: Text("probably sinus (no P wave in it)"),
    Mechanism.IN_AF: Text("in AF or flutter"),
    Mechanism.AFTER_ECTOPY: Text("after an ectopic beat"),
    Mechanism.UNDETERMINED: Text("of undetermined mechanism"),
    Mechanism.NOT_EXAMINED: Text("not examined for P waves"),
}


def longest_intervals(series: BeatSeries) -> tuple[Pause, ...]:
    """The longest RR intervals, the longest first. Of equal ones, the earliest comes first."""
    rows = np.flatnonzero(series.linked)
    if len(rows) > MOST_EXAMINED:
        rr_ms = series.rr_ms[rows]
        rows = rows[rr_ms >= np.partition(rr_ms, -MOST_EXAMINED)[-MOST_EXAMINED]]
    rows = rows[np.argsort(-series.rr_ms[rows], kind="stable")[:MOST_EXAMINED]]
    spans = map(Span, series.position[rows - 1].tolist(), series.position[rows].tolist())
    return tuple(Pause(span, span.length / series.sampling_rate_hz) for span in spans)


def longest_pauses(findings: BasicFindings) -> list[Pause]:
    return heapq.nlargest(MOST_EXAMINED, findings.pauses, key=lambda one: one.duration_s)


def examined(
    findings: BasicFindings, intervals: Sequence[Pause], p_waves: Callable[[Span], Positions]
) -> dict[Pause, Mechanism]:
    pauses = longest_pauses(findings)
    rejected, rate_hz = findings.rejected(EventKind.BLOCKED_P), findings.series.sampling_rate_hz
    found = {}
    for one in sorted({*intervals, *pauses}, key=lambda one: (-one.duration_s, one.span)):
        try:
            why = mechanism_of(one, findings, p_waves)
        except RecordingError:  # the file has gone; the findings of the beats still stand
            why = Mechanism.NOT_EXAMINED
        denied = any(blocked_p_event(one).is_same(event, rate_hz) for event in rejected)
        found[one] = Mechanism.UNDETERMINED if why is Mechanism.BLOCKED_P and denied else why
    return found


def blocked_p_event(interval: Pause) -> Event:
    kind, span = EventKind.BLOCKED_P, interval.span
    detail = Text("{duration} with a P wave that has no beat", duration=pause_text(interval))
    return Event(kind, span, span.start, Severity.NOTABLE, kind.title, detail, interval.duration_s)


def mechanism_of(
    pause: Pause, findings: BasicFindings, p_waves: Callable[[Span], Positions] | None
) -> Mechanism:
    """The first mechanism that fits. Without `p_waves`, only the surrounding rhythm is used."""
    span, series, clock = pause.span, findings.series, findings.review.clock
    middle = (span.start + span.stop) // 2
    for kind in (EventKind.COMPLETE_BLOCK, EventKind.SECOND_DEGREE_BLOCK):
        if overlapping(findings.other_rhythms.get(kind, ()), Span(middle, middle + 1)):
            return Mechanism.AV_BLOCK
    if goes_on_in_af(pause, findings):
        return Mechanism.IN_AF
    opening, near = Span(span.start, span.start + 1), clock.position(_NEAR_S)
    if any(run.tachycardia for run in overlapping(findings.supraventricular_runs, opening)) or (
        _touches_af(findings, Span(span.start - near, span.start + 1))
    ):
        return Mechanism.AFTER_TACHYCARDIA
    if p_waves is None:
        return Mechanism.NOT_EXAMINED
    nearest, furthest = map(clock.position, _PR_S)
    stop = min(span.stop, span.start + clock.position(_LONGEST_EXAMINED_S))
    peaks = p_waves(Span(span.start - furthest, stop))
    if _any_between(peaks, span.start + clock.position(_T_WAVE_S), span.stop - furthest):
        return Mechanism.BLOCKED_P
    if np.isin(series.label[series.rows_in(opening)], ECTOPIC).any():
        return Mechanism.AFTER_ECTOPY
    # Finding no P wave in the pause means something only if the beat before it shows one.
    visible = _any_between(peaks, span.start - furthest, span.start - nearest)
    return Mechanism.SINUS if visible else Mechanism.UNDETERMINED


def goes_on_in_af(pause: Pause, findings: BasicFindings) -> bool:
    """Whether one episode of AF or flutter holds the pause, and does not end with it."""
    span, extent = pause.span, findings.review.extent
    stop = min(span.stop + findings.review.clock.position(_NEAR_S), extent.stop)
    episodes = (*overlapping(findings.af, span), *overlapping(findings.flutter, span))
    return any(one.span.start < span.stop and one.span.stop >= stop for one in episodes)


def _touches_af(findings: BasicFindings, span: Span) -> bool:
    return bool(overlapping(findings.af, span) or overlapping(findings.flutter, span))


def _any_between(positions: Positions, first: int, last: int) -> bool:
    return bool(((first <= positions) & (positions <= last)).any())

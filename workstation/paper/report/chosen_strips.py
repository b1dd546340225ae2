"""The strips that support the report: the operator's own, then one for each kind of finding."""

import heapq
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from workstation.analysis import Label
from workstation.paper.blocks import Block, heading, height_of, note
from workstation.paper.document import Page
from workstation.paper.markings import chosen_leads
from workstation.paper.report.timeline import unrejected_events
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.rows import row_width_mm, strip_blocks
from workstation.paper.strip.style import LONGEST_STRIP_S, StripStyle
from workstation.recording import Span
from workstation.study.findings import Event, EventKind

MOST_MARK_STRIPS = 30

_MOST_MARKS_WITH_TWO_ROWS = 10
_MOST_LEADS_AT_FULL_GAIN = 6
_TALLEST_MV = 4.0
_MOST_ROWS = 3
_LEAD_IN_S = 2
# The kinds that get a strip, and how many of their largest.
_STRIPS_OF_KIND = {
    **dict.fromkeys((EventKind.DOUBTFUL_ASYSTOLE, EventKind.VF), 3),
    **dict.fromkeys((EventKind.COMPLETE_BLOCK, EventKind.SECOND_DEGREE_BLOCK), 1),
    **dict.fromkeys((EventKind.VT, EventKind.PAUSE, EventKind.AF, EventKind.FLUTTER), 1),
    **dict.fromkeys((EventKind.SVT, EventKind.VENTRICULAR_RUN, EventKind.SUPRAVENTRICULAR_RUN), 1),
    **dict.fromkeys((EventKind.ST, EventKind.LOWEST_RATE, EventKind.HIGHEST_RATE), 1),
    **dict.fromkeys((EventKind.BRADYCARDIA, EventKind.R_ON_T, EventKind.VENTRICULAR_COUPLET), 1),
    **dict.fromkeys((EventKind.VENTRICULAR_BIGEMINY, EventKind.VENTRICULAR_TRIGEMINY), 1),
    **dict.fromkeys((EventKind.JUNCTIONAL, EventKind.SUPRAVENTRICULAR_PAIR), 1),
}
_SHOWN_WHOLE = (EventKind.DOUBTFUL_ASYSTOLE, EventKind.VT, EventKind.PAUSE, EventKind.SVT)
_OF_RATE = (EventKind.LOWEST_RATE, EventKind.HIGHEST_RATE)
_NOT_BY_LENGTH = {EventKind.ST: "greatest", EventKind.R_ON_T: "earliest"}


@dataclass(frozen=True)
class ChosenStrip:
    span: Span
    title: str
    """If empty, the strip is named after its rhythm."""
    note: str = ""


def strips(study: Snapshot, style: StripStyle, page: Page) -> list[Block]:
    many_leads = len(chosen_leads(study.recording.signal, style.leads)) > _MOST_LEADS_AT_FULL_GAIN
    if many_leads and not style.gains_mm_mv:
        style = replace(style, gains_mm_mv=(5.0,))  # so that all twelve share one page

    def drawn(chosen: list[ChosenStrip]) -> Iterator[Block]:
        for one in chosen:
            yield from strip_blocks(
                study, one.span, style, page, title=one.title, note=one.note, tallest_mv=_TALLEST_MV
            )

    longest = study.clock.position(LONGEST_STRIP_S)
    own = [
        ChosenStrip(Span(one.span.start, min(one.span.stop, one.span.start + longest)), one.caption)
        for one in study.review.strips
    ]
    automatic = automatic_strips(study, row_width_mm(page) / style.speed_mm_s)
    blocks = []
    for title, chosen in (
        ("Strips chosen by the operator", own),
        ("Strips of the findings", automatic),
    ):
        if rows := list(drawn(chosen)):
            blocks += [*heading(title, room_mm=height_of(rows[:1], page.body_width_mm) + 8), *rows]
    if (marks := len(study.review.marks)) > MOST_MARK_STRIPS:
        blocks.append(
            note(f"The first {MOST_MARK_STRIPS} of {marks:,} patient marks have a strip.")
        )
    return blocks


def automatic_strips(study: Snapshot, row_s: float) -> list[ChosenStrip]:
    """The gravest first. Two findings that would print the same strip share it."""
    chooser, by_span = _Chooser(study, row_s), dict[Span, ChosenStrip]()
    for one in (*chooser.events(), *chooser.beats(), *chooser.marks(), *chooser.calibration()):
        if same := by_span.get(one.span):
            one = ChosenStrip(one.span, f"{same.title}; {one.title}", same.note or one.note)
        by_span[one.span] = one
    return list(by_span.values()) or [ChosenStrip(chooser.around(0), "Start of the recording")]


class _Chooser:
    def __init__(self, study: Snapshot, row_s: float) -> None:
        self._study = study
        self._events = unrejected_events(study)
        self._row = study.clock.position(row_s)

    def events(self) -> Iterator[ChosenStrip]:
        for kind, count in _STRIPS_OF_KIND.items():
            events = self._events[kind]
            largest = heapq.nlargest(count, events, key=lambda event: event.magnitude)
            fastest = self._fastest(kind)
            for rank, event in enumerate(largest):
                which = [] if rank else [_NOT_BY_LENGTH.get(kind, "longest")]
                which += ["fastest"] if event is fastest else []
                varied = len({event.magnitude for event in events}) > 1
                yield self._of(event, " and ".join(which) if varied else "")
            if fastest and fastest not in largest:
                yield self._of(fastest, "fastest")
            if kind is EventKind.AF and events and events[0] not in largest:
                yield self._of(events[0], "first")
        for event in self._events[EventKind.NAMED]:
            yield self._of(event, "")

    def _fastest(self, kind: EventKind) -> Event | None:
        findings = self._study.findings
        runs = {
            EventKind.VT: findings.ventricular_runs,
            EventKind.SVT: findings.supraventricular_runs,
        }
        fastest = max(runs.get(kind, ()), key=lambda run: run.rate_bpm, default=None)
        return next((e for e in self._events[kind] if fastest and e.span == fastest.span), None)

    def _of(self, event: Event, which: str) -> ChosenStrip:
        title = f"{event.title}, the {which}" if which else event.title
        lead_in = self._study.clock.position(_LEAD_IN_S)
        if event.kind is EventKind.ST:
            span = self.around(event.position)
        elif event.kind in _OF_RATE or event.span.length + lead_in <= self._row:
            span = self.around((event.span.start + event.span.stop) // 2)
        else:
            rows = math.ceil((event.span.length + 1.5 * lead_in) / self._row)
            rows = min(rows, _MOST_ROWS) if event.kind in _SHOWN_WHOLE else 1
            lead_in = lead_in if event.kind in _SHOWN_WHOLE else self._row * 3 // 7
            span = self._from(event.span.start - lead_in, rows)
            title += ", onset" if span.stop < event.span.stop else ""
        return ChosenStrip(span, f"{title}: {event.detail}")

    def beats(self) -> Iterator[ChosenStrip]:
        """A single beat of the commonest shape of each class."""
        findings = self._study.findings
        singles = {
            Label.VENTRICULAR: findings.ventricular.singles,
            Label.SUPRAVENTRICULAR: findings.supraventricular.singles,
        }
        for label in (Label.VENTRICULAR, Label.SUPRAVENTRICULAR, Label.PACED):
            for template in (one for one in findings.templates if one.label is label):
                alone = np.intersect1d(template.positions, singles.get(label, template.positions))
                if len(alone):
                    title = f"{label.name.capitalize()} beat of template {template.name}"
                    yield ChosenStrip(self.around(int(alone[len(alone) // 2])), title)
                    break

    def marks(self) -> Iterator[ChosenStrip]:
        """Patients press the button after they feel something, so most of it precedes the mark."""
        marks = self._events[EventKind.PATIENT_MARK]
        rows = 2 if len(marks) <= _MOST_MARKS_WITH_TWO_ROWS else 1
        for mark in marks[:MOST_MARK_STRIPS]:
            span = self._from(mark.position + self._row * 2 // 7 - rows * self._row, rows)
            title = f"{mark.kind.title}: {self._study.findings.rhythm_in(span)}"
            yield ChosenStrip(span, title, mark.title if mark.title != mark.kind.title else "")

    def calibration(self) -> Iterator[ChosenStrip]:
        """EC38 4.2.8.5: the pulses as recorded, on the grid."""
        shown: list[Span] = []
        for pulses in self._study.findings.calibration:
            if not any(2 * span.overlap(pulses.span) > pulses.span.length for span in shown):
                shown.append(self._from(pulses.span.start, 1))
                yield ChosenStrip(shown[-1], "Recorded calibration pulses")

    def around(self, position: int) -> Span:
        return self._from(position - self._row // 2, 1)

    def _from(self, start: int, rows: int) -> Span:
        count = self._study.recording.signal.sample_count
        start = max(0, min(start, count - rows * self._row))
        return Span(start, min(start + rows * self._row, count))

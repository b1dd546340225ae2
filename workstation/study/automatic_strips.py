"""Chooses the strips that a report shows without being asked.

Each fills a slot, such as "the longest pause", from candidates that the operator can step through.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, IntEnum, auto
from functools import partial

import numpy as np

from workstation.analysis import Label
from workstation.arrays import Positions
from workstation.language import Text
from workstation.progress import Progress, unreported
from workstation.recording import Signal, Span
from workstation.recording.spans import ordered_inside
from workstation.study.events import PACING_FAILURES, RATE_EXTREMES, Event, EventKind, Severity
from workstation.study.findings import Findings, RhythmKind, Template
from workstation.study.findings.phrases import beats_text, titled
from workstation.study.findings.sleep import is_about_sleep
from workstation.study.findings.underlying import rhythm_titles
from workstation.study.review import StripChoice
from workstation.study.wording import in_sentence

ROW_S = 7.0
"""A row of the report at 25 mm/s."""
MOST_MARK_STRIPS = 30
"""So that a patient who presses the button all day does not fill the report with strips."""

_MOST_MARKS_WITH_TWO_ROWS = 10
_MOST_ROWS = 3
_LEAD_IN_S = 2
_EXAMPLES = 20  # of a rhythm or a shape, spread over the recording
_FLAT_MV = 0.05  # a third of the smallest QRS that must be detected
# The kinds that get a strip, and how many of their largest.
_STRIPS_OF_KIND = {
    **dict.fromkeys((EventKind.DOUBTFUL_ASYSTOLE, EventKind.VF), 3),
    **dict.fromkeys((EventKind.COMPLETE_BLOCK, EventKind.SECOND_DEGREE_BLOCK), 1),
    **dict.fromkeys((EventKind.VT, EventKind.PAUSE, EventKind.AF, EventKind.FLUTTER), 1),
    **dict.fromkeys((EventKind.BLOCKED_P, *PACING_FAILURES), 1),
    **dict.fromkeys((EventKind.SVT, EventKind.VENTRICULAR_RUN, EventKind.SUPRAVENTRICULAR_RUN), 1),
    EventKind.ST: 1,
    **dict.fromkeys(RATE_EXTREMES, 2),  # and of sinus rhythm
    EventKind.LONGEST_RR: 1,
    **dict.fromkeys((EventKind.BRADYCARDIA, EventKind.R_ON_T, EventKind.VENTRICULAR_COUPLET), 1),
    **dict.fromkeys((EventKind.VENTRICULAR_BIGEMINY, EventKind.VENTRICULAR_TRIGEMINY), 1),
    **dict.fromkeys((EventKind.JUNCTIONAL, EventKind.SUPRAVENTRICULAR_PAIR), 1),
}
_SHOWN_WHOLE = (EventKind.DOUBTFUL_ASYSTOLE, EventKind.VT, EventKind.PAUSE, EventKind.SVT)
_AS_SERIOUS = (EventKind.BLOCKED_P, *PACING_FAILURES)
_FLAT_BY_NATURE = (EventKind.DOUBTFUL_ASYSTOLE, EventKind.PAUSE, EventKind.FAILURE_TO_PACE)


class _Best(Enum):
    """Why an event was chosen among those of its kind."""

    LONGEST = auto()
    FASTEST = auto()
    LONGEST_AND_FASTEST = auto()
    GREATEST = auto()
    EARLIEST = auto()
    """It comes soonest after the beat before."""
    FIRST = auto()

    def added_to(self, title: str) -> str:
        return {
            _Best.LONGEST: Text("{title}, the longest", title=title),
            _Best.FASTEST: Text("{title}, the fastest", title=title),
            _Best.LONGEST_AND_FASTEST: Text("{title}, the longest and fastest", title=title),
            _Best.GREATEST: Text("{title}, the greatest", title=title),
            _Best.EARLIEST: Text("{title}, the earliest", title=title),
            _Best.FIRST: Text("{title}, the first", title=title),
        }[self]


_NOT_BY_LENGTH = {
    EventKind.ST: _Best.GREATEST,
    **dict.fromkeys((EventKind.R_ON_T, EventKind.FAILURE_TO_SENSE), _Best.EARLIEST),
}


class Rank(IntEnum):
    """The order in which a short report takes strips."""

    URGENT = 0
    SERIOUS = 1
    USUAL = 2
    SYMPTOM = 3
    OTHER = 4


@dataclass(frozen=True)
class AutomaticStrip:
    span: Span
    title: str
    note: str = ""
    rank: Rank = Rank.OTHER
    slot: str = ""
    """The name of its slot. Studies store these names, so they never change."""
    position: int = 0
    following: int | None = None
    """The position of the next candidate, if there is another."""
    dropped: bool = False


@dataclass(frozen=True)
class _Slot:
    name: str
    positions: Sequence[int]
    """The candidates' positions, the best first."""
    strip: Callable[[int], AutomaticStrip]
    """Makes the strip of the candidate with this number."""
    may_be_flat: bool = False


def automatic_strips(
    findings: Findings,
    signal: Signal,
    choices: Sequence[StripChoice] = (),
    row_s: float = ROW_S,
    progress: Progress = unreported,
) -> list[AutomaticStrip]:
    """The usual rhythm's strip, then the others, the gravest first. Dropped ones are included."""
    chosen = {choice.slot: choice for choice in choices}
    slots = _Slots(findings, chosen, row_s)
    kinds, strips = (slots.usual, slots.events, slots.shapes, slots.marks, slots.calibration), []
    for done, kind in enumerate(kinds):
        for slot in kind():
            progress(done / len(kinds))
            strips.append(_filled(slot, chosen.get(slot.name), signal))
    return [strip for strip in strips if strip]


def _filled(slot: _Slot, choice: StripChoice | None, signal: Signal) -> AutomaticStrip | None:
    count, known = len(slot.positions), choice and choice.position in slot.positions
    first = slot.positions.index(choice.position) if choice and known else 0
    turn = [(first + step) % count for step in range(min(count, _EXAMPLES))]
    shown = (n for n in turn if slot.may_be_flat or not _is_flat(signal, slot.strip(n).span))
    if (number := next(shown, None)) is None:
        return None
    following = next(shown, None)
    return replace(
        slot.strip(number),
        slot=slot.name,
        position=slot.positions[number],
        following=None if following is None else slot.positions[following],
        dropped=choice == StripChoice(slot.name, slot.positions[number], dropped=True),
    )


def _is_flat(signal: Signal, span: Span) -> bool:
    """Whether the leads move in under a quarter of the seconds. At 20 bpm they do in a third."""
    samples_mv = signal.read(span.start, span.stop)
    edges = np.arange(0, span.length, round(signal.sampling_rate_hz))
    swing_mv = np.fmax.reduceat(samples_mv, edges, axis=1) - np.fmin.reduceat(samples_mv, edges, 1)
    return bool((swing_mv > _FLAT_MV).any(axis=0).mean() < 1 / 4)


class _Slots:
    def __init__(self, findings: Findings, chosen: Mapping[str, StripChoice], row_s: float) -> None:
        self._chosen = chosen
        self._findings, self._clock = findings, findings.review.clock
        self._events = findings.standing_events
        self._row = self._clock.position(row_s)

    def usual(self) -> Iterator[_Slot]:
        """The slot of the usual rhythm: the cleanest examples first, then the most usual rate."""
        findings = self._findings
        if (kind := next(iter(findings.rhythm_shares), None)) in (None, RhythmKind.VF):
            return
        series = findings.series
        if kind in (RhythmKind.PACED, RhythmKind.SINUS):
            within = findings.paced if kind is RhythmKind.PACED else findings.sinus.beats
        elif kind is RhythmKind.SLOW_ATRIAL_RUNS:
            spans = (run.span for run in findings.supraventricular_runs if not run.tachycardia)
            within = ordered_inside(series.position, spans)
        else:
            spans = (one.span for one in findings.rhythms if one.kind is kind)
            within = ordered_inside(series.position, spans)
        examples = self._spread("usual", series.position[within])
        rates = {at: findings.rate_in(self._around(at)) or 0 for at in examples}
        usual_bpm = np.median(list(rates.values()) or [0])
        examples.sort(key=lambda at: (self._oddities(at), abs(rates[at] - usual_bpm)))
        rhythm = in_sentence(rhythm_titles(findings.sinus)[kind])
        title = Text("The usual rhythm: {rhythm}", rhythm=rhythm)
        yield self._examples("usual", examples, title, Rank.USUAL)

    def events(self) -> Iterator[_Slot]:
        for kind, count in _STRIPS_OF_KIND.items():
            events = sorted(self._events[kind], key=lambda event: -event.magnitude)
            fastest = self._by_rate(kind)
            best: _Best | None = _NOT_BY_LENGTH.get(kind, _Best.LONGEST)
            if fastest and fastest[0] is events[0]:
                best = _Best.LONGEST_AND_FASTEST
            if kind in RATE_EXTREMES or (events and events[0].magnitude == events[-1].magnitude):
                best = None
            for rank in range(min(count, len(events))):
                name = f"{kind.value} {rank + 1}"
                yield self._of_events(name, events[rank:] + events[:rank], None if rank else best)
            if fastest and fastest[0] is not events[0]:
                name = f"{kind.value} fastest"  # stays English: a slot's name
                yield self._of_events(name, fastest, _Best.FASTEST)
            if kind is EventKind.AF and events and self._events[kind][0] is not events[0]:
                name = f"{kind.value} first"  # stays English: a slot's name
                yield self._of_events(name, self._events[kind], _Best.FIRST)
        for event in self._events[EventKind.NAMED]:
            yield self._of_events("named", [event], None)

    def shapes(self) -> Iterator[_Slot]:
        """Each V shape, and the commonest S and paced shape."""
        findings = self._findings
        shapeless = [one for one in findings.templates if one.label is Label.VENTRICULAR][:1]
        for template in findings.ventricular_shapes or shapeless:
            yield self._of_shape(template, findings.ventricular.singles)
        for template in (one for one in findings.templates if one.label is Label.SUPRAVENTRICULAR):
            if np.isin(template.positions, findings.supraventricular.singles).any():
                yield self._of_shape(template, findings.supraventricular.singles)
                break
        paced = [one for one in findings.templates if one.label is Label.PACED]
        if paced and next(iter(findings.rhythm_shares), None) is not RhythmKind.PACED:
            yield self._of_shape(paced[0], paced[0].positions)

    def marks(self) -> Iterator[_Slot]:
        """A strip for each patient mark, mostly before it: patients press after they feel it."""
        symptoms = [one for one in self._findings.symptoms if not is_about_sleep(one.mark)]
        rows = 2 if len(symptoms) <= _MOST_MARKS_WITH_TWO_ROWS else 1
        telling = sorted(symptoms, key=lambda one: -one.concern)[:MOST_MARK_STRIPS]
        for symptom in sorted(telling, key=lambda one: one.mark.position):
            at = symptom.mark.position
            span = self._from(at + self._row * 2 // 7 - rows * self._row, rows)
            title = titled(EventKind.PATIENT_MARK.title, self._findings.rhythm_in(span))
            strip = AutomaticStrip(span, title, symptom.mark.text, Rank.SYMPTOM)
            yield _only(f"mark {at}", strip)  # stays English: a slot's name

    def calibration(self) -> Iterator[_Slot]:
        """EC38 4.2.8.5: the pulses as recorded, on the grid."""
        shown: list[Span] = []
        for pulses in self._findings.calibration:
            if not any(2 * span.overlap(pulses.span) > pulses.span.length for span in shown):
                shown.append(self._from(pulses.span.start, 1))
                strip = AutomaticStrip(shown[-1], Text("Recorded calibration pulses"))
                yield _only(f"calibration {len(shown)}", strip)  # stays English: a slot's name

    def _by_rate(self, kind: EventKind) -> list[Event]:
        """The runs of VT or SVT, the fastest first."""
        findings = self._findings
        runs = {
            EventKind.VT: findings.ventricular_runs,
            EventKind.SVT: findings.supraventricular_runs,
        }
        if kind not in runs:
            return []
        bpm = {run.span: (run.rate_bpm, run.beats) for run in runs[kind]}
        return sorted(self._events[kind], key=lambda event: bpm[event.span], reverse=True)

    def _of_events(self, name: str, events: Sequence[Event], best: _Best | None) -> _Slot:
        def strip(number: int) -> AutomaticStrip:
            return self._of_event(events[number], None if number else best)

        flat = events[0].kind in _FLAT_BY_NATURE or events[0].severity >= Severity.SERIOUS
        # The slot's name has its best event's position. So if an edit reveals a worse event, an
        # earlier choice of the operator's lapses and cannot hide it.
        positions = [event.position for event in events]
        return _Slot(f"{name} at {positions[0]}", positions, strip, flat)  # stays English: stored

    def _of_event(self, event: Event, best: _Best | None) -> AutomaticStrip:
        title = best.added_to(event.title) if best else event.title
        lead_in = self._clock.position(_LEAD_IN_S)
        if event.kind is EventKind.ST:
            span = self._around(event.position)
        elif event.kind in RATE_EXTREMES or event.span.length + lead_in <= self._row:
            span = self._around((event.span.start + event.span.stop) // 2)
        else:
            rows = math.ceil((event.span.length + 1.5 * lead_in) / self._row)
            rows = min(rows, _MOST_ROWS) if event.kind in _SHOWN_WHOLE else 1
            lead_in = lead_in if event.kind in _SHOWN_WHOLE else self._row * 3 // 7
            span = self._from(event.span.start - lead_in, rows)
            if span.stop < event.span.stop and event.span.start >= lead_in:
                title = Text("{title}, onset", title=title)
        return AutomaticStrip(span, titled(title, event.detail), rank=self._rank(event))

    def _rank(self, event: Event) -> Rank:
        """Of several serious events of one kind, only the largest goes before the usual rhythm."""
        if any(event.span == urgent.span for urgent in self._findings.urgent):
            return Rank.URGENT
        serious = event.severity >= Severity.SERIOUS or event.kind in _AS_SERIOUS
        largest = all(event.magnitude >= other.magnitude for other in self._events[event.kind])
        return (
            Rank.SERIOUS if (serious and largest) or event.kind is EventKind.NAMED else Rank.OTHER
        )

    def _of_shape(self, template: Template, singles: Positions) -> _Slot:
        alone = np.intersect1d(template.positions, singles, assume_unique=True)
        name = f"shape {template.name}"  # stays English: a slot's name
        examples = self._spread(name, alone if len(alone) else template.positions)
        title = _shape_title(template)
        return self._examples(name, sorted(examples, key=self._oddities), title, Rank.OTHER)

    def _examples(self, name: str, positions: Sequence[int], title: str, rank: Rank) -> _Slot:
        strip = partial(AutomaticStrip, title=title, rank=rank)
        return _Slot(name, positions, lambda number: strip(self._around(positions[number])))

    def _spread(self, name: str, positions: Positions) -> list[int]:
        """Candidates from all over the recording, with the operator's choice if it still fits."""
        count = min(_EXAMPLES, len(positions))
        rows = ((np.arange(count) + 0.5) * len(positions) / max(count, 1)).astype(int)
        choice = self._chosen.get(name)
        kept = positions[positions == choice.position] if choice else positions[:0]
        return list(map(int, np.union1d(positions[rows], kept)))

    def _oddities(self, position: int) -> int:
        """A score of the breaks and the beats of a minority class in the strip around here."""
        series = self._findings.series
        rows = series.rows_in(self._around(position))
        others = rows.stop - rows.start - np.bincount(series.label[rows], minlength=1).max()
        return int(others + 3 * (~series.linked[rows]).sum())

    def _around(self, position: int) -> Span:
        return self._from(position - self._row // 2, 1)

    def _from(self, start: int, rows: int) -> Span:
        count = self._findings.review.extent.stop
        start = max(0, min(start, count - rows * self._row))
        return Span(start, min(start + rows * self._row, count))


def _shape_title(template: Template) -> str:
    name, beats = template.name, beats_text(template.count)
    if template.label is Label.VENTRICULAR:
        return Text("Ventricular beat of template {name} ({beats})", name=name, beats=beats)
    if template.label is Label.SUPRAVENTRICULAR:
        return Text("Supraventricular beat of template {name} ({beats})", name=name, beats=beats)
    return Text("Paced beat of template {name} ({beats})", name=name, beats=beats)


def _only(name: str, strip: AutomaticStrip) -> _Slot:
    return _Slot(name, [strip.span.start], lambda _: strip)

"""The tables of episodes, and of the patient's marks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, islice, zip_longest
from typing import TypeVar

from workstation.analysis.measurement import StEpisode
from workstation.language import Text, tr
from workstation.paper.blocks import Block, columns, heading, note, paragraph, space
from workstation.paper.report.periods import RATE_HEADER
from workstation.paper.snapshot import Snapshot
from workstation.paper.tables import table
from workstation.recording import Span
from workstation.study.events import PACING_FAILURES, Verdict
from workstation.study.findings import Event, EventKind, Pause, RateEpisode, Run
from workstation.study.findings.annotation import pause_text
from workstation.study.findings.mechanisms import MOST_EXAMINED
from workstation.study.wording import figure, lasting, signed

Found = TypeVar("Found")

MOST_WHEN_SHORTENED = 6

_MOST_RUNNING_DOWN = 30
_FEWEST_ROWS_FOLDED = 8
_MOST_COLUMNS_FOLDED = 5
_NONE_TO_LIST = Text("None to list. Pairs, bigeminy and trigeminy are counted in the table above.")
_FEW_SEARCHED = Text(
    "Only the {most:d} longest RR intervals are searched; there may be more.", most=MOST_EXAMINED
)
_AXIS_SHIFT = Text("* Abrupt onset with a change of QRS axis, as a change of posture gives.")


@dataclass(frozen=True)
class _List:
    title: str
    header: list[str]
    rows: list[list[str]]
    footnote: str = ""
    ends_in_text: bool = False

    @property
    def is_short(self) -> bool:
        return len(self.header) <= _MOST_COLUMNS_FOLDED and len(self.rows) < _FEWEST_ROWS_FOLDED

    def blocks(self) -> list[Block]:
        header, rows, width = self.header, self.rows, len(self.header)
        if width <= _MOST_COLUMNS_FOLDED and not self.is_short:
            header, rows = _folded(header, rows, 3 if width == 2 and not self.ends_in_text else 2)
        starts = range(0, len(header), width + 1)
        continued = tr("{title} (continued)", title=self.title)
        texts = [*starts, *(start + width - 1 for start in starts if self.ends_in_text)]
        return [
            *heading(self.title, 2, room_mm=22),
            table(header, rows, text_columns=texts, width_share=1, continued=continued),
            *([note(self.footnote)] if self.footnote else []),
        ]


def episode_tables(study: Snapshot, *, shortened: bool) -> list[Block]:
    findings, listing = study.findings, _Listing(study, shortened)
    ventricular, atrial = findings.ventricular_runs, findings.supraventricular_runs
    lists = [
        listing.stretches(EventKind.DOUBTFUL_ASYSTOLE, findings.doubtful_asystoles),
        listing.stretches(EventKind.VF, findings.vf),
        listing.runs(EventKind.VT, [run for run in ventricular if run.tachycardia]),
        listing.pauses(findings.pauses),
        *(listing.rhythms(kind, found) for kind, found in findings.other_rhythms.items()),
        *map(listing.candidates, (EventKind.BLOCKED_P, *PACING_FAILURES)),
        listing.rhythms(EventKind.AF, findings.af),
        listing.rhythms(EventKind.FLUTTER, findings.flutter),
        listing.runs(EventKind.SVT, [run for run in atrial if run.tachycardia]),
        listing.runs(EventKind.VENTRICULAR_RUN, [r for r in ventricular if not r.tachycardia]),
        listing.runs(EventKind.SUPRAVENTRICULAR_RUN, [r for r in atrial if not r.tachycardia]),
        listing.st(findings.st_episodes),
        listing.rhythms(EventKind.BRADYCARDIA, findings.bradycardias),
        listing.rhythms(EventKind.TACHYCARDIA, findings.tachycardias),
        listing.named(study.findings.standing_events[EventKind.NAMED]),
        listing.stretches(EventKind.UNLABELLED, findings.unlabelled),
        listing.stretches(EventKind.UNREADABLE, findings.unreadable),
    ]
    blocks = _arranged([one for one in lists if one.rows])
    return [*heading(tr("Episodes"), room_mm=50), *(blocks or [paragraph(_NONE_TO_LIST)])]


def _arranged(lists: Sequence[_List]) -> list[Block]:
    """Two short lists in a row stand side by side."""
    blocks = []
    for short, group in groupby(lists, lambda one: one.is_short):
        stacks = [one.blocks() for one in group]
        if short:
            pairs = zip_longest(stacks[::2], stacks[1::2], fillvalue=[space(0)])
            blocks += [block for pair in pairs for block in (space(3.5), columns(*pair, gap_mm=8))]
        else:
            blocks += [block for stack in stacks for block in stack]
    return blocks


def patient_marks(study: Snapshot) -> list[Block]:
    marks = study.findings.standing_events[EventKind.PATIENT_MARK]
    if not marks:
        return [*heading(tr("Patient marks"), room_mm=14), paragraph(tr("The recording has none."))]
    rows = [[study.moment_text(mark.position), mark.title, mark.detail] for mark in marks]
    header = [tr("Time"), tr("Diary"), tr("Rhythm, from 30 s before the mark to 10 s after")]
    return [*heading(tr("Patient marks")), table(header, rows, text_columns=(0, 1, 2))]


class _Listing:
    def __init__(self, study: Snapshot, shortened: bool) -> None:
        self._study, self._shortened = study, shortened
        self._at = study.moment_text

    def stretches(self, kind: EventKind, spans: Sequence[Span]) -> _List:
        def row(span: Span) -> list[str]:
            return [self._at(span.start), lasting(self._study.clock.seconds(span.length))]

        return self._listed(
            kind, spans, [tr("Onset"), tr("Duration")], row, lambda span: span.length
        )

    def named(self, events: Sequence[Event]) -> _List:
        rows = [[self._at(event.span.start), event.title, event.detail] for event in events]
        title = tr("Named by the operator: {count:,}", count=len(rows))
        return _List(title, [tr("Onset"), tr("Name", context="of a range"), tr("Duration")], rows)

    def runs(self, kind: EventKind, runs: Sequence[Run]) -> _List:
        def row(run: Run) -> list[str]:
            rate = figure(run.rate_bpm)
            return [self._at(run.span.start), figure(run.beats), rate, lasting(run.duration_s)]

        header = [tr("Onset"), tr("Beats"), tr("Rate, bpm"), tr("Duration")]
        return self._listed(
            kind, runs, header, row, lambda run: run.beats, lambda run: run.rate_bpm
        )

    def pauses(self, pauses: Sequence[Pause]) -> _List:
        def row(pause: Pause) -> list[str]:
            mechanism = self._study.findings.mechanism_of(pause).text
            return [self._at(pause.span.start), pause_text(pause), mechanism]

        header = [tr("Onset"), tr("Duration"), tr("Mechanism")]
        listed = self._listed(EventKind.PAUSE, pauses, header, row, lambda pause: pause.duration_s)
        return replace(listed, ends_in_text=True)

    def candidates(self, kind: EventKind) -> _List:
        def row(event: Event) -> list[str]:
            evidence = event.detail
            if event.verdict is Verdict.CONFIRMED:
                evidence = tr("{evidence}, confirmed", evidence=evidence)
            return [self._at(event.position), evidence]

        events = self._study.findings.standing_events[kind]
        listed = self._listed(
            kind, events, [tr("Time"), tr("Evidence")], row, lambda e: e.magnitude
        )
        footnote = _FEW_SEARCHED if kind is EventKind.BLOCKED_P else ""
        return replace(listed, ends_in_text=True, footnote=footnote)

    def rhythms(self, kind: EventKind, episodes: Sequence[RateEpisode]) -> _List:
        def row(one: RateEpisode) -> list[str]:
            rates = map(figure, (one.lowest_bpm, one.mean_bpm, one.highest_bpm))
            return [self._at(one.span.start), lasting(one.duration_s), *rates]

        header = [tr("Onset"), tr("Duration"), tr("Low, bpm"), *RATE_HEADER[1:]]
        return self._listed(
            kind,
            episodes,
            header,
            row,
            lambda one: one.duration_s,
            lambda one: -(one.lowest_bpm or math.inf),
            lambda one: one.highest_bpm or 0,
        )

    def st(self, episodes: Sequence[StEpisode]) -> _List:
        def row(one: StEpisode) -> list[str]:
            rates = self._study.findings.rates_in(one.span)
            return [
                self._at(one.span.start),
                self._study.review.lead_names[one.lead] + "*" * one.axis_shift,
                lasting(rates.duration_s),
                self._at(one.extremum_position),
                signed(one.extremum_uv),
                signed(one.level_uv),
                signed(one.slope_uv_s / 1000, 1),
                tr(
                    "{start} to {end}",
                    start=figure(rates.lowest_bpm),
                    end=figure(rates.highest_bpm),
                ),
            ]

        header = [
            tr("Onset"),
            tr("Lead"),
            tr("Duration"),
            tr("Extremum"),
            tr("Deviation, µV"),
            tr("Level, µV"),
        ]
        header += [tr("Slope, mV/s"), tr("Rate, bpm")]
        sizes: list[Callable[[StEpisode], float]] = [
            lambda one: one.extremum_uv,
            lambda one: -one.extremum_uv,
            lambda one: one.span.length,
        ]
        listed = self._listed(EventKind.ST, episodes, header, row, *sizes)
        flagged = any(one.axis_shift for one in episodes)
        return replace(listed, footnote=_AXIS_SHIFT if flagged else "")

    def _listed(
        self,
        kind: EventKind,
        found: Sequence[Found],
        header: list[str],
        row: Callable[[Found], list[str]],
        *sizes: Callable[[Found], float],
    ) -> _List:
        """A list in order of time. A shortened one keeps the greatest by each of `sizes`."""
        title = tr("{title}: {count:,}", title=kind.title, count=len(found))
        if self._shortened and len(found) > MOST_WHEN_SHORTENED:
            title = tr(
                "{title}: {count:,}, of which the {shown:d} most extreme",
                title=kind.title,
                count=len(found),
                shown=MOST_WHEN_SHORTENED,
            )
            found = [found[number] for number in _extremes(found, sizes)]
        return _List(title, header, list(map(row, found)))


def _extremes(found: Sequence[Found], sizes: Sequence[Callable[[Found], float]]) -> list[int]:
    """The indices of the greatest by each measure in turn, so that no extreme is left out."""
    numbers = range(len(found))
    rankings = (sorted(numbers, key=lambda n: -size(found[n])) for size in sizes)
    in_turn = dict.fromkeys(chain.from_iterable(zip(*rankings, strict=True)))
    return sorted(islice(in_turn, MOST_WHEN_SHORTENED))


def _folded(
    header: list[str], rows: list[list[str]], parts: int
) -> tuple[list[str], list[list[str]]]:
    """A narrow table, cut into parts that stand side by side with an empty column between."""
    rows = rows + [[""] * len(header)] * (-len(rows) % parts)
    height = len(rows) // parts
    # Time runs down a short list, but across one that may turn the page.
    lines = [
        rows[n::height] if len(rows) <= _MOST_RUNNING_DOWN else rows[n * parts : (n + 1) * parts]
        for n in range(height)
    ]
    folded = [[cell for row in line for cell in (*row, "")][:-1] for line in lines]
    return ([*header, ""] * parts)[:-1], folded

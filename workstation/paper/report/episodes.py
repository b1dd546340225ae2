"""The tables of episodes, and of the patient's marks."""

import heapq
from collections.abc import Callable, Sequence
from typing import TypeVar

from workstation.analysis.measurement import StEpisode
from workstation.paper.blocks import Block, heading, note, paragraph
from workstation.paper.report.timeline import standing_events
from workstation.paper.report.wording import figure, signed
from workstation.paper.snapshot import Snapshot
from workstation.paper.tables import table
from workstation.recording import Span
from workstation.study.findings import EventKind, Pause, RateEpisode, Run
from workstation.study.findings.annotation import pause_text
from workstation.study.wording import lasting

Found = TypeVar("Found")

MOST_LISTED = 30
_FEWEST_ROWS_FOLDED = 8
_MOST_COLUMNS_FOLDED = 5


def episode_tables(study: Snapshot) -> list[Block]:
    findings, listing = study.findings, _Listing(study)
    ventricular, atrial = findings.ventricular_runs, findings.supraventricular_runs
    blocks = [
        *listing.stretches(EventKind.DOUBTFUL_ASYSTOLE, findings.doubtful_asystoles),
        *listing.stretches(EventKind.VF, findings.vf),
        *listing.runs(EventKind.VT, [run for run in ventricular if run.tachycardia]),
        *listing.pauses(findings.pauses),
        *listing.rhythms(EventKind.AF, findings.af),
        *listing.rhythms(EventKind.FLUTTER, findings.flutter),
        *listing.runs(EventKind.SVT, [run for run in atrial if run.tachycardia]),
        *listing.runs(EventKind.VENTRICULAR_RUN, [r for r in ventricular if not r.tachycardia]),
        *listing.runs(EventKind.SUPRAVENTRICULAR_RUN, [r for r in atrial if not r.tachycardia]),
        *listing.st(findings.st_episodes),
        *listing.rhythms(EventKind.BRADYCARDIA, findings.bradycardias),
        *listing.rhythms(EventKind.TACHYCARDIA, findings.tachycardias),
        *listing.stretches(EventKind.UNLABELLED, findings.unlabelled),
        *listing.stretches(EventKind.UNREADABLE, findings.unreadable),
    ]
    return [*heading("Episodes", room_mm=50), *(blocks or [paragraph("None was found.")])]


def patient_marks(study: Snapshot) -> list[Block]:
    marks = standing_events(study)[EventKind.PATIENT_MARK]
    if not marks:
        return [*heading("Patient marks", room_mm=14), paragraph("The recording has none.")]
    rows = [[study.moment_text(mark.position), mark.title, mark.detail] for mark in marks]
    header = ["Time", "Diary", "Rhythm, from 30 s before the mark to 10 s after"]
    return [*heading("Patient marks"), table(header, rows, text_columns=(0, 1, 2))]


class _Listing:
    def __init__(self, study: Snapshot) -> None:
        self._study = study
        self._at = study.moment_text

    def stretches(self, kind: EventKind, spans: Sequence[Span]) -> list[Block]:
        def row(span: Span) -> list[str]:
            return [self._at(span.start), lasting(self._study.clock.seconds(span.length))]

        return _listed(kind, spans, ["Onset", "Duration"], row, lambda span: span.length)

    def runs(self, kind: EventKind, runs: Sequence[Run]) -> list[Block]:
        def row(run: Run) -> list[str]:
            rate = figure(run.rate_bpm)
            return [self._at(run.span.start), figure(run.beats), rate, lasting(run.duration_s)]

        header = ["Onset", "Beats", "Rate, bpm", "Duration"]
        return _listed(kind, runs, header, row, lambda run: run.beats)

    def pauses(self, pauses: Sequence[Pause]) -> list[Block]:
        def row(pause: Pause) -> list[str]:
            return [self._at(pause.span.start), pause_text(pause)]

        return _listed(EventKind.PAUSE, pauses, ["Onset", "Duration"], row, lambda p: p.duration_s)

    def rhythms(self, kind: EventKind, episodes: Sequence[RateEpisode]) -> list[Block]:
        def row(one: RateEpisode) -> list[str]:
            rates = map(figure, (one.lowest_bpm, one.mean_bpm, one.highest_bpm))
            return [self._at(one.span.start), lasting(one.duration_s), *rates]

        header = ["Onset", "Duration", "Low, bpm", "Mean", "High"]
        return _listed(kind, episodes, header, row, lambda one: one.duration_s)

    def st(self, episodes: Sequence[StEpisode]) -> list[Block]:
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
                f"{figure(rates.lowest_bpm)} to {figure(rates.highest_bpm)}",
            ]

        header = ["Onset", "Lead", "Duration", "Extremum", "Deviation, µV", "Level, µV"]
        header += ["Slope, mV/s", "Rate, bpm"]
        blocks = _listed(EventKind.ST, episodes, header, row, lambda one: abs(one.extremum_uv))
        if any(one.axis_shift for one in episodes):
            blocks.append(
                note("* Abrupt onset with a change of QRS axis, as a change of posture gives.")
            )
        return blocks


def _listed(
    kind: EventKind,
    found: Sequence[Found],
    header: list[str],
    row: Callable[[Found], list[str]],
    size: Callable[[Found], float],
) -> list[Block]:
    """In order of time. IEC 201.12.1.101.3.3 wants every VT; other long lists keep the worst."""
    if not found:
        return []
    every = kind in (EventKind.VT, EventKind.VF, EventKind.DOUBTFUL_ASYSTOLE)
    kept = heapq.nlargest(
        len(found) if every else MOST_LISTED, range(len(found)), key=lambda n: size(found[n])
    )
    title = f"{kind.title}: {len(found):,}"
    if len(kept) < len(found):
        title += f", of which the {len(kept)} {'largest' if kind is EventKind.ST else 'longest'}"
    rows = [row(found[n]) for n in sorted(kept)]
    return [*heading(title, 2, room_mm=20), _folded(header, rows)]


def _folded(header: list[str], rows: list[list[str]]) -> Block:
    """A narrow table of many rows is cut into parts that stand side by side."""
    most_parts = 1 if len(header) > _MOST_COLUMNS_FOLDED else 3 if len(header) == 2 else 2
    if most_parts == 1 or len(rows) < _FEWEST_ROWS_FOLDED:
        return table(header, rows, width_share=1 if most_parts == 1 else 0.55)
    rows = rows + [[""] * len(header)] * (-len(rows) % most_parts)
    height = len(rows) // most_parts
    # Time runs down a short list, but across one that may turn the page.
    lines = [
        rows[n::height] if len(rows) <= MOST_LISTED else rows[n * most_parts : (n + 1) * most_parts]
        for n in range(height)
    ]
    folded = [[cell for row in line for cell in (*row, "")][:-1] for line in lines]
    titles = ([*header, ""] * most_parts)[:-1]
    return table(titles, folded, text_columns=range(0, len(titles), len(header) + 1), width_share=1)

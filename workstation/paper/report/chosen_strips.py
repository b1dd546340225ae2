"""The strips that support the report: the operator's own, then the automatic ones."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from workstation.language import join_text, tr
from workstation.paper.blocks import (
    Block,
    as_room_allows,
    heading,
    height_of,
    note,
    paragraph,
    space,
)
from workstation.paper.document import Page
from workstation.paper.markings import chosen_leads
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.rows import row_width_mm, strip_blocks
from workstation.paper.strip.style import LONGEST_STRIP_S, StripStyle
from workstation.recording import Span
from workstation.study.automatic_strips import MOST_MARK_STRIPS, AutomaticStrip, automatic_strips
from workstation.study.lanes import usual_reach_mv

_MOST_LEADS_AT_FULL_GAIN = 6  # at half the gain, all twelve share one page
_TALLEST_USUAL_MV = 4.0  # 40 mm at full gain; taller lanes leave room for few strips


def with_one_gain_for_each_lead(study: Snapshot, style: StripStyle) -> StripStyle:
    """Fix each lead's gain for the whole report (EC38 4.2.8.5).

    The usual beats decide it. A lane grows to hold a taller beat.
    """
    signal = study.recording.signal
    if style.gains_mm_mv:
        return style
    if len(chosen_leads(signal, style.leads)) > _MOST_LEADS_AT_FULL_GAIN:
        return replace(style, gains_mm_mv=(5.0,))
    reach = usual_reach_mv(signal, study.review.analysis.measurements.spikes, style.filter)
    gains = (5.0 if high - low > _TALLEST_USUAL_MV else 10.0 for low, high in reach.tolist())
    return replace(style, gains_mm_mv=tuple(gains))


def strips(study: Snapshot, style: StripStyle, page: Page, most_pages: int | None) -> list[Block]:
    def drawn(span: Span, title: str, remark: str = "") -> list[Block]:
        return strip_blocks(study, span, style, page, title=title, note=remark)

    longest = study.clock.position(LONGEST_STRIP_S)
    own = [
        drawn(Span(one.span.start, min(one.span.stop, one.span.start + longest)), one.caption)
        for one in study.review.strips
    ]
    row_s = row_width_mm(page) / style.speed_mm_s
    every = automatic_strips(
        study.findings, study.recording.signal, study.review.strip_choices, row_s
    )
    chosen = _sharing_spans(one for one in every if not one.dropped)
    if most_pages:
        chosen.sort(key=lambda one: one.rank)
    automatic = [drawn(one.span, one.title, one.note) for one in chosen]
    if not (own or automatic):
        return [*heading(tr("Strips"), room_mm=14), paragraph(tr("There is none to show."))]
    if most_pages:
        remark = partial(_remark, study, every)
        return [as_room_allows([*own, *automatic], most_pages, page.body_height_mm, remark)]
    return [
        *_under(tr("Strips chosen by the operator"), own, page),
        *_under(tr("Strips of the findings"), automatic, page),
        _remark(study, every, 0),
    ]


def _sharing_spans(chosen: Iterable[AutomaticStrip]) -> list[AutomaticStrip]:
    """Two findings that would print the same strip share it."""
    by_span: dict[Span, AutomaticStrip] = {}
    for one in chosen:
        if same := by_span.get(one.span):
            title = join_text("; ", dict.fromkeys((same.title, one.title)))
            one = replace(
                same, title=title, note=same.note or one.note, rank=min(same.rank, one.rank)
            )
        by_span[one.span] = one
    return list(by_span.values())


def _under(title: str, drawn: Sequence[list[Block]], page: Page) -> list[Block]:
    rows = [row for strip in drawn for row in strip]
    return rows and [*heading(title, room_mm=height_of(rows[:1], page.body_width_mm) + 8), *rows]


def _remark(study: Snapshot, every: Sequence[AutomaticStrip], without_room: int) -> Block:
    remarks = []
    if without_room:
        remarks.append(
            tr(
                "The full report has {n:,} more strip.",
                "The full report has {n:,} more strips.",
                n=without_room,
            )
        )
    if dropped := sum(one.dropped for one in every):
        remarks.append(
            tr(
                "The operator left out {n:,} automatic strip.",
                "The operator left out {n:,} automatic strips.",
                n=dropped,
            )
        )
    if (marks := len(study.review.marks)) > MOST_MARK_STRIPS:
        remarks.append(
            tr(
                "At most {most:d} of the {marks:,} patient marks have a strip.",
                most=MOST_MARK_STRIPS,
                marks=marks,
            )
        )
    return note(join_text(" ", remarks)) if remarks else space(0)

"""Cuts a strip into rows that fit the page."""

import math
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from workstation.errors import HolterError
from workstation.language import ENGLISH, Text, join_text, speaking, tr
from workstation.paper.blocks import Block, paragraph
from workstation.paper.document import Page, write_document
from workstation.paper.fonts import width_mm, wrapped
from workstation.paper.identity import study_frame
from workstation.paper.markings import chosen_leads, printable_span
from workstation.paper.pen import Figure
from workstation.paper.size import PaperSize
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.drawing import CAPTION_PT, Caption, Row
from workstation.paper.strip.lanes import GUTTER_MM, SQUARE_MM, grids, lane_for
from workstation.paper.strip.style import LONGEST_STRIP_S, StripStyle
from workstation.progress import Progress, unreported
from workstation.recording import Span
from workstation.study import Study
from workstation.study.display import filtered
from workstation.study.findings.annotation import rate_text
from workstation.study.lanes import EDGE_MM, counted_samples, fitting_gain, reach_mv

_AUTOMATIC_GAINS_MM_MV = (10.0, 5.0)
_TALLEST_MV = 12.0
_MOST_CAPTION_LINES = 4
_BETWEEN_ROWS_PT = 9
_STANDARD_STYLE = StripStyle()


def write_strip(
    study: Study | Snapshot,
    span: Span,
    target: Path | str,
    *,
    style: StripStyle = _STANDARD_STYLE,
    note: str = "",
    paper: PaperSize = PaperSize.A4,
    progress: Progress = unreported,
    language: str = ENGLISH,
) -> None:
    """Write the ECG of `span` as a PDF of landscape pages, ten seconds to the row at 25 mm/s."""
    study = Snapshot.of(study)
    span = printable_span(study.recording, span)
    if study.clock.seconds(span.length) > LONGEST_STRIP_S:
        raise HolterError(
            Text(
                "A strip of {path} can be at most {seconds:d} s long; "
                "print a longer range as full disclosure.",
                path=study.recording.path,
                seconds=LONGEST_STRIP_S,
            )
        )
    with speaking(language):
        page = Page(study_frame(study, tr("ECG strip")), paper, landscape=True)
        write_document(target, strip_blocks(study, span, style, page, note=note), page, progress)


def row_width_mm(page: Page) -> float:
    return page.body_width_mm - GUTTER_MM


def strip_blocks(
    study: Snapshot,
    span: Span,
    style: StripStyle,
    page: Page,
    *,
    title: str = "",
    note: str = "",
) -> list[Block]:
    """The rows of one strip. With no gain chosen, a very tall lead gets half gain."""
    signal = study.recording.signal
    leads = chosen_leads(signal, style.leads)
    samples_mv = filtered(signal.with_leads(leads), span.start, span.stop, style.filter)
    counted = counted_samples(
        span, signal.sampling_rate_hz, study.review.analysis.measurements.spikes
    )
    width, blocks = row_width_mm(page), list[Block]()
    if len(wrapped(title, width / 2, CAPTION_PT, bold=True)) > _MOST_CAPTION_LINES:
        title, note = "", join_text("\n", [title, note])
    if len(wrapped(note, width, CAPTION_PT)) > _MOST_CAPTION_LINES:
        blocks, note = [paragraph(note, CAPTION_PT)], ""
    rows = []
    for part in _row_spans(span, width / style.speed_mm_s * signal.sampling_rate_hz):
        if part.start == span.start:
            caption = _caption(study, part, title, note, width)
        else:
            continued = title and tr("{title} (continued)", title=title)
            caption = _caption(study, part, continued, "", width)
        rows.append(Row(study, part, style, [], caption, page.body_width_mm))
    room_mm = page.body_height_mm - max(row.most_around_grid_mm for row in rows)
    # Rounding a lane to whole squares may take up to three more of them.
    tallest_mm = min(
        _TALLEST_MV * max(_AUTOMATIC_GAINS_MM_MV) + 2 * EDGE_MM, room_mm - 3 * SQUARE_MM
    )
    gains = [
        style.gain_mm_mv(lead) or fitting_gain(reach[None], tallest_mm, _AUTOMATIC_GAINS_MM_MV)
        for lead, reach in zip(leads, reach_mv(samples_mv, counted), strict=True)
    ]
    for bare in rows:
        columns = slice(bare.span.start - span.start, bare.span.stop - span.start)
        lanes = [
            lane_for(signal.leads[lead], gain, lead, lead_mv[columns], counted[columns], room_mm)
            for lead, gain, lead_mv in zip(leads, gains, samples_mv, strict=True)
        ]
        for grid in grids(lanes, room_mm):
            row = replace(bare, lanes=grid)
            blocks.append(Figure(row.draw, row.height_mm))
            blocks[-1].spaceAfter = _BETWEEN_ROWS_PT
    return blocks


def _row_spans(span: Span, samples_per_row: float) -> list[Span]:
    # A sample or two left over by rounding do not earn a row.
    count = max(1, math.ceil((span.length - 2) / samples_per_row))
    edges = [min(span.start + round(n * samples_per_row), span.stop) for n in range(count + 1)]
    return [Span(start, stop) for start, stop in pairwise(edges)]


def _caption(study: Snapshot, span: Span, title: str, note: str, width: float) -> Caption:
    rate = rate_text(study.findings, span)
    rate = tr("HR {rate}", rate=rate) if rate else tr("HR not measurable")
    moment = join_text(" · ", [study.clock.full_text(span.start), rate])
    beside_mm = width - width_mm(moment, CAPTION_PT, bold=True)
    return Caption(
        wrapped(title or study.findings.rhythm_in(span), beside_mm, CAPTION_PT, bold=True),
        wrapped(note, width, CAPTION_PT) if note else [],
        moment,
    )

"""The commonest beat shapes of each class."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from workstation.analysis import Label
from workstation.analysis.beats import NO_SHAPE
from workstation.arrays import Floats
from workstation.language import join_text, tr, translated
from workstation.paper import colours
from workstation.paper.blocks import Block, heading, note
from workstation.paper.document import Page
from workstation.paper.fonts import wrapped
from workstation.paper.markings import UNCALIBRATED, chosen_leads, clipped, lead_gain_text
from workstation.paper.pen import Align, Figure, Pen
from workstation.paper.snapshot import Snapshot
from workstation.paper.strip.drawing import draw_grid
from workstation.paper.strip.style import StripStyle
from workstation.recording import Signal
from workstation.study.display import filtered
from workstation.study.findings import Template
from workstation.study.findings.phrases import beats_text
from workstation.study.wording import figure, percent

_MOST_OF_A_CLASS = {Label.NORMAL: 2, Label.SUPRAVENTRICULAR: 2, Label.VENTRICULAR: 6}
_FEWEST_BEATS = 5  # of a class's further shapes; a median of fewer beats is mostly noise
_MOST_LEADS = 3
_MEMBERS = 9
_BEFORE_S, _AFTER_S = 0.4, 0.6
_TILE_MM, _PITCH_MM, _NAMES_MM, _TITLE_MM = 25, 28.5, 14.0, 8.0
_TALLEST_SIDE_MM = 30


@dataclass(frozen=True, eq=False)
class _Tile:
    template: Template
    members_mv: Floats
    """(members, leads, samples)"""

    @property
    def median_mv(self) -> Floats:
        return _median(self.members_mv, axis=0)


@dataclass(frozen=True)
class _Lane:
    name: str
    gain_mm_mv: float
    above_mm: int
    below_mm: int


def templates(study: Snapshot, style: StripStyle, page: Page) -> list[Block]:
    every = [one for one in study.findings.templates if one.label is not Label.ARTEFACT]
    shown = []
    for label in Label:
        shapes = [one for one in every if one.label is label and one.shape != NO_SHAPE]
        others = shapes[1 : _MOST_OF_A_CLASS.get(label, 1)]
        shown += shapes[:1] + [one for one in others if one.count >= _FEWEST_BEATS]
    if not shown:
        return []
    signal = study.recording.signal
    leads = chosen_leads(signal, style.leads)[:_MOST_LEADS]
    signal, gains = signal.with_leads(leads), [style.gain_mm_mv(lead) or 10 for lead in leads]
    tiles = [_Tile(one, _members(signal, one, style)) for one in shown]
    medians = np.nan_to_num([tile.median_mv for tile in tiles])
    highest, lowest = medians.max(axis=(0, 2)), medians.min(axis=(0, 2))
    lanes = [
        _Lane(
            lead.name if lead.calibrated else f"{lead.name}*",
            gain,
            _side(up * gain),
            _side(-down * gain),
        )
        for lead, gain, up, down in zip(signal.leads, gains, highest, lowest, strict=True)
    ]
    height_mm = _TITLE_MM + sum(lane.above_mm + lane.below_mm for lane in lanes) + 2.5
    across = int((page.body_width_mm - _NAMES_MM - _TILE_MM) // _PITCH_MM) + 1
    rows = [
        Figure(partial(_draw_row, study, tiles[first : first + across], lanes), height_mm)
        for first in range(0, len(tiles), across)
    ]
    scales = [
        lead_gain_text(lead.name, gain)
        for lead, gain in zip(signal.leads, gains, strict=True)
        if lead.calibrated
    ]
    scales += [f"* {translated(UNCALIBRATED)}"] * (
        not all(lead.calibrated for lead in signal.leads)
    )
    choice = tr(
        "The commonest of each class, {shown:d} of {n:,} template.",
        "The commonest of each class, {shown:d} of {n:,} templates.",
        shown=len(shown),
        n=len(every),
    )
    drawn = tr(
        "Each shows up to {most:d} of its beats, spread over the recording, and their median.",
        most=_MEMBERS,
    )
    legend = join_text(" · ", [figure(25, unit="mm/s"), *scales, join_text(" ", [choice, drawn])])
    return [*heading(tr("Templates"), room_mm=height_mm + 16), note(legend), *rows]


def _side(length_mm: float) -> int:
    return min(max(5, 5 * math.ceil((length_mm + 0.5) / 5)), _TALLEST_SIDE_MM)


def _members(signal: Signal, template: Template, style: StripStyle) -> Floats:
    count = min(_MEMBERS, template.count)
    chosen = template.positions[((np.arange(count) + 0.5) * template.count / count).astype(int)]
    before, after = (int(seconds * signal.sampling_rate_hz) for seconds in (_BEFORE_S, _AFTER_S))
    beats = np.array(
        [filtered(signal, p - before, p + after, style.filter) for p in chosen.tolist()]
    )
    return np.asarray(beats - _median(beats, axis=2)[..., None])


def _median(values: Floats, axis: int) -> Floats:
    """The median of the values that are not NaN. Where all are, NaN, without NumPy's warning."""
    absent = np.isnan(values).all(axis=axis, keepdims=True)
    median = np.nanmedian(np.where(absent, 0, values), axis=axis)
    return np.where(np.squeeze(absent, axis), np.nan, median)


def _draw_row(study: Snapshot, tiles: list[_Tile], lanes: list[_Lane], pen: Pen) -> None:
    tops = _TITLE_MM + np.cumsum([0, *(lane.above_mm + lane.below_mm for lane in lanes)])
    for lane, top in zip(lanes, tops, strict=False):
        name = wrapped(lane.name, _NAMES_MM - 2, 8, bold=True)[0]
        pen.text(_NAMES_MM - 2, top + lane.above_mm + 0.9, name, 8, bold=True, align=Align.RIGHT)
    for number, tile in enumerate(tiles):
        left, template = _NAMES_MM + number * _PITCH_MM, tile.template
        colour = colours.LABEL_COLOURS[template.label].light
        share = percent(100 * template.count / study.findings.total.beats)
        pen.text(left, 3.4, template.name, 9.5, colour, bold=True)
        pen.text(left + _TILE_MM, 3.4, share, 7, colours.MUTED, align=Align.RIGHT)
        pen.text(left, 6.6, beats_text(template.count), 7.5)
        draw_grid(pen, left, _TITLE_MM, _TILE_MM, float(tops[-1]))
        x = left + np.arange(tile.members_mv.shape[2]) * 25 / study.clock.sampling_rate_hz
        for row, (lane, top) in enumerate(zip(lanes, tops.tolist(), strict=False)):
            baseline, bottom = top + lane.above_mm, top + lane.above_mm + lane.below_mm
            for member_mv in tile.members_mv[:, row]:
                y = baseline - member_mv * lane.gain_mm_mv
                pen.curve(x, np.where((y < top) | (y > bottom), np.nan, y), "#a3acb6", 0.1)
            y = clipped(pen, x, baseline - tile.median_mv[row] * lane.gain_mm_mv, top, bottom)
            pen.curve(x, y, colour, 0.3)

"""Gives each trace a gain and a lane that holds it, on the screen and on paper.

A "reach" is the lowest and highest millivolts of each trace, as (traces, 2). Lanes are laid out
for the recording's usual reach, and change only as far as the traces at hand require. So the
baselines stay in place from one strip to the next.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workstation.arrays import Floats, Mask, Positions
from workstation.language import Text
from workstation.recording import Lead, Signal, Span
from workstation.recording.spans import positions_in
from workstation.study.display import DisplayFilter, filtered
from workstation.study.text_bands import widest_allowed

ROW_OVER_STRIP = 1.1
"""How much more height a page's row needs than a strip: it is longer, so it swings further."""
EDGE_MM = 0.25
"""Kept clear at the top and the foot of a lane."""

_SPIKE_S = 0.012
_SAMPLED_STRIPS, _SAMPLED_S = 20, 10
_USUAL_PERCENT = 80  # of the sampled strips fit; at 100, one noisy strip would size every lane
_REACH_WITHOUT_ECG_MV = (-0.5, 1.0)


@dataclass(frozen=True)
class Lane:
    """The band in which one trace is drawn. Heights run down from the top of the first lane."""

    top_mm: float
    bottom_mm: float
    baseline_mm: float
    """Where 0 mV is drawn."""
    gain_mm_mv: float

    def lowered(self, by_mm: float) -> "Lane":
        heights = self.top_mm + by_mm, self.bottom_mm + by_mm, self.baseline_mm + by_mm
        return Lane(*heights, self.gain_mm_mv)


def counted_samples(
    span: Span, sampling_rate_hz: float, spikes: Positions, artefact: Iterable[Span] = ()
) -> Mask:
    """The samples that a lane must hold: not artefact, nor pacemaker spikes of up to 200 mV."""
    counted = np.ones(span.length, dtype=np.bool_)
    for part in artefact:
        counted[max(part.start - span.start, 0) : max(part.stop - span.start, 0)] = False
    near = math.ceil(_SPIKE_S * sampling_rate_hz)
    for spike in positions_in(spikes, Span(span.start - near, span.stop + near)) - span.start:
        counted[max(spike - near, 0) : spike + near + 1] = False
    return counted


def reach_mv(samples_mv: Floats, counted: Mask | None = None) -> Floats:
    """The lowest and highest value along the last axis; zeros if no sample counts."""
    if counted is not None and not counted.all():
        samples_mv = samples_mv[..., counted]
    ends = [end.reduce(samples_mv, axis=-1, initial=np.nan) for end in (np.fmin, np.fmax)]
    return np.asarray(np.nan_to_num(np.stack(ends, axis=-1)), dtype=np.float64)


def reaches_mv(
    windows_mv: Floats, starts: Positions, sampling_rate_hz: float, spikes: Positions
) -> Floats:
    """The reach of (windows, traces, samples) that begin at `starts`, without pacemaker spikes."""
    if not len(spikes):
        return reach_mv(windows_mv)
    spans = (Span(start, start + windows_mv.shape[2]) for start in starts.tolist())
    counted = (counted_samples(span, sampling_rate_hz, spikes) for span in spans)
    return np.stack([*map(reach_mv, windows_mv, counted)])


def usual_of(reaches: Floats) -> Floats:
    """The reach that holds most of these, which are (examples, traces, 2)."""
    usual = np.tile(_REACH_WITHOUT_ECG_MV, (reaches.shape[1], 1))
    for trace, examples in enumerate(reaches.transpose(1, 0, 2)):
        if len(live := examples[examples[:, 1] > examples[:, 0]]):
            usual[trace] = np.percentile(live * [-1, 1], _USUAL_PERCENT, axis=0) * [-1, 1]
    return usual


def usual_reach_mv(
    signal: Signal, spikes: Positions, choice: DisplayFilter, span: Span | None = None
) -> Floats:
    """Each lead's usual reach, judged on strips from all over the recording, or over `span`."""
    span, rate_hz = span or Span(0, signal.sample_count), signal.sampling_rate_hz
    length = min(round(_SAMPLED_S * rate_hz), span.length)
    starts = np.unique(np.linspace(span.start, span.stop - length, _SAMPLED_STRIPS).astype(int))
    strips_mv = [filtered(signal, start, start + length, choice) for start in starts.tolist()]
    return usual_of(reaches_mv(np.stack(strips_mv), starts, rate_hz, spikes))


def needed_mm(reach: Floats, gains_mm_mv: ArrayLike, least_mm: float = 0) -> Floats:
    """The height of the lane that just holds each trace."""
    heights_mm = (reach[:, 1] - reach[:, 0]) * np.asarray(gains_mm_mv) + 2 * EDGE_MM
    return np.asarray(np.maximum(heights_mm, least_mm))


def fitting_gain(
    reach: Floats, room_mm: float, offered: Sequence[float], least_mm: float = 0
) -> float:
    """The highest gain at which the lanes fit the room together, or else the lowest."""
    fitting = (gain for gain in offered if needed_mm(reach, gain, least_mm).sum() <= room_mm)
    return max(fitting, default=min(offered))


def fitting_gains(
    reach: Floats, room_mm: float, offered: Sequence[float], least_mm: float = 0
) -> list[float]:
    """A gain for each trace. The tallest shrinks first, so that noise costs one lead only."""
    gains = [max(offered)] * len(reach)
    while (needs := needed_mm(reach, gains, least_mm)).sum() > room_mm:
        shrinking = (np.array(gains) > min(offered)) & (needs > least_mm)
        if not shrinking.any():
            break
        tallest = int(np.argmax(needs * shrinking))
        gains[tallest] = max(gain for gain in offered if gain < gains[tallest])
    return gains


def gain_text(gain_mm_mv: float, leads: Iterable[Lead]) -> str:
    if all(lead.calibrated for lead in leads):
        return Text("{gain:g} mm/mV", gain=gain_mm_mv)
    return Text("uncalibrated", context="in place of a gain")


def up_to(highest: float, offered: Sequence[float]) -> list[float]:
    return [gain for gain in offered if gain <= highest]


def stacked_lanes(
    reach: Floats, usual: Floats, gains_mm_mv: ArrayLike, room_mm: float, least_mm: float = 0
) -> tuple[Lane, ...]:
    """Lanes that fill the room. If the traces are too tall for it, the tallest are clipped."""
    gains = np.broadcast_to(np.asarray(gains_mm_mv, dtype=np.float64), len(reach))
    heights = _shared_out(needed_mm(usual, gains, least_mm), room_mm)
    usual_baselines = np.cumsum(heights) - heights / 2 + usual.mean(axis=1) * gains
    needs = needed_mm(reach, gains, least_mm)
    if needs.sum() >= room_mm:
        heights = _shared_out(needs, room_mm)
    else:
        slack = np.maximum(heights - needs, 0)
        heights = needs + slack * (room_mm - needs.sum()) / slack.sum()
    bottoms = np.cumsum(heights)
    tops = bottoms - heights
    baselines = baselines_within(reach * gains[:, None], usual_baselines, tops, bottoms)
    return tuple(Lane(*row) for row in np.column_stack([tops, bottoms, baselines, gains]).tolist())


def baselines_within(
    reach_mm: Floats, wanted_mm: ArrayLike, top_mm: ArrayLike, bottom_mm: ArrayLike
) -> Floats:
    """The baselines nearest to those wanted that keep each trace in its lane, if it fits."""
    limits = (
        np.add(top_mm, EDGE_MM) + reach_mm[:, 1],
        np.subtract(bottom_mm, EDGE_MM) + reach_mm[:, 0],
    )
    return np.asarray(np.clip(np.asarray(wanted_mm), np.minimum(*limits), np.maximum(*limits)))


def _shared_out(needs_mm: Floats, room_mm: float) -> Floats:
    if (spare := room_mm - needs_mm.sum()) >= 0:
        return np.asarray(needs_mm + spare / len(needs_mm))
    return np.asarray(np.minimum(needs_mm, widest_allowed(needs_mm.tolist(), room_mm)))

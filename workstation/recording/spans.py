"""Stretches of a recording, and the arithmetic on them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from workstation.arrays import Integers, Mask, Positions


@dataclass(frozen=True, order=True)
class Span:
    """The samples from `start` up to, but not including, `stop`."""

    start: int
    stop: int

    @property
    def length(self) -> int:
        return self.stop - self.start

    def overlap(self, other: "Span") -> int:
        """The number of samples that lie in both spans."""
        return max(0, min(self.stop, other.stop) - max(self.start, other.start))


def runs_of(mask: Mask) -> Positions:
    """(runs, 2): the start and the stop of each unbroken stretch of true values."""
    return np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)


def spans_where(mask: Mask, offset: int = 0) -> tuple[Span, ...]:
    """Each unbroken stretch of true values, with `offset` added to its indices."""
    if not mask.any():
        return ()
    return tuple(Span(start, stop) for start, stop in (runs_of(mask) + offset).tolist())


def merged(spans: Iterable[Span], bridge: int = 0) -> tuple[Span, ...]:
    """Sort the spans, and join those that lie at most `bridge` samples apart."""
    joined: list[Span] = []
    for span in sorted(span for span in spans if span.length > 0):
        if joined and span.start <= joined[-1].stop + bridge:
            joined[-1] = Span(joined[-1].start, max(joined[-1].stop, span.stop))
        else:
            joined.append(span)
    return tuple(joined)


def without(spans: Iterable[Span], holes: Iterable[Span]) -> tuple[Span, ...]:
    """What remains of `spans` outside `holes`."""
    cuts = merged(holes)
    remaining = []
    first_cut = 0
    for span in merged(spans):
        while first_cut < len(cuts) and cuts[first_cut].stop <= span.start:
            first_cut += 1
        start, cut = span.start, first_cut
        while cut < len(cuts) and cuts[cut].start < span.stop:
            remaining.append(Span(start, cuts[cut].start))
            start = cuts[cut].stop
            cut += 1
        remaining.append(Span(start, span.stop))
    return tuple(span for span in remaining if span.length > 0)


def shared(first: Iterable[Span], second: Iterable[Span]) -> tuple[Span, ...]:
    """The time that lies in both."""
    spans = merged(first)
    return without(spans, without(spans, second))


def edges_of(spans: Iterable[Span]) -> Positions:
    """(spans, 2): each start and stop."""
    return np.array([(span.start, span.stop) for span in spans], dtype=np.int64).reshape(-1, 2)


def inside(positions: Integers, spans: Iterable[Span]) -> Mask:
    """Which positions lie in one of the spans."""
    edges = edges_of(merged(spans)).ravel()
    return np.asarray(np.searchsorted(edges, positions, side="right") % 2 == 1)


def positions_in(ordered: Positions, span: Span) -> Positions:
    first, last = np.searchsorted(ordered, [span.start, span.stop])
    return ordered[first:last]


def within(spans: Sequence[Span], window: Span) -> tuple[Span, ...]:
    """The parts of the spans that lie in the window. The spans must be in order and apart."""
    first = bisect_right(spans, window.start, key=lambda span: span.stop)
    last = bisect_left(spans, window.stop, key=lambda span: span.start)
    return tuple(
        Span(max(span.start, window.start), min(span.stop, window.stop))
        for span in spans[first:last]
    )


def ordered_inside(positions: Integers, spans: Iterable[Span]) -> Mask:
    """As `inside`, for positions in order, and many times as fast."""
    rows = np.searchsorted(positions, edges_of(merged(spans)).ravel())
    lengths = np.diff(rows, prepend=0, append=len(positions))
    return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)

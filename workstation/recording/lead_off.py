"""Finds where a recorder's own lead-off channel says that a lead has come off.

Such a channel is zero while all is well. Otherwise it is 1, or has a bit set for each lead, in an
order that no format states. So the leads that have gone flat are taken to be the ones that are off.
If fewer are flat than it reports, every lead counts as off. A channel named like "contact" works
the other way round: it is zero while a lead is off.
"""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import scipy

from workstation.arrays import Integers, Mask
from workstation.language import Text, join_text
from workstation.progress import Progress
from workstation.recording.assembly import Source
from workstation.recording.channels import LEAD_ON
from workstation.recording.clock import duration_text
from workstation.recording.model import Scan
from workstation.recording.signal import Signal
from workstation.recording.spans import Span, merged, spans_where

_BLOCK_S = 2.0  # holds a beat at any rate over 30 bpm
_BLOCKS_AT_ONCE = 200
_SAYS_OFF = re.compile(r"(?<![a-z])off$|leadoff|fail|disconn|loose", re.I)
_YES_OR_NO = {"yes": 1, "y": 1, "true": 1, "no": 0, "n": 0, "false": 0}
_FLAT_MV = 0.01  # below the noise of a lead that is on the skin


@dataclass(frozen=True)
class Flag:
    """One lead-off channel."""

    name: str
    source: Source
    rate_hz: float
    step: float = 0.0
    """What one count stands for. Where a file scales the channel, zero is only nearly that."""

    def counts(self, start: int, stop: int, ecg_hz: float) -> Integers:
        """For each of these samples of the ECG, how many leads are off at the least."""
        last = self.source.sample_count - 1
        own = (
            (np.arange(start, stop) * (self.rate_hz / ecg_hz) + 1e-6).astype(np.int64).clip(0, last)
        )
        values = np.abs(self.source.reader(int(own[0]), int(own[-1]) + 1)[0])
        bits = np.bitwise_count(np.rint(np.fmin(values, 1 << 24)).astype(np.int64))
        counts = np.where(values > 0.75 * abs(self.step), np.maximum(bits, 1), 0)
        if LEAD_ON.search(self.name):
            counts = (counts == 0) & ~np.isnan(values)
        return np.asarray(counts[own - own[0]])


def flag_value(cell: str, name: str) -> float:
    """The number that a word in a text file's channel of this name stands for; else NaN."""
    if _SAYS_OFF.search(cell):
        return 0 if LEAD_ON.search(name) else 1
    with suppress(ValueError):
        return float(int(cell[:10], 16) if cell.lower().startswith("0x") else cell)
    return _YES_OR_NO.get(cell.lower(), math.nan)


def scan_lead_off(flags: Sequence[Flag], ecg: Signal, progress: Progress) -> Scan:
    """Read the lead-off channels through, and give each lead's stretches with a warning."""
    flags = [flag for flag in flags if flag.source.sample_count]
    block = round(_BLOCK_S * ecg.sampling_rate_hz)
    found: list[list[Span]] = [[] for _ in ecg.leads]
    for start in range(0, ecg.sample_count if flags else 0, block * _BLOCKS_AT_ONCE):
        stop = min(start + block * _BLOCKS_AT_ONCE, ecg.sample_count)
        for spans, off in zip(found, _off(flags, ecg, Span(start, stop), block), strict=True):
            spans += spans_where(off, start)
        progress(stop / ecg.sample_count)
    # A loose electrode makes the flag flicker, and nothing can be read between the flickers.
    lead_off = tuple(merged(spans, bridge=block // 2) for spans in found)
    lengths = [sum(span.length for span in spans) for spans in lead_off]
    if min(lengths) == ecg.sample_count:
        names = ", ".join(flag.name for flag in flags)
        unused = Text(
            "{names} says that every lead is off all the time, and is not heeded; check the ECG.",
            names=names,
        )
        return Scan(warnings=(unused,))
    times = join_text(
        ", ",
        (
            _time_off(lead.name, math.ceil(length / ecg.sampling_rate_hz))
            for lead, length in zip(ecg.leads, lengths, strict=True)
            if length
        ),
    )
    warning = Text(
        "The recorder reports leads that are off, and they are not analysed there: {times}.",
        times=times,
    )
    return Scan(warnings=(warning,), lead_off=lead_off) if times else Scan()


def _time_off(name: str, total_s: int) -> Text:
    # In three numbers, so that a stored list of these is split at its commas when it is translated.
    hours, minutes, seconds = map(int, duration_text(total_s).split(":"))
    return Text(
        "{name} for {hours:02d}:{minutes:02d}:{seconds:02d}",
        name=name,
        hours=hours,
        minutes=minutes,
        seconds=seconds,
    )


def _off(flags: Sequence[Flag], ecg: Signal, span: Span, block: int) -> Mask:
    off = np.zeros((len(ecg.leads), span.length), dtype=bool)
    for flag in flags:
        counts = flag.counts(span.start, span.stop, ecg.sampling_rate_hz)
        if named := [row for row, lead in enumerate(ecg.leads) if _names(flag, lead.name)]:
            off[named] |= counts > 0
        elif counts.any():
            samples, starts = ecg.read(span.start, span.stop), np.arange(0, span.length, block)
            heights = np.fmax.reduceat(samples, starts, 1) - np.fmin.reduceat(samples, starts, 1)
            # A lead jumps as it comes off and on, so the block on either side counts with it.
            level = scipy.ndimage.maximum_filter1d(~(heights > _FLAT_MV), 3)
            flat = np.repeat(level, block, axis=1)[:, : span.length]
            off |= (counts > 0) & (flat | (flat.sum(axis=0) < counts))
    return off


def _names(flag: Flag, lead_name: str) -> bool:
    """Whether it is that lead's own flag, as "V5 lead off"."""
    pattern = rf"(?<![^\W_]){re.escape(lead_name)}(?![^\W_])"
    return re.search(pattern, flag.name, re.I) is not None

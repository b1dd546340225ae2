"""A record's segments, end to end. A null or lost segment is a gap."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from workstation.arrays import Floats
from workstation.language import Text
from workstation.recording.assembly import Source
from workstation.recording.characters import quoted
from workstation.recording.errors import RecordingError
from workstation.recording.units import millivolts_per
from workstation.recording.wfdb.header import NO_FILE, Header, SignalLine, read_header
from workstation.recording.wfdb.segment import Segment


@dataclass(frozen=True)
class Part:
    """One segment's place in the record. It has no header if it is null or lost."""

    header: Header | None
    frames: int | None
    """The length that the header declares; an ordinary record may declare none."""
    signal_of: dict[int, int]
    """Which of the header's signals each channel of the record is."""


@dataclass(frozen=True)
class Layout:
    """The record's channels, and its segments in order."""

    channels: tuple[SignalLine, ...]
    parts: tuple[Part, ...]
    warnings: tuple[str, ...] = ()


def layout_of(record: Header) -> Layout:
    if not record.segments:
        itself = {index: index for index in range(len(record.signals))}
        return Layout(record.signals, (Part(record, record.frames, itself),))
    names = dict.fromkeys(name for name, _ in record.segments if name != NO_FILE)
    headers = {name: header for name in names if (header := _segment_header(record, name))}
    if not headers:
        raise RecordingError(
            Text(
                "None of the segments of {path} is beside it; copy the record's whole folder.",
                path=record.path,
            )
        )
    # A first segment of no length lists the signals, which the others hold in any order.
    by_name = record.segments[0][1] == 0
    channels = list(next(iter(headers.values())).signals)
    matches = {name: _matched(channels, header, by_name) for name, header in headers.items()}
    parts = tuple(
        Part(headers.get(name), frames, matches.get(name, {}))
        for name, frames in record.segments
        if frames
    )
    filled = dict.fromkeys(name for name, frames in record.segments if frames and name in headers)
    for index, channel in enumerate(channels):
        lines = [
            headers[name].signals[matches[name][index]] for name in filled if index in matches[name]
        ]
        if lines:
            one_unit = len({line.unit for line in lines}) == 1
            scaled = all(line.gain and (one_unit or millivolts_per(line.unit)) for line in lines)
            channels[index] = replace(
                channel, unit=lines[0].unit, gain=lines[0].gain if scaled else None
            )
    lost = [name for name in names if name not in headers]
    warning = Text(
        "{count:d} of the record's segments are missing, and are shown as gaps.", count=len(lost)
    )
    return Layout(tuple(channels), parts, (warning,) if lost else ())


def _segment_header(record: Header, name: str) -> Header | None:
    path = record.beside(f"{name}.hea")
    if not path.is_file():
        return None
    header = read_header(path)
    if header.segments or header.frame_rate_hz not in (None, record.frame_rate_hz):
        raise RecordingError(
            Text(
                "The segment {name} of {path} has another rate, or segments of its own; open it "
                "by itself.",
                name=quoted(name),
                path=record.path,
            )
        )
    return header


def _matched(channels: Sequence[SignalLine], header: Header, by_name: bool) -> dict[int, int]:
    unclaimed = dict(enumerate(header.signals))
    signal_of = {}
    for index, channel in enumerate(channels):
        same = (n for n, line in unclaimed.items() if line.name == channel.name)
        own = next(same, None) if by_name else index
        if own in unclaimed:
            if unclaimed.pop(own).samples_per_frame != channel.samples_per_frame:
                raise RecordingError(
                    Text(
                        "{path} samples {name} at another rate than the rest of its record; "
                        "open this "
                        "segment by itself.",
                        path=header.path,
                        name=quoted(channel.name),
                    )
                )
            signal_of[index] = own
    return signal_of


class Timeline:
    """Reads the wanted channels across the segments."""

    def __init__(self, layout: Layout, wanted: Sequence[int]) -> None:
        self._layout = layout
        opened: dict[Path, Segment] = {}  # a record may repeat a segment
        for part in layout.parts:
            if part.header and part.header.path not in opened:
                own = [signal for channel, signal in part.signal_of.items() if channel in wanted]
                opened[part.header.path] = Segment(part.header, own)
        self._segments = [part.header and opened[part.header.path] for part in layout.parts]
        self.segments = list(opened.values())
        held = [
            [file.frames for file in segment.files] if segment else [] for segment in self._segments
        ]
        lengths = [
            part.frames or max(frames, default=0)
            for part, frames in zip(layout.parts, held, strict=True)
        ]
        self.declared_frames = sum(lengths)
        self.held_frames = sum(
            min(frames, default=length) if len(held) == 1 else min([length, *frames])
            for length, frames in zip(lengths, held, strict=True)
        )
        """Counted in the shortest file of each segment."""
        if lengths:  # a segment that is cut short keeps its place, but the last one ends the record
            lengths[-1] = min(lengths[-1], max(held[-1], default=lengths[-1] * (len(held) > 1)))
        self._starts = list(accumulate(lengths, initial=0))

    def source(self, channels: list[int]) -> Source:
        each = self._layout.channels[channels[0]].samples_per_frame

        def read(start: int, stop: int) -> Floats:
            first, last = start // each, -(-stop // each)
            window = np.empty((len(channels), (last - first) * each), dtype=np.float32)
            number, begin = bisect_right(self._starts, first) - 1, first
            while begin < last:
                end = min(last, self._starts[number + 1])
                piece = window[:, (begin - first) * each : (end - first) * each]
                self._read(number, dict(zip(channels, piece, strict=True)), begin, end)
                number, begin = number + 1, end
            return window[:, start - first * each : stop - first * each]

        return Source(self._starts[-1] * each, read)

    def files_in(self, first: int, last: int) -> set[Path]:
        """The signal files that hold these frames."""
        parts = slice(bisect_right(self._starts, first) - 1, bisect_right(self._starts, last))
        return {file.path for one in self._segments[parts] if one for file in one.files}

    def _read(self, number: int, rows: dict[int, Floats], begin: int, end: int) -> None:
        signal_of, segment = self._layout.parts[number].signal_of, self._segments[number]
        for channel in rows.keys() - signal_of.keys():
            rows.pop(channel).fill(np.nan)
        if segment:
            own_rows = [(signal_of[channel], row) for channel, row in rows.items()]
            segment.read_into(own_rows, begin - self._starts[number], end - self._starts[number])
            for channel, row in rows.items():
                line, common = segment.header.signals[signal_of[channel]], self._layout.channels
                if line.unit != common[channel].unit:
                    row *= (millivolts_per(line.unit) or 1) / (
                        millivolts_per(common[channel].unit) or 1
                    )

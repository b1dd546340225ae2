"""The text of a WFDB header, as header(5) lays it out."""

import re
from dataclasses import dataclass
from datetime import date, time
from pathlib import Path, PureWindowsPath

from workstation.language import Text
from workstation.recording.characters import encoding_of, one_line, quoted
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import read_head
from workstation.recording.limits import check_channel_count
from workstation.recording.moments import leading_moment

NO_FILE = "~"

_MAX_HEADER_BYTES = 1 << 20
_NUMBER = r"[-+]?(?:\d{1,20}(?:[.,]\d{0,30})?|[.,]\d{1,30})(?:[eE][-+]?\d{1,2})?"
_COUNT = r"\d{1,18}"
_RECORD = re.compile(
    rf"[^\s/,;\"]+(?:/(?P<segments>{_COUNT}))?\s+(?P<signals>{_COUNT})"
    rf"(?:\s+(?P<rate>{_NUMBER})(?:/\S+)?(?:\s+(?P<frames>{_COUNT})(?:\.0*)?(?:\s+(?P<start>.*))?)?)?"
)
_FORMAT = re.compile(rf"(\d{{1,3}})(?:x(\d{{1,6}}))?(?::({_COUNT}))?(?:\+({_COUNT}))?")
_GAIN = re.compile(rf"({_NUMBER})?(?:\(([-+]?\d{{1,12}})\))?(?:/(\S*))?")
_INTEGER = re.compile(r"[-+]?\d{1,12}")
_SEGMENT = re.compile(rf"(\S+)\s+({_COUNT})")
_USABLE_GAIN = (1e-9, 1e15)  # outside this, the signal counts as uncalibrated


@dataclass(frozen=True)
class SignalLine:
    file_name: str
    format: int
    samples_per_frame: int
    skew_frames: int
    offset: int
    gain: float | None
    """Counts per unit; None where the signal is uncalibrated."""
    baseline: int
    unit: str
    first_value: int
    checksum: int | None
    name: str


@dataclass(frozen=True)
class Header:
    path: Path
    frame_rate_hz: float | None
    frames: int | None
    start_time: time | None
    start_date: date | None
    signals: tuple[SignalLine, ...]
    segments: tuple[tuple[str, int], ...]
    """Name and frames of each; a header has these or signals."""
    comments: tuple[str, ...]
    warnings: tuple[str, ...]

    def beside(self, name: str) -> Path:
        """The path of a file that the header names. One outside the header's folder is refused."""
        parts = PureWindowsPath(name)  # takes either slash, and knows drives and network shares
        if parts.anchor or ".." in parts.parts or ":" in name:
            raise RecordingError(
                Text(
                    "{path} points to {name}, outside its own folder; "
                    "put the file beside the header "
                    "and name it there without a path.",
                    path=self.path,
                    name=quoted(name),
                )
            )
        return self.path.parent.joinpath(*parts.parts)


def is_header(path: Path, head: bytes) -> bool:
    """Whether a file starts with a record line, and a line that describes a signal or segment."""
    lines, _ = _lines(path, head)
    record = _RECORD.fullmatch(lines[0]) if lines else None
    if record is None or len(lines) < 2:
        return record is not None and record["signals"] == "0" and bool(record["rate"])
    if record["segments"]:
        return bool(_SEGMENT.fullmatch(lines[1]))
    return bool(re.match(r"\S+\.[^\W\d]\w*\s+\d", lines[1]))


def read_header(path: Path) -> Header:
    content = read_head(path, _MAX_HEADER_BYTES + 1)
    lines, comments = _lines(path, content)
    record = _RECORD.fullmatch(lines[0]) if lines else None
    if record is None or len(content) > _MAX_HEADER_BYTES:
        raise _damaged(path, Text("its first line does not give a name, signals, rate and length"))
    check_channel_count(path, int(record["signals"]))
    declared = int(record["segments"] or record["signals"])
    described = lines[1 : 1 + declared]
    if len(described) < declared:
        if record["segments"]:
            raise _damaged(
                path,
                Text(
                    "it declares {declared} segments and describes {described}",
                    declared=declared,
                    described=len(described),
                ),
            )
        raise _damaged(
            path,
            Text(
                "it declares {declared} signals and describes {described}",
                declared=declared,
                described=len(described),
            ),
        )
    start_time, start_date, warnings = _start(record["start"] or "")
    return Header(
        path,
        _number(record["rate"]) if record["rate"] else None,
        int(record["frames"] or 0) or None,
        start_time,
        start_date,
        () if record["segments"] else tuple(_signal(path, line) for line in described),
        tuple(_segment(path, line) for line in described) if record["segments"] else (),
        comments,
        warnings,
    )


def _lines(path: Path, content: bytes) -> tuple[list[str], tuple[str, ...]]:
    """The lines that describe the record, and the comments."""
    text = content.decode(encoding_of(content), errors="replace")
    lines = [line for line in map(one_line, re.split(r"[\r\n]+", text)) if line]
    comments = tuple(line.lstrip("# ") for line in lines if line.startswith("#"))
    # Some programs write a record's name with the spaces in it, which would split the field.
    joined_name = path.stem.replace(" ", "\1")
    return [
        joined_name + line.removeprefix(path.stem) if line.startswith(path.stem) else line
        for line in lines
        if not line.startswith("#")
    ], comments


def _signal(path: Path, line: str) -> SignalLine:
    file_name, *fields = line.split(" ")
    layout = _FORMAT.fullmatch(fields.pop(0)) if fields else None
    if layout is None:
        raise _damaged(path, Text("the line {line} gives no signal format", line=quoted(line)))
    scale = _GAIN.fullmatch(fields.pop(0) if fields else "")
    if scale is None:
        raise _damaged(path, Text("the line {line} has no readable gain", line=quoted(line)))
    numbers: list[int] = []  # resolution, zero, first value, checksum, block size
    while fields and len(numbers) < 5 and _INTEGER.fullmatch(fields[0]):
        numbers.append(int(fields.pop(0)))
    if len(numbers) < 2 and len(fields) > 3 and _INTEGER.fullmatch(fields[2]):
        raise _damaged(path, Text("the line {line} has no readable zero", line=quoted(line)))
    zero = numbers[1] if len(numbers) > 1 else 0
    gain = _number(scale[1] or "0")
    return SignalLine(
        file_name=file_name.replace("\1", " "),
        format=int(layout[1]),
        samples_per_frame=int(layout[2] or 1) or 1,
        skew_frames=int(layout[3] or 0),
        offset=int(layout[4] or 0),
        gain=gain if _USABLE_GAIN[0] < abs(gain) < _USABLE_GAIN[1] else None,
        baseline=int(scale[2]) if scale[2] else zero,
        unit=scale[3] or "mV",
        first_value=numbers[2] if len(numbers) > 2 else zero,
        # Programs that compute no checksum write 0.
        checksum=numbers[3] or None if len(numbers) > 3 else None,
        name=" ".join(fields)[:80],
    )


def _segment(path: Path, line: str) -> tuple[str, int]:
    segment = _SEGMENT.fullmatch(line)
    if segment is None:
        raise _damaged(
            path, Text("the line {line} does not give a segment and its length", line=quoted(line))
        )
    return segment[1].replace("\1", " "), int(segment[2])


def _start(text: str) -> tuple[time | None, date | None, tuple[str, ...]]:
    """The start time, the date and any warning.

    An odd time or date is left unknown and is no error, as the ECG does not depend on it.
    """
    if not text or re.fullmatch(r"[0:.]+ 0+/0+/0+", text):  # zeros stand for "not recorded"
        return None, None, ()
    # WFDB writes times without their leading fields: 5:30 is five and a half minutes.
    padded = re.sub(r"^(\d+:\d+(?:\.\d+)?)(?=\s|$)", r"0:\1", text)
    moment, _ = leading_moment(padded)
    start_time = moment.time if moment else None
    dates = moment.dates(day_first=True) or moment.dates(day_first=False) if moment else ()
    if start_time and (dates or " " not in text):
        return start_time, dates[0] if dates else None, ()
    if start_time:
        return (
            start_time,
            None,
            (Text("The header's date, in {field_name}, cannot be read.", field_name=quoted(text)),),
        )
    return (
        None,
        None,
        (Text("The header's start, in {field_name}, cannot be read.", field_name=quoted(text)),),
    )


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _damaged(path: Path, cause: str) -> RecordingError:
    return RecordingError(
        Text(
            "{path} is not a readable WFDB header: {cause}; copy or export the recording again.",
            path=path,
            cause=cause,
        )
    )

"""The fixed-width text header of EDF and BDF."""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, time
from itertools import accumulate
from pathlib import Path

from workstation.language import Text
from workstation.recording.characters import field_text
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import read_head
from workstation.recording.limits import check_channel_count
from workstation.recording.model import Patient
from workstation.recording.moments import read_moment
from workstation.recording.patient_details import birth_date_of, sex_of, stated

BLOCK_BYTES = 256
FILE_FIELDS = {
    "version": 8, "patient": 80, "recording": 80, "date": 8, "time": 8, "header_bytes": 8,
    "variant": 44, "records": 8, "record_s": 8, "signals": 4,
}  # fmt: skip
SIGNAL_FIELDS = {
    "label": 16, "transducer": 80, "unit": 8, "physical_min": 8, "physical_max": 8,
    "digital_min": 8, "digital_max": 8, "filter": 80, "samples": 8, "reserved": 32,
}  # fmt: skip

_BDF_MAGIC = b"\xffBIOSEMI"
_THREE_NUMBERS = re.compile(r"(\d\d?)\D+(\d\d?)\D+(\d\d?)")
_MAX_RECORD_BYTES = 64 << 20  # a record is read whole, so a damaged header must not make it huge
_PLAUSIBLE_STEP = (1e-15, 1e9)  # outside this, the signal's ranges are taken to be broken


@dataclass(frozen=True)
class SignalHeader:
    label: str
    transducer: str
    unit: str
    zero: float
    step: float | None
    """Units per count; None where the ranges make no sense."""
    samples_per_record: int
    place: slice
    """Its bytes within a data record."""

    @property
    def holds_annotations(self) -> bool:
        # stays English: labels in the file
        return self.label.lower() in ("edf annotations", "bdf annotations")


@dataclass(frozen=True)
class Header:
    path: Path
    format: str
    patient: Patient
    recording_text: str
    start_time: time | None
    start_date: date | None
    declared_records: int | None
    records: int
    """The number of whole data records that the file holds."""
    record_s: float
    signals: tuple[SignalHeader, ...]

    @property
    def sample_bytes(self) -> int:
        return 3 if self.format.startswith("BDF") else 2

    @property
    def record_bytes(self) -> int:
        return int(self.signals[-1].place.stop)

    def offset_of(self, record: int) -> int:
        return BLOCK_BYTES * (len(self.signals) + 1) + record * self.record_bytes


def is_edf(head: bytes) -> bool:
    # A text file may start with a 0 and spaces too, but would break its line before long.
    line_break = re.search(rb"\n", head[:BLOCK_BYTES])
    dated = re.fullmatch(rb"(?:[ \d]\d\D[ \d]\d\D..){2}", head[168:184])
    starts_so = re.match(rb"0[ \0]{7}", head) and (dated or not line_break)
    return head.startswith(_BDF_MAGIC) or bool(starts_so)


def read_header(path: Path) -> Header:
    head = read_head(path, BLOCK_BYTES)
    file = _fields(path, head, FILE_FIELDS, 1)[0]
    count = _whole(file["signals"])
    if not count:
        raise _damaged(path, Text("it gives no number of signals"))
    check_channel_count(path, count)
    header_bytes = BLOCK_BYTES * (count + 1)
    described = _fields(path, read_head(path, header_bytes)[BLOCK_BYTES:], SIGNAL_FIELDS, count)
    family = "BDF" if head.startswith(_BDF_MAGIC) else "EDF"
    sample_bytes = 3 if family == "BDF" else 2
    data_bytes, declared = path.stat().st_size - header_bytes, _whole(file["records"])
    lengths = _record_lengths(path, described, declared, data_bytes // sample_bytes)
    edges = list(accumulate((length * sample_bytes for length in lengths), initial=0))
    record_s = _number(file["record_s"])
    if record_s is None or record_s < 0 or not 0 < edges[-1] <= _MAX_RECORD_BYTES:
        raise _damaged(path, Text("its data records have no usable duration or size"))
    variant = re.match(r"[EB]DF(\+[CD])", file["variant"])
    return Header(
        path=path,
        format=family + (variant[1] if variant else ""),
        patient=_patient(file["patient"]),
        recording_text=file["recording"],
        start_time=_start_time(file["time"]),
        start_date=_start_date(file["date"], file["recording"]),
        declared_records=declared or None,
        records=data_bytes // edges[-1],
        record_s=record_s,
        signals=tuple(map(_signal, described, lengths, map(slice, edges, edges[1:]))),
    )


def _fields(path: Path, content: bytes, widths: dict[str, int], count: int) -> list[dict[str, str]]:
    """Each field stands `count` times in a row, once for every signal."""
    if len(content) < BLOCK_BYTES * count:
        raise _damaged(path, Text("it ends within its header"))
    rows: list[dict[str, str]] = [{} for _ in range(count)]
    offset = 0
    for name, width in widths.items():
        for row in rows:
            row[name] = field_text(content[offset : offset + width])
            offset += width
    return rows


def _record_lengths(
    path: Path, described: list[dict[str, str]], records: int | None, samples: int
) -> list[int]:
    lengths = [_whole(signal["samples"]) for signal in described]
    known = [length for length in lengths if length is not None]
    if len(known) == len(lengths):
        return known
    # One unreadable length follows from the size of the file.
    if len(known) + 1 == len(lengths) and records and samples % records == 0:
        rest = samples // records - sum(known)
        if rest >= 0:
            return [rest if length is None else length for length in lengths]
    raise _damaged(
        path, Text("it does not say how many samples of each signal a data record holds")
    )


def _signal(fields: dict[str, str], length: int, place: slice) -> SignalHeader:
    low, high, lowest_count, highest_count = (
        _number(fields[name])
        for name in ("physical_min", "physical_max", "digital_min", "digital_max")
    )
    zero, step = 0.0, None
    if not (low is None or high is None or lowest_count is None or highest_count is None):
        slope = (high - low) / ((highest_count - lowest_count) or math.inf)
        if _PLAUSIBLE_STEP[0] < abs(slope) < _PLAUSIBLE_STEP[1]:
            zero, step = lowest_count - low / slope, slope
    return SignalHeader(
        fields["label"], fields["transducer"], fields["unit"], zero, step, length, place
    )


def _patient(text: str) -> Patient:
    parts = text.split()
    if len(parts) < 4 or parts[1].upper() not in ("M", "F", "X"):
        return Patient(id=stated(text))  # plain EDF has no subfields
    name = stated(parts[3]).replace("_", " ")
    return Patient(name, stated(parts[0]), birth_date_of(parts[2]), sex_of(parts[1]))


def _start_time(text: str) -> time | None:
    with suppress(ValueError):
        if found := _THREE_NUMBERS.fullmatch(text):
            return time(int(found[1]), int(found[2]), int(found[3]))
    return None


def _start_date(short: str, recording_text: str) -> date | None:
    """EDF+ gives the year in full, or X where the date was removed."""
    candidates = [re.sub(r"\D+", "/", short)]
    if found := re.match(r"Startdate (\S+)", recording_text):
        if found[1] == "X":
            return None
        candidates.insert(0, found[1])
    for moment in map(read_moment, candidates):
        if moment and (dates := moment.dates(day_first=True)):
            return dates[0]
    return None


def _number(text: str) -> float | None:
    with suppress(ValueError):
        value = float(text.replace(",", "."))
        return value if abs(value) < 1e15 else None
    return None


def _whole(text: str) -> int | None:
    value = _number(text)
    return int(value) if value is not None and value >= 0 and value.is_integer() else None


def _damaged(path: Path, cause: str) -> RecordingError:
    return RecordingError(
        Text(
            "{path} is not a readable EDF or BDF file: {cause}; copy or export the recording "
            "again.",
            path=path,
            cause=cause,
        )
    )

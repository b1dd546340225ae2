"""ISHNE 1.0 Holter files and their annotation files."""

import binascii
from contextlib import suppress
from datetime import date, time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from workstation.arrays import Floats, Positions
from workstation.language import Text, join_text
from workstation.recording.assembly import Source, assembled
from workstation.recording.channels import Channel, choose_leads
from workstation.recording.characters import field_text
from workstation.recording.clock import Clock
from workstation.recording.errors import DetailsNeeded, RecordingError
from workstation.recording.file_bytes import read_bytes, read_head, scale_into
from workstation.recording.limits import length_warning
from workstation.recording.model import OpenOptions, Patient, Recording
from workstation.recording.patient_details import stated

SIGNAL_MAGIC = b"ISHNE1.0"
ANNOTATION_MAGIC = b"ANN  1.0"

_HEADER = np.dtype(
    [
        ("magic", "S8"),
        ("crc", "<u2"),
        ("free_bytes", "<i4"),
        ("sample_count", "<i4"),
        ("free_offset", "<i4"),
        ("sample_offset", "<i4"),
        ("version", "<i2"),
        ("given_name", "S40"),
        ("family_name", "S40"),
        ("id", "S20"),
        ("sex", "<i2"),
        ("race", "<i2"),
        ("birth_date", "<i2", 3),
        ("start_date", "<i2", 3),
        ("file_date", "<i2", 3),
        ("start_time", "<i2", 3),
        ("lead_count", "<i2"),
        ("lead_codes", "<i2", 12),
        ("lead_quality", "<i2", 12),
        ("nanovolts", "<i2", 12),
        ("pacemaker", "<i2"),
        ("recorder", "S40"),
        ("rate_hz", "<i2"),
        ("vendor_text", "S248"),
    ]
)
_ENTRY = np.dtype([("label", "S1"), ("private", "u1"), ("distance", "<u2")])
_CRC_FROM = 10
_MAX_FREE_BYTES = 16 << 20  # an offset beyond this is taken for damage, not for a comment
_STANDARD_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6")
_LEAD_NAMES = dict(enumerate(("X", "Y", "Z", *_STANDARD_LEADS, "ES", "AS", "AI"), start=2))
_LEAD_FAULT = -32768


def open_ishne(path: Path, options: OpenOptions) -> Recording:
    header, size = _header(path), path.stat().st_size
    lead_count, offset = int(header["lead_count"]), _sample_offset(path, header, size)
    if not 1 <= lead_count <= len(header["lead_codes"]):
        raise _damaged(
            path, Text("it declares {count} leads, where 1 to 12 are possible", count=lead_count)
        )
    choice = choose_leads(path, _channels(header)[:lead_count], options, usually_ecg=True)
    rate_hz = float(header["rate_hz"]) if header["rate_hz"] > 0 else options.sampling_rate_hz
    if rate_hz is None:
        raise DetailsNeeded(
            Text("{path} does not state its sampling rate; give it with --rate.", path=path),
            choice.channel_names,
        )
    frames = (size - offset) // (2 * lead_count)

    def source(indices: list[int]) -> Source:
        def read(start: int, stop: int) -> Floats:
            content = read_bytes(
                path, offset + 2 * lead_count * start, 2 * lead_count * (stop - start)
            )
            counts = content.view("<i2").reshape(-1, lead_count)
            window = np.empty((len(indices), stop - start), dtype=np.float32)
            for row, index in zip(window, indices, strict=True):
                scale_into(row, counts[:, index], 0, 1, _LEAD_FAULT)
            return window

        return Source(frames, read)

    signal = assembled(path, choice, [rate_hz] * lead_count, source)
    start_date = _date(header["start_date"])
    return Recording(
        path=path,
        files=(path,),
        format="ISHNE",
        signal=signal,
        clock=Clock(rate_hz, _time(header["start_time"]), start_date),
        patient=_patient(header, start_date),
        warnings=(*_warnings(path, header, offset, frames, rate_hz), *choice.warnings),
        channel_names=choice.channel_names,
    )


def read_ishne_annotations(path: Path) -> tuple[Positions, NDArray[np.bytes_], int]:
    """Each entry's position and label character, and the rate that the file declares."""
    header = _header(path)
    free_bytes = int(header["free_bytes"])
    content = path.read_bytes()[_HEADER.itemsize + max(free_bytes, 0) :]
    if len(content) < 4:
        raise _damaged(path, Text("it ends before its first label"))
    entries = np.frombuffer(content, _ENTRY, (len(content) - 4) // _ENTRY.itemsize, offset=4)
    start = int.from_bytes(content[:4], "little")
    positions = start + np.cumsum(entries["distance"], dtype=np.int64)
    return positions, entries["label"], int(header["rate_hz"])


def _header(path: Path) -> np.void:
    head = read_head(path, _HEADER.itemsize)
    if len(head) < _HEADER.itemsize:
        raise _damaged(
            path,
            Text(
                "it ends after {held} of its header's {size} bytes",
                held=len(head),
                size=_HEADER.itemsize,
            ),
        )
    header: np.void = np.frombuffer(head, _HEADER)[0]
    return header


def _channels(header: np.void) -> list[Channel]:
    return [
        Channel(_LEAD_NAMES.get(code, ""), f"{step} nV" if step > 0 else "", sensor="ECG")
        for code, step in zip(
            header["lead_codes"].tolist(), header["nanovolts"].tolist(), strict=True
        )
    ]


def _sample_offset(path: Path, header: np.void, size: int) -> int:
    """Where the samples begin. The header states it twice, but some writers fill in only one."""
    for offset in (int(header["sample_offset"]), _HEADER.itemsize + int(header["free_bytes"])):
        if _HEADER.itemsize <= offset <= min(size, _HEADER.itemsize + _MAX_FREE_BYTES):
            return offset
    raise _damaged(path, Text("its samples are said to start outside the file"))


def _warnings(path: Path, header: np.void, offset: int, frames: int, rate_hz: float) -> list[str]:
    warnings = []
    declared, lead_count = int(header["sample_count"]), int(header["lead_count"])
    # Some writers count the samples of one lead, and some those of all.
    if declared > 0 and declared not in (frames, frames * lead_count):
        warnings.append(length_warning(frames, declared, rate_hz))
        if lead_count > 1 and declared % lead_count == 0 and declared > frames * lead_count:
            shared_s = round(declared / lead_count / rate_hz, 3)
            hint = Text(
                "If that counts all leads together, it means {seconds:.12g} s.", seconds=shared_s
            )
            warnings[0] = join_text(" ", [warnings[0], hint])
    if offset != _HEADER.itemsize + int(header["free_bytes"]):
        warnings.append(
            Text("The header gives two starts for the samples; the leads may be swapped.")
        )
    if binascii.crc_hqx(read_head(path, offset)[_CRC_FROM:], 0xFFFF) != header["crc"]:
        warnings.append(
            Text("The header's checksum (CRC) is wrong, so its details are unverified.")
            if header["crc"]
            else Text("The header's checksum (CRC) is missing, so its details are unverified.")
        )
    return warnings


def _patient(header: np.void, start_date: date | None) -> Patient:
    given, family, identifier = (
        stated(field_text(header[field])) for field in ("given_name", "family_name", "id")
    )
    birth_date = _date(header["birth_date"])
    if birth_date and start_date and birth_date > start_date:
        birth_date = None
    sex = {1: "M", 2: "F"}.get(int(header["sex"]), "")
    return Patient(f"{given} {family}".strip(), identifier, birth_date, sex)


def _date(day_month_year: NDArray[np.int16]) -> date | None:
    day, month, year = day_month_year.tolist()
    with suppress(ValueError):
        return date(year, month, day) if 1850 < year < 2300 else None
    return None


def _time(hour_minute_second: NDArray[np.int16]) -> time | None:
    with suppress(ValueError):
        return time(*hour_minute_second.tolist())
    return None


def _damaged(path: Path, cause: str) -> RecordingError:
    return RecordingError(
        Text(
            "{path} is not a readable ISHNE file: {cause}; copy or export the recording again.",
            path=path,
            cause=cause,
        )
    )

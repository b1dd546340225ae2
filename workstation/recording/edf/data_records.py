"""The data records of an EDF or BDF file: their counts, and when each begins."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from workstation.arrays import Floats, Integers, Positions
from workstation.language import Text
from workstation.recording.assembly import Placement
from workstation.recording.edf.header import Header, SignalHeader
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import Bytes, int24, pieces, read_bytes
from workstation.recording.limits import check_duration

_ONSET = re.compile(rb"[-+]\d{1,12}(?:\.\d*)?(?=[\x14\x15])")
_ONSET_BYTES = 48
_MOST_DAMAGED_IN_A_ROW = 64  # how far back a readable onset is sought, to bound the time


@dataclass(frozen=True, eq=False)
class Stretches:
    """The unbroken runs of data records, between the gaps of EDF+D."""

    first_record: Positions
    """The first record of each run, followed by the number of records."""
    start_s: Floats
    """When each run begins, from the first record's start."""
    delay_s: float
    """From the header's start time to the first record's."""
    warnings: tuple[str, ...] = ()

    def placement(self, header: Header, signal: SignalHeader) -> Placement:
        wanted = self.start_s * signal.samples_per_record / header.record_s
        return Placement.of(wanted, self.first_record * signal.samples_per_record)


def blocks(header: Header, first: int, last: int) -> Iterator[tuple[int, Bytes]]:
    """These data records, a few megabytes at a time, as (first record, one row of bytes each)."""
    for start, stop in pieces(first, last, header.record_bytes):
        length = (stop - start) * header.record_bytes
        content = read_bytes(header.path, header.offset_of(start), length)
        yield start, content.reshape(stop - start, -1)


def counts_in(block: Bytes, header: Header, signal: SignalHeader) -> Integers:
    """One signal's counts in a block, one row per data record."""
    content = block[:, signal.place]
    return int24(content) if header.sample_bytes == 3 else content.view("<i2")


def find_stretches(header: Header, tolerance_s: float) -> Stretches:
    """Find the gaps from the onsets of the data records.

    Time only moves on, so two records that are equally late have no gap between them. A binary
    search therefore finds the gaps of a fortnight from a few records.
    """
    notes = next((signal for signal in header.signals if signal.holds_annotations), None)
    discontinuous = header.format.endswith("+D")

    @cache
    def lateness_s(record: int) -> float:
        for earlier in range(record, max(-1, record - _MOST_DAMAGED_IN_A_ROW), -1):
            if notes and (onset_s := _onset_s(header, notes, earlier)) is not None:
                return onset_s - earlier * header.record_s
        if discontinuous:
            raise RecordingError(
                Text(
                    "{path} has gaps, but not the times that place them; export it again.",
                    path=header.path,
                )
            )
        return lateness_s(0) if record else 0.0

    last, firsts, warnings = header.records - 1, [0], []
    pending = [(0, last)] if discontinuous else []
    while pending:
        low, high = pending.pop()
        if abs(lateness_s(high) - lateness_s(firsts[-1])) > tolerance_s:
            if high - low > 1:
                pending += [((low + high) // 2, high), (low, (low + high) // 2)]
            else:
                firsts.append(high)
    late_s = np.array([lateness_s(record) - lateness_s(0) for record in firsts])
    check_duration(header.path, header.records * header.record_s + late_s.max())
    if (np.maximum.accumulate(late_s) - late_s).max() > header.record_s / 2:
        warnings.append(
            Text("The file's times run backwards in places; times of day may be wrong.")
        )
    if not discontinuous and abs(drift_s := lateness_s(last) - lateness_s(0)) > 1:
        warnings.append(
            Text(
                "The file says that it is continuous, but its last part is stamped {drift_s:+.0f} "
                "s from there; times of day may be wrong.",
                drift_s=drift_s,
            )
        )
    start_s = np.array(firsts) * header.record_s + late_s
    return Stretches(np.array([*firsts, header.records]), start_s, lateness_s(0), tuple(warnings))


def _onset_s(header: Header, notes: SignalHeader, record: int) -> float | None:
    length = min(_ONSET_BYTES, notes.place.stop - notes.place.start)
    content = read_bytes(header.path, header.offset_of(record) + notes.place.start, length)
    found = _ONSET.match(content.tobytes())
    return float(found[0]) if found else None

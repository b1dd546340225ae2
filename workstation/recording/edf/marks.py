"""Patient marks from the annotations and the marker channels of an EDF or BDF file."""

import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from workstation.arrays import Integers
from workstation.language import Text
from workstation.progress import Progress
from workstation.recording.characters import field_text, quoted
from workstation.recording.edf import GAP_NOTE
from workstation.recording.edf.data_records import Stretches, blocks, counts_in
from workstation.recording.edf.header import Header, SignalHeader
from workstation.recording.file_bytes import Bytes
from workstation.recording.model import PatientMark, Scan
from workstation.recording.signal import Signal

_MARKER_LABEL = re.compile(r"mark|event|button|trig|^patient", re.I)
_ANNOTATION = re.compile(rb"([-+]\d{1,12}(?:\.\d*)?)(?:\x15[\d.]*)?\x14([^\0]*)")
_TEXT_END = 0x14
_BDF_TRIGGER_LABEL = "Status"  # stays English: a label in the file
_BDF_TRIGGER_BITS = 0xFFFF
_SAME_PRESS_S = 1.0  # a button's contact may bounce
# Nobody presses a button this often: such a channel or text is a machine's.
_MACHINE_COUNT, _MACHINE_INTERVAL_S = 200, 20.0


class _Marker:
    """Collects the changes of one marker channel."""

    def __init__(self, signal: SignalHeader, most: float) -> None:
        self.signal = signal
        self._most = 2 * most
        self._stored: list[int] = []
        self._values: list[int] = []

    @property
    def restless(self) -> bool:
        """Whether it changes too often to be a patient's button."""
        return len(self._stored) > self._most

    def add(self, first_record: int, counts: Integers) -> None:
        if not self.restless:
            values = counts.ravel()
            if self.signal.label == _BDF_TRIGGER_LABEL:
                values = values & _BDF_TRIGGER_BITS
            before = self._values[-1:] or [int(values[0]) + 1]
            changes = np.flatnonzero(np.diff(values, prepend=before))
            self._stored += (changes + first_record * self.signal.samples_per_record).tolist()
            self._values += values[changes].tolist()

    def presses(self, records: int) -> Integers:
        """Where the channel leaves its resting value, or where a count of presses goes up."""
        stored, values = np.array(self._stored), np.array(self._values)
        if (np.diff(values) > 0).all():
            return stored[1:]
        lengths = np.diff(stored, append=records * self.signal.samples_per_record)
        levels, level_of = np.unique(values, return_inverse=True)
        presses: Integers = stored[values != levels[np.bincount(level_of, lengths).argmax()]]
        return presses


def scan_marks(header: Header, stretches: Stretches, ecg: Signal, progress: Progress) -> Scan:
    """Read the whole file for patient marks."""
    most = max(_MACHINE_COUNT, ecg.duration_s / _MACHINE_INTERVAL_S)
    filled = [signal for signal in header.signals if signal.samples_per_record]
    note_signals = [signal for signal in filled if signal.holds_annotations]
    markers = [_Marker(signal, most) for signal in filled if _is_marker(header, signal)]
    notes: list[tuple[float, str]] = []
    for first, block in blocks(header, 0, header.records if markers or note_signals else 0):
        for signal in note_signals:
            notes += _annotations(block[:, signal.place], stretches.delay_s)
        for marker in markers:
            marker.add(first, counts_in(block, header, marker.signal))
        progress((first + len(block)) / header.records)

    too_many = [text for text, n in Counter(text for _, text in notes).items() if n > most]
    notes = [(at_s, text) for at_s, text in notes if text not in (*too_many, GAP_NOTE)]
    for marker in markers:
        if marker.restless:
            too_many.append(marker.signal.label)
            continue
        placement = stretches.placement(header, marker.signal)
        at_s = placement.positions_of(marker.presses(header.records).astype(np.int64)) * (
            header.record_s / marker.signal.samples_per_record
        )
        apart = np.diff(at_s, prepend=-np.inf) >= _SAME_PRESS_S
        notes += [(moment, marker.signal.label) for moment in at_s[apart].tolist()]
    marks = tuple(
        PatientMark(min(round(at_s * ecg.sampling_rate_hz), ecg.sample_count - 1), text)
        for at_s, text in notes
        if 0 <= at_s <= ecg.duration_s
    )
    warnings = [
        Text("{name} occurs too often to be a patient's mark.", name=quoted(text))
        for text in too_many
    ]
    if len(marks) < len(notes):
        warnings.append(
            Text(
                "Annotations outside the recording are left out: {count:d}.",
                count=len(notes) - len(marks),
            )
        )
    return Scan(marks, tuple(warnings))


def _is_marker(header: Header, signal: SignalHeader) -> bool:
    biosemi_triggers = header.sample_bytes == 3 and signal.label == _BDF_TRIGGER_LABEL
    return biosemi_triggers or bool(_MARKER_LABEL.search(signal.label))


def _annotations(content: Bytes, delay_s: float) -> Iterator[tuple[float, str]]:
    # Most records hold only their own onset, which ends in two marks with no text between.
    ends = content == _TEXT_END
    worded = (ends[:, :-1] & ~ends[:, 1:] & (content[:, 1:] != 0)).any(axis=1)
    for row in content[worded]:
        for onset, listed in _ANNOTATION.findall(row.tobytes()):
            for text in filter(None, map(field_text, listed.split(bytes([_TEXT_END])))):
                yield float(onset) - delay_s, text

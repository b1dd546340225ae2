"""Writes a signal as EDF+C, a window at a time."""

# stays English: all its words are written into the file

import math
import re
import unicodedata
from collections.abc import Sequence
from datetime import date, time
from pathlib import Path

import numpy as np

from workstation.atomic import written_whole
from workstation.progress import Progress, stage, unreported
from workstation.recording.characters import one_line
from workstation.recording.clock import Clock
from workstation.recording.edf import (
    EXPORTED_TRANSDUCER,
    GAP_NOTE,
    SAMPLE_COUNT,
    SIMULATED,
    TIME_UNKNOWN,
)
from workstation.recording.edf.header import BLOCK_BYTES, FILE_FIELDS, SIGNAL_FIELDS
from workstation.recording.model import Patient, PatientMark
from workstation.recording.protection import Protected
from workstation.recording.quantising import FULL_SCALE, Scale
from workstation.recording.signal import Signal
from workstation.recording.spans import Span, merged

_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"
_NO_DATE = date(1985, 1, 1)  # EDF+ 2.1.3
_ONSET_BYTES = 20
_LARGEST_RECORD_BYTES = 61_440  # as EDF recommends
_LONGEST_RECORD_S = 100
_GAP_NOTE_BYTES = 60
_LONGEST_NOTE = 120
_WINDOW_SAMPLES = 1 << 17
_UNTITLED_MARK = "Patient mark"
_NO_PATIENT = Patient()


def write_edf(
    path: Path,
    signal: Signal,
    clock: Clock,
    *,
    patient: Patient = _NO_PATIENT,
    marks: Sequence[PatientMark] = (),
    simulated: bool = False,
    progress: Progress = unreported,
) -> None:
    """Write the signal, with its gaps and marks as annotations."""
    scale = Scale.finest(signal, stage(progress, 0, 0.25))
    delay_s = (clock.start_time or time()).microsecond / 1e6
    gaps = signal.find_gaps(stage(progress, 0.25, 0.4))
    each, record_s = _record_size(signal, _notes(signal, marks, gaps, delay_s))
    records = -(-signal.sample_count // each)
    padding = Span(signal.sample_count, records * each)  # the last record may end in a gap
    notes = _notes(signal, marks, merged([*gaps, padding]), delay_s)
    # An annotation may stand in any data record, so they are dealt out evenly to keep those small.
    share = -(-len(notes) // records) or 1
    dealt = [b"".join(notes[first : first + share]) for first in range(0, len(notes), share)]
    note_samples = (_ONSET_BYTES + max(map(len, dealt), default=0) + 1) // 2
    remarks = [SIMULATED] * simulated + [TIME_UNKNOWN] * (clock.start_time is None)
    remarks += [f"{SAMPLE_COUNT}{signal.sample_count}"] * bool(padding.length)
    fields = {
        **_identification(patient, clock, remarks),
        "version": "0",
        "header_bytes": str(BLOCK_BYTES * (len(signal.leads) + 2)),
        "variant": "EDF+C",
        "records": str(records),
        "record_s": record_s,
        "signals": str(len(signal.leads) + 1),
    }
    step = max(1, _WINDOW_SAMPLES // each)
    with written_whole(path, Protected.EXPORTED_SIGNAL) as draft, draft.open("wb") as file:
        file.write(_packed([fields], FILE_FIELDS))
        file.write(_packed(_signal_fields(signal, scale, each, note_samples), SIGNAL_FIELDS))
        for first in range(0, records, step):
            numbers = range(first, min(first + step, records))
            counts = scale.counts(signal.read(first * each, numbers.stop * each))
            texts = [
                _annotation(delay_s + n * float(record_s), "") + b"".join(dealt[n : n + 1])
                for n in numbers
            ]
            annotations = np.array(texts, dtype=f"S{2 * note_samples}").view("<i2")
            columns = [row.reshape(len(numbers), -1) for row in (*counts, annotations)]
            file.write(np.hstack(columns).data)
            progress(0.4 + 0.6 * numbers.stop / records)


def _record_size(signal: Signal, notes: Sequence[bytes]) -> tuple[int, str]:
    """The number of samples in a data record, and its duration as the header's eight characters.

    EDF recommends whole seconds and at most 61,440 bytes. Where both cannot be had at the true
    rate, the record lasts a fractional number of seconds.
    """
    rate_hz, longest_note = signal.sampling_rate_hz, max([_GAP_NOTE_BYTES, *map(len, notes)])

    def fits(samples: int) -> bool:
        own_notes = math.ceil((len(notes) + 1) / math.ceil(signal.sample_count / samples))
        note_bytes = _ONSET_BYTES + 1 + own_notes * longest_note
        return 2 * samples * len(signal.leads) + note_bytes <= _LARGEST_RECORD_BYTES

    def error(samples: int) -> float:
        return max(abs(round(samples / rate_hz, 6) * rate_hz / samples - 1), 1e-12)

    for seconds in range(1, _LONGEST_RECORD_S + 1):
        samples = round(seconds * rate_hz)
        if math.isclose(samples, seconds * rate_hz, rel_tol=1e-12) and fits(samples):
            return samples, str(seconds)
    samples = min(filter(fits, range(math.floor(rate_hz * 9), 0, -1)), key=error, default=1)
    return samples, _decimal(samples / rate_hz)


def _notes(
    signal: Signal, marks: Sequence[PatientMark], gaps: Sequence[Span], delay_s: float
) -> list[bytes]:
    rate_hz = signal.sampling_rate_hz
    notes = [(mark.position, one_line(mark.text) or _UNTITLED_MARK, 0) for mark in marks]
    notes += [(gap.start, GAP_NOTE, gap.length) for gap in gaps]
    return [
        _annotation(delay_s + position / rate_hz, text[:_LONGEST_NOTE], length / rate_hz)
        for position, text, length in sorted(notes)
    ]


def _annotation(onset_s: float, text: str, duration_s: float = 0) -> bytes:
    duration = f"\x15{_decimal(duration_s)}" if duration_s else ""
    return f"+{_decimal(onset_s)}{duration}\x14{text}\x14\0".encode(errors="replace")


def _identification(patient: Patient, clock: Clock, remarks: Sequence[str]) -> dict[str, str]:
    day = clock.start_date or _NO_DATE
    year = f"{day.year % 100:02d}" if 1985 <= day.year <= 2084 else "yy"
    sex = patient.sex[:1].upper() if patient.sex.upper() in ("M", "F", "MALE", "FEMALE") else "X"
    subfields = _subfield(patient.id)[:30], sex, _day(patient.birth_date), _subfield(patient.name)
    return {
        "patient": " ".join(subfields),
        "recording": " ".join(["Startdate", _day(clock.start_date), "X X X", *remarks]),
        "date": f"{day.day:02d}.{day.month:02d}.{year}",
        "time": f"{clock.start_time or time():%H.%M.%S}",
    }


def _signal_fields(
    signal: Signal, scale: Scale, each: int, note_samples: int
) -> list[dict[str, str]]:
    rows = [
        {
            "label": _ascii(lead.name) or f"ECG {number}",
            "transducer": EXPORTED_TRANSDUCER,
            "unit": "mV" if lead.calibrated else "",
            "physical_min": _decimal(centre_mv - FULL_SCALE / gain),
            "physical_max": _decimal(centre_mv + FULL_SCALE / gain),
            "digital_min": str(-FULL_SCALE),
            "digital_max": str(FULL_SCALE),
            "samples": str(each),
        }
        for number, (lead, gain, centre_mv) in enumerate(
            zip(signal.leads, scale.counts_per_mv, scale.centre_mv, strict=True), 1
        )
    ]
    ranges = {"physical_min": "-1", "physical_max": "1", "digital_min": "-32768"}
    notes = {"label": "EDF Annotations", "digital_max": "32767", "samples": str(note_samples)}
    return [*rows, ranges | notes]


def _packed(rows: Sequence[dict[str, str]], widths: dict[str, int]) -> bytes:
    return "".join(
        row.get(name, "")[:width].ljust(width) for name, width in widths.items() for row in rows
    ).encode("ascii")


def _decimal(value: float) -> str:
    return f"{value:.6f}".rstrip("0").removesuffix(".")


def _day(day: date | None) -> str:
    return f"{day.day:02d}-{_MONTHS[3 * day.month - 3 :][:3]}-{day.year:04d}" if day else "X"


def _subfield(text: str) -> str:
    return _ascii(text).replace(" ", "_") or "X"


def _ascii(text: str) -> str:
    """Drop accents and other scripts, as the header allows only ASCII."""
    return one_line(re.sub(r"[^ -~]", "", unicodedata.normalize("NFKD", one_line(text))))

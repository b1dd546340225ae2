"""Writes a signal as a WFDB record in format 16, a window at a time."""

import re
import zlib
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from workstation.arrays import Integers
from workstation.atomic import require_replaceable, written_whole
from workstation.progress import Progress, stage, unreported
from workstation.recording.characters import one_line
from workstation.recording.clock import Clock
from workstation.recording.model import PatientMark
from workstation.recording.protection import Protected
from workstation.recording.quantising import Scale
from workstation.recording.signal import Signal
from workstation.recording.wfdb import (
    ALL_ECG_COMMENT,
    DEFAULT_COUNTS_PER_MV,
    MARKS_EXTENSION,
    SIMULATED_COMMENT,
)
from workstation.recording.wfdb.annotations import COMMENT, AnnotationTable, Row

_LONGEST_NAME = 50


def record_files(header_path: Path) -> tuple[Path, Path, Path]:
    """The header, the signal file and the file of patient marks that `write_wfdb` makes.

    The WFDB library wants the name in the header to be the file's, and allows only 50 Latin
    letters, digits, _ and - in it. Any other name is simplified, and gets a checksum to keep it
    distinct.
    """
    name = re.sub(r"[^-\w]", "_", header_path.stem, flags=re.ASCII)
    if name != header_path.stem or len(name) > _LONGEST_NAME:
        name = name.strip("_")[: _LONGEST_NAME - 9] or "record"
        name += f"_{zlib.crc32(header_path.stem.encode(errors='replace')):08x}"
    header = header_path.with_name(f"{name}.hea")
    return header, header.with_suffix(".dat"), header.with_suffix(f".{MARKS_EXTENSION}")


def write_wfdb(
    header_path: Path,
    signal: Signal,
    clock: Clock | None = None,
    *,
    marks: Sequence[PatientMark] = (),
    simulated: bool = False,
    comments: Sequence[str] = (),
    counts_per_mv: float | None = None,
    progress: Progress = unreported,
) -> None:
    """Write the header, the samples and the marks.

    Without `counts_per_mv`, a first reading finds the finest gain that does not clip.
    """
    header_path, signal_path, marks_path = record_files(header_path)
    if counts_per_mv is None:
        scale = Scale.finest(signal, stage(progress, 0, 0.3))
        progress = stage(progress, 0.3, 1)
    else:
        scale = Scale(np.full(len(signal.leads), float(counts_per_mv)), np.zeros(len(signal.leads)))
    calibrated = np.array([lead.calibrated for lead in signal.leads])
    assumed = np.minimum(scale.counts_per_mv, DEFAULT_COUNTS_PER_MV)
    scale = Scale(np.where(calibrated, scale.counts_per_mv, assumed), scale.centre_mv)
    require_replaceable(marks_path, Protected.EXPORTED_SIGNAL)
    with ExitStack() as drafts:
        # Drafts take their places in reverse order, so the header appears last.
        header = drafts.enter_context(written_whole(header_path, Protected.EXPORTED_SIGNAL))
        samples = drafts.enter_context(written_whole(signal_path, Protected.EXPORTED_SIGNAL))
        checksums = _write_samples(samples, signal, scale, progress)
        lines = [_record_line(signal_path.stem, signal, clock)]
        lines += _signal_lines(signal_path.name, signal, scale, checksums)
        remarks = [*[SIMULATED_COMMENT] * simulated, *comments, ALL_ECG_COMMENT]
        lines += [f"# {one_line(remark)}" for remark in remarks]
        header.write_bytes("".join(f"{line}\n" for line in lines).encode())
        if marks:
            rows = sorted(Row(mark.position, COMMENT, mark.text) for mark in marks)
            drafts.enter_context(written_whole(marks_path, Protected.EXPORTED_SIGNAL)).write_bytes(
                AnnotationTable.of_rows(rows).encoded(signal.sampling_rate_hz)
            )
        else:
            marks_path.unlink(missing_ok=True)  # an earlier record's marks are not this one's


def _write_samples(path: Path, signal: Signal, scale: Scale, progress: Progress) -> Integers:
    """Write the signal file, and give each lead's checksum."""
    checksums = np.zeros(len(signal.leads), dtype=np.int16)
    with path.open("wb") as file:
        for _, window in signal.windows(progress):
            counts = scale.counts(window)
            checksums += counts.sum(axis=1, dtype=np.int16)
            file.write(np.stack(list(counts), axis=1).data)
    return checksums


def _signal_lines(file_name: str, signal: Signal, scale: Scale, checksums: Integers) -> list[str]:
    firsts = scale.counts(signal.read(0, 1))[:, 0]
    columns = zip(
        signal.leads, scale.counts_per_mv, scale.baselines, firsts, checksums, strict=True
    )
    return [
        f"{file_name} 16 {gain if lead.calibrated else 0:.12g}({baseline})/mV 16 0 "
        f"{first} {checksum} 0 {one_line(lead.name)}"
        for lead, gain, baseline, first, checksum in columns
    ]


def _record_line(name: str, signal: Signal, clock: Clock | None) -> str:
    line = f"{name} {len(signal.leads)} {signal.sampling_rate_hz:.12g} {signal.sample_count}"
    if clock and clock.start_time:
        line += f" {clock.start_time.isoformat()}"
        if day := clock.start_date:
            line += f" {day.day:02d}/{day.month:02d}/{day.year:04d}"
    return line

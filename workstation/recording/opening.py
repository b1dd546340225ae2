"""Recognises a file by its content, and hands it to its reader."""

import math
import re
from dataclasses import replace
from pathlib import Path

from workstation.progress import Progress, unreported
from workstation.recording.amplitude import with_believable_scale
from workstation.recording.characters import is_text
from workstation.recording.edf.header import is_edf
from workstation.recording.edf.record import open_edf
from workstation.recording.file_bytes import read_head, unreadable
from workstation.recording.ishne import ANNOTATION_MAGIC, SIGNAL_MAGIC, open_ishne
from workstation.recording.limits import check_sampling_rate
from workstation.recording.model import OpenOptions, Recording, RecordingError
from workstation.recording.wfdb.annotations import decoded
from workstation.recording.wfdb.header import is_header
from workstation.recording.wfdb.record import open_wfdb

_HEAD_BYTES = 1 << 16
_MAX_LABEL_FILE_BYTES = 32 << 20
_SUPPORTED = "export the ECG as WFDB, ISHNE, EDF, BDF or CSV"
_FOREIGN = (
    (rb"%PDF", "a PDF document", _SUPPORTED),
    (rb"PK\x03\x04", "a ZIP archive or a workbook", "unpack it, or save the sheet as CSV"),
    (rb"\xd0\xcf\x11\xe0", "an Office document", "save the sheet as CSV"),
    (rb"\x1f\x8b\x08|7z\xbc\xaf|Rar!", "a compressed archive", "unpack it first"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", "a picture", _SUPPORTED),
    (rb"(?s).{128}DICM", "a DICOM file", _SUPPORTED),
    (rb"(?s).{16}SCPECG", "an SCP-ECG file", _SUPPORTED),
    (rb"MATLAB|\x89HDF", "a MATLAB or HDF5 file", _SUPPORTED),
    (rb"SQLite format", "a study or another database", "choose the recording itself"),
    (rb"(?:\xef\xbb\xbf)?\s*<[?!a-zA-Z]", "an XML or HTML file", _SUPPORTED),
    (rb"(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*\"", "a JSON file", _SUPPORTED),
    (rb"version https://git-lfs", "a Git LFS pointer", "fetch the file that it stands for"),
    (re.escape(ANNOTATION_MAGIC), "an ISHNE annotation file", "open its recording, with --labels"),
)


def open_recording(
    path: Path | str,
    options: OpenOptions | None = None,
    *,
    progress: Progress = unreported,
    glance: bool = False,
) -> Recording:
    """Open any supported file. A WFDB record may be named with or without `.hea`.

    At a `glance`, a binary file of any length opens at once, but its checksums and EDF marks wait
    for `Recording.completed`.
    """
    path, options = Path(path), options or OpenOptions()
    recording = _opened(path, options, progress, preview=False)
    return recording if glance else recording.completed(progress)


def preview_recording(path: Path, options: OpenOptions) -> Recording:
    """Enough of a recording to show its start, at once: a long text file is not read to its end."""
    return _opened(path, options, unreported, preview=True)


def _opened(path: Path, options: OpenOptions, progress: Progress, *, preview: bool) -> Recording:
    if options.sampling_rate_hz is not None:
        check_sampling_rate(path, options.sampling_rate_hz)
    try:
        recording = with_believable_scale(_read(_located(path), options, progress, preview))
    except OSError as error:
        raise unreadable(path, error) from error
    warnings = recording.warnings
    rate_hz, given_hz = recording.signal.sampling_rate_hz, options.sampling_rate_hz
    if given_hz and not math.isclose(rate_hz, given_hz, rel_tol=0.01):
        warnings += (f"The file's own rate of {rate_hz:g} Hz is used, not {given_hz:g} Hz.",)
    return replace(recording, options=options, warnings=warnings)


def _located(path: Path) -> Path:
    if path.name and "\0" not in str(path):
        for candidate in (path, path.with_name(f"{path.name}.hea")):
            if candidate.is_file():
                return candidate.parent.resolve() / candidate.name
        if not path.is_dir():
            raise RecordingError(f"Cannot find the recording {path}; check its name and folder.")
    raise RecordingError(f"{path} is a folder, not a recording; choose a file in it.")


def _read(path: Path, options: OpenOptions, progress: Progress, preview: bool) -> Recording:
    head = read_head(path, _HEAD_BYTES)
    if not head:
        raise RecordingError(f"{path} is empty; copy or export the recording again.")
    if head.startswith(SIGNAL_MAGIC):
        return open_ishne(path, options)
    if is_edf(head):
        return open_edf(path, options)
    if is_header(path, head):
        return open_wfdb(path, options)
    if header := _header_naming(path):
        return open_wfdb(header, options)
    for pattern, kind, remedy in _FOREIGN:
        if re.match(pattern, head):
            raise RecordingError(f"{path} is {kind}, not an ECG recording; {remedy}.")
    if is_text(head):
        if path.suffix.lower() == ".hea":  # most likely a damaged header: say what is wrong with it
            return open_wfdb(path, options)
        from workstation.recording.text.record import open_text  # pandas is slow to import

        return open_text(path, options, progress, preview=preview)
    if _is_wfdb_annotation_file(path):
        raise RecordingError(
            f"{path} is a WFDB annotation file, which holds beat labels but no ECG; "
            "open its record, with --labels."
        )
    remedy = "put its .hea header beside it" if path.suffix == ".dat" else _SUPPORTED
    raise RecordingError(f"{path} is not in a format that can be read; {remedy}.")


def _header_naming(path: Path) -> Path | None:
    """The header of the record whose signal file this is."""
    header = path.with_suffix(".hea")
    if header == path or not header.is_file():
        return None
    line = rb"(?m)^[ \t]{0,99}" + re.escape(path.name.encode(errors="replace")) + rb"\s"
    return header if re.search(line, read_head(header, _HEAD_BYTES)) else None


def _is_wfdb_annotation_file(path: Path) -> bool:
    file = decoded(read_head(path, _MAX_LABEL_FILE_BYTES))
    return file is not None and file.whole and len(file.table) > 0

"""Tells from its content what kind of file this is, before it is opened or overwritten."""

import re
from pathlib import Path

from workstation.language import Text
from workstation.recording.edf.header import is_edf
from workstation.recording.file_bytes import read_head
from workstation.recording.ishne import ANNOTATION_MAGIC, SIGNAL_MAGIC
from workstation.recording.wfdb.annotations import decoded
from workstation.recording.wfdb.header import is_header

HEAD_BYTES = 1 << 16
SUPPORTED = Text("export the ECG as WFDB, ISHNE, EDF, BDF or CSV")
SQLITE_MAGIC = b"SQLite format 3\0"

_MAX_LABEL_FILE_BYTES = 32 << 20
_UTF8_MARK = rb"(?:\xef\xbb\xbf)?"
# How each table of `holter export` and of test mode begins, with any separator.
_RESULT_HEADINGS = (
    rb"(?:sample.time_s|(?:kind.)?start_s.end_s.duration_s).clock_time"
    rb"|database.(?:record|subset|complete)|pattern.index.measured"
)
_FOREIGN = (
    (rb"%PDF", Text("a PDF document"), SUPPORTED),
    (
        rb"PK\x03\x04",
        Text("a ZIP archive or a workbook"),
        Text("unpack it, or save the sheet as CSV"),
    ),
    (rb"\xd0\xcf\x11\xe0", Text("an Office document"), Text("save the sheet as CSV")),
    (rb"\x1f\x8b\x08|7z\xbc\xaf|Rar!", Text("a compressed archive"), Text("unpack it first")),
    (rb"\x89PNG|\xff\xd8\xff|GIF8", Text("a picture"), SUPPORTED),
    (rb"(?s).{128}DICM", Text("a DICOM file"), SUPPORTED),
    (rb"(?s).{16}SCPECG", Text("an SCP-ECG file"), SUPPORTED),
    (rb"MATLAB|\x89HDF", Text("a MATLAB or HDF5 file"), SUPPORTED),
    (SQLITE_MAGIC, Text("a study or another database"), Text("choose the recording itself")),
    (_UTF8_MARK + rb"\s*<[?!a-zA-Z]", Text("an XML or HTML file"), SUPPORTED),
    (_UTF8_MARK + rb"\s*(?:\[\s*)?\{\s*\"", Text("a JSON file"), SUPPORTED),
    (
        rb"%s(?:%s)" % (_UTF8_MARK, _RESULT_HEADINGS),
        Text("a table of results"),
        Text("choose the recording"),
    ),
    (
        rb"version https://git-lfs",
        Text("a Git LFS pointer"),
        Text("fetch the file that it stands for"),
    ),
    (
        re.escape(ANNOTATION_MAGIC),
        Text("an ISHNE annotation file"),
        Text("open its recording, with --labels"),
    ),
)


def starts_a_recording(path: Path, head: bytes) -> bool:
    """Whether it is an ISHNE, EDF or BDF file, or a WFDB header."""
    return head.startswith(SIGNAL_MAGIC) or is_edf(head) or is_header(path, head)


def foreign_kind(head: bytes) -> tuple[str, str] | None:
    """For a file that is known not to be a recording: what it is, and what the user can do."""
    return next(((kind, remedy) for start, kind, remedy in _FOREIGN if re.match(start, head)), None)


def header_names(header: Path, signal_file: Path) -> bool:
    """Whether this is a WFDB header that keeps samples in that file."""
    if header == signal_file or not header.is_file():
        return False
    line = rb"(?mi)^[ \t]{0,99}" + re.escape(signal_file.name.encode(errors="replace")) + rb"\s"
    return re.search(line, read_head(header, HEAD_BYTES)) is not None


def is_wfdb_annotation_file(path: Path) -> bool:
    file = decoded(read_head(path, _MAX_LABEL_FILE_BYTES))
    return file is not None and file.whole and len(file.table) > 0

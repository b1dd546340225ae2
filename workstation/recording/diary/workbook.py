"""The first sheet of an Excel workbook, as the text that it shows."""

import io
import warnings
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

from workstation.language import Text
from workstation.recording.clock import duration_text
from workstation.recording.errors import RecordingError

MAGIC = b"PK\x03\x04"

# These limits are far beyond any diary, and bound the memory for a bad file.
_MAX_UNPACKED_BYTES = 16 << 20
_MAX_ROWS, _MAX_COLUMNS = 10_000, 30


def workbook_rows(path: Path, content: bytes) -> list[list[str]]:
    import openpyxl  # slow to import

    refusal = RecordingError(
        Text("{path} is not a diary that can be read; save it as .xlsx or CSV.", path=path)
    )
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
                raise ValueError("too large")
        with warnings.catch_warnings(action="ignore"):  # of styles that it does not know
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            rows = list(book.worksheets[0].iter_rows(1, _MAX_ROWS + 1, 1, _MAX_COLUMNS, True))
    except Exception as error:  # openpyxl raises many kinds for a bad file
        raise refusal from error
    if any(any(row) for row in rows[_MAX_ROWS:]):
        raise refusal
    return [list(map(_shown, row)) for row in rows]


def _shown(value: object) -> str:
    if isinstance(value, timedelta):
        return duration_text(value.total_seconds())
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float) and 1 <= value < 24 and round(value, 2) == value:
        return f"{value:.2f}"  # 8.30, typed for a time, is stored as 8.3
    return "" if value is None else str(value)

"""Reads pieces of binary files. No handle is kept, so any thread may read at any time."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from workstation.arrays import Floats, Integers
from workstation.language import Text
from workstation.recording.errors import RecordingError

Bytes = NDArray[np.uint8]

_PIECE_BYTES = 4 << 20


def read_bytes(path: Path, offset: int, length: int) -> Bytes:
    """Read exactly these bytes. It is an error if the file has become too short for them."""
    content = np.empty(length, dtype=np.uint8)
    try:
        with path.open("rb") as file:
            file.seek(offset)
            complete = file.readinto(content.data) == length
    except OSError as error:
        raise unreadable(path, error) from error
    if not complete:
        raise RecordingError(
            Text("{path} has become shorter since it was opened; open it again.", path=path)
        )
    return content


def read_head(path: Path, length: int) -> bytes:
    """The first `length` bytes, or the whole of a shorter file."""
    with path.open("rb") as file:
        return file.read(min(length, os.fstat(file.fileno()).st_size))


def unreadable(path: Path, error: OSError) -> RecordingError:
    """The error to raise when the system refuses to read a file."""
    return RecordingError(
        Text(
            "Cannot read {path} ({cause}); check that it is in place and that you may read it.",
            path=error.filename or path,
            cause=error.strerror or error,
        )
    )


def pieces(start: int, stop: int, bytes_each: float) -> Iterator[tuple[int, int]]:
    """Cut a range of frames, so that a file of many channels is not read in one huge block."""
    step = max(1, int(_PIECE_BYTES / bytes_each))
    return ((first, min(first + step, stop)) for first in range(start, stop, step))


def int24(content: Bytes) -> NDArray[np.int32]:
    """Little-endian three-byte integers, along the last axis."""
    high = content[..., 2::3].view(np.int8).astype(np.int32)
    values: NDArray[np.int32] = high << 16 | content[..., 1::3].astype(np.int32) << 8
    values |= content[..., 0::3]
    return values


def scale_into(
    target: Floats, counts: Integers, zero: float, step: float, missing: int | None = None
) -> None:
    """Set `target` to (counts - zero) * step, with NaN where a count marks a missing sample."""
    # Single precision is exact for 16-bit counts, and twice as quick.
    exact = np.float32 if counts.itemsize <= 2 else np.float64
    np.subtract(counts, zero, out=target, dtype=exact, casting="unsafe")
    if missing is not None and target.min(initial=np.inf) <= np.float32(missing - zero + 1):
        target[counts == missing] = np.nan
    target *= np.float32(step)

"""Identifies a file by its content."""

import hashlib
import sys
from pathlib import Path

_PIECE_BYTES = 1 << 18


def sha256_of(path: Path, most_bytes: int = sys.maxsize) -> str:
    """The SHA-256 of the file, or of its first `most_bytes`, in hexadecimal."""
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while piece := file.read(min(_PIECE_BYTES, most_bytes - file.tell())):
            digest.update(piece)
    return digest.hexdigest()

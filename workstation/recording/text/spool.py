"""Keeps parsed numbers on disk, so that a long text file takes no more memory than a binary one."""

import tempfile
import threading
import weakref

import numpy as np
from numpy.typing import DTypeLike

from workstation.arrays import Floats

_IN_MEMORY_BYTES = 8 << 20


class Spool:
    """Rows of equal width in a nameless temporary file, which goes when the spool does."""

    def __init__(self, width: int, dtype: DTypeLike) -> None:
        self.rows, self.width, self._dtype = 0, width, np.dtype(dtype)
        self._file = tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES)  # noqa: SIM115
        self._lock = threading.Lock()
        weakref.finalize(self, self._file.close)

    def append(self, rows: Floats) -> None:
        self._file.write(np.ascontiguousarray(rows, self._dtype).tobytes())
        self.rows += len(rows)

    def read(self, start: int, stop: int) -> Floats:
        """These rows, transposed to (columns, rows)."""
        rows = np.empty((stop - start, self.width), self._dtype)
        with self._lock:
            self._file.seek(start * self.width * self._dtype.itemsize)
            self._file.readinto(rows.reshape(-1).view(np.uint8).data)
        return rows.T

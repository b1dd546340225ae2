"""Notices that a recording's files have been changed or replaced since they were opened."""

import ctypes
import hashlib
import sys
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path

from workstation.checksums import sha256_of
from workstation.language import Text
from workstation.recording.errors import RecordingError
from workstation.recording.file_bytes import unreadable

Stamp = tuple[int, int, int]
"""A file's size, its date, and the time of its last change, which copying a date does not reset.

The last is 0 where the disk keeps none.
"""


class Watch:
    """Checks that files are still those that were opened. Any thread may use it.

    Samples are read from the files long after that.
    """

    def __init__(self, stamps: dict[Path, Stamp]) -> None:
        self._stamps = stamps
        self._digest = ""
        self._refused: dict[Path, Stamp] = {}
        self._lock = threading.Lock()

    @classmethod
    def of(cls, files: Iterable[Path]) -> "Watch":
        return cls({path: stamp_of(path) for path in files})

    @property
    def stamps(self) -> tuple[Stamp, ...]:
        return tuple(self._stamps.values())

    def check(self, files: Iterable[Path] | None = None) -> None:
        """Raise an error if one of the files has changed.

        Content is compared only if a stamp has changed, which a backup program may also cause.
        """
        for path in self._stamps if files is None else files:
            if stamp_of(path) != self._stamps[path]:
                self._compare(path)

    def digest(self, vouched: str = "") -> str:
        """SHA-256 over the SHA-256 of each file.

        All are read, unless the caller gives `vouched`.
        """
        self.check()
        digest = vouched or digest_of(list(self._stamps))
        self.check()
        if self._digest not in ("", digest):
            raise _changed(next(iter(self._stamps)))
        self._digest = digest
        return digest

    def _compare(self, changed: Path) -> None:
        with self._lock:
            now = Watch.of(self._stamps)._stamps
            if now == self._stamps:  # another thread has just compared them
                return
            if now == self._refused or not self._digest or digest_of(list(now)) != self._digest:
                self._refused = now
                raise _changed(changed)
            self._stamps = now


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
        return status.st_size, status.st_mtime_ns, _changed_at(path, status.st_ctime_ns)
    except OSError as error:
        raise unreadable(path, error) from error


def _changed_at(path: Path, ctime_ns: int) -> int:
    if sys.platform == "win32":  # where `st_ctime` is the time of creation
        import msvcrt

        # FILE_BASIC_INFO: the times of creation, access, writing and change, and the attributes.
        times = (ctypes.c_int64 * 5)()
        with path.open("rb") as file:
            handle = ctypes.c_void_p(msvcrt.get_osfhandle(file.fileno()))
            ask = ctypes.windll.kernel32.GetFileInformationByHandleEx
            ask(handle, 0, times, ctypes.sizeof(times))
        return int(times[3])
    return ctime_ns


def digest_of(files: Sequence[Path], sizes: Sequence[int] = ()) -> str:
    """The files' joint SHA-256. With `sizes`, it is that of only so many bytes of each."""
    try:
        each = map(sha256_of, files, sizes) if sizes else map(sha256_of, files)
        digests = sorted(map(bytes.fromhex, each))
    except OSError as error:
        raise unreadable(files[0], error) from error
    return hashlib.sha256(b"".join(digests)).hexdigest()


def _changed(path: Path) -> RecordingError:
    return RecordingError(
        Text(
            "{path} has been changed or replaced since it was opened, so its ECG is not used; "
            "put the original back, or open the recording again once it is complete.",
            path=path,
        )
    )

"""Tunes Python's collector, and glibc's allocator where there is one, for long recordings."""

import atexit
import ctypes
import gc
import platform
from functools import cache

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_LARGEST_RECYCLED_BYTES = 32 << 20
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@cache
def _glibc() -> ctypes.CDLL | None:
    # stays English: the system's own name
    is_glibc = platform.system() == "Linux" and platform.libc_ver()[0] == "glibc"
    return ctypes.CDLL(None) if is_glibc else None


def share_one_heap() -> None:
    """Call before threads start: each would get a heap of its own, and keep what it has freed."""
    if glibc := _glibc():
        glibc.mallopt(_ARENA_MAX, 1)
        # Arrays are then recycled, without being paged in anew each time.
        glibc.mallopt(_MMAP_THRESHOLD, _LARGEST_RECYCLED_BYTES)
        glibc.mallopt(_TRIM_THRESHOLD, 2 * _LARGEST_RECYCLED_BYTES)


def collect_seldom() -> None:
    """For a process of our own. Its objects mostly live on, so looking through them is wasted."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # else a last collection delays the exit


def release_freed() -> None:
    """Give back to the system what lies unused between the arrays that are still held."""
    if glibc := _glibc():
        glibc.malloc_trim(0)

"""Tunes Python's collector, and glibc's allocator where there is one, for long recordings."""

import atexit
import ctypes
import gc
import platform
from functools import cache

# The numbers of mallopt's parameters, from malloc.h.
_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8
_LARGEST_RECYCLED_BYTES = 32 << 20  # the most that glibc allows
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


@cache
def _glibc() -> ctypes.CDLL | None:
    # stays English: the system's own name
    is_glibc = platform.system() == "Linux" and platform.libc_ver()[0] == "glibc"
    return ctypes.CDLL(None) if is_glibc else None


def share_one_heap() -> None:
    """Make all threads allocate from one heap. Call it before they start.

    Otherwise each gets a heap of its own, which keeps the memory that it has freed.
    """
    if glibc := _glibc():
        glibc.mallopt(_ARENA_MAX, 1)
        # Arrays are then recycled, without being paged in anew each time.
        glibc.mallopt(_MMAP_THRESHOLD, _LARGEST_RECYCLED_BYTES)
        glibc.mallopt(_TRIM_THRESHOLD, 2 * _LARGEST_RECYCLED_BYTES)


def collect_seldom() -> None:
    """Run the garbage collector less often. Only for a process that is the workstation's own.

    Most of its objects live long, so searching them is wasted time.
    """
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # else a last collection delays the exit


def release_freed() -> None:
    """Give freed memory back to the system."""
    if glibc := _glibc():
        glibc.malloc_trim(0)

"""Asks the CUPS library how a job stands. `lpstat` lists a cancelled job like a printed one."""

import ctypes
import ctypes.util
from enum import IntEnum
from functools import cache

_ALL_USERS, _ALL_JOBS = 0, -1


class JobState(IntEnum):
    """RFC 8011, 5.3.7."""

    PENDING = 3
    HELD = 4
    PROCESSING = 5
    STOPPED = 6
    CANCELLED = 7
    ABORTED = 8
    COMPLETED = 9


class _Job(ctypes.Structure):
    """`cups_job_t`."""

    _fields_ = (
        ("id", ctypes.c_int),
        *((name, ctypes.c_char_p) for name in ("dest", "title", "user", "format")),
        *((name, ctypes.c_int) for name in ("state", "size", "priority")),
        *((f"{name}_time", ctypes.c_long) for name in ("completed", "creation", "processing")),
    )


@cache
def _library() -> ctypes.CDLL | None:
    name = ctypes.util.find_library("cups")
    return ctypes.CDLL(name) if name else None


def job_state(printer: str, number: int) -> JobState | None:
    """None if the queue cannot be asked, or no longer knows the job."""
    cups = _library()
    if cups is None:
        return None
    # Forget the server of an earlier call, so as to ask the one that `lp` has just used.
    cups.cupsSetServer(None)
    jobs = ctypes.POINTER(_Job)()
    count = cups.cupsGetJobs(ctypes.byref(jobs), printer.encode(), _ALL_USERS, _ALL_JOBS)
    try:
        return next(
            (JobState(job.state) for job in jobs[: max(count, 0)] if job.id == number), None
        )
    finally:
        cups.cupsFreeJobs(count, jobs)

"""How many of the processor's cores the work is shared among."""

import os

_MAX_DEFAULT_WORKERS = 8  # each holds a chunk in memory, and more gain little


def default_workers() -> int:
    """The number of cores that this process may use, up to eight."""
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, _MAX_DEFAULT_WORKERS)

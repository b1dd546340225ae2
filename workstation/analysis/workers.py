"""Runs independent pieces of work on several cores, with a result that does not depend on them."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from typing import TypeVar

import numpy as np
from threadpoolctl import threadpool_limits

from workstation.progress import Progress, unreported

Piece = TypeVar("Piece")
Result = TypeVar("Result")

_MAX_DEFAULT_WORKERS = 8  # each holds a chunk in memory, and more gain little


def _usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def default_workers() -> int:
    return min(_usable_cores(), _MAX_DEFAULT_WORKERS)


@cache
def prepare_process() -> None:
    """Call before heavy array work."""
    # The matrix library's own threads would fight ours, and could reorder its sums.
    threadpool_limits(1, "blas")
    # Once glibc has freed so large a block it recycles smaller ones, without paging them in anew.
    np.empty(30 << 20, dtype=np.uint8)


def in_order(
    work: Callable[[Piece], Result],
    pieces: Sequence[Piece],
    workers: int,
    progress: Progress = unreported,
) -> Iterator[Result]:
    """Yield each piece's result in order, running only a few ahead so that memory stays flat."""
    # Threads suffice: NumPy and SciPy release the interpreter lock for the heavy parts.
    with ThreadPoolExecutor(workers) as pool:
        running: deque[Future[Result]] = deque()
        try:
            for done in range(len(pieces)):
                while len(running) <= workers and done + len(running) < len(pieces):
                    running.append(pool.submit(work, pieces[done + len(running)]))
                yield running.popleft().result()
                progress((done + 1) / len(pieces))
        finally:
            for future in running:
                future.cancel()

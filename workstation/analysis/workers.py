"""Runs independent pieces of work on several cores, with a result that does not depend on them."""

import importlib
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from queue import SimpleQueue
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from workstation.helper_process import helper_process
from workstation.memory import share_one_heap
from workstation.progress import Progress, unreported

Piece = TypeVar("Piece")
Loaded = TypeVar("Loaded")
Result = TypeVar("Result")

_preparing = threading.Lock()


@cache
def prepare_process() -> None:
    """Load SciPy and limit the matrix library to one thread. Call it before heavy array work."""
    # SciPy's parts load at their first use, which two threads must not make at once.
    importlib.import_module("scipy.ndimage")
    # The matrix library's own threads would compete with ours, and could reorder its sums.
    threadpool_limits(1, "blas")


class Workers:
    """Shares work among `count` cores.

    Without `helpers` they are threads. With them, each core but one gets a helper process, which is
    faster but takes time to start.
    """

    def __init__(self, count: int = 1, *, helpers: bool = False) -> None:
        share_one_heap()
        self._count = count
        self._helpers = [helper_process() for _ in range(count - 1)] if helpers else []
        self._idle: SimpleQueue[Callable[..., Any]] = SimpleQueue()
        for _ in range(count - len(self._helpers)):
            self._idle.put(_here)
        for helper in self._helpers:
            self._idle.put(helper)

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_exception: object) -> None:
        for helper in self._helpers:
            helper.close()

    def in_each_process(self, work: Callable[[], object]) -> None:
        """Run `work` here and in every helper. No other work may be under way."""
        work()
        for helper in self._helpers:
            helper(work)

    def in_order(
        self,
        work: Callable[[Loaded], Result],
        load: Callable[[Piece], Loaded],
        pieces: Sequence[Piece],
        progress: Progress = unreported,
    ) -> Iterator[Result]:
        """Yield `work(load(piece))` for each piece, in order.

        `load` runs in this process. `work` may run in a helper, so it must be a module's function.
        """

        def run(piece: Piece) -> Result:
            loaded, runner = load(piece), self._idle.get()
            try:
                result: Result = runner(work, loaded)
                return result
            finally:
                self._idle.put(runner)

        # One more thread has the next piece loaded, so that no helper waits for the disk.
        return in_order(run, pieces, self._count + bool(self._helpers), progress)


def _here(work: Callable[[Loaded], Result], loaded: Loaded) -> Result:
    with _preparing:
        prepare_process()
    return work(loaded)


def in_order(
    work: Callable[[Piece], Result],
    pieces: Sequence[Piece],
    threads: int,
    progress: Progress = unreported,
) -> Iterator[Result]:
    """Yield each piece's result in order. An error, or a cancellation, starts no further piece."""
    pool = ThreadPoolExecutor(threads)
    try:
        for done, result in enumerate(pool.map(work, pieces), 1):
            yield result
            progress(done / len(pieces))
    finally:
        pool.shutdown(cancel_futures=True)

"""Runs functions in a second process, since threads would share one interpreter lock.

It is not started through `multiprocessing`, which on Windows and macOS would run the calling
program's main file again. It ends when its input closes, so it never outlives its parent.
"""

import importlib
import logging
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from workstation.memory import collect_seldom, share_one_heap

Result = TypeVar("Result")

_log = logging.getLogger(__name__)
_PIPE_BYTES = 1 << 20
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"), "1")
# stays English: Python code
_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class HelperProcess:
    """One helper. If it fails or cannot start, the caller's process does its work instead."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        arguments = ["-c", _START, *map(str, sys.path)]
        if getattr(sys, "frozen", False):
            # Only our own bundle can serve. Another program's would simply start over.
            if not (flag := getattr(sys.modules["__main__"], "HELPER_FLAG", None)):
                return
            arguments = [flag]
        try:
            self._process = subprocess.Popen(
                [sys.executable or "", *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                pipesize=_PIPE_BYTES,
                env=os.environ | _ONE_THREAD,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            _log.warning("A helper process cannot start, so the analysis is slower: %s", error)

    def __call__(self, work: Callable[..., Result], *arguments: object) -> Result:
        """Run `work(*arguments)` in the helper and wait for the result. One call at a time."""
        if (process := self._process) and process.stdin and process.stdout:
            try:
                pickle.dump((work, arguments), process.stdin, pickle.HIGHEST_PROTOCOL)
                process.stdin.flush()
                result: Result = pickle.load(process.stdout)
            except Exception:
                _log.warning("A helper process has ended, so the analysis is slower.")
                self.close()
            else:
                return result
        return work(*arguments)

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:  # closes the pipes, and waits
                process.kill()


_started_ahead: list[HelperProcess] = []


@contextmanager
def one_started_ahead() -> Iterator[None]:
    """Start a helper now, for `helper_process` to hand out later.

    A helper takes as long to load as the program does, so this lets both load at once.
    """
    _started_ahead.append(HelperProcess())
    try:
        yield
    finally:
        while _started_ahead:
            _started_ahead.pop().close()


def helper_process() -> HelperProcess:
    """The helper that was started ahead, or else a new one."""
    try:
        return _started_ahead.pop()
    except IndexError:
        return HelperProcess()


def serve() -> None:
    """The helper's main loop: run the parent's calls until the input ends.

    An error ends the helper. The parent then repeats the call itself, and gets the error there.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the parent's to handle
    # By number, as a program without a console has no `sys.stdin`.
    requests, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that a library prints may get among the answers
    share_one_heap()
    collect_seldom()
    with suppress(Exception):
        importlib.import_module("workstation.analysis.workers").prepare_process()
        while True:
            work, arguments = pickle.load(requests)
            pickle.dump(work(*arguments), answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()

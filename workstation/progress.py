"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share done, from 0 to 1. It may raise `Cancelled` to stop the work."""


def unreported(_share: float) -> None:
    """The progress callback of a caller that is not watching."""


def stage(progress: Progress, start: float, stop: float) -> Progress:
    """Report one stage's own 0 to 1 as `start` to `stop` of the whole."""
    return lambda share: progress(start + share * (stop - start))

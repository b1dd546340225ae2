"""How long work reports its progress."""

from collections.abc import Callable

Progress = Callable[[float], None]
"""Called with the share done, from 0 to 1. It may raise `Cancelled` to stop the work."""


def unreported(_share: float) -> None:
    """The progress callback of a caller that is not watching."""


def stage(progress: Progress, start: float, stop: float) -> Progress:
    """A callback for one stage of the work, whose 0 to 1 is reported as `start` to `stop`."""
    return lambda share: progress(start + share * (stop - start))

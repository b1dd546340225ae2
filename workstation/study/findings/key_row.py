"""One row of the key findings."""

from dataclasses import dataclass

MOSTLY = 0.8
"""A figure from less than this share of the analysed time is given with the time that it covers."""


@dataclass(frozen=True)
class KeyFinding:
    """A topic, such as "VT", and what was found of it."""

    topic: str
    text: str
    serious: bool = False

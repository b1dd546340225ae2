"""The sizes of paper."""

from enum import Enum


class PaperSize(Enum):
    """The sheet that a document is laid out for."""

    A4 = "a4"
    LETTER = "letter"

    @property
    def size_mm(self) -> tuple[float, float]:
        """Width and height, upright."""
        return (210.0, 297.0) if self is PaperSize.A4 else (215.9, 279.4)

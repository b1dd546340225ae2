"""The findings' trends in one form: a value for each stretch of time."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from PySide6.QtGui import QColor

from workstation.arrays import Floats, Positions
from workstation.language import Text, translated
from workstation.recording import Span
from workstation.study.wording import figure, signed


class Mark(Enum):
    LINE = auto()
    BARS = auto()


@dataclass(frozen=True, eq=False)
class Series:
    """One trend: a value for each stretch of time between two edges."""

    name: str
    colour: QColor
    edges: Positions
    """The bounds of the stretches: one more than there are values."""
    values: Floats
    """NaN where there is no figure."""
    mark: Mark = Mark.LINE
    band: tuple[Floats, Floats] | None = None
    """The lowest and the highest within each stretch."""
    locate: Callable[[Span, int], int | None] | None = None
    """The moment in a stretch that shows it best: its lowest (-1), highest (1) or any (0)."""
    signed: bool = False

    def index_at(self, position: int) -> int | None:
        index = int(np.searchsorted(self.edges, position, "right")) - 1
        return index if 0 <= index < len(self.values) else None

    def rows_in(self, span: Span) -> slice:
        first = max(int(np.searchsorted(self.edges, span.start, "right")) - 1, 0)
        return slice(first, min(int(np.searchsorted(self.edges, span.stop)), len(self.values)))

    def side(self, sign: int) -> Floats:
        """The band's lower (-1) or upper (1) edge, or else the values."""
        return self.band[sign > 0] if self.band and sign else self.values

    def moment(self, index: int, sign: int = 0) -> int:
        span = Span(*self.edges[index : index + 2].tolist())
        found = self.locate(span, sign) if self.locate else None
        return (span.start + span.stop) // 2 if found is None else found

    def text_at(self, position: int) -> str:
        index = self.index_at(position)
        if index is None or np.isnan(value := float(self.values[index])):
            return "–"
        if 0 < value < 0.5 and self.mark is Mark.BARS:
            return "<1"
        text = translated((signed if self.signed else figure)(value))
        if self.band and np.isfinite(self.band[0][index]):
            text += f" ({self.band[0][index]:.0f}–{self.band[1][index]:.0f})"
        return text


@dataclass(frozen=True)
class Shade:
    """Episodes, drawn behind a lane's series."""

    name: str
    colour: QColor
    spans: tuple[Span, ...]


@dataclass(frozen=True, eq=False)
class Lane:
    """One horizontal band of the chart, with its series and the episodes shaded behind them."""

    title: str
    unit: str
    series: tuple[Series, ...] = ()
    shades: tuple[Shade, ...] = ()
    least: tuple[float, float] | None = None
    """The axis covers this much at least, so that a steady figure looks steady."""
    weight: float = 1.0
    absent: str = Text("Not measured")


def on_grid(middles: Positions, values: Floats, step: float, stop: int) -> tuple[Positions, Floats]:
    """Put values on an even grid of time. Returns the edges, and values with NaN in the gaps."""
    edges = np.append(np.arange(0, stop, step), stop).astype(np.int64)
    spread = np.full(len(edges) - 1, np.nan)
    spread[np.clip(np.searchsorted(edges, middles, "right") - 1, 0, len(spread) - 1)] = values
    return edges, spread

"""ECG strips on a millimetre grid (EC38 4.2.8 and 4.2.15.7)."""

from workstation.paper.strip.rows import strip_blocks, write_strip
from workstation.paper.strip.style import GAINS_MM_MV, SPEEDS_MM_S, StripStyle

__all__ = ["GAINS_MM_MV", "SPEEDS_MM_S", "StripStyle", "strip_blocks", "write_strip"]

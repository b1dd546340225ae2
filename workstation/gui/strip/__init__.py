"""The ECG on a millimetre grid."""

from workstation.gui.strip.ecg_strip import EcgStrip
from workstation.gui.strip.panel import StripPanel

__all__ = ["EcgStrip", "StripPanel"]

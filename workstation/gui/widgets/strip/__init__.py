"""The ECG on a millimetre grid."""

from workstation.gui.widgets.strip.ecg_strip import EcgStrip
from workstation.gui.widgets.strip.panel import StripPanel

__all__ = ["EcgStrip", "StripPanel"]

"""The standards' test signals for playback equipment, as an ideal recorder stores them."""

from workstation.simulation.standard_signals.catalogue import STANDARD_SIGNALS
from workstation.simulation.standard_signals.sequence import StandardSignal

__all__ = ["STANDARD_SIGNALS", "StandardSignal"]

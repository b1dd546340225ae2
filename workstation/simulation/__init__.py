"""The demo patient and the standards' test signals."""

from workstation.simulation.demo import demo_recording

__all__ = ["demo_recording"]

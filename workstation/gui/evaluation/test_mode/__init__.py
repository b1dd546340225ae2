"""Test mode in a window of its own: choose the databases, wait, then look behind any figure."""

from workstation.gui.evaluation.test_mode.window import show_test_mode

__all__ = ["show_test_mode"]

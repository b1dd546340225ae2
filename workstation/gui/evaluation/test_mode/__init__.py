"""Test mode's window: choose databases, run them, and see the beats that any figure counts."""

from workstation.gui.evaluation.test_mode.window import show_test_mode

__all__ = ["show_test_mode"]

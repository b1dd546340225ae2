"""The main figures and the hourly table, each number a way to its ECG."""

from workstation.gui.views.summary.summary_view import SummaryView

__all__ = ["SummaryView"]

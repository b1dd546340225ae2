"""The main figures and the hourly table. A click on a number goes to its ECG."""

from workstation.gui.views.summary.summary_view import SummaryView

__all__ = ["SummaryView"]

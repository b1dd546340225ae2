"""Paper in the window: the Report view, the preview, the print dialog and Ctrl+P's strip."""

from workstation.gui.report.strip_dialog import print_strip
from workstation.gui.report.view import ReportView

__all__ = ["ReportView", "print_strip"]

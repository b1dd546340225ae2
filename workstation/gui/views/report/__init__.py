"""The Report view: the report and full disclosure, as they will print."""

from workstation.gui.views.report.report_view import ReportView

__all__ = ["ReportView"]

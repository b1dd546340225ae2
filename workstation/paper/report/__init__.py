"""The clinical report (EC38 4.2.15; IEC 60601-2-47, 201.12.1.101.3). It computes no finding."""

from workstation.paper.report.contents import write_report

__all__ = ["write_report"]

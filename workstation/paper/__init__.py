"""A study becomes PDF, drawn in millimetres: strips, the clinical report and full disclosure."""

from workstation.paper.disclosure import DisclosureStyle, write_disclosure
from workstation.paper.document import PaperSize
from workstation.paper.report import write_report
from workstation.paper.strip import StripStyle, write_strip

__all__ = [
    "DisclosureStyle",
    "PaperSize",
    "StripStyle",
    "write_disclosure",
    "write_report",
    "write_strip",
]

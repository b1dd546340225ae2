"""The views, in the order of their tabs and of Ctrl+1 to Ctrl+8."""

from workstation.gui.events import EventsView
from workstation.gui.page import PageView
from workstation.gui.report import ReportView
from workstation.gui.rhythm import RhythmView
from workstation.gui.scan import ScanView
from workstation.gui.summary import SummaryView
from workstation.gui.templates import TemplatesView
from workstation.gui.trends import TrendsView
from workstation.gui.view import View

VIEWS: tuple[type[View], ...] = (
    SummaryView,
    TemplatesView,
    ScanView,
    PageView,
    EventsView,
    RhythmView,
    TrendsView,
    ReportView,
)

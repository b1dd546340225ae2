"""The views, in the order of their tabs and of Ctrl+1 to Ctrl+8."""

from workstation.gui.views.events import EventsView
from workstation.gui.views.page import PageView
from workstation.gui.views.report import ReportView
from workstation.gui.views.rhythm import RhythmView
from workstation.gui.views.scan import ScanView
from workstation.gui.views.summary import SummaryView
from workstation.gui.views.templates import TemplatesView
from workstation.gui.views.trends import TrendsView
from workstation.gui.views.view import View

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

"""Rate, ectopy, AF, ST, intervals and variability over time."""

from workstation.gui.views.trends.trends_view import TrendsView

__all__ = ["TrendsView"]

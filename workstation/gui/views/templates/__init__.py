"""Beats grouped by shape and label, to be judged and corrected a group at a time."""

from workstation.gui.views.templates.templates_view import TemplatesView

__all__ = ["TemplatesView"]

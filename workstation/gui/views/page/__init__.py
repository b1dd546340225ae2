"""Minutes of ECG on one screen."""

from workstation.gui.views.page.page_view import PageView

__all__ = ["PageView"]

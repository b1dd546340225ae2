"""Every finding by kind and severity, and the review queue."""

from workstation.gui.views.events.events_view import EventsView

__all__ = ["EventsView"]

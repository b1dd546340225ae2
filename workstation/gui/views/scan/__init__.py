"""Superimposition of successive beats, as in EC38 4.2.7.6."""

from workstation.gui.views.scan.scan_view import ScanView

__all__ = ["ScanView"]

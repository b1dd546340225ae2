"""The intervals between beats as plots, from which beats are selected."""

from workstation.gui.views.rhythm.rhythm_view import RhythmView

__all__ = ["RhythmView"]

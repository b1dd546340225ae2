"""Samples become an `Analysis`: beats, templates, signal quality, rhythms and measurements."""

from workstation.analysis.beats import Beats, Label
from workstation.analysis.engine import analyze
from workstation.analysis.episodes import BlockPattern, Episode, EpisodeKind
from workstation.analysis.result import Analysis, AnalysisSettings, Pacemaker

__all__ = [
    "Analysis",
    "AnalysisSettings",
    "Beats",
    "BlockPattern",
    "Episode",
    "EpisodeKind",
    "Label",
    "Pacemaker",
    "analyze",
]

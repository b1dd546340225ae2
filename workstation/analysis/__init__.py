"""Samples become an `Analysis`: beats, templates, signal quality, rhythms and measurements."""

from workstation.analysis.beats import Beats, Label
from workstation.analysis.engine import analyze
from workstation.analysis.episodes import Episode, EpisodeKind
from workstation.analysis.result import Analysis, AnalysisSettings

__all__ = ["Analysis", "AnalysisSettings", "Beats", "Episode", "EpisodeKind", "Label", "analyze"]

"""The engine: finds beats, templates, signal quality, rhythms and measurements in the samples.

`engine.analyze` runs the steps in order. Those in `perception` define the terms that the rest use:
chunk, working sample, frame, dead lead and distance between shapes.
"""

from workstation.analysis.beats import Beats, Label
from workstation.analysis.engine import analyze
from workstation.analysis.episodes import Episode, EpisodeKind
from workstation.analysis.result import Analysis, AnalysisSettings

__all__ = ["Analysis", "AnalysisSettings", "Beats", "Episode", "EpisodeKind", "Label", "analyze"]

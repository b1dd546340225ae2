"""The operator's word as evidence, and what the engine made of it."""

import zlib
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from workstation.analysis import Analysis, Beats, Episode, Pacemaker
from workstation.arrays import Positions
from workstation.recording.spans import edges_of
from workstation.study.beat_table import Touch
from workstation.study.edits.base import Edit
from workstation.study.edits.beats import Relabel
from workstation.study.review import Review
from workstation.study.wording import counted

_CONFIDENCE_STEP = 0.05  # storing every smaller change would put all the beats in each entry


@dataclass(frozen=True, eq=False)
class RelabelTemplate(Relabel):
    """As `Relabel`, and the labels are then carried through the other beats and the rhythms."""

    is_evidence: ClassVar[bool] = True

    def apply(self, review: Review) -> Review:
        review = super().apply(review)
        return review if review.analysis.perception is None else replace(review, new_evidence=True)


@dataclass(frozen=True)
class SetPacemaker(Edit):
    """Say whether the patient has one. The answer is then carried through beats and rhythms."""

    is_evidence: ClassVar[bool] = True
    pacemaker: Pacemaker

    def apply(self, review: Review) -> Review:
        analysis = told(review.analysis, self.pacemaker)
        if analysis is review.analysis:
            return review
        return replace(review, analysis=analysis, new_evidence=True)

    def describe(self, review: Review) -> str:
        needs = "; it takes effect with “Analyse again”" * (review.analysis.perception is None)
        return f"Set the pacemaker to {self.pacemaker.value}{needs}"


@dataclass(frozen=True, eq=False)
class Reinterpret(Edit):
    """What the engine changed, stored so that no newer engine is ever asked again.

    It is part of the step of undo before it.
    """

    basis: int
    """A checksum of the analysis that it changes."""
    beats: Beats
    """Those with a new label or confidence."""
    episodes: tuple[Episode, ...] | None
    lone_p_waves: Positions | None
    """Both are None if they stay as they were."""
    maybe_paced: tuple[int, ...]

    @classmethod
    def of(cls, review: Review, new: Analysis) -> "Reinterpret":
        """From the review's analysis to a new one with the same beats."""
        old, table = review.analysis, review.table
        changed = new.beats.label != old.beats.label
        changed |= np.abs(new.beats.confidence - old.beats.confidence) >= _CONFIDENCE_STEP
        beats = new.beats[changed]
        beats = beats[~np.isin(beats.position, table.beats.position[table.has(Touch.CHECKED)])]
        episodes = None if new.episodes == old.episodes else new.episodes
        waves = None if new.lone_p_waves == old.lone_p_waves else _lone_p_waves(new)
        return cls(_checksum(old), beats, episodes, waves, new.maybe_paced)

    def apply(self, review: Review) -> Review:
        old, table, waves = review.analysis, review.table, self.lone_p_waves
        if _checksum(old) != self.basis:
            # It is redone on a step that was reinterpreted meanwhile. The evidence stays new.
            return review
        analysis = replace(
            old,
            beats=_patched(old.beats, self.beats),
            episodes=old.episodes if self.episodes is None else self.episodes,
            lone_p_waves=old.lone_p_waves if waves is None else tuple(waves.tolist()),
            maybe_paced=self.maybe_paced,
        )
        free = np.isin(self.beats.position, table.beats.position[~table.has(Touch.CHECKED)])
        table = replace(table, beats=_patched(table.beats, self.beats[free]))
        return replace(review.with_analysis(analysis, table), new_evidence=False)

    def describe(self, review: Review) -> str:
        old = review.analysis.beats
        changed = old.label[old.position.searchsorted(self.beats.position)] != self.beats.label
        beats = counted(int(changed.sum()), "other beat") if changed.any() else "no other beat"
        rhythms = "" if self.episodes is None else ", rhythms revised"
        return f"Carry the operator's word through: {beats} relabelled{rhythms}"


def told(analysis: Analysis, pacemaker: Pacemaker) -> Analysis:
    """With that answer in its settings; the same object if it has it already."""
    if analysis.settings.pacemaker is pacemaker:
        return analysis
    return replace(analysis, settings=replace(analysis.settings, pacemaker=pacemaker))


def _patched(beats: Beats, changed: Beats) -> Beats:
    rows = beats.position.searchsorted(changed.position)
    label, confidence = beats.label.copy(), beats.confidence.copy()
    label[rows], confidence[rows] = changed.label, changed.confidence
    return replace(beats, label=label, confidence=confidence)


def _lone_p_waves(analysis: Analysis) -> Positions:
    return np.array(analysis.lone_p_waves, dtype=np.int64)


def _checksum(analysis: Analysis) -> int:
    beats, edges = analysis.beats, edges_of(episode.span for episode in analysis.episodes)
    columns = (beats.position, beats.label, edges, _lone_p_waves(analysis))
    return zlib.crc32(b"".join(column.tobytes() for column in columns))

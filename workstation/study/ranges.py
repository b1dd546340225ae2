"""The operator's marks on stretches of time, laid over the engine's episodes."""

from dataclasses import dataclass, replace

from workstation.analysis import Analysis, Episode, EpisodeKind
from workstation.analysis.episodes import spans_of
from workstation.recording import Span
from workstation.recording.spans import merged, shared, without

ATRIAL = (EpisodeKind.ATRIAL_FIBRILLATION, EpisodeKind.ATRIAL_FLUTTER)
BLOCKS = (EpisodeKind.SECOND_DEGREE_BLOCK, EpisodeKind.COMPLETE_BLOCK)
RHYTHMS = (*ATRIAL, *BLOCKS, EpisodeKind.JUNCTIONAL)
"""The episodes that are a rhythm other than sinus. They hold beats, and exclude one another."""
WITHOUT_ATRIAL_ECTOPY = (*ATRIAL, EpisodeKind.JUNCTIONAL, EpisodeKind.COMPLETE_BLOCK)
"""An S beat within one of these is not ectopy, and makes no SVT."""
NOT_ANALYSED = (EpisodeKind.UNREADABLE, EpisodeKind.UNLABELLED)
HIDING_BEATS = (EpisodeKind.UNREADABLE, EpisodeKind.VENTRICULAR_FIBRILLATION)
BREAKS = (*NOT_ANALYSED, EpisodeKind.VENTRICULAR_FIBRILLATION, EpisodeKind.ASYSTOLE_OR_SIGNAL_LOSS)
"""The beats on either side of these are not true neighbours."""


@dataclass(frozen=True)
class RangeMark:
    """The operator's statement that a range is, or is not, an episode of this kind."""

    kind: EpisodeKind
    span: Span
    present: bool

    def laid_over(self, episodes: tuple[Episode, ...], analysis: Analysis) -> tuple[Episode, ...]:
        """The episodes as they are after this mark."""
        # Nothing can be said of time that has no samples: it stays unreadable.
        keeps_gaps = self.present and self.kind is EpisodeKind.UNREADABLE
        spans = (self.span,) if keeps_gaps else without([self.span], analysis.gaps)
        if self.present:
            return _marked(episodes, self.kind, spans)
        cleared = _cleared(episodes, [self.kind], spans)
        if self.kind is EpisodeKind.VENTRICULAR_FIBRILLATION:
            # The engine sought no beats in its own VF, so that time must not become a pause.
            freed = shared(spans_of(episodes, self.kind), spans)
            beatless = shared(freed, spans_of(analysis.episodes, *BREAKS))
            return _marked(cleared, EpisodeKind.UNREADABLE, beatless)
        return cleared


def _marked(
    episodes: tuple[Episode, ...], kind: EpisodeKind, spans: tuple[Span, ...]
) -> tuple[Episode, ...]:
    rivals = RHYTHMS if kind in RHYTHMS else BREAKS
    remaining = _cleared(episodes, [rival for rival in rivals if rival is not kind], spans)
    own = {episode.span: episode for episode in remaining if episode.kind is kind}
    joined = [own.get(span) or Episode(kind, span) for span in merged([*own, *spans])]
    return _in_order([*joined, *(episode for episode in remaining if episode.kind is not kind)])


def _cleared(
    episodes: tuple[Episode, ...], kinds: list[EpisodeKind], spans: tuple[Span, ...]
) -> tuple[Episode, ...]:
    if not spans:
        return episodes
    reach = Span(spans[0].start, spans[-1].stop)
    remaining = []
    for episode in episodes:
        if episode.kind in kinds and episode.span.overlap(reach):
            remaining += [replace(episode, span=part) for part in without([episode.span], spans)]
        else:
            remaining.append(episode)
    return _in_order(remaining)


def _in_order(episodes: list[Episode]) -> tuple[Episode, ...]:
    return tuple(sorted(episodes, key=lambda episode: episode.span.start))

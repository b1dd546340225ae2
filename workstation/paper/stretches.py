"""The named stretches of time that strips and pages mark, on the screen and on paper."""

from dataclasses import dataclass

from workstation.analysis import EpisodeKind
from workstation.paper.colours import EPISODE_COLOURS, MUTED, NAMED_RANGE_COLOUR, Colour
from workstation.recording import Span
from workstation.study.episode_names import EPISODE_NAMES
from workstation.study.review import Review

_GREY = EPISODE_COLOURS[EpisodeKind.UNREADABLE]


@dataclass(frozen=True)
class Stretch:
    span: Span
    name: str
    colour: Colour

    @property
    def ink(self) -> str:
        """Its colour on paper, where the screen's grey is too faint for small text."""
        return MUTED if self.colour is _GREY else self.colour.light


def stretches_in(review: Review, span: Span) -> list[Stretch]:
    """The episodes, and then the ranges that the operator has named."""
    # Compared in place, as weeks hold thousands of episodes and each paint asks.
    return [
        Stretch(episode.span, EPISODE_NAMES[episode.kind], EPISODE_COLOURS.get(episode.kind, _GREY))
        for episode in review.episodes
        if episode.span.start < span.stop and episode.span.stop > span.start
    ] + [
        Stretch(named.span, named.name, NAMED_RANGE_COLOUR)
        for named in review.named_ranges
        if named.span.overlap(span)
    ]

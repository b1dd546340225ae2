"""The named stretches of time that strips and pages tint."""

from dataclasses import dataclass

from PySide6.QtGui import QColor

from workstation.gui.session.session import Session
from workstation.gui.style import theme
from workstation.paper.colours import NAMED_RANGE_COLOUR
from workstation.recording import Span
from workstation.study.episode_names import EPISODE_NAMES


@dataclass(frozen=True)
class Stretch:
    span: Span
    name: str
    colour: QColor


def stretches_in(session: Session, span: Span) -> list[Stretch]:
    """The episodes, and then the ranges that the operator has named."""
    colours, review = theme.current(), session.review
    return [
        Stretch(episode.span, EPISODE_NAMES[episode.kind], colours.episode(episode.kind))
        for episode in review.episodes
        if episode.span.start < span.stop and episode.span.stop > span.start
    ] + [
        Stretch(named.span, named.name, colours.of(NAMED_RANGE_COLOUR))
        for named in review.named_ranges
        if named.span.overlap(span)
    ]
